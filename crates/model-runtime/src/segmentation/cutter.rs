//! From activity to the stretches in which something sounds.

use std::{collections::VecDeque, ops::Range};

use serde::{Deserialize, Serialize};

/// A run above the level counts only if it rises to this many times the level.
const PEAK_RATIO: f32 = 2.0;

/// How a classifier's events are found.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Segmentation {
    Bursts(Cutting),
    States,
}

/// How to cut. Lengths are in seconds.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Cutting {
    /// Activity is averaged over this long.
    pub smoothing: f64,
    /// In decibels over the background.
    pub level: f32,
    /// A pause up to this long lies within an event.
    pub pause: f64,
    pub shortest: f64,
    /// A longer stretch is cut into pieces.
    pub longest: f64,
}

impl Cutting {
    /// For a model that has heard only ready-cut clips, usually of `seconds`.
    pub fn for_clips_of(seconds: f64) -> Self {
        Self {
            smoothing: (seconds / 20.0).min(0.05),
            level: 5.0,
            // A word has pauses in it and a bark has a few, but a chirp has none.
            pause: (seconds * seconds).min(0.4 * seconds).min(0.5),
            shortest: (seconds / 6.0).min(0.05),
            longest: (3.0 * seconds).min(seconds + 2.5),
        }
    }
}

/// A moving mean, centred by the [`Cutter`].
pub struct Smoother {
    length: usize,
    recent: VecDeque<f32>,
}

impl Smoother {
    pub fn new(cutting: &Cutting, step_seconds: f64) -> Self {
        Self {
            length: ((cutting.smoothing / step_seconds).round() as usize).clamp(1, 256),
            recent: VecDeque::new(),
        }
    }

    pub fn push(&mut self, value: f32) -> f32 {
        if self.recent.len() == self.length {
            self.recent.pop_front();
        }
        self.recent.push_back(value);
        self.recent.iter().sum::<f32>() / self.recent.len() as f32
    }
}

pub struct Piece {
    pub seconds: Range<f64>,
    /// Whether it was cut off, and the sound goes on.
    pub goes_on: bool,
}

/// Lengths and places are in steps.
pub struct Cutter {
    step_seconds: f64,
    /// From the place of a smoothed value to the moment that it stands for.
    shift: f64,
    level: f32,
    pause: u64,
    shortest: u64,
    longest: u64,
    now: u64,
    /// The start of the current run above the level, and whether it has had its peak.
    run: Option<(u64, bool)>,
    open: Option<Range<u64>>,
}

impl Cutter {
    pub fn new(cutting: &Cutting, step_seconds: f64) -> Self {
        let steps = |seconds: f64| ((seconds / step_seconds).round() as u64).min(1 << 40);
        Self {
            step_seconds,
            shift: 1.0 - Smoother::new(cutting, step_seconds).length as f64 / 2.0,
            level: 10_f32.powf(cutting.level / 10.0),
            pause: steps(cutting.pause),
            shortest: steps(cutting.shortest),
            longest: steps(cutting.longest).max(4),
            now: 0,
            run: None,
            open: None,
        }
    }

    /// Takes the next smoothed value.
    pub fn push(&mut self, value: f32) -> Option<Piece> {
        let above = value > self.level;
        self.run = above.then(|| {
            let (start, has_peaked) = self.run.unwrap_or((self.now, false));
            let start = start.max(self.now.saturating_sub(self.longest / 4));
            (start, has_peaked || value > PEAK_RATIO * self.level)
        });
        self.now += 1;
        if let Some((start, true)) = self.run {
            self.open = Some(self.open.as_ref().map_or(start, |open| open.start)..self.now);
        }
        let open = self.open.as_ref()?;
        if open.end - open.start >= self.longest {
            self.run = self.run.map(|(_, has_peaked)| (self.now, has_peaked));
            return self.close(true);
        }
        // A run that began within the pause gets as long again to reach its peak.
        let may_join = self
            .run
            .is_some_and(|(start, _)| start <= open.end + self.pause);
        if self.now - open.end > self.pause * (1 + u64::from(may_join)) {
            return self.close(false);
        }
        None
    }

    pub fn finish(&mut self) -> Option<Piece> {
        self.close(false)
    }

    /// The moment before which no piece will start any more.
    pub fn settled(&self) -> f64 {
        let open = self.open.as_ref().map(|open| open.start);
        self.seconds(open.or(self.run.map(|run| run.0)).unwrap_or(self.now))
    }

    fn close(&mut self, goes_on: bool) -> Option<Piece> {
        let open = self
            .open
            .take()
            .filter(|open| open.end - open.start >= self.shortest)?;
        let seconds = self.seconds(open.start)..self.seconds(open.end);
        (!seconds.is_empty()).then_some(Piece { seconds, goes_on })
    }

    fn seconds(&self, step: u64) -> f64 {
        (step as f64 + self.shift).max(0.0) * self.step_seconds
    }
}
