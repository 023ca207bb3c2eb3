//! A temporary folder to run the command in.

use std::f64::consts::TAU;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_earmark");

/// A tone in noise at 8 kHz. The stored fixtures were trained on these, so it must not change.
pub fn tone(hertz: u32, seconds: f64, seed: u32) -> Vec<f32> {
    let mut state = u64::from(seed) << 16 | u64::from(hertz);
    let sample = |index: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        let noise = (state >> 40) as f64 / f64::from(1 << 24) - 0.5;
        (0.3 * (TAU * f64::from(hertz + seed % 7) * index as f64 / 8000.0).sin() + 0.1 * noise)
            as f32
    };
    (0..(seconds * 8000.0) as usize).map(sample).collect()
}

pub struct Workspace(TempDir);

impl Workspace {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the folder `data`, of the classes `high` and `low`.
    pub fn with_data() -> Self {
        let workspace = Self::new();
        workspace.tones("data/low", 400, 0..6);
        workspace.tones("data/high", 2000, 0..6);
        workspace
    }

    /// With that folder, and the classifier `tones` trained on it.
    pub fn with_model() -> Self {
        let workspace = Self::with_data();
        workspace.ok("train data --name tones");
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn wav(&self, name: &str, samples: &[f32]) {
        self.write(name, "");
        recordings::write_wav(self.path(name), samples, 8000).unwrap();
    }

    pub fn tones(&self, folder: &str, hertz: u32, seeds: std::ops::Range<u32>) {
        seeds.for_each(|seed| self.wav(&format!("{folder}/{seed}.wav"), &tone(hertz, 0.25, seed)));
    }

    /// `line` holds the arguments, separated by spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .current_dir(&self.0)
            .env_remove("EARMARK_STORE")
            .args(line.split_whitespace());
        command
    }

    /// The exit code, stdout and stderr.
    pub fn run(&self, line: &str) -> (i32, String, String) {
        outcome(&mut self.command(line))
    }

    /// As `run`, with the file `input` on stdin.
    pub fn piped(&self, input: &str, line: &str) -> (i32, String, String) {
        let input = fs::File::open(self.path(input)).unwrap();
        outcome(self.command(line).stdin(input))
    }

    /// The exit code when nothing reads stdout.
    pub fn code_with_closed_pipe(&self, line: &str) -> Option<i32> {
        let (_, closed) = std::io::pipe().unwrap();
        let output = self.command(line).stdout(closed).output().unwrap();
        output.status.code()
    }

    pub fn ok(&self, line: &str) -> String {
        let (code, stdout, stderr) = self.run(line);
        assert_eq!(code, 0, "{line}: {stderr}");
        stdout
    }

    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    pub fn json_lines(&self, line: &str) -> Vec<Value> {
        parse_lines(&self.ok(&format!("{line} --json")))
    }

    /// Checks that the command prints nothing but one line of error, which names `cause`.
    pub fn fails(&self, line: &str, cause: &str) {
        let (code, stdout, stderr) = self.run(line);
        assert_eq!(
            (code, &*stdout, stderr.lines().count()),
            (1, "", 1),
            "{line}: {stderr}"
        );
        assert!(
            stderr.starts_with("error: ") && stderr.contains(cause),
            "{line}: {stderr}"
        );
    }
}

fn outcome(command: &mut Command) -> (i32, String, String) {
    let Output {
        status,
        stdout,
        stderr,
    } = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (status.code().unwrap(), text(stdout), text(stderr))
}

pub fn parse_lines(text: &str) -> Vec<Value> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
