//! Samples stored one after another at a fixed width, as in WAV, AIFF, NumPy and MATLAB files.

mod encoding;
mod frames;

pub(crate) use encoding::Encoding;
pub(crate) use frames::{Frames, Layout};

use crate::input::{Endian, Input};
use crate::source::{Opened, Source};
use crate::warning::Warnings;
use crate::{Error, ReadOptions, Result, channel};

/// What the header of uncompressed audio says.
pub(crate) struct Spec {
    pub encoding: Encoding,
    pub endian: Endian,
    pub channels: usize,
    pub rate: f64,
}

impl Spec {
    pub fn frame_bytes(&self) -> usize {
        self.encoding.width() * self.channels
    }

    /// Streams `data`, which holds the samples and nothing else.
    pub fn open(&self, data: Input, options: &ReadOptions) -> Result<Opened> {
        let pick = channel::of_audio(options, self.channels)?;
        let count = data.len() / self.frame_bytes() as u64;
        if count == 0 {
            return Err(Error::no_samples());
        }
        let layout = Layout {
            encoding: self.encoding,
            endian: self.endian,
            stride: self.frame_bytes(),
            offset: pick.unwrap_or(0) * self.encoding.width(),
            values: if pick.is_some() { 1 } else { self.channels },
        };
        let source = Audio {
            frames: Frames::new(Box::new(data), layout, count),
            layout,
            interleaved: Vec::new(),
        };
        Ok(Opened {
            rate: self.rate,
            channels: self.channels,
            frames: Some(count),
            source: Box::new(source),
        })
    }
}

struct Audio {
    frames: Frames,
    layout: Layout,
    interleaved: Vec<f32>,
}

impl Source for Audio {
    fn fill(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<()> {
        let Layout {
            encoding,
            values: channels,
            ..
        } = self.layout;
        let bytes = self.frames.next(warnings)?;
        let (zero, scale) = encoding.audio_range();
        let decoded = if channels == 1 {
            &mut *block
        } else {
            &mut self.interleaved
        };
        decoded.clear();
        encoding.decode(bytes, decoded, |value| (value as f32 - zero) * scale);
        match channels {
            1 => {}
            2 => block.extend(
                self.interleaved
                    .as_chunks()
                    .0
                    .iter()
                    .map(|[left, right]| left * 0.5 + right * 0.5),
            ),
            _ => block.extend(
                self.interleaved
                    .chunks_exact(channels)
                    .map(|frame| frame.iter().sum::<f32>() / channels as f32),
            ),
        }
        Ok(())
    }

    fn may_have_gaps(&self) -> bool {
        matches!(self.layout.encoding, Encoding::F32 | Encoding::F64)
    }
}
