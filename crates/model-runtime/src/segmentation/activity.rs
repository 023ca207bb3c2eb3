//! How far a stream stands above its background, moment by moment.

use std::collections::VecDeque;

use clip_features::Recipe;
use core_types::Result;
use spectrop::Spectrogram;

/// Each band has its own background, so that a rumble does not hide a chirp.
const BANDS: usize = 6;

/// The background is the quietest block from this far back to this far ahead, in seconds. For long
/// events it is remembered for longer.
const LEAST_MEMORY: f64 = 1.5;
const LOOK_AHEAD: f64 = 0.25;

/// A stream may start in an event, so its first moments wait for this many seconds.
const WARM_UP: f64 = 0.8;

/// No band's background counts as less than this share of the strongest.
const EMPTY_BAND: f64 = 1e-5;
const LEAST_POWER: f64 = 1e-30;

/// Samples beyond this would overflow a power.
const LARGEST_SAMPLE: f32 = 1e12;

type Powers = [f64; BANDS];

/// Gives one value a step: the mean over the bands of their power over their background.
pub struct Activity {
    spectra: Vec<Spectrogram<f32>>,
    step_seconds: f64,
    block_steps: usize,
    /// In blocks.
    memory: usize,
    look_ahead: usize,
    warm_up: usize,
    /// The mean of each of the latest blocks.
    blocks: VecDeque<Powers>,
    /// The steps that have no value yet. The last `unblocked` of them are in no block.
    waiting: VecDeque<Powers>,
    unblocked: usize,
    rows: Vec<f32>,
}

impl Activity {
    /// For frames at the recipe's rate, and events of `typical` seconds, at most `longest`.
    pub fn new(recipe: &Recipe, typical: f64, longest: f64) -> Result<Self> {
        let step = Self::step_frames(recipe);
        let bands = recipe.mel(2 * step, BANDS)?.bands();
        let spectrum = || {
            Spectrogram::params(2 * step, step)
                .bands(bands.clone())
                .build()
        };
        let step_seconds = step as f64 / recipe.rate();
        let block_steps = (((typical / 8.0).clamp(0.02, 0.25) / step_seconds) as usize).max(1);
        let blocks = |seconds: f64| (seconds / step_seconds) as usize / block_steps;
        Ok(Self {
            spectra: (0..recipe.channels())
                .map(|_| spectrum())
                .collect::<Result<_>>()?,
            step_seconds,
            block_steps,
            memory: blocks(LEAST_MEMORY.max(1.2 * longest)).max(8),
            look_ahead: blocks(LOOK_AHEAD),
            warm_up: blocks(WARM_UP),
            blocks: VecDeque::new(),
            waiting: VecDeque::new(),
            unblocked: 0,
            rows: Vec::new(),
        })
    }

    /// Value `n` is that of the frames from `n` to `n + 2` steps.
    pub fn step_frames(recipe: &Recipe) -> usize {
        (recipe.frame() / 16).max(16)
    }

    pub fn step_seconds(&self) -> f64 {
        self.step_seconds
    }

    /// The most that a value comes after its moment, in seconds, once the stream is under way.
    pub fn delay(&self) -> f64 {
        ((self.look_ahead + 1) * self.block_steps + 2) as f64 * self.step_seconds
    }

    /// Takes the next samples of each channel, and appends the values that are now known.
    pub fn push(&mut self, channels: &[Vec<f32>], values: &mut Vec<f32>) -> Result<()> {
        let mut steps: Vec<Powers> = Vec::new();
        for (spectrum, samples) in self.spectra.iter_mut().zip(channels) {
            let limit = |sample: &f32| sample.clamp(-LARGEST_SAMPLE, LARGEST_SAMPLE);
            self.rows.clear();
            spectrum.push(&Vec::from_iter(samples.iter().map(limit)), &mut self.rows)?;
            steps.resize(self.rows.len() / BANDS, [0.0; BANDS]);
            let pairs = steps.as_flattened_mut().iter_mut().zip(&self.rows);
            pairs.for_each(|(sum, &power)| *sum += f64::from(power));
        }
        for step in steps {
            self.waiting.push_back(step);
            self.unblocked += 1;
            if self.unblocked == self.block_steps {
                self.close_block();
                if self.blocks.len() > self.warm_up {
                    self.release(self.look_ahead * self.block_steps, values);
                }
            }
        }
        Ok(())
    }

    pub fn finish(&mut self, values: &mut Vec<f32>) {
        if self.blocks.is_empty() && self.unblocked > 0 {
            self.close_block();
        }
        self.release(0, values);
    }

    fn close_block(&mut self) {
        let steps = self.waiting.range(self.waiting.len() - self.unblocked..);
        let mean =
            |band: usize| steps.clone().map(|step| step[band]).sum::<f64>() / self.unblocked as f64;
        self.blocks.push_back(std::array::from_fn(mean));
        self.unblocked = 0;
        if self.blocks.len() > self.memory + self.look_ahead {
            self.blocks.pop_front();
        }
    }

    /// Gives values to all but the last `kept` steps.
    fn release(&mut self, kept: usize, values: &mut Vec<f32>) {
        let quietest = |band: usize| {
            self.blocks
                .iter()
                .map(|block| block[band])
                .fold(f64::MAX, f64::min)
        };
        let background: Powers = std::array::from_fn(quietest);
        let least = EMPTY_BAND * background.into_iter().fold(0.0, f64::max) + LEAST_POWER;
        let weights = background.map(|power| 1.0 / (power.max(least) * BANDS as f64));
        let steps = self
            .waiting
            .drain(..self.waiting.len().saturating_sub(kept));
        values.extend(steps.map(|step| {
            let ratio: f64 = step
                .iter()
                .zip(&weights)
                .map(|(power, weight)| power * weight)
                .sum();
            ratio.min(1e30) as f32
        }));
    }
}
