//! Agreement with librosa and SciPy. `fixtures/regenerate.py` writes the expected values.

use approx::assert_abs_diff_eq;
use core_types::Float;
use serde::Deserialize;
use spectrop::{Mel, MelNorm, MelScale, Rows, Spectrogram, Spectrum, Window};

#[derive(Deserialize)]
struct Fixture {
    samples: Vec<f64>,
    mel: Vec<MelCase>,
    magnitude_levels: Vec<Vec<f64>>,
    windows: Vec<(Window, Vec<f64>)>,
}

#[derive(Deserialize)]
struct MelCase {
    rate: f64,
    frame: usize,
    hop: usize,
    count: usize,
    range: [f64; 2],
    scale: MelScale,
    norm: MelNorm,
    edges: Vec<f64>,
    empty: Vec<usize>,
    levels: Vec<Vec<f64>>,
    mfcc: Vec<Vec<f64>>,
}

impl Fixture {
    fn load() -> Self {
        serde_json::from_str(include_str!("fixtures/librosa.json")).unwrap()
    }

    fn signal<T: Float>(&self) -> Vec<T> {
        self.samples.iter().map(|s| T::cast(s / 32768.0)).collect()
    }
}

impl MelCase {
    fn mel(&self) -> Mel {
        let params = Mel::params(self.rate, self.frame).count(self.count);
        let params = params.range(self.range[0], self.range[1]);
        params.scale(self.scale).norm(self.norm).build().unwrap()
    }
}

/// Every value within 0.01 dB, however far under its frame's peak.
#[track_caller]
fn assert_matches<T: Float>(found: &Rows<T>, expected: &[Vec<f64>]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        let found: Vec<f64> = found.iter().map(|value| value.as_f64()).collect();
        assert_abs_diff_eq!(&found[..], &expected[..], epsilon = 0.01);
    }
}

fn check_mel_cases<T: Float>() {
    let fixture = Fixture::load();
    let signal = fixture.signal::<T>();
    for case in &fixture.mel {
        let params = Spectrogram::params(case.frame, case.hop);
        let params = params.bands(case.mel().bands()).decibels(true);
        let levels = params.build().unwrap().compute(&signal).unwrap();
        assert_matches(&levels, &case.levels);
        let mfcc = params.cepstrum(20).build().unwrap();
        assert_matches(&mfcc.compute(&signal).unwrap(), &case.mfcc);
    }
}

#[test]
fn log_mel_and_mfcc_match_in_both_precisions() {
    check_mel_cases::<f32>();
    check_mel_cases::<f64>();
}

#[test]
fn log_mel_shorthand_has_the_defaults_of_librosa() {
    let fixture = Fixture::load();
    let params = Spectrogram::<f32>::log_mel(44_100.0, 2048, 512, 128).unwrap();
    let rows = params.build().unwrap().compute(&fixture.signal()).unwrap();
    assert_matches(&rows, &fixture.mel[0].levels);
}

#[test]
fn magnitudes_match_to_more_than_60_db_under_the_peak() {
    let fixture = Fixture::load();
    let params = Spectrogram::<f32>::params(512, 2000).spectrum(Spectrum::Magnitude);
    let spectrogram = params.decibels(true).build().unwrap();
    let rows = spectrogram.compute(&fixture.signal()).unwrap();
    assert_matches(&rows, &fixture.magnitude_levels);

    let mut levels = fixture.magnitude_levels[0].clone();
    levels.sort_by(f64::total_cmp);
    assert!(levels[levels.len() - 1] - levels[0] > 60.0);
}

#[test]
fn mel_edges_and_empty_bands_match() {
    let cases = Fixture::load().mel;
    for case in &cases {
        let mel = case.mel();
        assert_abs_diff_eq!(mel.edges(), &case.edges[..], epsilon = 1e-4);
        assert_eq!(mel.centres(), &mel.edges()[1..=case.count]);
        assert_eq!(mel.empty_bands(), case.empty);
    }
    assert!(cases.iter().any(|case| !case.empty.is_empty()));
}

#[test]
fn windows_match_scipy() {
    for (window, expected) in Fixture::load().windows {
        let values = window.values::<f64>(7).unwrap();
        assert_abs_diff_eq!(&values[..], &expected[..], epsilon = 1e-12);
        assert_eq!(window.values::<f64>(1).unwrap(), [1.0]);
    }
}
