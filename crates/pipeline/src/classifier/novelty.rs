//! Setting the limit past which a clip is of no known class.

use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::classifier::{Novelty, Signs};

use crate::validation::threshold;

/// With fewer held-out examples nothing can be said of how new ones vary.
const FEWEST_EXAMPLES: usize = 4;

/// Another speaker or microphone moves a known sound away from the examples too, so the distance
/// counts for less.
const WEIGHTS: [f64; 2] = [1.4, 0.6];

/// A sign's spread runs from its median to this quantile.
const SPREAD_SHARE: f64 = 0.9;

/// The least spread of each sign. Where known clips all look alike, a trifle must not be strange.
const LEAST_SPREADS: [f64; 2] = [0.05, 0.1];

/// For the same reason the limit lies at least this far above the median.
const LEAST_MARGIN: f64 = 1.0;

/// The limit that a share `rate` of new, known clips passes, from the signs of held-out ones.
pub(super) fn fit(held_out: &[Signs], rate: f64) -> Novelty {
    let mut novelty = Novelty {
        weights: [0.0; 2],
        limit: None,
    };
    if held_out.len() < FEWEST_EXAMPLES || rate == 0.0 {
        return novelty;
    }
    let at = |values: &mut [f64], share| quantile(values, share, Floor).unwrap_or_default();
    novelty.weights = [0, 1].map(|sign| {
        let values = &mut Vec::from_iter(held_out.iter().map(|signs| signs.values[sign]));
        let spread = at(values, SPREAD_SHARE) - at(values, 0.5);
        WEIGHTS[sign] / spread.max(LEAST_SPREADS[sign])
    });
    let scores = &mut Vec::from_iter(held_out.iter().map(|signs| novelty.strangeness(signs)));
    novelty.limit = Some(threshold(scores, rate).max(at(scores, 0.5) + LEAST_MARGIN));
    novelty
}
