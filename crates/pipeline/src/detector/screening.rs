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
/// So many clips whose distances agree within this share are a rare state of the machine, and stay.
const FEWEST_OF_A_STATE: usize = 5;
const ALIKE: f64 = 0.25;
const MOST_NAMED: usize = 10;

/// The features and the speed of each clip that was left out.
pub(super) type LeftOut = Vec<(Vec<f32>, Option<f64>)>;

/// Leaves out the bad clips, and names each with its likely cause.
pub(super) fn screen(examples: &mut Examples) -> LeftOut {
    if examples.len() < FEWEST_EXAMPLES {
        return Vec::new();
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
    let parts = aspects
        .iter()
        .filter(|aspect| aspect.family != Family::Offset);
    let parts = Vec::from_iter(
        parts.flat_map(|aspect| aspect.parts.iter().map(move |part| (aspect, part))),
    );
    let distances = |row: usize| {
        Vec::from_iter(parts.iter().map(|&(aspect, part)| {
            let width = |column: usize| bulks[column][1] - bulks[column][0];
            // A feature that is the same in nearly every clip borrows some width from its neighbours.
            let floor = (part.clone().map(width).sum::<f64>() / part.len() as f64 / 4.0).max(
                if aspect.is_in_decibels() {
                    1.0
                } else {
                    aspect.least_scale
                },
            );
            let excess = |column: usize| {
                let (value, [low, high]) = (f64::from(examples.row(row)[column]), bulks[column]);
                ((value - high).max(low - value).max(0.0) / width(column).max(floor)).powi(2)
            };
            (part.clone().map(excess).sum::<f64>() / part.len() as f64).sqrt()
        }))
    };
    let worst = |distances: &[f64]| distances.iter().copied().fold(0.0, f64::max);
    let far = (0..examples.len()).map(|row| (row, distances(row)));
    let mut far = Vec::from_iter(far.filter(|(_, distances)| worst(distances) > FAR));
    far.sort_by(|a, b| worst(&b.1).total_cmp(&worst(&a.1)));
    let levels =
        Vec::from_iter((0..examples.len()).map(|row| examples.recipe.loudness(examples.row(row))));
    let quiet =
        |channel: usize| self::bulk(levels.iter().map(|levels| levels[channel]).collect())[0];
    let quiet = Vec::from_iter((0..levels[0].len()).map(quiet));
    let dead_channel = |row: usize| {
        levels[row]
            .iter()
            .zip(&quiet)
            .position(|(level, quiet)| *level < quiet - DEAD_DECIBELS)
    };
    let is_a_state = |own: &[f64]| {
        let is_alike = |other: &[f64]| {
            own.iter()
                .zip(other)
                .all(|(a, b)| (a - b).abs() < ALIKE * worst(own))
        };
        far.iter().filter(|(_, other)| is_alike(other)).count() >= FEWEST_OF_A_STATE
    };
    let bad = far
        .iter()
        .filter(|(row, own)| dead_channel(*row).is_some() || !is_a_state(own));
    let mut bad = Vec::from_iter(
        bad.map(|(row, _)| *row)
            .take((TAIL * examples.len() as f64) as usize),
    );
    for &row in bad.iter().take(MOST_NAMED) {
        let example = &examples.as_slice()[row];
        let place = match examples.len() > examples.recordings() {
            true => format!(" at {:.1} s", example.seconds().start),
            false => String::new(),
        };
        log::warn!(
            "{:?}{place} was left out, since {} and would blind the detector",
            example.path(),
            match dead_channel(row).map(|channel| examples.channels.labels().get(channel)) {
                Some(Some(name)) => format!("its channel {name:?} is dead"),
                Some(None) => "it is all but silent".into(),
                None =>
                    "it is far unlike the other normal clips, as one with a wild sample is,".into(),
            }
        );
    }
    if bad.len() > MOST_NAMED {
        log::warn!(
            "{} more examples were left out likewise",
            bad.len() - MOST_NAMED
        );
    }
    bad.sort_unstable();
    let left_out = bad
        .iter()
        .map(|&row| (examples.row(row).to_vec(), examples.as_slice()[row].rpm))
        .collect();
    examples.leave_out(&bad);
    left_out
}

fn bulk(mut values: Vec<f64>) -> [f64; 2] {
    // Each end leaves out at least one value.
    let low = TAIL.max(1.01 / (values.len() - 1) as f64);
    [low, 1.0 - TAIL].map(|share| quantile(&mut values, share, Floor).unwrap_or_default())
}
