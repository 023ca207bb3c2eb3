//! What the samples themselves show. Families here take a waveform of mean 0 and power 1.

use super::table::quantiles;

const QUANTILES: [f32; 7] = [0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.0];

/// Quantiles are taken from about this many samples at most.
const QUANTILE_SAMPLES: usize = 8192;
const COURSE_PARTS: usize = 8;

/// A clip is steady if its loud parts are at most this many times its quiet ones: 6 dB.
const STEADY_RATIO: f64 = 2.0;

/// A flat low-pass that keeps 94% at half the bandwidth, and under a tenth where features end.
const LOW_PASS: [f32; 9] = [-1.0, 8.0, -28.0, 56.0, 186.0, 56.0, -28.0, 8.0, -1.0];

/// `samples` without the top of their spectrum, where recorders and resamplers differ, at unit
/// power again. Also gives the share of their size that was left.
pub(crate) fn in_used_band(samples: &[f32]) -> (Vec<f32>, f64) {
    let end = |sample: f32| [sample; LOW_PASS.len() / 2];
    let padded = [
        &end(samples[0])[..],
        samples,
        &end(samples[samples.len() - 1]),
    ]
    .concat();
    let (mut kept, total) = (vec![0.0; samples.len()], LOW_PASS.iter().sum::<f32>());
    for (tap, weight) in LOW_PASS.iter().enumerate() {
        let pairs = kept.iter_mut().zip(&padded[tap..]);
        pairs.for_each(|(sum, sample)| *sum += weight / total * sample);
    }
    let size = mean_of(&kept, |value| value * value).sqrt().max(1e-4);
    kept.iter_mut().for_each(|value| *value /= size as f32);
    (kept, size)
}

/// The size, skew, kurtosis and quantiles of the samples, and of the steps between them.
pub(crate) fn shape(waveform: &[f32], out: &mut Vec<f32>) {
    let mut steps: Vec<f32> = waveform.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.resize(steps.len().max(1), 0.0);
    out.push((mean_and_rms(&steps).1 + 1e-4).ln() as f32);
    for series in [waveform, &steps] {
        let size = mean_of(series, |value| value * value).sqrt() + 1e-6;
        let skew = mean_of(series, |value| value.powi(3)) / size.powi(3);
        let kurtosis = mean_of(series, |value| value.powi(4)) / size.powi(4);
        out.extend([skew.asinh() as f32, (kurtosis + 0.1).ln() as f32]);
        // An odd stride, so that it does not keep meeting one phase of a tone.
        let some = series.iter().step_by((series.len() / QUANTILE_SAMPLES) | 1);
        let scaled = |value: f32| (value / size as f32).asinh();
        out.extend(quantiles(some.copied(), QUANTILES).map(scaled));
    }
}

/// The mean and the size of each part in turn.
pub(crate) fn course(waveform: &[f32], out: &mut Vec<f32>) {
    for part in parts(waveform, COURSE_PARTS) {
        let (mean, rms) = mean_and_rms(part);
        out.extend([mean as f32, (rms + 0.05).ln() as f32]);
    }
}

/// Whether the level hardly changes from one of `count` parts to another. Of many, the loudest and
/// the quietest tenth do not count.
pub fn is_steady(samples: &[f32], count: usize) -> bool {
    let mut sizes: Vec<f64> = parts(samples, count)
        .map(|part| mean_and_rms(part).1)
        .collect();
    sizes.sort_by(f64::total_cmp);
    sizes[count - 1 - count / 10] <= STEADY_RATIO * sizes[count / 10]
}

/// The mean, and the root mean square around it.
pub fn mean_and_rms(samples: &[f32]) -> (f64, f64) {
    let mean = mean_of(samples, |sample| sample);
    let variance = mean_of(samples, |sample| (sample - mean).powi(2));
    (mean, variance.sqrt())
}

fn parts(samples: &[f32], count: usize) -> impl Iterator<Item = &[f32]> {
    let edge = move |part: usize| part * samples.len() / count;
    (0..count).map(move |part| &samples[edge(part)..edge(part + 1)])
}

/// Sums in several lanes, because one running sum waits on every addition.
pub(crate) fn mean_of(samples: &[f32], term: impl Fn(f64) -> f64) -> f64 {
    let (chunks, rest) = samples.as_chunks::<16>();
    let mut lanes = [0.0; 16];
    for chunk in chunks {
        for (lane, &sample) in lanes.iter_mut().zip(chunk) {
            *lane += term(f64::from(sample));
        }
    }
    let rest = rest.iter().map(|&sample| term(f64::from(sample)));
    lanes.into_iter().chain(rest).sum::<f64>() / samples.len().max(1) as f64
}
