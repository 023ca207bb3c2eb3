//! Walks the chunks of a WAV or AIFF file.

use decoding::input::{Endian, Input};
use memchr::memmem;
use signals::Result;

/// Names that are trusted to start a chunk even where the sizes around them are wrong.
pub(super) const KNOWN: &[&[u8; 4]] = &[
    b"fmt ", b"data", b"fact", b"LIST", b"list", b"JUNK", b"junk", b"PAD ", b"FLLR", b"bext",
    b"iXML", b"axml", b"cue ", b"smpl", b"inst", b"PEAK", b"levl", b"cart", b"acid", b"id3 ",
    b"ID3 ", b"_PMX", b"guan", b"wamd", b"RIFF", b"FORM", b"COMM", b"SSND", b"MARK", b"INST",
    b"COMT", b"NAME", b"AUTH", b"ANNO", b"APPL", b"CHAN",
];

/// How far to search for a chunk that the sizes do not lead to.
const SEARCH_BYTES: usize = 1 << 20;
const MAX_CHUNKS: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Chunk {
    pub id: [u8; 4],
    /// Where its content starts.
    pub start: u64,
    pub size: u64,
}

impl Chunk {
    pub fn is_known(&self) -> bool {
        KNOWN.contains(&&self.id)
    }

    pub fn end(&self) -> u64 {
        self.start.saturating_add(self.size)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// A four-byte name and size, padded to two bytes.
    Iff(Endian),
    /// A 16-byte name and an eight-byte size that counts the header, padded to eight bytes.
    Wave64,
}

impl Style {
    fn first_chunk(self) -> u64 {
        if self == Self::Wave64 { 40 } else { 12 }
    }

    /// The chunk at `position`, if its name could be one.
    pub fn chunk_at(self, input: &mut Input, position: u64) -> Result<Option<Chunk>> {
        let header_len = if self == Self::Wave64 { 24 } else { 8 };
        let header = input.bytes_at(position, header_len)?;
        let Some(&id) = header.first_chunk().filter(|_| header.len() == header_len) else {
            return Ok(None);
        };
        let size = match self {
            Self::Iff(endian) => endian.uint(&header[4..]),
            Self::Wave64 => Endian::Little.uint(&header[16..]).saturating_sub(24),
        };
        let chunk = Chunk {
            id,
            start: position + header_len as u64,
            size,
        };
        Ok(id
            .iter()
            .all(|byte| (b' '..=b'~').contains(byte))
            .then_some(chunk))
    }

    pub fn padded(self, position: u64) -> u64 {
        position
            .checked_next_multiple_of(if self == Self::Wave64 { 8 } else { 2 })
            .unwrap_or(u64::MAX)
    }

    /// The chunk after `chunk`, whether or not the writer padded it.
    pub fn after(self, input: &mut Input, chunk: &Chunk) -> Result<Option<Chunk>> {
        let padded = self.chunk_at(input, chunk.start.saturating_add(self.padded(chunk.size)))?;
        if self.padded(chunk.size) == chunk.size || padded.is_some_and(|next| next.is_known()) {
            return Ok(padded);
        }
        let unpadded = self.chunk_at(input, chunk.end())?;
        Ok(unpadded
            .filter(|next| next.is_known() || next.end() <= input.len())
            .or(padded))
    }

    /// The first chunk named `id`, found by the sizes or, where they lead astray, by its name.
    pub fn find(self, input: &mut Input, id: &[u8; 4]) -> Result<Option<Chunk>> {
        let mut next = self.chunk_at(input, self.first_chunk())?;
        for _ in 0..MAX_CHUNKS {
            match next {
                Some(chunk) if chunk.id == *id => return Ok(Some(chunk)),
                Some(chunk) if chunk.end() == input.len() => return Ok(None),
                Some(chunk) => next = self.after(input, &chunk)?,
                None => break,
            }
        }
        // The name may also be a word in a comment, which text follows in place of a size.
        let opening = input.bytes_at(0, SEARCH_BYTES)?;
        let is_text = |at: usize| {
            opening[at..]
                .iter()
                .take(8)
                .all(|byte| (b' '..=b'~').contains(byte))
        };
        let mut fallback = None;
        for position in memmem::find_iter(&opening, id).filter(|&at| !is_text(at)) {
            let chunk = self.chunk_at(input, position as u64)?;
            if chunk.is_some_and(|chunk| {
                chunk.size > 0
                    && chunk.end() <= input.len()
                    && opening[position..]
                        .get(4..8)
                        .is_some_and(|size| size.contains(&0))
            }) {
                return Ok(chunk);
            }
            fallback = chunk
                .filter(|chunk| chunk.size == 0 || chunk.size == u64::from(u32::MAX))
                .or(fallback);
        }
        Ok(fallback)
    }
}
