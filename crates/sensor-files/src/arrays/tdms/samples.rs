//! The types of TDMS values, and where a channel's lie in a segment.

use std::ops::Range;

use decoding::input::Endian;
use decoding::pcm::Encoding::{self, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
use signals::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number(Encoding),
    /// A digital line, which is this bit of a byte.
    Bit(u8),
    /// Seconds since 1904 and their fraction, in 64 bits each.
    Date,
    Text,
    /// Of this many bytes, and no signal.
    Other(u64),
}

impl Kind {
    pub fn of(code: u64) -> Result<Self> {
        let numbers = [I8, I16, I32, I64, U8, U16, U32, U64, F32, F64];
        Ok(match code {
            0 => Self::Other(0),
            1..=10 => Self::Number(numbers[code as usize - 1]),
            0x19 => Self::Number(F32),
            0x1a => Self::Number(F64),
            0x20 => Self::Text,
            0x21 => Self::Number(U8),
            0x44 => Self::Date,
            0x08_000c => Self::Other(8),
            0x0b | 0x1b | 0x10_000d => Self::Other(16),
            _ => {
                return Err(Error::malformed(format!(
                    "has values of the unknown type {code:#x}"
                )));
            }
        })
    }

    /// DAQmx numbers the types in its own way.
    pub fn of_daqmx(code: u64) -> Self {
        let numbers = [U8, I8, U16, I16, U32, I32, U64, I64, F32, F64];
        numbers
            .get(code as usize)
            .map_or(Self::Other(0), |&own| Self::Number(own))
    }

    pub fn bytes(self) -> u64 {
        match self {
            Self::Number(encoding) => encoding.width() as u64,
            Self::Bit(_) => 1,
            Self::Date => 16,
            Self::Text => 0,
            Self::Other(bytes) => bytes,
        }
    }
}

/// One channel's values in a segment, whose data is a run of like chunks.
pub(super) struct Lane {
    pub id: usize,
    pub kind: Kind,
    /// From the start of a chunk to its first value.
    pub offset: u64,
    /// From one value to the next within a chunk.
    pub stride: u64,
    pub per_chunk: u64,
    pub chunk_bytes: u64,
}

impl Lane {
    /// How many values lie wholly within the first `len` bytes of the data.
    pub fn count_in(&self, len: u64) -> u64 {
        let rest = (len % self.chunk_bytes).checked_sub(self.offset + self.kind.bytes());
        let in_rest = rest.map_or(0, |rest| (rest / self.stride + 1).min(self.per_chunk));
        len / self.chunk_bytes * self.per_chunk + in_rest
    }

    pub fn position(&self, index: u64) -> u64 {
        index / self.per_chunk * self.chunk_bytes
            + self.offset
            + index % self.per_chunk * self.stride
    }

    /// The values at some `indices`, which lie in a `window` that begins at `start` of the data.
    pub fn decode(
        &self,
        window: &[u8],
        start: u64,
        indices: Range<u64>,
        endian: Endian,
        values: &mut Vec<f64>,
    ) {
        let (width, mut bytes) = (self.kind.bytes() as usize, Vec::new());
        let mut index = indices.start;
        while index < indices.end {
            let count = (self.per_chunk - index % self.per_chunk).min(indices.end - index);
            let run = &window[(self.position(index) - start) as usize..];
            if self.stride == width as u64 {
                bytes.extend_from_slice(&run[..count as usize * width]);
            } else {
                for value in run.chunks(self.stride as usize).take(count as usize) {
                    bytes.extend_from_slice(&value[..width]);
                }
            }
            index += count;
        }
        if endian == Endian::Big {
            bytes.chunks_exact_mut(width).for_each(<[u8]>::reverse);
        }
        values.clear();
        match self.kind {
            Kind::Number(encoding) => encoding.decode(&bytes, values, |value| value),
            Kind::Bit(bit) => values.extend(bytes.iter().map(|byte| f64::from(byte >> bit & 1))),
            _ => {
                let dates = bytes.as_chunks().0.iter();
                values.extend(dates.map(|&date| i128::from_le_bytes(date) as f64 / 2f64.powi(64)));
            }
        }
    }
}
