//! Random settings within a range.

use std::ops::Range;

use sampling::Generator;

pub(super) fn evenly(range: Range<f64>, rng: &mut Generator) -> f64 {
    range.start + (range.end - range.start) * rng.uniform()
}

pub(super) fn by_ratio(range: Range<f64>, rng: &mut Generator) -> f64 {
    evenly(range.start.ln()..range.end.ln(), rng).exp()
}
