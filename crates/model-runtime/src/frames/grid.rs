//! The spectrogram that the network sees.

use clip_features::internal::Resamplers;
use clip_features::{Recipe, Result};
use core_types::Error;
use serde::{Deserialize, Serialize};
use spectrop::Spectrogram;

use super::background::{AHEAD, Background};

const MOST_BANDS: usize = 64;
/// A transform has at least so many samples, or its bins would be too few for the bands.
const SHORTEST_TRANSFORM: usize = 64;
const LONGEST_HOP: usize = 1 << 16;
/// Bands are of equal width below this share of the highest frequency, and of equal ratio above, as
/// mel bands are for sound.
const KNEE: f64 = 0.1;
/// Samples beyond this would overflow a power.
const LARGEST_SAMPLE: f32 = 1e12;
const LEAST_POWER: f32 = 1e-30;

/// The frames and the bands of the spectrogram, at a recipe's rate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    /// The samples from one frame to the next: an even number.
    pub hop: usize,
    pub bands: usize,
    /// In Hz.
    pub band: [f64; 2],
}

impl Grid {
    /// Frames of about `seconds`, and as many bands as their bins can fill.
    pub fn new(rate: f64, seconds: f64, band: [f64; 2]) -> Self {
        let mut grid = Self {
            hop: (2 * (seconds * rate / 2.0).round() as usize).clamp(2, LONGEST_HOP),
            bands: 0,
            band,
        };
        let bins = (band[1] - band[0]) / rate * grid.transform() as f64;
        grid.bands = (bins as usize).next_multiple_of(8).clamp(16, MOST_BANDS);
        grid
    }

    fn transform(&self) -> usize {
        self.hop.next_power_of_two().max(SHORTEST_TRANSFORM)
    }

    /// The cells in a frame of so many `channels`.
    pub fn width(&self, channels: usize) -> usize {
        2 * self.bands * channels
    }

    /// The frames that a cell comes after its moment.
    pub fn delay(&self) -> usize {
        2 * AHEAD + self.transform().div_ceil(self.hop)
    }

    /// Each band's first bin and its weights: a triangle that is at least two bins wide.
    fn triangles(&self, rate: f64) -> Result<Vec<(usize, Vec<f32>)>> {
        let [low, high] = self.band;
        if !(0.0 <= low
            && low < high
            && high <= rate / 2.0
            && (2..=LONGEST_HOP).contains(&self.hop)
            && self.bands <= MOST_BANDS)
        {
            return Err(Error::invalid(
                "the band",
                format!("{low} to {high} Hz"),
                format!("frequencies that rise, up to {} Hz", rate / 2.0),
            )
            .into());
        }
        let knee = KNEE * high;
        let bin = |edge: usize| {
            let hertz = (low + knee)
                * ((high + knee) / (low + knee)).powf(edge as f64 / (self.bands + 1) as f64)
                - knee;
            hertz / rate * self.transform() as f64
        };
        let triangle = |band: usize| {
            let (centre, reach) = (bin(band + 1), ((bin(band + 2) - bin(band)) / 2.0).max(1.0));
            let bins = (centre - reach).ceil().max(0.0) as usize
                ..=((centre + reach) as usize).min(self.transform() / 2);
            (
                *bins.start(),
                bins.map(|bin| ((1.0 - (bin as f64 - centre).abs() / reach) / reach) as f32)
                    .collect(),
            )
        };
        Ok((0..self.bands).map(triangle).collect())
    }
}

/// Turns a stream of frames into cells. How it is cut into blocks changes nothing.
pub struct Cells {
    grid: Grid,
    resamplers: Resamplers,
    samples: Vec<Vec<f32>>,
    /// Each channel's transforms, two a frame, and the powers that wait for their partner.
    spectra: Vec<(Spectrogram<f32>, Vec<f32>)>,
    triangles: Vec<(usize, Vec<f32>)>,
    background: Background,
}

impl Cells {
    pub fn new(grid: &Grid, recipe: &Recipe, rate: f64) -> Result<Self> {
        let triangles = grid.triangles(recipe.rate())?;
        let mut spectrogram = Spectrogram::params(grid.transform(), grid.hop / 2).build()?;
        // This much silence centres the first two transforms within the first hop.
        spectrogram.push(
            &vec![0.0_f32; grid.transform() / 2 - grid.hop / 4],
            &mut Vec::new(),
        )?;
        Ok(Self {
            grid: *grid,
            resamplers: Resamplers::new(recipe, rate)?,
            samples: vec![Vec::new(); recipe.channels()],
            spectra: vec![(spectrogram, Vec::new()); recipe.channels()],
            triangles,
            background: Background::new(grid.bands * recipe.channels()),
        })
    }

    /// Appends the cells that the next `frames` complete, band by band and then channel by channel.
    pub fn push(&mut self, frames: &[f32], cells: &mut Vec<i8>) -> Result<()> {
        self.resamplers.process(frames, false, &mut self.samples);
        self.advance(cells)
    }

    /// Appends the rest.
    pub fn finish(&mut self, cells: &mut Vec<i8>) -> Result<()> {
        self.resamplers.finish(&mut self.samples);
        for samples in &mut self.samples {
            samples.resize(
                samples.len() + (self.grid.transform() + self.grid.hop) / 2,
                0.0,
            );
        }
        self.advance(cells)?;
        self.background.release(0, cells);
        Ok(())
    }

    fn advance(&mut self, cells: &mut Vec<i8>) -> Result<()> {
        let bins = self.grid.transform() / 2 + 1;
        for ((spectrogram, powers), samples) in self.spectra.iter_mut().zip(&mut self.samples) {
            samples
                .iter_mut()
                .for_each(|sample| *sample = sample.clamp(-LARGEST_SAMPLE, LARGEST_SAMPLE));
            spectrogram.push(samples, powers)?;
            samples.clear();
        }
        let frames = self.spectra[0].1.len() / (2 * bins);
        for frame in 0..frames {
            let mut levels = Vec::with_capacity(self.triangles.len() * self.spectra.len());
            for (first, weights) in &self.triangles {
                levels.extend(self.spectra.iter().map(|(_, powers)| {
                    let pairs = powers[2 * frame * bins + first..]
                        .iter()
                        .zip(&powers[(2 * frame + 1) * bins + first..]);
                    let power: f32 = pairs
                        .zip(weights)
                        .map(|((early, late), weight)| (early + late) * weight)
                        .sum();
                    10.0 * (power + LEAST_POWER).log10()
                }));
            }
            self.background.push(levels, cells);
        }
        self.spectra
            .iter_mut()
            .for_each(|(_, powers)| drop(powers.drain(..frames * 2 * bins)));
        Ok(())
    }
}
