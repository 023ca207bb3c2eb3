//! From one class's probabilities, frame by frame, to the stretches in which it sounds.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Every rule waits so many frames, so that the classes' events come in the order of their ends.
pub(super) const REACH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rule {
    /// Probabilities are averaged over so many frames on each side.
    pub smoothing: usize,
    /// A run is where their average is above this.
    pub edge: f32,
    /// A run of at least `shortest` frames ends where the chance of a new start rises past this.
    pub restart: f32,
    pub shortest: u64,
    /// A run with this confidence is an event.
    pub threshold: f32,
}

/// A run, whether or not it is confident enough for an event.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub class: usize,
    pub frames: Range<u64>,
    /// Halfway between its mean probability and its highest.
    pub confidence: f32,
}

pub struct Runs {
    class: usize,
    rule: Rule,
    /// The latest chances that it sounds and that it starts.
    recent: [[f32; 2]; 2 * REACH + 1],
    pushed: u64,
    /// The start, the sum and the peak of the open run.
    open: Option<(u64, f32, f32)>,
}

impl Runs {
    pub fn new(class: usize, rule: Rule) -> Self {
        Self {
            class,
            rule,
            recent: Default::default(),
            pushed: 0,
            open: None,
        }
    }

    /// Takes the next frame's chances that the class sounds and that it starts.
    pub fn push(&mut self, chances: [f32; 2]) -> Option<Found> {
        self.recent.copy_within(1.., 0);
        self.recent[2 * REACH] = chances;
        self.pushed += 1;
        let now = self.pushed.checked_sub(REACH as u64 + 1)?;
        let reach = self.rule.smoothing.min(REACH);
        let mean = self.recent[REACH - reach..=REACH + reach]
            .iter()
            .map(|chances| chances[0])
            .sum::<f32>()
            / (2 * reach + 1) as f32;
        let restarts = self.recent[REACH][1] > self.rule.restart
            && self.recent[REACH - 1][1] <= self.rule.restart;
        let ends = self.open.is_some_and(|(start, ..)| {
            mean <= self.rule.edge || restarts && now - start >= self.rule.shortest
        });
        let found = ends
            .then(|| self.until(now).inspect(|_| self.open = None))
            .flatten();
        if mean > self.rule.edge {
            let (start, sum, peak) = self.open.unwrap_or((now, 0.0, 0.0));
            self.open = Some((start, sum + mean, peak.max(mean)));
        }
        found
    }

    /// The open run, as far as it has come.
    pub fn open(&self) -> Option<Found> {
        self.until(self.pushed.saturating_sub(REACH as u64))
    }

    /// Ends the stream.
    pub fn finish(&mut self) -> Vec<Found> {
        let mut found = Vec::from_iter((0..REACH).filter_map(|_| self.push([0.0; 2])));
        found.extend(self.open());
        found
    }

    fn until(&self, end: u64) -> Option<Found> {
        let (start, sum, peak) = self.open?;
        Some(Found {
            class: self.class,
            frames: start..end,
            confidence: (sum / (end - start) as f32 + peak) / 2.0,
        })
    }
}
