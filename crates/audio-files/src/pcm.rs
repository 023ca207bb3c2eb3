//! Uncompressed audio.

use std::io::Read;

use decoding::input::{Endian, Input};
use decoding::pcm::{Encoding, Frames, Layout};
use decoding::source::{BLOCK, Opened, Source};
use decoding::warning::Warnings;
use signals::{Channel, Error, ReadOptions, Result, choice};

/// What the header of uncompressed audio says.
#[doc(hidden)]
pub struct Spec {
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
        self.open_bytes(data.len(), data, options)
    }

    /// Streams the `len` bytes that `data` gives.
    pub(crate) fn open_bytes(
        &self,
        len: u64,
        data: impl Read + Send + 'static,
        options: &ReadOptions,
    ) -> Result<Opened> {
        let chosen = choice::of_audio(options, self.channels)?;
        let picks: Vec<usize> = chosen.iter().map(Channel::index).collect();
        let count = len / self.frame_bytes() as u64;
        if count == 0 {
            return Err(Error::no_samples());
        }
        // Neighbours are cut out of the bytes; any other choice is made after decoding.
        let (first, values, picks) = match picks.first() {
            Some(&first) if picks.iter().copied().eq(first..first + picks.len()) => {
                (first, picks.len(), Vec::new())
            }
            _ => (0, self.channels, picks),
        };
        let layout = Layout {
            encoding: self.encoding,
            endian: self.endian,
            stride: self.frame_bytes(),
            offset: first * self.encoding.width(),
            values,
        };
        let source = Audio {
            frames: Frames::new(Box::new(data), layout.stride, count),
            layout,
            picks,
            bytes: Vec::new(),
            decoded: Vec::new(),
        };
        Ok(Opened {
            rate: self.rate,
            channels: self.channels,
            chosen,
            frames: Some(count),
            source: Box::new(source),
        })
    }
}

struct Audio {
    frames: Frames,
    layout: Layout,
    /// The values to take from each decoded frame, or none to take them all.
    picks: Vec<usize>,
    bytes: Vec<u8>,
    decoded: Vec<f32>,
}

impl Source for Audio {
    fn fill(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<()> {
        let frames = self.frames.next(2 * BLOCK, warnings)?;
        let bytes = self.layout.extract(frames, &mut self.bytes);
        let (zero, scale) = self.layout.encoding.audio_range();
        let decoded = if self.picks.is_empty() {
            &mut *block
        } else {
            &mut self.decoded
        };
        decoded.clear();
        let scaled = |value: f64| (value as f32 - zero) * scale;
        self.layout.encoding.decode(bytes, decoded, scaled);
        for frame in self.decoded.chunks_exact(self.layout.values) {
            block.extend(self.picks.iter().map(|&pick| frame[pick]));
        }
        Ok(())
    }

    fn may_have_gaps(&self) -> bool {
        matches!(self.layout.encoding, Encoding::F32 | Encoding::F64)
    }
}
