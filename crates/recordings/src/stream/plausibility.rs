//! Notices raw bytes that are plainly not in the stated format.
//!
//! Each test asks both that the stated reading is absurd and that another one is not, so that noise
//! and pure tones raise no warning.

use decoding::input::Endian;
use signals::settings::{CHANNELS, FORMAT};

use super::raw::RawFormat;
use super::raw::decode;
use super::sniff;

const EXAMINED_BYTES: usize = 4096;
const FEWEST_SAMPLES: usize = 100;
/// A misread sample is spread over the whole range. Sound is seldom this hard to predict.
const WILD: f64 = 0.15;

/// Gathers the first bytes of a stream that are not silence.
#[derive(Debug)]
pub(super) struct Probe {
    format: RawFormat,
    channels: usize,
    bytes: Vec<u8>,
    done: bool,
}

impl Probe {
    pub fn new(format: RawFormat, channels: usize) -> Self {
        Self {
            format,
            channels,
            bytes: Vec::new(),
            done: false,
        }
    }

    /// Takes the next bytes, or none at the end. Gives the doubt once, if there is one.
    pub fn examine(&mut self, mut bytes: &[u8]) -> Option<String> {
        // Whole frames of every format, so that dropping silence shifts none of them.
        let wanted = EXAMINED_BYTES.next_multiple_of(24 * self.channels);
        let ended = bytes.is_empty();
        while !self.done {
            let (now, later) = bytes.split_at(bytes.len().min(wanted - self.bytes.len()));
            self.bytes.extend_from_slice(now);
            bytes = later;
            let zeros = self.bytes.iter().filter(|&&byte| byte == 0).count();
            if self.bytes.len() < wanted && !ended {
                break;
            } else if ended || zeros * 10 < wanted * 9 {
                self.done = true;
                return self.doubt();
            }
            self.bytes.clear();
        }
        None
    }

    fn doubt(&self) -> Option<String> {
        let (format, samples) = (self.format, self.read_as(self.format, Endian::Little));
        if samples.len() < FEWEST_SAMPLES * self.channels {
            return None;
        }
        let remedy = if sniff::is_rows(&self.bytes) {
            format!("it looks like text, which needs {}", FORMAT.set_to("rows"))
        } else if let Some(remedy) = self.better_format(&samples) {
            remedy
        } else {
            let count = interleaved(&samples).filter(|_| self.channels == 1)?;
            return Some(format!(
                "does not look like one channel; if it has {count}, give {}",
                CHANNELS.set_to(count)
            ));
        };
        Some(format!("does not look like {format}; {remedy}"))
    }

    fn better_format(&self, samples: &[f32]) -> Option<String> {
        let try_format = |format| Some(format!("try {}", FORMAT.set_to(format)));
        if self.format.is_float() {
            let absurd = share(samples, |size| {
                size != 0.0 && !(1e-20..1e12).contains(&size)
            });
            let other = [RawFormat::F32Le, RawFormat::F64Le]
                .into_iter()
                .find(|&other| other != self.format && self.fits_floats(other));
            return try_format(other.unwrap_or(RawFormat::S16Le)).filter(|_| absurd > 0.1);
        }
        let stated = self.unpredictability(samples);
        if stated < WILD {
            return None;
        }
        let is_calmer =
            |format, endian| self.unpredictability(&self.read_as(format, endian)) < stated / 3.0;
        let fits = |&format: &RawFormat| match format.is_float() {
            true => self.fits_floats(format),
            false => is_calmer(format, Endian::Little),
        };
        match RawFormat::ALL.into_iter().find(fits) {
            Some(format) => try_format(format),
            None => is_calmer(self.format, Endian::Big)
                .then(|| "its bytes seem swapped, or it starts within a sample".into()),
        }
    }

    fn read_as(&self, format: RawFormat, endian: Endian) -> Vec<f32> {
        let (mut samples, width) = (Vec::new(), format.encoding().width());
        let whole = &self.bytes[..self.bytes.len() / width * width];
        decode(whole, format.encoding(), endian, &mut samples);
        samples
    }

    fn fits_floats(&self, format: RawFormat) -> bool {
        let values = self.read_as(format, Endian::Little);
        let usual = share(&values, |size| (1e-9..1e7).contains(&size));
        usual > 0.6 && usual + share(&values, |size| size == 0.0) > 0.98
    }

    /// The root mean square of what the two samples before do not tell of one in the first channel.
    fn unpredictability(&self, samples: &[f32]) -> f64 {
        let channel = lane(samples, 0, self.channels);
        let centre = mean(channel.iter().copied());
        let [power, near, far] = [0, 1, 2].map(|lag| {
            let pairs = channel.iter().zip(channel.iter().skip(lag));
            mean(pairs.map(|(a, b)| (a - centre) * (b - centre)))
        });
        let after_one = power - near * near / power;
        let second = far - near * near / power;
        (after_one - second * second / after_one).max(0.0).sqrt()
    }
}

/// The number of channels, if what was stated to be one shows signs of two or three.
fn interleaved(samples: &[f32]) -> Option<usize> {
    let step = |first: usize, lag: usize, stride: usize| {
        let pairs = samples
            .iter()
            .zip(&samples[lag..])
            .skip(first)
            .step_by(stride);
        mean(pairs.map(|(a, b)| f64::from(a - b).abs()))
    };
    let spread = |first, count| {
        let lane = lane(samples, first, count);
        let centre = mean(lane.iter().copied());
        (centre, mean(lane.iter().map(|x| (x - centre).abs())))
    };
    let are_twins = step(0, 1, 2) * 8.0 < step(1, 1, 2);
    let take_turns = step(0, 2, 1) * 3.0 < step(0, 1, 1);
    let (left, right) = (spread(0, 2).1, spread(1, 2).1);
    let one_is_quiet = left.min(right) * 30.0 < left.max(right) && step(0, 2, 1) < left.max(right);
    // The three axes of an accelerometer rest at different levels.
    let axes = [0, 1, 2].map(|first| spread(first, 3));
    let widest = axes.iter().map(|axis| axis.1).fold(0.0, f64::max);
    let rest_apart = axes
        .iter()
        .any(|axis| (axis.0 - axes[0].0).abs() > 4.0 * widest);
    match are_twins || take_turns || one_is_quiet {
        true => Some(2),
        false => rest_apart.then_some(3),
    }
}

fn lane(samples: &[f32], first: usize, count: usize) -> Vec<f64> {
    let lane = samples.iter().skip(first).step_by(count);
    lane.copied().map(f64::from).collect()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
    sum / count
}

/// The share of values whose size passes `test`.
fn share(values: &[f32], test: impl Fn(f32) -> bool) -> f64 {
    mean(values.iter().map(|value| f64::from(test(value.abs()))))
}
