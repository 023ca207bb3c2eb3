use std::fmt;
use std::io::Read;
use std::str::FromStr;

use decoding::input::Endian;
use decoding::pcm::{Encoding, Layout};
use signals::settings::FORMAT;
use signals::{Error, Result};

use super::buffer::Buffer;

/// How raw samples are stored. It parses from, and displays as, a name such as `s16le` or `f32le`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RawFormat {
    /// Signed 16-bit integers, low byte first, scaled to ±1.
    S16Le,
    /// 32-bit floats, low byte first.
    F32Le,
    /// Unsigned 8-bit integers, scaled to ±1.
    U8,
    /// Signed integers in three bytes, low byte first, scaled to ±1.
    S24Le,
    /// Signed 32-bit integers, low byte first, scaled to ±1.
    S32Le,
    /// 64-bit floats, low byte first.
    F64Le,
}

impl RawFormat {
    pub(crate) const ALL: [Self; 6] = [
        Self::S16Le,
        Self::F32Le,
        Self::U8,
        Self::S24Le,
        Self::S32Le,
        Self::F64Le,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::S16Le => "s16le",
            Self::F32Le => "f32le",
            Self::U8 => "u8",
            Self::S24Le => "s24le",
            Self::S32Le => "s32le",
            Self::F64Le => "f64le",
        }
    }

    pub(crate) fn encoding(self) -> Encoding {
        match self {
            Self::S16Le => Encoding::I16,
            Self::F32Le => Encoding::F32,
            Self::U8 => Encoding::U8,
            Self::S24Le => Encoding::I24,
            Self::S32Le => Encoding::I32,
            Self::F64Le => Encoding::F64,
        }
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::F32Le | Self::F64Le)
    }
}

impl FromStr for RawFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut formats = Self::ALL.into_iter();
        formats
            .find(|format| name.eq_ignore_ascii_case(format.name()))
            .ok_or_else(|| {
                let names = Self::ALL.map(Self::name).join(", ");
                Error::unsupported(format!(
                    "unknown sample format {name:?}: expected one of {names}"
                ))
            })
    }
}

impl fmt::Display for RawFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Decodes headerless frames.
#[derive(Debug)]
pub(crate) struct RawFrames {
    format: RawFormat,
    channels: usize,
    frames_read: u64,
    /// Whether to hand on samples that are NaN or infinite.
    pub passes_all: bool,
}

impl RawFrames {
    pub fn new(format: RawFormat, channels: usize) -> Self {
        Self {
            format,
            channels,
            frames_read: 0,
            passes_all: false,
        }
    }

    pub fn format(&self) -> RawFormat {
        self.format
    }

    /// Puts the frames that have arrived in `block`, which is empty, waiting for one. Gives the
    /// number of bytes for the caller to consume, which is 0 at the end.
    pub fn decode(
        &mut self,
        buffer: &mut Buffer<impl Read>,
        block: &mut Vec<f32>,
    ) -> Result<usize> {
        let encoding = self.format.encoding();
        let frame_bytes = encoding.width() * self.channels;
        if !buffer.hold(frame_bytes)? {
            return Ok(0);
        }
        let mut frames = buffer.held().len() / frame_bytes;
        decode(
            &buffer.held()[..frames * frame_bytes],
            encoding,
            Endian::Little,
            block,
        );
        if self.format.is_float()
            && !self.passes_all
            && let Some(at) = block.iter().position(|x| !x.is_finite())
        {
            frames = at / self.channels;
            block.truncate(frames * self.channels);
        }
        if frames == 0 {
            return Err(Error::malformed(format!(
                "sample {} is NaN or infinite; check that {} is right",
                self.frames_read,
                FORMAT.set_to(self.format)
            ))
            .naming(FORMAT));
        }
        self.frames_read += frames as u64;
        Ok(frames * frame_bytes)
    }
}

/// Headerless mono samples from a pipe or any other [`Read`], handed on as they arrive.
///
/// [`Stream`](crate::Stream) also takes several channels, WAV and text.
///
/// ```
/// use recordings::{RawFormat, RawStream};
///
/// let mut stream = RawStream::new(&[0x00, 0x40, 0x00, 0x80][..], RawFormat::S16Le);
/// assert_eq!(stream.next_block()?, Some(&[0.5, -1.0][..]));
/// assert_eq!(stream.next_block()?, None);
/// # Ok::<(), recordings::Error>(())
/// ```
#[derive(Debug)]
pub struct RawStream<R> {
    buffer: Buffer<R>,
    frames: RawFrames,
    block: Vec<f32>,
}

impl<R: Read> RawStream<R> {
    /// Wraps `input`, which needs no buffering of its own.
    pub fn new(input: R, format: RawFormat) -> Self {
        Self {
            buffer: Buffer::new(input),
            frames: RawFrames::new(format, 1),
            block: Vec::new(),
        }
    }

    /// The samples that have arrived, or `None` at the end. It waits only until there is one.
    ///
    /// # Errors
    ///
    /// The input fails, or the next sample is NaN or infinite. The samples before it are given first.
    pub fn next_block(&mut self) -> Result<Option<&[f32]>> {
        self.block.clear();
        let len = self.frames.decode(&mut self.buffer, &mut self.block)?;
        self.buffer.consume(len);
        Ok((len > 0).then_some(&self.block))
    }

    /// The bytes received and not handed on. At the end, any means that the last sample was cut.
    pub fn leftover_bytes(&self) -> usize {
        self.buffer.held().len()
    }
}

/// Appends the samples in `bytes`, scaled as those of a file are.
pub(super) fn decode(bytes: &[u8], encoding: Encoding, endian: Endian, samples: &mut Vec<f32>) {
    let layout = Layout {
        encoding,
        endian,
        stride: encoding.width(),
        offset: 0,
        values: 1,
    };
    let ((zero, scale), mut swapped) = (encoding.audio_range(), Vec::new());
    let bytes = layout.extract(bytes, &mut swapped);
    encoding.decode(bytes, samples, |value| (value as f32 - zero) * scale);
}
