//! The features of chosen stretches of a stream, which may overlap.

use std::ops::Range;

use super::windows::Clip;
use crate::error::Result;
use crate::feature_source::FeatureSource;

/// The latest frames of a stream, by their place in it.
#[derive(Debug)]
pub struct History {
    width: usize,
    first: u64,
    values: Vec<f32>,
}

impl History {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            first: 0,
            values: Vec::new(),
        }
    }

    pub fn push(&mut self, frames: &[f32]) {
        self.values.extend_from_slice(frames);
    }

    pub fn end(&self) -> u64 {
        self.first + (self.values.len() / self.width) as u64
    }

    /// As much of `frames` as the stream has.
    pub fn get(&self, frames: Range<u64>) -> &[f32] {
        let index = |place: u64| (place.clamp(self.first, self.end()) - self.first) as usize;
        &self.values[index(frames.start) * self.width..index(frames.end) * self.width]
    }

    pub fn forget_before(&mut self, place: u64) {
        let count = place.clamp(self.first, self.end()) - self.first;
        // Moving the rest is paid for by what is dropped.
        if count as usize * self.width * 2 >= self.values.len() {
            self.values.drain(..count as usize * self.width);
            self.first += count;
        }
    }
}

pub struct Spans<'a> {
    /// Those still to come, in seconds, by their start.
    spans: &'a [Range<f64>],
    rate: f64,
    history: History,
}

impl<'a> Spans<'a> {
    pub fn new(spans: &'a [Range<f64>], rate: f64, width: usize) -> Self {
        let history = History::new(width);
        Self {
            spans,
            rate,
            history,
        }
    }

    /// Takes the next checked frames and gives the spans that they complete, in order.
    pub fn push<S: FeatureSource>(
        &mut self,
        frames: &[f32],
        source: &mut S,
    ) -> Result<Vec<Clip<S::Row>>> {
        self.history.push(frames);
        let clips = self.cut(self.history.end(), source)?;
        let next = self.spans.first().map(|span| self.frames(span).start);
        // The last frame stays, for a span that rounding puts just past the end.
        let last = self.history.end().saturating_sub(1);
        self.history.forget_before(next.unwrap_or(last).min(last));
        Ok(clips)
    }

    /// Gives the rest, cut off where the stream ended.
    pub fn finish<S: FeatureSource>(&mut self, source: &mut S) -> Result<Vec<Clip<S::Row>>> {
        self.cut(u64::MAX, source)
    }

    fn cut<S: FeatureSource>(&mut self, until: u64, source: &mut S) -> Result<Vec<Clip<S::Row>>> {
        let mut clips = Vec::new();
        while let Some((span, later)) = self.spans.split_first()
            && self.frames(span).end <= until
        {
            let Range { start, end } = self.frames(span);
            let start = start.min(self.history.end().saturating_sub(1));
            source.push(self.history.get(start..end))?;
            clips.push(Clip {
                seconds: span.clone(),
                features: source.finish()?,
            });
            self.spans = later;
        }
        Ok(clips)
    }

    fn frames(&self, span: &Range<f64>) -> Range<u64> {
        let start = (span.start * self.rate).round() as u64;
        start..((span.end * self.rate).round() as u64).max(start.saturating_add(1))
    }
}
