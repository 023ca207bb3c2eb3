use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use signals::{ErrorKind, Resampler};

fn resample(resampler: &mut Resampler, input: &[f32], block: usize) -> Vec<f32> {
    let mut output = Vec::new();
    for block in input.chunks(block) {
        output.extend(resampler.process(block));
    }
    output.extend(resampler.finish());
    output
}

fn tone(hertz: f64, rate: f64, len: usize) -> Vec<f32> {
    (0..len)
        .map(|i| (TAU * hertz * i as f64 / rate).sin() as f32)
        .collect()
}

/// The largest difference from a tone of `gain`, away from the ends.
fn worst_error(hertz: f64, from: f64, to: f64, gain: f32) -> f32 {
    let output = resample(
        &mut Resampler::new(from, to).unwrap(),
        &tone(hertz, from, 4000),
        4000,
    );
    let ideal = tone(hertz, to, output.len());
    (output.len() / 4..output.len() * 3 / 4)
        .map(|i| (output[i] - gain * ideal[i]).abs())
        .fold(0.0, f32::max)
}

#[test]
fn the_pass_band_is_flat_and_has_no_delay() {
    for (from, to) in [
        (44_100.0f64, 16_000.0),
        (8000.0, 44_100.0),
        (48_000.0, 44_100.0),
        (25_599.37, 12_000.0),
        (999.7, 1000.0),
    ] {
        for share in [0.01, 0.5, 0.9] {
            let error = worst_error(share * from.min(to) / 2.0, from, to, 1.0);
            assert!(error < 2e-4, "{from} to {to} at {share}: {error}");
        }
    }
}

#[test]
fn nothing_above_the_new_nyquist_rate_gets_through() {
    for from in [44_100.0, 48_000.0, 25_599.37] {
        for hertz in [8000.5, 8030.0, 8100.0, 12_000.0] {
            let error = worst_error(hertz, from, 16_000.0, 0.0);
            assert!(error < 1e-5, "{hertz} Hz from {from}: {error}");
        }
    }
}

#[test]
fn usual_ratios_keep_offsets_and_lengths_whatever_the_blocks() {
    for (from, to) in [
        (441usize, 160),
        (3, 1),
        (160, 147),
        (160, 441),
        (1, 2),
        (1, 1000),
        (50, 1),
    ] {
        let mut resampler = Resampler::new(from as f64, to as f64).unwrap();
        for len in [1, 2, from, from + 1, 1500.min(20 * from)] {
            let expected = vec![8_000_001.0; (len * to).div_ceil(from)];
            assert_eq!(
                resample(&mut resampler, &vec![8_000_001.0; len], 64),
                expected
            );
        }
        let input = tone(1.0, 30.0, 3000.min(40 * from));
        let whole = resample(&mut resampler, &input, input.len());
        assert_eq!(resample(&mut resampler, &input, 7), whole);
    }
}

#[test]
fn an_offset_is_kept_exactly_to_both_ends() {
    let output = resample(
        &mut Resampler::new(1000.3, 441.0).unwrap(),
        &[8_000_001.0; 500],
        64,
    );
    assert_eq!(output, [8_000_001.0; 221]);
}

#[test]
fn equal_rates_pass_through() {
    let input = tone(440.0, 8000.0, 50);
    assert!(std::ptr::eq(
        Resampler::new(8000.0, 8000.0).unwrap().process(&input),
        &input[..]
    ));
}

#[test]
fn impossible_rates_are_refused() {
    for rate in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(
            Resampler::new(rate, 8000.0).unwrap_err().kind(),
            ErrorKind::Rate
        );
    }
    assert_eq!(
        Resampler::new(1.0, 8000.0).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

proptest! {
    #![proptest_config(Config {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn length_is_exact_and_blocks_do_not_matter(from in 500..50_000u32, to in 500..50_000u32, len in 0..600usize, block in 1..100usize) {
        let input = tone(100.0, from.into(), len);
        let mut resampler = Resampler::new(from.into(), to.into()).unwrap();
        let whole = resample(&mut resampler, &input, 1000);
        prop_assert_eq!(whole.len(), (len * to as usize).div_ceil(from as usize));
        prop_assert_eq!(resampler.output_len(len as u64), whole.len() as u64);
        resampler.process(&[5.0; 300]);
        resampler.reset();
        prop_assert_eq!(resample(&mut resampler, &input, block), whole);
    }
}
