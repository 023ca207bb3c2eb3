//! Which columns of the clip features describe what.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A run of features that describe one aspect of a sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Family {
    /// The mean power of each band in decibels.
    Levels,
    /// The shape of the spectrum, and how far it varies.
    Timbre,
    /// How the spectrum changes from frame to frame.
    Change,
    /// The fine structure within bands: noise, steady tones, pitch.
    Tonality,
    /// Slow modulation: the rhythm of bands and of spectral shapes.
    Rhythm,
    /// Fast modulation and impacts, where bearing and gear faults show.
    Envelope,
    /// What comes first and what later, as in a spoken word.
    Order,
    /// The same, once the steady background is taken away.
    ClearOrder,
    /// The strength of edges, ripples and glides in the spectrogram, at several sizes.
    Texture,
    /// How regularly a sound comes back, for up to a few seconds.
    Repetition,
    /// The best match of any moment to each of a fixed set of short patterns.
    Motifs,
    /// The mean power in narrow bands of equal width, in decibels.
    Spectrum,
    /// The mean of the samples, such as gravity along an axis.
    Offset,
    /// The overall level in decibels.
    Loudness,
    /// How the samples and their steps are distributed.
    Shape,
    /// The mean and size of the waveform from its start to its end.
    Course,
    /// How neighbouring channels move together.
    Relations,
    /// The waveform's response to a fixed set of short kernels.
    Kernels,
}

impl Family {
    pub(super) fn needs_waveform(&self) -> bool {
        use Family::*;
        matches!(self, Loudness | Shape | Course | Relations | Kernels)
    }
}

/// The columns of each family, in order. Within a family, one channel follows another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout(pub(super) Vec<(Family, Range<usize>)>);

impl Layout {
    pub fn width(&self) -> usize {
        self.0.last().map_or(0, |(_, columns)| columns.end)
    }

    /// The columns of `family`; `None` if the recipe has none.
    pub fn of(&self, family: Family) -> Option<Range<usize>> {
        let found = self.0.iter().find(|(listed, _)| *listed == family);
        found
            .map(|(_, columns)| columns.clone())
            .filter(|columns| !columns.is_empty())
    }

    /// Turns a clip's features into those that it would have at another gain.
    pub fn amplify(&self, row: &mut [f32], decibels: f32) {
        for (family, columns) in &self.0 {
            for value in &mut row[columns.clone()] {
                match family {
                    Family::Levels | Family::Spectrum | Family::Loudness => *value += decibels,
                    Family::Offset => *value *= 10_f32.powf(decibels / 20.0),
                    _ => {}
                }
            }
        }
    }
}
