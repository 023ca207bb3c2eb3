//! Bringing each channel to a recipe's rate.

use signals::Resampler;

use crate::error::Result;
use crate::families::waveform::mean_and_rms;
use crate::recipe::Recipe;

pub struct Resamplers {
    rate: f64,
    /// Input samples to an output sample.
    ratio: f64,
    each: Vec<Resampler>,
    channel: Vec<f32>,
    energy_before: f64,
    energy_after: f64,
}

impl Resamplers {
    pub fn new(recipe: &Recipe, rate: f64) -> Result<Self> {
        Ok(Self {
            rate,
            ratio: rate / recipe.rate(),
            each: vec![recipe.resampler(rate)?; recipe.channels()],
            channel: Vec::new(),
            energy_before: 0.0,
            energy_after: 0.0,
        })
    }

    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// Appends what `frames` give to each channel of `out`. If it `measures`, they count towards
    /// [`lost_share`](Self::lost_share).
    pub fn process(&mut self, frames: &[f32], measures: bool, out: &mut [Vec<f32>]) {
        let width = self.each.len();
        let energy = |samples: &[f32]| mean_and_rms(samples).1.powi(2) * samples.len() as f64;
        for (index, (resampler, out)) in self.each.iter_mut().zip(out).enumerate() {
            let samples = if width == 1 {
                frames
            } else {
                self.channel.clear();
                self.channel
                    .extend(frames.iter().skip(index).step_by(width));
                &self.channel
            };
            let resampled = resampler.process(samples);
            out.extend_from_slice(resampled);
            if measures && self.ratio > 1.01 {
                self.energy_before += energy(samples);
                self.energy_after += energy(resampled) * self.ratio;
            }
        }
    }

    /// The share of the energy so far that the lower rate cannot hold.
    pub fn lost_share(&self) -> f64 {
        match self.energy_before > 0.0 {
            true => (1.0 - self.energy_after / self.energy_before).max(0.0),
            false => 0.0,
        }
    }

    /// Appends what is left, and is then ready for another clip.
    pub fn finish(&mut self, out: &mut [Vec<f32>]) {
        for (resampler, out) in self.each.iter_mut().zip(out) {
            out.extend_from_slice(resampler.finish());
        }
        (self.energy_before, self.energy_after) = (0.0, 0.0);
    }

    pub fn restart(&mut self, recipe: &Recipe, rate: f64) -> Result<()> {
        if rate != self.rate {
            *self = Self::new(recipe, rate)?;
        }
        self.each.iter_mut().for_each(Resampler::reset);
        (self.energy_before, self.energy_after) = (0.0, 0.0);
        Ok(())
    }
}
