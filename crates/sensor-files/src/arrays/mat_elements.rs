//! Lists the numeric arrays in one variable of a MATLAB file, without keeping their values.

use std::io::{self, Read};

use decoding::input::Endian;
use decoding::pcm::Encoding;
use signals::{Error, Result};

use super::Part;
use super::contents::{Contents, MAX_DEPTH, name_in};
use crate::limits::{self, MAX_DECOMPRESSED_BYTES, MAX_LINE_BYTES};

pub(super) const MATRIX: u64 = 14;
pub(super) const COMPRESSED: u64 = 15;
const CELL_CLASS: u64 = 1;
const STRUCT_CLASS: u64 = 2;
const NUMERIC_CLASSES: std::ops::RangeInclusive<u64> = 6..=15;
const LOGICAL_FLAG: u64 = 0x200;
const COMPLEX_FLAG: u64 = 0x800;

/// Adds to `contents`, where signals start at positions in the unpacked variable.
pub(super) struct Walker<'a> {
    pub input: &'a mut dyn Read,
    pub endian: Endian,
    pub position: u64,
    pub contents: &'a mut Contents,
}

/// The start of an element: its type and size, and where the next one starts.
struct Tag {
    kind: u64,
    size: u64,
    end: u64,
}

fn damaged() -> Error {
    Error::malformed("the MATLAB file is damaged: the parts of a variable do not fit together")
}

impl Walker<'_> {
    fn bytes(&mut self, count: u64) -> Result<Vec<u8>> {
        if count > MAX_LINE_BYTES as u64 {
            return Err(damaged());
        }
        let mut bytes = vec![0; count as usize];
        self.input.read_exact(&mut bytes)?;
        self.position += count;
        Ok(bytes)
    }

    fn word(&mut self) -> Result<u64> {
        Ok(self.endian.uint(&self.bytes(4)?))
    }

    fn skip_to(&mut self, position: u64) -> Result<()> {
        let count = position.checked_sub(self.position).ok_or_else(damaged)?;
        self.position += io::copy(&mut (&mut self.input).take(count), &mut io::sink())?;
        Ok(())
    }

    fn tag(&mut self) -> Result<Tag> {
        let first = self.word()?;
        // Up to four bytes of content share the eight of the tag.
        let tag = match first >> 16 {
            0 => {
                let size = self.word()?;
                Tag {
                    kind: first,
                    size,
                    end: self.position + size.next_multiple_of(8),
                }
            }
            size @ 1..=4 => Tag {
                kind: first & 0xffff,
                size,
                end: self.position + 4,
            },
            _ => return Err(damaged()),
        };
        if tag.end > MAX_DECOMPRESSED_BYTES {
            return Err(limits::exceeded(format!(
                "a variable of {} bytes is more than the limit of {MAX_DECOMPRESSED_BYTES}",
                tag.end
            )));
        }
        Ok(tag)
    }

    fn element(&mut self) -> Result<Vec<u8>> {
        let tag = self.tag()?;
        let bytes = self.bytes(tag.size)?;
        self.skip_to(tag.end)?;
        Ok(bytes)
    }

    /// Lists the array that comes next and gives its end, reading no further than it must.
    pub fn array(&mut self, path: &str, depth: usize) -> Result<u64> {
        let tag = self.tag()?;
        if tag.kind != MATRIX {
            return Err(damaged());
        }
        if tag.size == 0 || depth > MAX_DEPTH {
            return Ok(tag.end);
        }
        let flags = self
            .endian
            .uint(self.element()?.get(..4).ok_or_else(damaged)?);
        let class = flags & 0xff;
        if !NUMERIC_CLASSES.contains(&class) && class != CELL_CLASS && class != STRUCT_CLASS
            || flags & LOGICAL_FLAG != 0
        {
            return Ok(tag.end);
        }
        let endian = self.endian;
        let shape: Vec<u64> = self
            .element()?
            .chunks_exact(4)
            .rev()
            .map(|axis| endian.uint(axis))
            .collect();
        let count = shape
            .iter()
            .fold(1, |count: u64, &axis| count.saturating_mul(axis));
        let name = format!("{path}{}", name_in(&self.element()?));
        match class {
            // The nameless variable at the end of a file is MATLAB's own store of objects.
            _ if name.is_empty() => {}
            CELL_CLASS => self.members(&name, count, &[String::new()], depth)?,
            STRUCT_CLASS => {
                let width = endian
                    .uint(self.element()?.get(..4).ok_or_else(damaged)?)
                    .max(1);
                let fields: Vec<String> = self
                    .element()?
                    .chunks(width as usize)
                    .map(|field| format!(".{}", name_in(field)))
                    .collect();
                self.members(&name, count, &fields, depth)?;
            }
            _ if flags & COMPLEX_FLAG != 0 => {
                let end = self.numbers(format!("{name}.real"), &shape, count)?;
                self.skip_to(end)?;
                self.numbers(format!("{name}.imag"), &shape, count)?;
            }
            _ => drop(self.numbers(name, &shape, count)?),
        }
        Ok(tag.end)
    }

    fn members(&mut self, name: &str, count: u64, fields: &[String], depth: usize) -> Result<()> {
        // So long a list is a table of records, not a set of signals.
        if count > limits::MAX_CHANNELS as u64 {
            return Ok(());
        }
        let mut end = self.position;
        for index in 0..count {
            for field in fields {
                self.skip_to(end)?;
                let path = if count == 1 {
                    format!("{name}{field}")
                } else {
                    format!("{name}:{index}{field}")
                };
                end = self.array(&path, depth + 1)?;
            }
        }
        Ok(())
    }

    fn numbers(&mut self, name: String, shape: &[u64], count: u64) -> Result<u64> {
        let tag = self.tag()?;
        // Whatever its class, MATLAB stores an array in the smallest type that holds it.
        let encoding = match tag.kind {
            1 => Encoding::I8,
            2 => Encoding::U8,
            3 => Encoding::I16,
            4 => Encoding::U16,
            5 => Encoding::I32,
            6 => Encoding::U32,
            7 => Encoding::F32,
            9 => Encoding::F64,
            12 => Encoding::I64,
            13 => Encoding::U64,
            _ => return Err(damaged()),
        };
        if count.checked_mul(encoding.width() as u64) != Some(tag.size) {
            return Err(damaged());
        }
        let part = Part {
            name,
            encoding,
            endian: self.endian,
            offset: 0,
        };
        if count == 1 && self.contents.wants_number(&part.name) {
            let bytes = self.bytes(tag.size)?;
            self.contents.add_number(&part, &bytes);
        } else if count > 1 {
            self.contents
                .add_array(shape, encoding.width(), &[part], self.position)?;
        }
        Ok(tag.end)
    }
}
