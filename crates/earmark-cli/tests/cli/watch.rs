//! `watch`, left running.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, SystemTime};

use serde_json::Value;

use crate::workspace::{Workspace, parse_lines, tone};

fn with_detector() -> Workspace {
    let here = Workspace::new();
    here.tones("healthy", 400, 0..30);
    here.ok("train healthy --name fan --anomaly");
    here
}

fn hum(gain: f32, seed: u32) -> Vec<f32> {
    tone(400, 0.25, seed % 30)
        .iter()
        .map(|sample| gain * sample)
        .collect()
}

/// Snapshots that were finished long ago.
fn snapshots(here: &Workspace, first: u32, gains: &[f32]) {
    for (minute, &gain) in (first..).zip(gains) {
        let name = format!("in/20240501_10{minute:02}00.wav");
        here.wav(&name, &hum(gain, minute));
        age(here, &name);
    }
}

fn age(here: &Workspace, name: &str) {
    let file = File::options().write(true).open(here.path(name)).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(3600))
        .unwrap();
}

fn told(lines: &[Value]) -> Vec<String> {
    lines
        .iter()
        .map(|line| {
            format!(
                "{} {}",
                line["change"].as_str().unwrap(),
                line["level"].as_str().unwrap()
            )
        })
        .collect()
}

struct Running(Child, std::io::Lines<BufReader<ChildStdout>>);

impl Running {
    fn new(here: &Workspace, line: &str) -> Self {
        let mut child = here
            .command(line)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        Self(child, lines)
    }

    fn send(&mut self, samples: &[f32]) {
        let bytes = Vec::from_iter(samples.iter().flat_map(|sample| sample.to_le_bytes()));
        self.0.stdin.as_mut().unwrap().write_all(&bytes).unwrap();
    }

    fn line(&mut self) -> Value {
        serde_json::from_str(&self.1.next().unwrap().unwrap()).unwrap()
    }

    fn terminate(&mut self) {
        Command::new("sh")
            .args(["-c", &format!("kill {}", self.0.id())])
            .status()
            .unwrap();
    }
}

#[test]
fn a_folder_goes_on_after_a_restart_without_repeating_or_losing_an_alarm() {
    let here = with_detector();
    snapshots(&here, 0, &[1.0, 1.0, 2.0, 2.0]);
    here.write("in/broken.wav", "no sound");
    age(&here, "in/broken.wav");
    let (code, stdout, stderr) = here.run("watch fan in --once --json");
    assert!(
        (code, &*stdout) == (0, "") && stderr.contains("skipped in/broken.wav"),
        "{stderr}"
    );

    snapshots(&here, 4, &[2.0, 0.01, 1.0, 1.0, 1.0]);
    let mut command = here.command("watch fan in --once --json --report fan.html --exec");
    let output = command.arg("cat >> told.jsonl; exit 3").output().unwrap();
    let lines = parse_lines(&String::from_utf8(output.stdout).unwrap());
    assert_eq!(
        told(&lines),
        ["start danger", "level stopped", "end stopped"]
    );
    assert_eq!(
        (&lines[0]["time"], &lines[0]["version"]),
        (&"2024-05-01T10:04:00".into(), &1.into())
    );
    assert_eq!(parse_lines(&here.read("told.jsonl")), lines);
    assert!(
        here.read("fan.html")
            .contains("9 answers from 2024-05-01 10:00:00")
    );

    assert_eq!(
        here.run("watch fan in --once"),
        (0, String::new(), String::new())
    );
    let history = here.ok("models history fan");
    assert!(
        history
            .split_once("LIVE")
            .unwrap()
            .1
            .contains("alarms 1.000"),
        "{history}"
    );
}

#[test]
fn a_half_written_snapshot_waits() {
    let here = with_detector();
    here.wav("in/a.wav", &hum(2.0, 0));
    let whole = fs::read(here.path("in/a.wav")).unwrap();
    here.write("in/a.wav", &whole[..whole.len() / 2]);
    let (_, stdout, stderr) = here.run("watch fan in --once --in-a-row 1");
    assert!(
        stdout.is_empty() && stderr.contains("waiting for in/a.wav"),
        "{stderr}"
    );
    here.write("in/a.wav", whole);
    assert_eq!(
        told(&here.json_lines("watch fan in --once --in-a-row 1")),
        ["start danger"]
    );
}

#[test]
fn a_stream_tells_at_once_follows_a_promotion_and_ends_on_a_signal() {
    let here = with_detector();
    here.ok("models promote fan@1");
    here.ok("train healthy --name fan --anomaly");
    let mut watch = Running::new(&here, "watch fan@live --rate 8000 --format f32le --json");
    watch.send(&[f32::NAN; 2000]);
    assert_eq!(told(&[watch.line()]), ["start dead_sensor"]);

    here.ok("models promote fan@2");
    // Each round changes the level twice, and one of them comes after the new version.
    for round in 0.. {
        (0..4).for_each(|seed| watch.send(&hum(2.0, seed)));
        assert_eq!(watch.line()["level"], "danger");
        watch.send(&[0.0; 4000]);
        if watch.line()["version"] == 2 {
            break;
        }
        assert!(round < 1000);
        std::thread::sleep(Duration::from_millis(200));
    }
    watch.terminate();
    let last = watch.line();
    assert_eq!(
        (&last["change"], &last["open"]),
        (&"end".into(), &true.into())
    );
    assert!(watch.0.wait().unwrap().success());
}

#[test]
fn listen_tells_the_open_event_on_a_signal() {
    let here = with_detector();
    let mut listen = Running::new(
        &here,
        "listen fan --rate 8000 --format f32le --events --json",
    );
    // More than a pipe holds, so that it has begun to listen.
    (0..60).for_each(|seed| listen.send(&hum(2.0, seed)));
    listen.terminate();
    assert_eq!(listen.line()["start"], 0.0);
    assert!(listen.0.wait().unwrap().success());
}

#[test]
fn a_class_is_told_within_two_seconds_of_its_start() {
    let here = Workspace::new();
    for seed in 0..6 {
        here.wav(&format!("data/normal/{seed}.wav"), &tone(400, 4.0, seed));
        here.wav(&format!("data/siren/{seed}.wav"), &tone(2000, 4.0, seed));
    }
    here.ok("train data --name street --source sound --unknown-rate 0");
    here.wav(
        "street.wav",
        &[tone(400, 5.0, 7), tone(2000, 5.0, 7), tone(400, 5.0, 8)].concat(),
    );
    let lines = parse_lines(&here.piped("street.wav", "watch street --json").1);
    assert_eq!(told(&lines), ["start notice", "end notice"]);
    assert!(
        lines[0]["label"] == "siren"
            && (5.0..=7.0).contains(&lines[0]["seconds"].as_f64().unwrap()),
        "{lines:?}"
    );
}
