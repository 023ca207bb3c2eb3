//! The ways in which a clip can differ from the normal ones. Each is measured apart, so that a
//! change in one telling quantity is not drowned by hundreds of others.

use std::ops::Range;

use clip_features::{Layout, Source, internal::Family};
use core_types::{QuantileMethod::Floor, Result, quantile};
use model_runtime::detector::Gauge;

use super::gauge::{self, Method};
use crate::examples::Examples;

/// The least deviation of a level in decibels, and of a feature without a unit.
const LEAST_DECIBELS: f64 = 0.02;
const LEAST_SCALE: f64 = 1e-3;

/// The least deviation of an offset, as a share of the signal's size and of the offset itself.
/// Sensors drift by this much.
const OFFSET_DRIFT: [f64; 2] = [0.02, 2e-4];

/// An offset counts from this share of the signal's size.
const TELLING_OFFSET: f64 = 0.25;

/// How to measure one aspect.
pub(super) struct Aspect {
    pub family: Family,
    /// The columns of each channel, or one run that takes in all the channels together.
    pub parts: Vec<Range<usize>>,
    method: Method,
    pub least_scale: f64,
}

impl Aspect {
    /// The aspects of the examples' recipe. For a sensor the first is that of the nearest spectra.
    pub fn all(examples: &Examples, layout: &Layout) -> Vec<Self> {
        use Family::*;
        let channels = examples.recipe.channels();
        let aspect = |family, count, method, least_scale| {
            Self::new(layout, family, count, method, least_scale)
        };
        let mut aspects = Vec::new();
        if examples.recipe.source() == Some(Source::Sensor) {
            aspects.extend(aspect(
                Levels,
                channels,
                Method::Neighbours(2),
                LEAST_DECIBELS,
            ));
            aspects.extend(aspect(
                Levels,
                channels,
                Method::Covariance(0.3),
                LEAST_DECIBELS,
            ));
            aspects.extend(aspect(
                Loudness,
                1,
                Method::Covariance(0.01),
                LEAST_DECIBELS,
            ));
            let drift = offset_drift(examples, layout);
            aspects.extend(drift.and_then(|drift| aspect(Offset, 1, Method::Neighbours(5), drift)));
        }
        // A window starts anywhere in a machine's cycle, so the order of events in it means nothing.
        let details: &[Family] = match layout.of(Timbre) {
            Some(_) => &[Timbre, Change, Tonality, Rhythm, Envelope],
            None => &[Shape, Kernels],
        };
        for &family in details {
            aspects.extend(aspect(family, channels, Method::Neighbours(2), LEAST_SCALE));
        }
        aspects
    }

    /// How the samples of each channel are distributed, if the recipe has that.
    pub fn of_shape(examples: &Examples, layout: &Layout) -> Option<Self> {
        Self::new(
            layout,
            Family::Shape,
            examples.recipe.channels(),
            Method::Neighbours(2),
            LEAST_SCALE,
        )
    }

    fn new(
        layout: &Layout,
        family: Family,
        count: usize,
        method: Method,
        least_scale: f64,
    ) -> Option<Self> {
        let columns = layout.of(family)?;
        let edge = |part: usize| columns.start + part * columns.len() / count;
        Some(Self {
            family,
            parts: (0..count).map(|part| edge(part)..edge(part + 1)).collect(),
            method,
            least_scale,
        })
    }

    pub fn is_in_decibels(&self) -> bool {
        matches!(self.family, Family::Levels | Family::Loudness)
    }

    pub fn fit(&self, references: &[&[f32]]) -> Result<Vec<Gauge>> {
        let fit = |part: &Range<usize>| {
            gauge::fit(references, part.clone(), self.method, self.least_scale)
        };
        self.parts.iter().map(fit).collect()
    }
}

/// How far offsets may wander unnoticed. `None` unless some channel's offset is large beside its
/// signal, as gravity is: that of a microphone means nothing.
fn offset_drift(examples: &Examples, layout: &Layout) -> Option<f64> {
    let median = |column: usize| {
        let mut values: Vec<f32> = (0..examples.len())
            .map(|row| examples.row(row)[column])
            .collect();
        f64::from(quantile(&mut values, 0.5, Floor).unwrap_or_default())
    };
    let channels = layout.of(Family::Offset)?.zip(layout.of(Family::Loudness)?);
    let channels =
        channels.map(|(offset, level)| (median(offset).abs(), 10_f64.powf(median(level) / 20.0)));
    channels
        .filter(|(offset, size)| *offset > TELLING_OFFSET * size)
        .map(|(offset, size)| OFFSET_DRIFT[0] * size + OFFSET_DRIFT[1] * offset)
        .max_by(f64::total_cmp)
}
