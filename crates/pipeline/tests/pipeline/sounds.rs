//! Small data sets, made on the spot.

use std::{f64::consts::TAU, fs, path::PathBuf};

use pipeline::{DataOptions, DataSet, Evaluation, Model, ModelParams};
use sampling::Generator;
use tempfile::TempDir;

pub const RATE: f64 = 8000.0;

/// A tone in noise. Its pitch and level vary a little with the seed.
pub fn tone_at(rate: f64, hertz: f64, seconds: f64, seed: u64) -> Vec<f32> {
    let mut rng = Generator::new(seed);
    let (hertz, level) = (
        hertz * (1.0 + 0.02 * rng.normal()),
        0.2 + 0.1 * rng.uniform(),
    );
    let noise = 0.03 * (rate / RATE).sqrt();
    let sample =
        |i: usize| (level * (TAU * hertz * i as f64 / rate).sin() + noise * rng.normal()) as f32;
    (0..(seconds * rate) as usize).map(sample).collect()
}

pub fn tone(hertz: f64, seed: u64) -> Vec<f32> {
    tone_at(RATE, hertz, 0.25, seed)
}

/// White noise with a deviation of 0.05.
pub fn noise(length: usize, seed: u64) -> Vec<f32> {
    let mut rng = Generator::new(seed);
    (0..length).map(|_| 0.05 * rng.normal() as f32).collect()
}

pub const CALLS: [&str; 3] = ["fall", "rise", "trill"];

/// A call of about 0.3 s that swells and fades. Any other `kind` than [`CALLS`] is a low buzz.
pub fn call(kind: &str, seed: u64) -> Vec<f32> {
    let mut rng = Generator::new(seed ^ u64::from(kind.as_bytes()[0]) << 32);
    let length = (RATE * (0.25 + 0.1 * rng.uniform())) as usize;
    let (pitch, mut phase) = (1.0 + 0.05 * rng.normal(), 0.0);
    let sample = |i: usize| {
        let along = i as f64 / length as f64;
        phase += TAU * pitch / RATE
            * match kind {
                "rise" => 700.0 + 900.0 * along,
                "fall" => 1600.0 - 900.0 * along,
                "trill" => 1200.0 + 300.0 * (TAU * 5.0 * along).sin(),
                _ => 90.0,
            };
        let wave = if CALLS.contains(&kind) {
            phase.sin()
        } else {
            phase.sin().powi(9)
        };
        (0.3 * (TAU * along / 2.0).sin().powi(2) * (wave + 0.05 * rng.normal())) as f32
    };
    (0..length).map(sample).collect()
}

/// Recordings in a temporary folder, and the manifest that lists them.
pub struct Recordings {
    folder: TempDir,
    manifest: String,
    count: usize,
}

impl Recordings {
    /// `columns` are those after `path`.
    pub fn new(columns: &str) -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            manifest: format!("path,{columns}\n"),
            count: 0,
        }
    }

    /// `each` recordings of each tone, labelled by its pitch, with seeds from `first_seed` up.
    pub fn of_tones(pitches: &[u32], each: u64, first_seed: u64) -> Self {
        let mut recordings = Self::new("label");
        recordings.add_tones(pitches, each, first_seed);
        recordings
    }

    pub fn of_calls(kinds: &[&str], seeds: std::ops::Range<u64>) -> Self {
        let mut recordings = Self::new("label");
        for kind in kinds {
            seeds
                .clone()
                .for_each(|seed| drop(recordings.add(&call(kind, seed), kind)));
        }
        recordings
    }

    /// A table with these columns.
    pub fn add_table(&mut self, columns: &[(&str, &[f32])], cells: &str) -> PathBuf {
        let line = |cells: Vec<String>| cells.join(",") + "\n";
        let header = line(columns.iter().map(|column| column.0.into()).collect());
        let row = |row: usize| {
            line(
                columns
                    .iter()
                    .map(|column| column.1[row].to_string())
                    .collect(),
            )
        };
        let rows: String = (0..columns[0].1.len()).map(row).collect();
        let path = self.listed("csv", cells);
        fs::write(&path, header + &rows).unwrap();
        path
    }

    fn listed(&mut self, ending: &str, cells: &str) -> PathBuf {
        let name = format!("{}.{ending}", self.count);
        self.count += 1;
        self.manifest += &format!("{name},{cells}\n");
        self.folder.path().join(name)
    }

    pub fn add_tones(&mut self, pitches: &[u32], each: u64, first_seed: u64) {
        for &pitch in pitches {
            for seed in first_seed..first_seed + each {
                self.add(
                    &tone(pitch.into(), seed * 10_000 + u64::from(pitch)),
                    &pitch.to_string(),
                );
            }
        }
    }

    pub fn add(&mut self, samples: &[f32], cells: &str) -> PathBuf {
        self.add_at(RATE, samples, cells)
    }

    pub fn add_at(&mut self, rate: f64, samples: &[f32], cells: &str) -> PathBuf {
        let path = self.listed("wav", cells);
        recordings::write_wav(&path, samples, rate as u32).unwrap();
        path
    }

    pub fn data(&self) -> DataSet {
        let path = self.folder.path().join("manifest.csv");
        fs::write(&path, &self.manifest).unwrap();
        DataSet::load(path).unwrap()
    }

    pub fn try_train(&self, params: &ModelParams) -> pipeline::Result<(Model, Evaluation)> {
        params.train(&self.data(), &DataOptions::new())
    }

    pub fn train(&self, params: &ModelParams) -> (Model, Evaluation) {
        self.try_train(params).unwrap()
    }

    pub fn refusal(&self, params: &ModelParams) -> String {
        self.try_train(params).unwrap_err().to_string()
    }

    pub fn evaluate(&self, model: &Model) -> Evaluation {
        model.evaluate(&self.data(), &DataOptions::new()).unwrap()
    }
}

pub fn accuracy(evaluation: &Evaluation) -> f64 {
    evaluation.classifier().unwrap().accuracy
}

pub fn label(model: &Model, samples: &[f32], rate: f64) -> String {
    model
        .predict(samples, rate)
        .unwrap()
        .classification()
        .unwrap()
        .label
        .clone()
}
