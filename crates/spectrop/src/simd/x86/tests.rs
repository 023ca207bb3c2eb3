//! Each kernel, at each level that this processor has, against plain `f64` arithmetic.

use super::{Fft, Level, PackedSums};
use crate::Complex;

fn levels() -> Vec<Level> {
    let narrower = Level::best().filter(|best| best.avx512);
    let narrower = narrower.map(|_| Level { avx512: false });
    Level::best().into_iter().chain(narrower).collect()
}

/// Values from 0 to 1.
fn noise(count: usize, mut state: u32) -> Vec<f32> {
    let next = |_| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as f32 / (1 << 24) as f32
    };
    (0..count).map(next).collect()
}

/// The textbook recursion, for a power of two.
fn plain_fft(values: &[f64]) -> Vec<Complex<f64>> {
    if let [only] = values {
        return vec![only.into()];
    }
    let half =
        |first: usize| plain_fft(&Vec::from_iter(values[first..].iter().step_by(2).copied()));
    let (even, odd) = (half(0), half(1));
    let turn = |k: usize| Complex::cis(-std::f64::consts::TAU * k as f64 / values.len() as f64);
    (0..values.len())
        .map(|k| even[k % even.len()] + turn(k) * odd[k % odd.len()])
        .collect()
}

#[test]
fn fft_equals_the_plain_one_at_every_size() {
    const HOP: usize = 7;
    for size in (5..=14).map(|exponent| 1 << exponent) {
        let bins = size / 2 + 1;
        let window = noise(size, 1);
        let samples: Vec<f32> = noise(size + HOP, 2).iter().map(|x| x - 0.5).collect();
        let mut expected = Vec::new();
        for frame in [&samples[..], &samples[HOP..]] {
            let tapered = frame
                .iter()
                .zip(&window)
                .map(|(&x, &weight)| f64::from(x) * f64::from(weight));
            expected.extend(
                plain_fft(&Vec::from_iter(tapered))[..bins]
                    .iter()
                    .map(Complex::norm_sqr),
            );
        }
        let typical = (expected.iter().sum::<f64>() / expected.len() as f64).sqrt();

        for level in levels() {
            let mut fft = Fft::new(level, &window).unwrap();
            let (mut powers, mut roots) = (vec![f32::NAN; 2 * bins], vec![f32::NAN; 2 * bins]);
            fft.spectra(&samples, HOP, false, &mut powers);
            fft.spectra(&samples, HOP, true, &mut roots);
            for (bin, (root, expected)) in roots.iter().zip(&expected).enumerate() {
                let error = (f64::from(*root) - expected.sqrt()).abs() / typical;
                assert!(error < 2e-6, "{level:?}, size {size}, bin {bin}: {error}");
                assert_eq!(*root, powers[bin].sqrt());
            }
        }
    }
}

#[test]
fn fft_declines_other_sizes() {
    for level in levels() {
        for size in [1, 16, 48, 400, 32_768] {
            assert!(Fft::new(level, &vec![1.0; size]).is_none());
        }
    }
}

#[test]
fn packed_sums_equal_plain_sums() {
    const ROWS: usize = 3;
    let Some(level) = Level::best() else { return };
    for bins in [8, 9, 17, 100, 1025] {
        let (rows, weights) = (noise(ROWS * bins, 3), noise(bins, 4));
        for count in 1..=20 {
            // Cubing makes most runs short and a few long. The first covers the whole row.
            let ends = noise(2 * count, count as u32);
            let run = |pair: &[f32]| {
                let length = (pair[0].powi(3) * bins as f32) as usize;
                let start = (pair[1] * (bins - length + 1) as f32) as usize;
                (start, &weights[..length])
            };
            let mut runs: Vec<_> = ends.chunks(2).map(run).collect();
            runs[0] = (0, &weights);

            let mut out = vec![f32::NAN; ROWS * count];
            let packed = PackedSums::new(level, bins, &runs).unwrap();
            packed.apply(&rows, &mut out);
            for (row, sums) in rows.chunks(bins).zip(out.chunks(count)) {
                for (&(start, weights), &sum) in runs.iter().zip(sums) {
                    let products = row[start..].iter().zip(weights);
                    let expected: f64 = products.map(|(x, w)| f64::from(x * w)).sum();
                    assert!((f64::from(sum) - expected).abs() <= 1e-6 * expected);
                }
            }
        }
    }
}

#[test]
fn logarithm_is_accurate_over_all_normal_numbers() {
    let floor = f32::MIN_POSITIVE;
    let wide = (floor.to_bits() + 1..f32::MAX.to_bits()).step_by(9973);
    let near_one = 1_f32.to_bits() - 1000..1_f32.to_bits() + 1000;
    let values: Vec<f32> = wide.chain(near_one).map(f32::from_bits).collect();
    for level in levels() {
        let mut logarithms = values.clone();
        level.scaled_ln(&mut logarithms, floor, 1.0, floor.ln());
        for (&value, &found) in values.iter().zip(&logarithms) {
            let expected = f64::from(value).ln();
            let error = (f64::from(found) - expected).abs();
            assert!(error <= 2e-7 * expected.abs(), "ln {value} is not {found}");
        }
    }
}

#[test]
fn range_check_sees_every_position() {
    for level in levels() {
        assert!(level.all_within(&[-2.0; 150], 2.0));
        for bad in [f32::NAN, -f32::NAN, f32::INFINITY, -2.001] {
            for position in 0..150 {
                let mut values = [1.0; 150];
                values[position] = bad;
                assert!(!level.all_within(&values, 2.0));
            }
        }
    }
}
