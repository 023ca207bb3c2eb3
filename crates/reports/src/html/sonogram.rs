//! A small spectrogram for a page, from a recording of any length, rate and number of channels.

use std::ops::Range;

use anyhow::Result;
use base64::{Engine, prelude::BASE64_STANDARD};
use spectrop::Spectrogram;

use crate::picture::Picture;

const ROWS: usize = 96;

pub struct Sonogram {
    channels: Vec<Channel>,
    bins: usize,
    /// The bins of each row, from the bottom, and the frequency at its middle.
    rows: Vec<(Range<usize>, f64)>,
    picture: Picture,
}

struct Channel {
    spectrogram: Spectrogram<f32>,
    /// A sensor's offset, which would outshine all else.
    offset: Option<f64>,
}

pub struct Image {
    pub source: String,
    /// A height in percent, and the frequency there.
    pub ticks: Vec<(String, String)>,
}

impl Sonogram {
    /// `frames` is the expected length, and `columns` the greatest width, which must be even.
    pub fn new(rate: f64, width: usize, frames: Option<u64>, columns: usize) -> Result<Self> {
        let frames = frames.map_or(usize::MAX, |frames| frames as usize);
        let shortest = (frames / 4).clamp(8, 64);
        let frame = ((0.012 * rate) as usize)
            .clamp(shortest, 1024)
            .next_power_of_two();
        let hop = (frames / (columns - 2) + 1).min(frame / 2);
        let mut spectrogram = Spectrogram::params(frame, hop).decibels(true).build()?;
        // Half a frame of silence on each side centres every column on its time.
        spectrogram.push(&vec![0.0_f32; frame / 2], &mut Vec::new())?;
        // Most of what one can hear lies low in its range; that is not so for sensors and bats.
        let bend = if (16e3..=96e3).contains(&rate) { 2 } else { 1 };
        let share = |row: f64| (row / ROWS as f64).powi(bend);
        let row = |row: usize| {
            let bin = |row: usize| (share(row as f64) * (frame / 2) as f64).round() as usize;
            (
                bin(row)..bin(row + 1).max(bin(row) + 1),
                share(row as f64 + 0.5) * rate / 2.0,
            )
        };
        let channel = |_| Channel {
            spectrogram: spectrogram.clone(),
            offset: None,
        };
        Ok(Self {
            channels: (0..width).map(channel).collect(),
            bins: spectrogram.width(),
            rows: (0..ROWS).map(row).collect(),
            picture: Picture::at_most(ROWS, columns),
        })
    }

    pub fn push(&mut self, frames: &[f32]) -> Result<()> {
        let width = self.channels.len();
        frames.chunks(4096 * width).try_for_each(|block| {
            self.draw(|index, channel| {
                let pace = 0.25 / channel.spectrogram.frame() as f64;
                let offset = channel.offset.get_or_insert(block[index].into());
                let centred = |&sample: &f32| {
                    *offset += pace * (f64::from(sample) - *offset);
                    (f64::from(sample) - *offset) as f32
                };
                block[index..].iter().step_by(width).map(centred).collect()
            })
        })
    }

    pub fn finish(mut self) -> Result<Image> {
        self.draw(|_, channel| vec![0.0; channel.spectrogram.frame() / 2])?;
        let mut png = Vec::new();
        self.picture.write(&mut png)?;
        let centres = Vec::from_iter(self.rows.iter().map(|row| row.1));
        let ticks = super::spectra::ticks(&centres, 0.16).into_iter();
        let ticks = ticks.filter(|(place, _)| (0.05..0.95).contains(place));
        Ok(Image {
            source: data_address("image/png", &png),
            ticks: ticks
                .map(|(place, text)| (format!("{:.1}", 100.0 * place), text))
                .collect(),
        })
    }

    /// Each pixel shows its loudest channel, since an average could cancel.
    fn draw(&mut self, samples: impl Fn(usize, &mut Channel) -> Vec<f32>) -> Result<()> {
        let mut loudest: Vec<f32> = Vec::new();
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let (samples, mut levels) = (samples(index, channel), Vec::new());
            channel.spectrogram.push(&samples, &mut levels)?;
            for (level, earlier) in levels.iter_mut().zip(&loudest) {
                *level = level.max(*earlier);
            }
            loudest = levels;
        }
        for levels in loudest.chunks(self.bins) {
            let level = |(bins, _): &(Range<usize>, f64)| {
                levels[bins.clone()]
                    .iter()
                    .copied()
                    .fold(f32::MIN, f32::max)
            };
            self.picture
                .push(&Vec::from_iter(self.rows.iter().map(level)));
        }
        Ok(())
    }
}

/// A file's bytes as an address inside the page.
pub fn data_address(media_type: &str, bytes: &[u8]) -> String {
    format!("data:{media_type};base64,{}", BASE64_STANDARD.encode(bytes))
}
