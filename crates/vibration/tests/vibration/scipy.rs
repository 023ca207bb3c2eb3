//! Values from NumPy and SciPy, for the same formula.

use std::f64::consts::TAU;

use approx::assert_relative_eq;
use vibration::{EnvelopeSpectrum, Indicators, VELOCITY_BAND, velocity_rms};

const RATE: f64 = 6000.0;

/// Impacts at 37.3 Hz that ring at 1,900 Hz, with a tone, a chirp and an offset.
fn signal() -> Vec<f32> {
    let sample = |i: f64| {
        let t = i / RATE;
        let impacts = (-300.0 * (t % (1.0 / 37.3))).exp() * (TAU * 1900.0 * t).sin();
        (impacts + 0.5 * (TAU * 49.5 * t).sin() + 0.05 * (i * i * 0.37).sin() + 2.0) as f32
    };
    (0..6001).map(f64::from).map(sample).collect()
}

#[test]
fn the_indicators_are_those_of_scipy_stats() {
    let found = Indicators::of(&signal()).unwrap();
    assert_relative_eq!(found.rms, 0.396_868_41, max_relative = 1e-6);
    assert_relative_eq!(found.peak, 1.450_122_69, max_relative = 1e-6);
    assert_relative_eq!(found.crest_factor, 3.653_913_1, max_relative = 1e-6);
    assert_relative_eq!(found.kurtosis, 2.395_278_25, max_relative = 1e-6);
}

#[test]
fn the_velocity_is_that_of_the_integrated_periodogram() {
    let found = velocity_rms(&signal(), RATE, VELOCITY_BAND).unwrap();
    assert_relative_eq!(found, 0.001_133_753_9, max_relative = 1e-5);
    assert!(velocity_rms(&signal(), 10.0, VELOCITY_BAND).is_err());
}

#[test]
fn the_envelope_spectrum_is_that_of_the_hilbert_transform() {
    let spectrum = EnvelopeSpectrum::in_band(&signal(), RATE, 1500.0..2300.0).unwrap();
    assert_eq!(spectrum.step(), RATE / 6001.0);
    let expected = [
        (20, 0.00367),
        (37, 1.25272),
        (38, 0.97944),
        (75, 0.81854),
        (112, 0.64622),
    ];
    for (bin, depth) in expected {
        assert_relative_eq!(spectrum.depths()[bin], depth, epsilon = 3e-4);
    }
}

#[test]
fn a_band_without_frequencies_is_refused() {
    for band in [3000.0..4000.0, 100.0..100.5, f64::NAN..500.0] {
        assert!(EnvelopeSpectrum::in_band(&signal(), RATE, band).is_err());
    }
}
