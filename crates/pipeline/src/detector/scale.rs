//! Finding how far held-out normal clips lie from the others, in one aspect.

use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::detector::Scale;

/// Where the normal clips agree more closely than this, a trifle must not raise an alarm.
const LEAST_USUAL: f64 = 0.05;
const LEAST_SPREAD: f64 = 0.1;

/// `held_out` has each clip's distance in each part.
pub(super) fn fit(held_out: &[&[f64]]) -> Scale {
    let median = |values: &mut [f64]| quantile(values, 0.5, Floor).unwrap_or_default();
    let usual = |part: usize| {
        median(&mut Vec::from_iter(held_out.iter().map(|d| d[part]))).max(LEAST_USUAL)
    };
    let mut scale = Scale {
        usual: (0..held_out[0].len()).map(usual).collect(),
        middle: 0.0,
        spread: 0.0,
    };
    let mut joined = Vec::from_iter(held_out.iter().map(|distances| scale.joined(distances)));
    scale.middle = median(&mut joined);
    joined.sort_by(f64::total_cmp);
    let farthest = &joined[joined.len() * 9 / 10..];
    scale.spread =
        (farthest.iter().sum::<f64>() / farthest.len() as f64 - scale.middle).max(LEAST_SPREAD);
    scale
}
