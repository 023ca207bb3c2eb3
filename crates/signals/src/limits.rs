//! The bounds on rates and channels. Past one, the error is of kind
//! [`Limit`](crate::ErrorKind::Limit), or [`Rate`](crate::ErrorKind::Rate) for a rate.

use crate::{Error, ErrorKind, Result};

/// The most channels in audio, and the most signals in a table, array, MATLAB or TDMS file.
pub const MAX_CHANNELS: usize = 4096;
/// The lowest sample rate, in Hz.
pub const MIN_RATE: f64 = 1e-6;
/// The highest sample rate, in Hz.
pub const MAX_RATE: f64 = 1e9;
/// The largest factor by which a [`Resampler`](crate::Resampler) raises or lowers a rate.
pub const MAX_RESAMPLING_FACTOR: f64 = 1024.0;

#[doc(hidden)]
pub fn check_rate(rate: f64) -> Result<f64> {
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

#[doc(hidden)]
pub fn check_channels(count: u64) -> Result<usize> {
    match usize::try_from(count) {
        Ok(0) => Err(Error::malformed("the header states 0 channels")),
        Ok(count) if count <= MAX_CHANNELS => Ok(count),
        _ => Err(exceeded(format!(
            "{count} channels are more than the limit of {MAX_CHANNELS}"
        ))),
    }
}

#[doc(hidden)]
pub fn exceeded(message: String) -> Error {
    Error::new(ErrorKind::Limit, message)
}
