use std::io::Read;

use signals::Result;

use super::encoding::Encoding;
use crate::input::{Endian, read_fully};
use crate::warning::{WarningKind, Warnings};

const MAX_READ_BYTES: usize = 1 << 18;

/// Where the wanted values lie in each frame.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub encoding: Encoding,
    pub endian: Endian,
    /// Bytes from one frame to the next.
    pub stride: usize,
    /// Bytes from the start of a frame to its first wanted value.
    pub offset: usize,
    pub values: usize,
}

impl Layout {
    /// The wanted values of `frames` side by side, low byte first. `spare` holds them if they move.
    pub fn extract<'a>(&self, frames: &'a [u8], spare: &'a mut Vec<u8>) -> &'a [u8] {
        let kept = self.values * self.encoding.width();
        if kept == self.stride && self.endian == Endian::Little {
            return frames;
        }
        spare.resize(frames.len() / self.stride * kept, 0);
        match kept {
            _ if kept == self.stride => spare.copy_from_slice(frames),
            2 => self.gather(frames, spare, 2),
            4 => self.gather(frames, spare, 4),
            8 => self.gather(frames, spare, 8),
            _ => self.gather(frames, spare, kept),
        }
        match (self.endian, self.encoding.width()) {
            (Endian::Little, _) => {}
            (Endian::Big, 2) => spare
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|b| *b = u16::from_be_bytes(*b).to_le_bytes()),
            (Endian::Big, 4) => spare
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|b| *b = u32::from_be_bytes(*b).to_le_bytes()),
            (Endian::Big, width) => spare.chunks_exact_mut(width).for_each(<[u8]>::reverse),
        }
        spare
    }

    /// Inlined so that a constant `kept` becomes a plain move.
    #[inline(always)]
    fn gather(&self, frames: &[u8], out: &mut [u8], kept: usize) {
        for (out, frame) in out
            .chunks_exact_mut(kept)
            .zip(frames.chunks_exact(self.stride))
        {
            out.copy_from_slice(&frame[self.offset..][..kept]);
        }
    }
}

/// Reads frames of a fixed size in blocks.
pub struct Frames {
    input: Box<dyn Read + Send>,
    stride: usize,
    total: u64,
    done: u64,
    bytes: Vec<u8>,
}

impl Frames {
    pub fn new(input: Box<dyn Read + Send>, stride: usize, total: u64) -> Self {
        Self {
            input,
            stride,
            total,
            done: 0,
            bytes: Vec::new(),
        }
    }

    /// The most frames that are read at once.
    pub fn capacity(&self) -> usize {
        (MAX_READ_BYTES / self.stride).max(1)
    }

    /// The bytes of up to `most` frames, or none at the end.
    pub fn next(&mut self, most: usize, warnings: &mut Warnings) -> Result<&[u8]> {
        let stride = self.stride;
        let wanted = (self.total - self.done).min(most.min(self.capacity()) as u64) as usize;
        self.bytes.resize(wanted * stride, 0);
        let count = read_fully(&mut self.input, &mut self.bytes)? / stride;
        self.done += count as u64;
        if count < wanted {
            let message = format!(
                "is cut short: it holds {} of the {} samples that its header states",
                self.done, self.total
            );
            warnings.add(WarningKind::Truncated, message);
            self.total = self.done;
        }
        Ok(&self.bytes[..count * stride])
    }

    /// What follows the frames.
    pub fn rest(&mut self) -> &mut dyn Read {
        &mut self.input
    }
}
