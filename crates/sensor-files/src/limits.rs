//! The bounds on input. Past one, the error is of kind [`Limit`](crate::ErrorKind::Limit), or
//! [`Rate`](crate::ErrorKind::Rate) for a rate.

pub use signals::limits::{MAX_CHANNELS, MAX_RATE, MIN_RATE};
pub(crate) use signals::limits::{check_channels, exceeded};

/// The most bytes in a line of text, a NumPy header or one row of an array.
pub const MAX_LINE_BYTES: usize = 1 << 20;
/// The most bytes in the header of one TDMS segment, or in one block of a MATLAB v7.3 header.
pub const MAX_HEADER_BYTES: usize = 1 << 24;
/// The most bytes in one unpacked chunk of a MATLAB v7.3 variable.
pub const MAX_CHUNK_BYTES: usize = 1 << 24;
/// The most bytes that a compressed MATLAB variable may unpack to, which is MATLAB's own bound.
/// In a v7.3 file it holds for each signal.
pub const MAX_DECOMPRESSED_BYTES: u64 = 1 << 31;
