//! The bounds on input. Past one, the error is of kind [`Limit`](crate::ErrorKind::Limit), or
//! [`Rate`](crate::ErrorKind::Rate) for a rate.

pub use audio_files::limits::{MAX_CODE_BOOK_VALUES, MAX_FRAME_SAMPLES, MAX_PACKET_BYTES};
pub use sensor_files::limits::{
    MAX_CHUNK_BYTES, MAX_DECOMPRESSED_BYTES, MAX_HEADER_BYTES, MAX_LINE_BYTES,
};
pub use signals::limits::{MAX_CHANNELS, MAX_RATE, MAX_RESAMPLING_FACTOR, MIN_RATE};
pub(crate) use signals::limits::{check_channels, check_rate, exceeded};
