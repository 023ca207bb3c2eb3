use std::io::Read;

use super::Encoding;
use crate::input::{Endian, read_fully};
use crate::source::BLOCK;
use crate::warning::Warnings;
use crate::{Result, WarningKind};

const MAX_READ_BYTES: usize = 1 << 18;

/// Where the wanted values lie in each frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub encoding: Encoding,
    pub endian: Endian,
    /// Bytes from one frame to the next.
    pub stride: usize,
    /// Bytes from the start of a frame to its first wanted value.
    pub offset: usize,
    pub values: usize,
}

/// Reads frames in blocks, and gives their wanted values side by side, low byte first.
pub(crate) struct Frames {
    input: Box<dyn Read + Send>,
    layout: Layout,
    total: u64,
    done: u64,
    bytes: Vec<u8>,
}

impl Frames {
    pub fn new(input: Box<dyn Read + Send>, layout: Layout, total: u64) -> Self {
        Self {
            input,
            layout,
            total,
            done: 0,
            bytes: Vec::new(),
        }
    }

    /// The next values, or none at the end.
    pub fn next(&mut self, warnings: &mut Warnings) -> Result<&[u8]> {
        let Layout {
            encoding,
            endian,
            stride,
            offset,
            values,
        } = self.layout;
        let wanted = (self.total - self.done)
            .min((MAX_READ_BYTES / stride).clamp(1, 2 * BLOCK) as u64)
            as usize;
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
        let kept = values * encoding.width();
        match kept {
            _ if kept == stride => {}
            2 => gather(&mut self.bytes, count, stride, offset, 2),
            4 => gather(&mut self.bytes, count, stride, offset, 4),
            8 => gather(&mut self.bytes, count, stride, offset, 8),
            _ => gather(&mut self.bytes, count, stride, offset, kept),
        }
        let bytes = &mut self.bytes[..count * kept];
        match (endian, encoding.width()) {
            (Endian::Little, _) => {}
            (Endian::Big, 2) => bytes
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|b| *b = u16::from_be_bytes(*b).to_le_bytes()),
            (Endian::Big, 4) => bytes
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|b| *b = u32::from_be_bytes(*b).to_le_bytes()),
            (Endian::Big, width) => bytes.chunks_exact_mut(width).for_each(<[u8]>::reverse),
        }
        Ok(bytes)
    }

    /// What follows the frames.
    pub fn rest(&mut self) -> &mut dyn Read {
        &mut self.input
    }
}

/// Inlined so that a constant `kept` becomes a plain move.
#[inline(always)]
fn gather(bytes: &mut [u8], count: usize, stride: usize, offset: usize, kept: usize) {
    for frame in 0..count {
        let from = frame * stride + offset;
        bytes.copy_within(from..from + kept, frame * kept);
    }
}
