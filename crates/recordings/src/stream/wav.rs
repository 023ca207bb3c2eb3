//! WAV from a pipe, whose sizes are often placeholders.

use std::io::Read;

use audio_files::Spec;
use decoding::WarningKind;
use decoding::input::Endian;
use decoding::pcm::Encoding;
use decoding::warning::Warnings;
use signals::{Error, Result};

use super::buffer::Buffer;
use super::raw::decode;

/// A writer that cannot seek back states a size of 0, or one near 2 or 4 GiB.
const LEAST_PLACEHOLDER: u64 = 0x7f00_0000;
const FORMAT_BYTES: u64 = 40;

pub(super) fn starts(bytes: &[u8]) -> bool {
    let magic = bytes.first_chunk();
    matches!(magic, Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64" | b"riff"))
}

/// How the chunks of one file are laid out.
#[derive(Clone, Copy)]
struct Chunks {
    endian: Endian,
    is_wave64: bool,
}

impl Chunks {
    /// Passes the header of the next chunk, and gives its name and size.
    fn next(self, buffer: &mut Buffer<impl Read>) -> Result<Option<([u8; 4], u64)>> {
        let (id_bytes, len, counted) = if self.is_wave64 {
            (16, 24, 24)
        } else {
            (4, 8, 0)
        };
        if !buffer.hold(len)? {
            return Ok(None);
        }
        let header = &buffer.held()[..len];
        let id = [header[0], header[1], header[2], header[3]];
        let size = self
            .endian
            .uint(&header[id_bytes..])
            .saturating_sub(counted);
        buffer.consume(len);
        Ok(Some((id, size)))
    }

    /// Passes the zeros that should follow a chunk of `size` bytes, which some writers leave out.
    fn pass_padding(self, buffer: &mut Buffer<impl Read>, size: u64) -> Result<()> {
        for _ in 0..size.wrapping_neg() % if self.is_wave64 { 8 } else { 2 } {
            if buffer.hold(1)? && buffer.held()[0] == 0 {
                buffer.consume(1);
            }
        }
        Ok(())
    }

    fn pass(self, buffer: &mut Buffer<impl Read>, size: u64) -> Result<()> {
        buffer.skip(size)?;
        self.pass_padding(buffer, size)
    }
}

pub(super) struct Wav {
    pub spec: Spec,
    chunks: Chunks,
    /// The bytes of audio that the header states, unless it has a placeholder.
    size: Option<u64>,
    bytes_read: u64,
}

impl Wav {
    /// Reads up to the first sample.
    pub fn open(buffer: &mut Buffer<impl Read>) -> Result<Self> {
        let is_big = buffer.held().starts_with(b"RIFX");
        let chunks = Chunks {
            endian: if is_big { Endian::Big } else { Endian::Little },
            is_wave64: buffer.held().starts_with(b"riff"),
        };
        buffer.skip(if chunks.is_wave64 { 40 } else { 12 })?;
        let (mut spec, mut long_size) = (None, None);
        while let Some((id, size)) = chunks.next(buffer)? {
            let wanted = size.min(FORMAT_BYTES) as usize;
            if id == *b"fmt " && buffer.hold(wanted)? {
                spec = Some(audio_files::stream_spec(
                    &buffer.held()[..wanted],
                    chunks.endian,
                )?);
            } else if id == *b"ds64" && size >= 16 && buffer.hold(16)? {
                let stated = chunks.endian.uint(&buffer.held()[8..16]);
                long_size = Some(stated).filter(|&stated| {
                    stated != u64::from(u32::MAX) && (1..1 << 48).contains(&stated)
                });
            } else if id == *b"data" {
                let late = || {
                    Error::malformed("the WAV samples come before their format; read it as a file")
                };
                return Ok(Self {
                    spec: spec.ok_or_else(late)?,
                    chunks,
                    size: Some(size)
                        .filter(|size| (1..LEAST_PLACEHOLDER).contains(size))
                        .or(long_size),
                    bytes_read: 0,
                });
            } else if !id.iter().all(|byte| (b' '..=b'~').contains(byte)) {
                return Err(Error::malformed("the WAV header is damaged"));
            }
            chunks.pass(buffer, size)?;
        }
        Err(Error::malformed("ends within its WAV header"))
    }

    /// Appends the frames that have arrived, waiting for one. Appending none means the end.
    pub fn fill(
        &mut self,
        buffer: &mut Buffer<impl Read>,
        block: &mut Vec<f32>,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let frame = self.spec.frame_bytes();
        while self.bytes_left() < frame as u64 {
            if !self.find_more(buffer, warnings)? {
                return Ok(());
            }
        }
        if !buffer.hold(frame)? {
            if self.size.is_some() || !buffer.held().is_empty() {
                warnings.add(
                    WarningKind::Truncated,
                    "is cut short; its whole frames were read",
                );
            }
            return Ok(());
        }
        let len = self.bytes_left().min(buffer.held().len() as u64) as usize / frame * frame;
        let bytes = &buffer.held()[..len];
        self.correct_justification(bytes);
        decode(bytes, self.spec.encoding, self.spec.endian, block);
        buffer.consume(len);
        self.bytes_read += len as u64;
        Ok(())
    }

    fn bytes_left(&self) -> u64 {
        self.size.map_or(u64::MAX, |size| size - self.bytes_read)
    }

    /// A sample that does not fit the low bits shows that the writer uses the high ones.
    fn correct_justification(&mut self, bytes: &[u8]) {
        let Encoding::I32Low { unused } = self.spec.encoding else {
            return;
        };
        let mut tops = bytes
            .chunks_exact(4)
            .map(|word| self.spec.endian.uint(word) >> (32 - unused));
        if tops.any(|top| top != 0 && top != (1 << unused) - 1) {
            self.spec.encoding = Encoding::I32;
        }
    }

    /// After the stated audio come tags, another file or, if the size was too small, more audio.
    fn find_more(
        &mut self,
        buffer: &mut Buffer<impl Read>,
        warnings: &mut Warnings,
    ) -> Result<bool> {
        let (size, rest) = (self.size.unwrap_or(0), self.bytes_left());
        let padding = size.wrapping_neg() % if self.chunks.is_wave64 { 8 } else { 2 };
        // Looking first keeps the frames aligned if the audio does go on.
        let next = (rest + padding) as usize;
        if !buffer.hold(next + 8)? {
            return Ok(false);
        }
        let is_chunk = |at: usize| {
            starts(&buffer.held()[at..]) || audio_files::is_chunk_name(&buffer.held()[at..at + 4])
        };
        // The chunks of Wave64 have GUIDs for names, and its sizes never overflow.
        if !(self.chunks.is_wave64 || is_chunk(next) || is_chunk(rest as usize)) {
            warnings.add(
                WarningKind::Assumed,
                "goes on past the size in its WAV header; the rest is taken for samples too",
            );
            self.size = None;
            return Ok(true);
        }
        buffer.consume(rest as usize);
        self.chunks.pass_padding(buffer, size)?;
        while buffer.hold(4)? && !starts(buffer.held()) {
            match self.chunks.next(buffer)? {
                Some((_, size)) => self.chunks.pass(buffer, size)?,
                None => return Ok(false),
            }
        }
        if !starts(buffer.held()) {
            return Ok(false);
        }
        let next = Self::open(buffer)?;
        if (next.spec.rate, next.spec.channels) != (self.spec.rate, self.spec.channels) {
            return Err(Error::malformed(
                "goes on with a WAV file of another rate or number of channels",
            ));
        }
        *self = next;
        Ok(true)
    }
}
