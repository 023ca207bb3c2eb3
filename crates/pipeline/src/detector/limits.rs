//! Learning the levels between which a healthy machine stays.

use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::detector::limits::{DEVIATIONS, LEAST_DECIBELS, Limits};

/// A level this many decibels outside the bulk is a fault of the sensor. The bulk leaves out this share
/// at each end.
const WILD_DECIBELS: f64 = 10.0;
const MOST_WILD: f64 = 0.1;

/// `levels` has each clip's level in each channel, in decibels.
pub(super) fn fit(levels: &[Vec<f64>], clipped_share: f32) -> Limits {
    let channel = |channel: usize| {
        let mut levels = Vec::from_iter(levels.iter().map(|levels| levels[channel]));
        let [low, high] = [MOST_WILD, 1.0 - MOST_WILD]
            .map(|share| quantile(&mut levels, share, Floor).unwrap_or_default());
        levels.retain(|level| (low - WILD_DECIBELS..=high + WILD_DECIBELS).contains(level));
        let rms = Vec::from_iter(levels.iter().map(|level| 10_f64.powf(level / 20.0)));
        let mean = rms.iter().sum::<f64>() / rms.len() as f64;
        let variance = rms.iter().map(|rms| (rms - mean).powi(2)).sum::<f64>() / rms.len() as f64;
        let highest = (20.0 * (mean + DEVIATIONS * variance.sqrt()).log10())
            .max(20.0 * mean.log10() + LEAST_DECIBELS);
        (highest, levels.into_iter().fold(f64::MAX, f64::min))
    };
    let (highest, quietest) = (0..levels[0].len()).map(channel).unzip();
    Limits {
        highest,
        quietest,
        clipped_share,
    }
}
