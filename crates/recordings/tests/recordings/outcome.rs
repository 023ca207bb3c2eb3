//! Reads bytes as a file, and asserts on the result.

use std::path::Path;

use recordings::{Error, ErrorKind, ReadOptions, Reader, WarningKind};

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub rate: f64,
    pub channels: usize,
    pub samples: Vec<f32>,
    pub warnings: Vec<WarningKind>,
}

pub fn read_path(path: &Path, options: &ReadOptions) -> Result<Outcome, Error> {
    outcome_of(Reader::open(path, options)?)
}

fn outcome_of(mut reader: Reader) -> Result<Outcome, Error> {
    let samples = reader.read_to_end()?;
    assert_eq!(reader.frames(), Some(samples.len() as u64));
    let warnings = reader
        .warnings()
        .iter()
        .map(|warning| warning.kind())
        .collect();
    Ok(Outcome {
        rate: reader.rate(),
        channels: reader.channels(),
        samples,
        warnings,
    })
}

pub fn try_read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Outcome, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &bytes).unwrap();
    let outcome = read_path(file.path(), options);
    // Every file of every test must read the same from memory.
    let in_memory = Reader::from_bytes(file.path(), bytes.as_ref(), options).and_then(outcome_of);
    assert_eq!(
        in_memory.as_ref().map_err(Error::to_string),
        outcome.as_ref().map_err(Error::to_string)
    );
    outcome.inspect_err(|error| assert_eq!(error.path(), Some(file.path())))
}

#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Outcome {
    try_read(bytes, options).unwrap()
}

#[track_caller]
pub fn refused(bytes: impl AsRef<[u8]>, options: &ReadOptions, kind: ErrorKind, words: &str) {
    let error = try_read(bytes, options)
        .map(|outcome| outcome.samples.len())
        .unwrap_err();
    assert!(
        error.kind() == kind && error.to_string().contains(words),
        "{error:?}"
    );
}

pub fn plain() -> ReadOptions {
    ReadOptions::new()
}

pub fn at_100_hz() -> ReadOptions {
    ReadOptions::new().rate(100.0)
}

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/fixtures")
            .join(name),
    )
    .unwrap()
}

impl Outcome {
    #[track_caller]
    pub fn is(&self, samples: &[f32], warnings: &[WarningKind]) -> &Self {
        assert_eq!(self.warnings, warnings);
        assert_eq!(self.samples, samples);
        self
    }

    #[track_caller]
    pub fn at(&self, rate: f64) {
        assert_eq!(self.rate, rate);
    }
}
