//! Which features each member of a classifier looks at.

use std::ops::Range;

use clip_features::{Recipe, Result, internal::Family};
use model_runtime::classifier::{Design, USUAL_SHRINKAGE, View};

use super::blanks::blanks;

/// The most columns in one view of a sensor. Wider views see more relations, at a cubic cost.
const MOST_SENSOR_COLUMNS: usize = 640;

/// The bands of a spectrum rise and fall together with a machine's load. Only a covariance that is
/// hardly shrunk can look past that, to the shape that tells the fault.
const SPECTRUM_SHRINKAGE: f64 = 0.01;

/// The plain facts are few beside the examples, so their covariance can be trusted further than usual.
const PLAIN_SHRINKAGE: f64 = 0.2;

pub(super) fn design(recipe: &Recipe) -> Result<Design> {
    let layout = recipe.layout();
    // A sound's levels follow its gain, and a sensor has its spectrum in narrower bands.
    let skipped = layout.of(Family::Levels).map_or(0, |levels| levels.end);
    let end = |family| layout.of(family).map_or(0, |columns| columns.end - skipped);
    let (width, spectrum) = (layout.width() - skipped, end(Family::Spectrum));
    if recipe.is_for_sound() {
        return Ok(Design {
            skipped,
            linear_only: 0,
            views: split(0, 0..width, USUAL_SHRINKAGE, recipe.channels()).collect(),
            blanks: blanks(recipe)?,
        });
    }
    // The few plain facts of a sensor get a member of their own, so that the hundreds of
    // details cannot outvote them. The blend then chooses between the members.
    let plain = end(Family::Course).max(end(Family::Relations));
    // A waveform's shape says little without its offset and size; a spectrogram stands alone.
    let details = layout.of(Family::Timbre).map_or(spectrum, |_| plain);
    let members = [
        (details..width, USUAL_SHRINKAGE),
        (0..plain, PLAIN_SHRINKAGE),
        (0..spectrum, SPECTRUM_SHRINKAGE),
    ];
    let views = members
        .into_iter()
        .enumerate()
        .flat_map(|(member, (columns, shrinkage))| {
            let count = columns.len().div_ceil(MOST_SENSOR_COLUMNS);
            split(member, columns, shrinkage, count)
        });
    Ok(Design {
        skipped,
        linear_only: spectrum,
        views: views.collect(),
        blanks: Vec::new(),
    })
}

/// So many views of about equal width.
fn split(
    member: usize,
    columns: Range<usize>,
    shrinkage: f64,
    count: usize,
) -> impl Iterator<Item = View> {
    let edge = move |part: usize| columns.start + part * (columns.end - columns.start) / count;
    (0..count).map(move |part| View {
        member,
        columns: edge(part)..edge(part + 1),
        shrinkage,
    })
}
