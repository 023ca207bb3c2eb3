//! Decoding one recording and extracting its features.

use std::ops::Range;
use std::time::{Duration, Instant};

use clip_features::internal::{Augment, DetailedExtractor, Extracted, Spans};
use clip_features::{Clip, Recipe, Result, Windows};
use model_runtime::Signal;
use model_runtime::channels::{Channels, Intake};
use recordings::{Entry, ReadOptions, Reader};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::augmentation::Augmenter;

/// All that decides what is made of a recording.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub recipe: Recipe,
    pub channels: Channels,
    /// The length of the windows to cut, if any.
    pub window: Option<f64>,
    /// Present if the examples are to be learned.
    pub augmenter: Option<Augmenter>,
    /// Whether the model is yet to be trained, so that its channels come from these recordings.
    pub is_new: bool,
}

/// One recording, decoded.
#[derive(Serialize, Deserialize)]
pub(crate) struct Decoded {
    pub rate: f64,
    pub hash: u64,
    pub clips: Vec<Clip<Extracted>>,
    /// Whether none of its channels has a name that the job knows.
    pub has_other_names: bool,
    /// Whether it is audio that was averaged, for want of the channel that the job asks for.
    pub is_averaged: bool,
    /// Each with a name for its kind.
    pub warnings: Vec<(String, String)>,
    pub decoding: Duration,
    pub elapsed: Duration,
}

impl Job {
    /// Opens a recording with the job's channels.
    pub fn open(&self, entry: &Entry, given: &ReadOptions) -> Result<(Reader, Intake)> {
        let reader = entry.open(&match self.is_new {
            true => Channels::for_training(given),
            false => self.channels.read_options(given),
        })?;
        let signal = Signal::from(&reader);
        let may_differ = match self.is_new {
            true => self.channels.are_foreign_to(&signal),
            false => given.chooses_channels(),
        };
        if may_differ {
            signal.let_stand_in();
        }
        Ok((reader, self.channels.intake(&signal)?))
    }

    fn extractor(&self) -> Result<DetailedExtractor> {
        let boxed = |augmenter| Box::new(augmenter) as Box<dyn Augment>;
        DetailedExtractor::new(&self.recipe, self.augmenter.clone().map(boxed))
    }

    pub(super) fn extracts_as(&self, other: &Self) -> bool {
        self.recipe == other.recipe && self.augmenter == other.augmenter
    }

    /// `spare` keeps the extractor from one recording to the next.
    pub(super) fn decode(
        &self,
        entry: &Entry,
        spans: Option<&[Range<f64>]>,
        given: &ReadOptions,
        spare: &mut Option<DetailedExtractor>,
    ) -> Result<Decoded> {
        let extractor = match spare {
            Some(extractor) => extractor,
            None => spare.insert(self.extractor()?),
        };
        let started = Instant::now();
        let (mut reader, mut intake) = self.open(entry, given)?;
        let (mut decoding, rate) = (started.elapsed(), reader.rate());
        extractor.restart(rate)?;
        let window = self.window.unwrap_or(f64::INFINITY);
        let mut windows = Windows::new(rate, window, window)?;
        let mut spans = spans.map(|spans| Spans::new(spans, rate, self.recipe.channels()));
        let (mut clips, mut hash) = (Vec::new(), Xxh3::new());
        loop {
            let asked = Instant::now();
            let block = reader.next_frames()?;
            decoding += asked.elapsed();
            let Some(block) = block else { break };
            let frames = intake.take(block)?;
            hash.update(bytemuck::cast_slice(frames));
            clips.extend(match &mut spans {
                Some(spans) => spans.push(frames, extractor)?,
                None => windows.push(frames, extractor)?,
            });
        }
        match &mut spans {
            Some(spans) => clips.extend(spans.finish(extractor)?),
            None => clips.extend(windows.finish(extractor)?),
        }
        Ok(Decoded {
            rate,
            hash: hash.digest(),
            clips,
            has_other_names: self.channels.are_foreign_to(&Signal::from(&reader)),
            is_averaged: reader.chosen().is_empty(),
            warnings: reader
                .warnings()
                .iter()
                .map(|w| (format!("{:?}", w.kind()), w.to_string()))
                .collect(),
            decoding,
            elapsed: started.elapsed(),
        })
    }
}
