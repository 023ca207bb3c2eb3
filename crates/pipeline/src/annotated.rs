//! Choosing how to learn from annotations: by cutting at rises in level and classifying each piece,
//! or with a network that scores every class at every moment.

use clip_features::{Result, Source};
use model_runtime::Model;
use recordings::DataSet;

use crate::examples::{Probe, share_that_stands_out};
use crate::params::ModelParams;
use crate::reading::DataOptions;
use crate::segmentation::Lengths;
use crate::validation::HeldOut;
use crate::{classifier, frames};

/// A network learns little from fewer marks, and up to the second number it may yet lose.
const A_HANDFUL: usize = 20;
const FEW_MARKS: usize = 150;
/// Cutting is tried if it gives back this share of the events, and stays if its F1 is as high.
const CLEARLY_CUT: f64 = 0.85;
const GOOD_ENOUGH: f64 = 0.95;
/// A sensor's events of more seconds are states. They differ by their offsets, which a network never sees.
const SHORTEST_STATE: f64 = 2.0;

pub(crate) fn train(
    params: &ModelParams,
    data: &DataSet,
    options: &DataOptions,
) -> Result<(Model, HeldOut)> {
    let entries = Vec::from_iter(data.entries());
    let lengths = Lengths::of(
        entries
            .iter()
            .filter_map(|entry| entry.annotations())
            .flatten(),
    );
    let Some(lengths) = lengths.filter(|_| !params.asks_for_clips()) else {
        return classifier::train(params, data, options);
    };
    if params.asks_for_frames() {
        return frames::train(params, data, options);
    }
    let probe = Probe::new(&entries, &options.read)?;
    let is_sensor = params.source.unwrap_or(probe.source(true).0) == Source::Sensor;
    let is_resolved =
        lengths.typical() >= clip_features::Recipe::for_rate(probe.rate)?.frame_seconds();
    if lengths.count() < A_HANDFUL && is_resolved || is_sensor && lengths.typical() > SHORTEST_STATE
    {
        return classifier::train(params, data, options);
    }
    let may_cut = lengths.count() < FEW_MARKS
        || is_sensor
        || share_that_stands_out(&entries, &probe, options)? >= CLEARLY_CUT;
    let f1 = |(_, held_out): &(Model, HeldOut)| {
        held_out
            .events
            .as_ref()
            .and_then(|events| events.scores().counts.f1())
    };
    match may_cut.then(|| classifier::train(params, data, options)) {
        Some(Ok(cut)) if f1(&cut) >= Some(GOOD_ENOUGH) => Ok(cut),
        Some(Ok(cut)) => {
            let scored = frames::train(params, data, options)
                .inspect_err(|error| log::info!("no network was trained, since {error}"));
            Ok(scored
                .ok()
                .filter(|scored| f1(scored) > f1(&cut))
                .unwrap_or(cut))
        }
        Some(Err(error @ clip_features::Error::Unreadable(_))) => Err(error),
        Some(Err(error)) => frames::train(params, data, options).or(Err(error)),
        None => frames::train(params, data, options),
    }
}
