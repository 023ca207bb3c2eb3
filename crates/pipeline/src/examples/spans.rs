//! Examples that are only stretches with labels, for a model that makes no features of clips.

use std::{ops::Range, sync::Arc, time::Duration};

use clip_features::Recipe;
use model_runtime::channels::Channels;
use recordings::Entry;

use super::example::{Example, Recorded};
use super::set::Examples;

impl Examples {
    /// There are none yet. `skipped` recordings could not be read.
    pub(crate) fn without_features(
        recipe: Recipe,
        channels: Channels,
        skipped: usize,
        source_reason: Option<&'static str>,
    ) -> Self {
        Self {
            recipe,
            channels,
            examples: Vec::new(),
            recorded: Vec::new(),
            features: Vec::new(),
            copies: Vec::new(),
            changes: Vec::new(),
            source_reason,
            skipped,
            already_learned: 0,
            decoding: Duration::ZERO,
        }
    }

    pub(crate) fn add_recording(&mut self, entry: &Entry, hash: u64, rate: f64) {
        self.recorded.push(Recorded {
            entry: Arc::new(entry.clone()),
            hash,
            rate,
            original: self.recorded.len(),
        });
    }

    /// Adds a stretch of the recording that was added last.
    pub(crate) fn add_span(&mut self, seconds: Range<f64>, label: String) {
        let recording = self.recorded.len() - 1;
        let Recorded { entry, hash, .. } = self.recorded[recording].clone();
        self.examples.push(Example {
            entry,
            label: Some(label),
            seconds,
            recording,
            hash,
            is_steady: false,
            sounding_share: 0.0,
            lost_share: 0.0,
            clipped_share: 0.0,
            rpm: None,
        });
    }

    /// Whether they have features, and so [spectra](Self::mean_spectra) and a
    /// [projection](Self::projection_2d). Those of a model that scores every moment have none.
    pub fn have_features(&self) -> bool {
        !self.features.is_empty()
    }
}
