//! Finding the few "normal" clips that are so far from the rest that they would blind a detector.

use clip_features::internal::Family;
use core_types::{QuantileMethod::Floor, quantile};

use super::aspects::Aspect;
use crate::examples::Examples;

/// With fewer examples, an odd one cannot be told from another state of the machine.
const FEWEST_EXAMPLES: usize = 10;
/// The bulk of a feature leaves out this share at each end, so no more clips than that are dropped.
const TAIL: f64 = 0.1;
/// A clip is bad if, over some aspect, it lies so many times the bulk's width outside the bulk. For
/// normal noise that is nine deviations. Less would also drop clips with an ordinary knock.
const FAR: f64 = 3.0;
/// A channel this many decibels under the bulk is called dead.
const DEAD_DECIBELS: f64 = 25.0;
const MOST_NAMED: usize = 10;

/// Leaves out the bad clips, and names each with its likely cause.
pub(super) fn screen(examples: &mut Examples) {
    if examples.len() < FEWEST_EXAMPLES {
        return;
    }
    let layout = examples.recipe.layout();
    let bulk = |column: usize| {
        bulk(Vec::from_iter(
            (0..examples.len()).map(|row| examples.row(row)[column].into()),
        ))
    };
    let bulks = Vec::from_iter((0..examples.width()).map(bulk));
    let mut aspects = Aspect::all(examples, &layout);
    // One wild sample shows most in the distribution of the samples.
    aspects.extend(Aspect::of_shape(examples, &layout));
    let is_bad = |&row: &usize| {
        aspects
            .iter()
            .filter(|aspect| aspect.family != Family::Offset)
            .any(|aspect| {
                aspect.parts.iter().any(|part| {
                    let widths = part
                        .clone()
                        .map(|column| bulks[column][1] - bulks[column][0]);
                    // A feature that is the same in nearly every clip has the width of its neighbours.
                    let floor = aspect
                        .least_scale
                        .max(widths.sum::<f64>() / part.len() as f64 / 4.0)
                        .max(if aspect.is_in_decibels() { 1.0 } else { 0.0 });
                    let excess = |column: usize| {
                        let (value, [low, high]) =
                            (f64::from(examples.row(row)[column]), bulks[column]);
                        ((value - high).max(low - value).max(0.0) / (high - low).max(floor)).powi(2)
                    };
                    part.clone().map(excess).sum::<f64>() > FAR * FAR * part.len() as f64
                })
            })
    };
    let bad = Vec::from_iter((0..examples.len()).filter(is_bad));
    if bad.len() as f64 > TAIL * examples.len() as f64 {
        return;
    }
    for &row in bad.iter().take(MOST_NAMED) {
        let example = &examples.as_slice()[row];
        let place = match examples.len() > examples.recordings() {
            true => format!(" at {:.1} s", example.seconds().start),
            false => String::new(),
        };
        log::warn!(
            "{:?}{place} was left out, since {} and would blind the detector",
            example.path(),
            cause(examples, row)
        );
    }
    if bad.len() > MOST_NAMED {
        log::warn!(
            "{} more examples were left out likewise",
            bad.len() - MOST_NAMED
        );
    }
    examples.leave_out(&bad);
}

fn bulk(mut values: Vec<f64>) -> [f64; 2] {
    // Each end leaves out at least one value.
    let low = TAIL.max(1.01 / (values.len() - 1) as f64);
    [low, 1.0 - TAIL].map(|share| quantile(&mut values, share, Floor).unwrap_or_default())
}

fn cause(examples: &Examples, row: usize) -> String {
    let levels =
        Vec::from_iter((0..examples.len()).map(|row| examples.recipe.loudness(examples.row(row))));
    let is_dead = |&channel: &usize| {
        levels[row][channel]
            < bulk(levels.iter().map(|levels| levels[channel]).collect())[0] - DEAD_DECIBELS
    };
    match (0..levels[row].len())
        .find(is_dead)
        .map(|channel| examples.channels.labels().get(channel))
    {
        Some(Some(name)) => format!("its channel {name:?} is dead"),
        Some(None) => "it is all but silent".into(),
        None => "it is far unlike the other normal clips, as one with a wild sample is,".into(),
    }
}
