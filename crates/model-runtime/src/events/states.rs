//! States that follow each other with no gap: classify overlapping windows, and smooth the answers.

use std::{collections::VecDeque, ops::Range};

use clip_features::internal::Extracted;
use clip_features::{Clip, Result, Windows};

use super::event::{Event, Search};
use super::joiner::Joiner;
use crate::classifier::Classification;
use crate::model::Model;
use crate::rows::Rows;

/// Windows of up to this many samples are cheap enough to start four to a window's length.
const SHORT_WINDOW: f64 = 8192.0;

/// A moment is unknown if this share of the windows around it is. One odd window splits no state.
const UNKNOWN_SHARE: f64 = 0.7;

pub(super) struct States {
    model: Model,
    windows: Windows,
    extractor: Rows,
    hop: f64,
    /// Each answer is smoothed with this many on either side.
    reach: usize,
    recent: VecDeque<(Range<f64>, Classification)>,
    /// How many of `recent` have been given their moment.
    decided: usize,
    covered: f64,
    joiner: Joiner,
}

impl States {
    pub fn new(model: &Model, rate: f64) -> Result<Self> {
        let is_short = model.window() * model.recipe().rate() <= SHORT_WINDOW;
        let reach = if is_short { 2 } else { 1 };
        let hop = model.window() / (2 * reach) as f64;
        Ok(Self {
            model: model.clone(),
            extractor: model.extractor(rate)?,
            windows: Windows::new(rate, model.window(), hop)?,
            hop,
            reach,
            recent: VecDeque::new(),
            decided: 0,
            covered: 0.0,
            joiner: Joiner::new(model),
        })
    }

    fn take(&mut self, clip: Clip<Extracted>, events: &mut Vec<Event>) -> Result<()> {
        let class = self.model.classification(&clip.features.features)?;
        self.recent.push_back((clip.seconds, class));
        if self.recent.len() > self.decided + self.reach {
            self.decide(None, events)?;
        }
        Ok(())
    }

    /// Labels the time up to half a hop past the next window's middle, or up to `end`.
    fn decide(&mut self, end: Option<f64>, events: &mut Vec<Event>) -> Result<()> {
        let (mut total, mut unknown) = (0.0, 0.0);
        let mut probabilities = vec![0.0; self.model.classes().len()];
        for (index, (_, class)) in self.recent.iter().enumerate() {
            let weight = (self.reach + 1).saturating_sub(index.abs_diff(self.decided)) as f64;
            total += weight;
            unknown += weight * f64::from(class.unknown);
            let pairs = probabilities.iter_mut().zip(&class.probabilities);
            pairs.for_each(|(sum, probability)| *sum += weight * probability);
        }
        probabilities.iter_mut().for_each(|sum| *sum /= total);
        let is_unknown = unknown > UNKNOWN_SHARE * total;
        let class = Classification::new(self.model.classes(), probabilities, is_unknown)?;

        let window = &self.recent[self.decided].0;
        let end = end.unwrap_or((window.start + window.end + self.hop) / 2.0);
        self.joiner.add(
            std::mem::replace(&mut self.covered, end)..end,
            class,
            events,
        );
        self.decided += 1;
        if self.decided > self.reach {
            self.recent.pop_front();
            self.decided -= 1;
        }
        Ok(())
    }
}

impl Search for States {
    fn push(&mut self, frames: &[f32], events: &mut Vec<Event>) -> Result<()> {
        let clips = self.windows.push(frames, &mut self.extractor)?;
        clips
            .into_iter()
            .try_for_each(|clip| self.take(clip, events))
    }

    fn finish(&mut self, events: &mut Vec<Event>) -> Result<()> {
        if let Some(clip) = self.windows.finish(&mut self.extractor)? {
            self.take(clip, events)?;
        }
        let end = self
            .recent
            .back()
            .map(|last| last.0.end + self.windows.pending_seconds());
        while self.decided < self.recent.len() {
            self.decide(
                end.filter(|_| self.decided + 1 == self.recent.len()),
                events,
            )?;
        }
        self.joiner.close(events);
        Ok(())
    }

    fn open(&self) -> Vec<Event> {
        Vec::from_iter(self.joiner.open())
    }

    fn delay(&self) -> f64 {
        self.model.window() + self.hop / 2.0
    }
}
