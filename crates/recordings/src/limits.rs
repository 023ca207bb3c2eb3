//! The bounds on input. Past one, the error is of kind [`Limit`](crate::ErrorKind::Limit), or
//! [`Rate`](crate::ErrorKind::Rate) for a rate.

use crate::{Error, ErrorKind, Result};

/// The most channels in audio, and the most signals in a table, array, MATLAB or TDMS file.
pub const MAX_CHANNELS: usize = 4096;
/// The lowest sample rate, in Hz.
pub const MIN_RATE: f64 = 1e-6;
/// The highest sample rate, in Hz.
pub const MAX_RATE: f64 = 1e9;
/// The largest factor by which a [`Resampler`](crate::Resampler) raises or lowers a rate.
pub const MAX_RESAMPLING_FACTOR: f64 = 1024.0;

/// The most samples that one frame of compressed audio may decode to, in each of 64 channels.
pub const MAX_FRAME_SAMPLES: usize = 1 << 16;
/// The most bytes in one packet of WebM, CAF or Opus audio.
pub const MAX_PACKET_BYTES: usize = 1 << 22;
/// The most values in the code books of a Vorbis stream.
pub const MAX_CODE_BOOK_VALUES: usize = 1 << 22;
/// The most bytes in a line of text, a NumPy header or one row of an array.
pub const MAX_LINE_BYTES: usize = 1 << 20;
/// The most bytes in the header of one TDMS segment, or in one block of a MATLAB v7.3 header.
pub const MAX_HEADER_BYTES: usize = 1 << 24;
/// The most bytes in one unpacked chunk of a MATLAB v7.3 variable.
pub const MAX_CHUNK_BYTES: usize = 1 << 24;
/// The most bytes that a compressed MATLAB variable may unpack to, which is MATLAB's own bound.
/// In a v7.3 file it holds for each signal.
pub const MAX_DECOMPRESSED_BYTES: u64 = 1 << 31;

pub(crate) fn check_rate(rate: f64) -> Result<f64> {
    if (MIN_RATE..=MAX_RATE).contains(&rate) {
        return Ok(rate);
    }
    let shown = if rate.abs() < 1e15 && rate.abs() > 1e-9 {
        format!("{rate}")
    } else {
        format!("{rate:?}")
    };
    let message =
        format!("a sample rate of {shown} Hz is outside the limits of {MIN_RATE} to {MAX_RATE} Hz");
    Err(Error::new(ErrorKind::Rate, message))
}

pub(crate) fn check_channels(count: u64) -> Result<usize> {
    match usize::try_from(count) {
        Ok(0) => Err(Error::malformed("the header states 0 channels")),
        Ok(count) if count <= MAX_CHANNELS => Ok(count),
        _ => Err(exceeded(format!(
            "{count} channels are more than the limit of {MAX_CHANNELS}"
        ))),
    }
}

pub(crate) fn exceeded(message: String) -> Error {
    Error::new(ErrorKind::Limit, message)
}
