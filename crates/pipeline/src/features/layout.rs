//! Which columns of the clip features describe what.

use std::ops::Range;

/// A run of features that describe one aspect of a sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// The mean power of each band in decibels: the only family that depends on the gain.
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
}

/// Collects features and notes where each family lies.
#[derive(Debug, Default)]
pub(super) struct Writer {
    pub values: Vec<f32>,
    pub layout: Layout,
}

/// The columns of each family, in order.
pub(crate) type Layout = Vec<(Family, Range<usize>)>;

impl Writer {
    pub fn family(&mut self, family: Family, write: impl FnOnce(&mut Vec<f32>)) {
        let start = self.values.len();
        write(&mut self.values);
        self.layout.push((family, start..self.values.len()));
    }
}
