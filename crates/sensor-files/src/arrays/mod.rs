//! Arrays of numbers from NumPy, MATLAB, TDMS and Universal Files. Their values are never scaled to a range.

mod catalog;
mod contents;
mod fields;
mod hdf5;
pub(crate) mod mat;
mod mat_73;
mod mat_elements;
pub(crate) mod npy;
mod npy_header;
mod scratch;
pub(crate) mod tdms;
pub(crate) mod uff;
mod values;

use decoding::input::Endian;
use decoding::pcm::{Encoding, Layout};
use signals::{Error, Result};

use crate::limits::{self, MAX_LINE_BYTES};

/// One series of values in an array.
#[derive(Clone, Debug)]
struct Signal {
    name: String,
    /// Bytes from the start of the array to the first frame.
    start: u64,
    count: u64,
    layout: Layout,
}

/// One number in each element of an array: the element itself, a field, or a complex part.
struct Part {
    name: String,
    encoding: Encoding,
    endian: Endian,
    offset: usize,
}

/// The signals of an array whose `shape` lists its axes from the one that changes slowest.
///
/// Time runs along the longer axis.
fn signals(shape: &[u64], element_bytes: usize, parts: &[Part]) -> Result<Vec<Signal>> {
    let (outer, inner) = match shape
        .iter()
        .copied()
        .filter(|&len| len != 1)
        .collect::<Vec<_>>()[..]
    {
        ref axes if axes.contains(&0) => return Err(Error::no_samples()),
        [] => return Err(Error::unsupported("holds a single number, not a signal")),
        [len] => (len, 1),
        [outer, inner] => (outer, inner),
        ref axes => {
            return Err(Error::unsupported(format!(
                "holds an array of {} dimensions; save one signal, or a matrix with one in each column",
                axes.len()
            )));
        }
    };
    let (count, series) = (outer.max(inner), outer.min(inner));
    limits::check_channels(series.saturating_mul(parts.len() as u64))?;
    if outer == inner {
        return Err(Error::malformed(format!(
            "holds a {outer} by {inner} array, in which time may run either way; save one signal"
        )));
    }
    let interleaved = outer > inner;
    let stride = element_bytes.saturating_mul(if interleaved { series as usize } else { 1 });
    if stride > MAX_LINE_BYTES {
        return Err(limits::exceeded(format!(
            "a row of {stride} bytes is more than the limit of {MAX_LINE_BYTES}"
        )));
    }
    let mut signals = Vec::new();
    for index in 0..series {
        for Part {
            name,
            encoding,
            endian,
            offset,
        } in parts
        {
            let (start, offset) = match interleaved {
                true => (0, index as usize * element_bytes + offset),
                false => (count.saturating_mul(index * element_bytes as u64), *offset),
            };
            let name = if series == 1 || name.is_empty() {
                name.clone()
            } else {
                format!("{name}:{index}")
            };
            signals.push(Signal {
                name,
                start,
                count,
                layout: Layout {
                    encoding: *encoding,
                    endian: *endian,
                    stride,
                    offset,
                    values: 1,
                },
            });
        }
    }
    Ok(signals)
}

/// A run of little-endian doubles, as a scratch file holds them.
fn doubles(count: u64) -> Signal {
    Signal {
        name: String::new(),
        start: 0,
        count,
        layout: Layout {
            encoding: Encoding::F64,
            endian: Endian::Little,
            stride: 8,
            offset: 0,
            values: 1,
        },
    }
}
