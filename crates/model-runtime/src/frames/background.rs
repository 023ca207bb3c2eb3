//! Taking each band's median out of its levels, from the last few seconds of a stream.

use std::collections::VecDeque;

/// The median is found again after so many frames.
const BLOCK: usize = 16;
/// It is of so many frames, the last of which lie ahead. More ahead would delay every event.
const MEMORY: usize = 26 * BLOCK;
pub(super) const AHEAD: usize = 2 * BLOCK;
/// A stream may start in a call, so its first frames wait for this many.
const WARM_UP: usize = 12 * BLOCK;
/// No background counts as more than so many decibels under the loudest cell, or digital silence
/// would make a trifle stand out.
const DEPTH: f32 = 70.0;
pub(super) const STEPS_A_DECIBEL: f32 = 2.0;
/// Dips below the background say nothing of a call.
const LOWEST_DECIBELS: [f32; 2] = [-6.0, -40.0];

pub(super) struct Background {
    width: usize,
    /// Frames of levels in decibels, of which the last `waiting` have given no cells yet.
    recent: VecDeque<Vec<f32>>,
    waiting: usize,
}

impl Background {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            recent: VecDeque::new(),
            waiting: 0,
        }
    }

    /// Each level gives two cells: how far it is above its band's background, and above that of all
    /// the bands. The second keeps what goes on for long, and neither depends on the gain.
    pub fn push(&mut self, levels: Vec<f32>, cells: &mut Vec<i8>) {
        self.recent.push_back(levels);
        self.waiting += 1;
        if self.recent.len() >= WARM_UP && self.waiting >= AHEAD + BLOCK {
            self.release(AHEAD, cells);
        }
    }

    /// Gives cells for all but the last `kept` frames.
    pub fn release(&mut self, kept: usize, cells: &mut Vec<i8>) {
        if self.waiting <= kept {
            return;
        }
        self.recent
            .drain(..self.recent.len().saturating_sub(MEMORY));
        let (mut column, mut loudest) = (Vec::new(), f32::MIN);
        let median = |band: usize| {
            column.clear();
            column.extend(self.recent.iter().step_by(2).map(|levels| levels[band]));
            loudest = column.iter().copied().fold(loudest, f32::max);
            let middle = column.len() / 2;
            *column.select_nth_unstable_by(middle, f32::total_cmp).1
        };
        let mut medians = Vec::from_iter((0..self.width).map(median));
        medians
            .iter_mut()
            .for_each(|median| *median = median.max(loudest - DEPTH));
        let mean = medians.iter().sum::<f32>() / self.width as f32;
        for levels in self
            .recent
            .range(self.recent.len() - self.waiting..self.recent.len() - kept)
        {
            for (level, median) in levels.iter().zip(&medians) {
                let cell = |above: f32, lowest: f32| (above.max(lowest) * STEPS_A_DECIBEL) as i8;
                cells.extend([
                    cell(level - median, LOWEST_DECIBELS[0]),
                    cell(level - mean, LOWEST_DECIBELS[1]),
                ]);
            }
        }
        self.waiting = kept;
    }
}
