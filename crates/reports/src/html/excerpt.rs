//! An example as a reader can see and hear it in the page.

use std::ops::Range;

use anyhow::{Result, ensure};
use pipeline::{Example, Model, ReadOptions, Reader, Signal};
use recordings::Resampler;

use super::sonogram::{Image, Sonogram, data_address};

/// Just over five seconds of ordinary sound, which take 0.3 MB of the page.
const MOST_SAMPLES: f64 = 115_000.0;
const HIGHEST_RATE: f64 = 22_050.0;
/// Browsers refuse much lower rates, and a slow sensor could not be heard at its own.
const LOWEST_RATE: f64 = 8000.0;

pub struct Excerpt {
    pub image: Image,
    pub sound: Option<String>,
    /// How what is played differs from the example.
    pub remark: String,
}

impl Excerpt {
    pub fn new(example: &Example, model: &Model, options: &ReadOptions) -> Result<Self> {
        let entry = example.entry();
        ensure!(
            entry.is_in_memory() || entry.path().is_file(),
            "it cannot be read a second time"
        );
        let mut reader = model.open_entry(entry, options)?;
        let (rate, width) = (reader.rate(), reader.width());
        let (speed, played_rate) = playing(rate, model);
        let longest = (MOST_SAMPLES * speed * rate / played_rate) as usize;
        let seconds = example.seconds();
        let wanted = (seconds.start * rate).round() as usize..(seconds.end * rate).round() as usize;
        let (start, frames) = loudest_part(&mut reader, wanted.clone(), longest.max(1))?;
        let mut excerpt = Self::of_frames(&frames, &Signal::from(&reader), model, 256)?;
        if wanted.len() > longest {
            let [from, to] = [start, start + frames.len() / width].map(|frame| frame as f64 / rate);
            let comma = if excerpt.remark.is_empty() { "" } else { ", " };
            excerpt.remark.insert_str(
                0,
                &format!("its loudest part, {from:.2} to {to:.2} s{comma}"),
            );
        }
        Ok(excerpt)
    }

    /// Its picture has at most so many `columns`.
    pub fn of_frames(
        frames: &[f32],
        signal: &Signal,
        model: &Model,
        columns: usize,
    ) -> Result<Self> {
        let (rate, width) = (signal.rate(), signal.width());
        let ((speed, played_rate), length) = (playing(rate, model), frames.len() / width);
        ensure!(length > 0, "it has become shorter");

        let mut sonogram = Sonogram::new(rate, width, Some(length as u64), columns)?;
        sonogram.push(frames)?;
        let channel = liveliest(frames, width).0;
        let mut resampler = Resampler::new(rate * speed, played_rate)?;
        let mut samples = resampler.process(&centred(frames, width, channel)).to_vec();
        samples.extend(resampler.finish());

        let mut remarks = Vec::new();
        if width > 1 {
            let name = signal.names()[channel].as_deref();
            remarks.push(format!(
                "channel {} is played",
                name.map_or(channel.to_string(), String::from)
            ));
        }
        if speed < 1.0 {
            remarks.push("ten times slower".into());
        } else if speed > 1.0 {
            remarks.push(format!("{speed} times as fast"));
            if samples.len() < LOWEST_RATE as usize / 2 {
                samples = samples.repeat((LOWEST_RATE as usize).div_ceil(samples.len().max(1)));
                remarks.push("repeated".into());
            }
        }
        Ok(Self {
            image: sonogram.finish()?,
            sound: Some(data_address(
                "audio/wav",
                &wav(&samples, played_rate as u32),
            )),
            remark: remarks.join(", "),
        })
    }
}

/// The speed at which a recording at `rate` Hz is played, and the rate of the page's sound.
fn playing(rate: f64, model: &Model) -> (f64, f64) {
    // The ultrasound that a model hears is slowed, as a bat detector does.
    let (speed, played_rate) = match rate {
        _ if rate.min(model.recipe().rate()) > 96e3 => (0.1, (0.1 * rate).min(48e3)),
        ..2000.0 => ((LOWEST_RATE / rate).ceil(), LOWEST_RATE),
        _ => (1.0, rate.clamp(LOWEST_RATE, HIGHEST_RATE)),
    };
    (speed, played_rate.round())
}

/// The `wanted` frames, or the loudest piece of them that is at most `longest`, and its start.
fn loudest_part(
    reader: &mut Reader,
    wanted: Range<usize>,
    longest: usize,
) -> Result<(usize, Vec<f32>)> {
    let width = reader.width();
    let (mut best, mut most) = ((wanted.start, Vec::new()), -1.0);
    let mut offer = |end: usize, piece: Vec<f32>| {
        let energy = liveliest(&piece, width).1;
        if energy > most {
            (best, most) = ((end - piece.len() / width, piece), energy);
        }
    };
    let (mut piece, mut place) = (Vec::new(), 0);
    while place < wanted.end {
        let Some(block) = reader.next_frames()? else {
            break;
        };
        for frame in block.chunks(width).take(wanted.end - place) {
            if place >= wanted.start {
                piece.extend(frame);
            }
            place += 1;
            if piece.len() == longest * width {
                offer(place, std::mem::take(&mut piece));
            }
        }
    }
    offer(place, piece);
    Ok(best)
}

/// The channel that varies most, and its energy.
fn liveliest(frames: &[f32], width: usize) -> (usize, f64) {
    let energy = |channel| {
        let samples = centred(frames, width, channel).into_iter();
        (
            channel,
            samples.map(|sample| f64::from(sample).powi(2)).sum::<f64>(),
        )
    };
    (0..width)
        .map(energy)
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or_default()
}

fn centred(frames: &[f32], width: usize, channel: usize) -> Vec<f32> {
    let samples = frames
        .iter()
        .skip(channel)
        .step_by(width)
        .map(|&sample| f64::from(sample));
    let mean = samples.clone().sum::<f64>() / samples.len() as f64;
    samples.map(|sample| (sample - mean) as f32).collect()
}

/// Mono and 16 bits, with its peak at half of full scale whatever the units were.
fn wav(samples: &[f32], rate: u32) -> Vec<u8> {
    let peak = samples
        .iter()
        .fold(f32::MIN_POSITIVE, |peak, sample| peak.max(sample.abs()));
    let size = 2 * samples.len() as u32;
    let mut bytes = [
        b"RIFF",
        &(36 + size).to_le_bytes()[..],
        b"WAVEfmt \x10\0\0\0\x01\0\x01\0",
    ]
    .concat();
    bytes.extend([rate, 2 * rate].into_iter().flat_map(u32::to_le_bytes));
    bytes.extend(b"\x02\0\x10\0data".iter().chain(&size.to_le_bytes()));
    bytes.extend(
        samples
            .iter()
            .flat_map(|sample| ((sample / peak * 16384.0) as i16).to_le_bytes()),
    );
    bytes
}
