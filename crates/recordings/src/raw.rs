use std::fmt;
use std::io::{self, Read};
use std::str::FromStr;

use crate::source::BLOCK;
use crate::{Error, Result};

/// How a [`RawStream`]'s samples are stored. It parses from, and displays as, `s16le` or `f32le`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RawFormat {
    /// Signed 16-bit integers, low byte first, scaled to ±1.
    S16Le,
    /// 32-bit floats, low byte first.
    F32Le,
}

impl RawFormat {
    fn width(self) -> usize {
        match self {
            Self::S16Le => 2,
            Self::F32Le => 4,
        }
    }
}

impl FromStr for RawFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "s16le" => Ok(Self::S16Le),
            "f32le" => Ok(Self::F32Le),
            _ => Err(Error::unsupported(format!(
                "unknown sample format {name:?}: expected s16le or f32le"
            ))),
        }
    }
}

impl fmt::Display for RawFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::S16Le => "s16le",
            Self::F32Le => "f32le",
        })
    }
}

/// Headerless mono samples from a pipe or any other [`Read`], handed on as they arrive.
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
    input: R,
    format: RawFormat,
    bytes: Vec<u8>,
    held: usize,
    block: Vec<f32>,
    samples_read: u64,
}

impl<R: Read> RawStream<R> {
    /// Wraps `input`, which needs no buffering of its own.
    pub fn new(input: R, format: RawFormat) -> Self {
        let bytes = vec![0; BLOCK * format.width()];
        Self {
            input,
            format,
            bytes,
            held: 0,
            block: Vec::new(),
            samples_read: 0,
        }
    }

    /// The samples that have arrived, or `None` at the end. It waits only until there is one.
    ///
    /// # Errors
    ///
    /// The input fails, or the next sample is NaN or infinite. The samples before it are given first.
    pub fn next_block(&mut self) -> Result<Option<&[f32]>> {
        let width = self.format.width();
        while self.held < width {
            match self.input.read(&mut self.bytes[self.held..]) {
                Ok(0) => return Ok(None),
                Ok(count) => self.held += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        let bytes = &self.bytes[..self.held];
        self.block.clear();
        match self.format {
            RawFormat::S16Le => self.block.extend(
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&b| f32::from(i16::from_le_bytes(b)) / 32768.0),
            ),
            RawFormat::F32Le => self.block.extend(
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&b| f32::from_le_bytes(b))
                    .take_while(|x| x.is_finite()),
            ),
        }
        if self.block.is_empty() {
            return Err(Error::malformed(format!(
                "sample {} of the stream is NaN or infinite; check that the `format = {}` setting is right",
                self.samples_read, self.format
            )));
        }
        let used = self.block.len() * width;
        self.bytes.copy_within(used..self.held, 0);
        self.held -= used;
        self.samples_read += self.block.len() as u64;
        Ok(Some(&self.block))
    }

    /// The bytes received and not handed on. At the end, any means that the last sample was cut.
    pub fn leftover_bytes(&self) -> usize {
        self.held
    }
}
