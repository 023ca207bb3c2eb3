//! The bounds on input. Past one, the error is of kind [`Limit`](crate::ErrorKind::Limit), or
//! [`Rate`](crate::ErrorKind::Rate) for a rate.

pub use signals::limits::{MAX_CHANNELS, MAX_RATE, MIN_RATE};
pub(crate) use signals::limits::{check_channels, check_rate, exceeded};

/// The most samples that one frame of compressed audio may decode to, in each of 64 channels.
pub const MAX_FRAME_SAMPLES: usize = 1 << 16;
/// The most bytes in one packet of WebM, CAF or Opus audio.
pub const MAX_PACKET_BYTES: usize = 1 << 22;
/// The most values in the code books of a Vorbis stream.
pub const MAX_CODE_BOOK_VALUES: usize = 1 << 22;
