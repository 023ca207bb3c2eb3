//! The header of a group or a dataset, which is a list of messages.

use signals::Result;

use super::{File, WORD};
use crate::arrays::fields::{Fields, damaged};

const ATTRIBUTE: u64 = 0xc;
const CONTINUATION: u64 = 0x10;
/// The flag of a message that only points to one stored elsewhere.
const SHARED: u64 = 2;
const MAX_MESSAGES: usize = 1 << 16;

pub(super) struct Message {
    kind: u64,
    pub address: u64,
    pub bytes: Vec<u8>,
}

pub(in crate::arrays) struct Object(Vec<Message>);

/// The bytes of the fields around each message's size and flags.
struct Framing {
    kind: u64,
    after_flags: u64,
    /// A further block opens with a signature and ends with a checksum of this size.
    wrapping: u64,
}

impl File {
    pub fn object(&mut self, address: u64) -> Result<Object> {
        let opening = self.read(address, 34)?;
        let mut fields = Fields::little(&opening);
        let (framing, len) = if opening.starts_with(b"OHDR") {
            fields.take(5)?;
            let flags = fields.uint(1)?;
            let (times, limits, ordered) = (flags >> 5 & 1, flags >> 4 & 1, flags >> 2 & 1);
            fields.take(16 * times + 4 * limits)?;
            let framing = Framing {
                kind: 1,
                after_flags: 2 * ordered,
                wrapping: 4,
            };
            (framing, fields.uint(1 << (flags & 3))?)
        } else {
            fields.expect(&[1])?;
            let (_, len, _) = (fields.take(7)?, fields.uint(4)?, fields.take(4)?);
            let framing = Framing {
                kind: 2,
                after_flags: 3,
                wrapping: 0,
            };
            (framing, len)
        };
        let start = address + (opening.len() - fields.rest.len()) as u64;
        self.messages((start, len), &framing).map(Object)
    }

    fn messages(&mut self, first_block: (u64, u64), framing: &Framing) -> Result<Vec<Message>> {
        let (mut blocks, mut messages) = (vec![first_block], Vec::new());
        let mut seen = 0;
        while let Some((start, len)) = blocks.pop() {
            let block = self.read(start, len)?;
            let mut fields = Fields::little(&block);
            while fields.rest.len() as u64 >= framing.kind + 3 + framing.after_flags {
                let (kind, size) = (fields.uint(framing.kind)?, fields.uint(2)?);
                let (flags, _) = (fields.uint(1)?, fields.take(framing.after_flags)?);
                let address = start + (block.len() - fields.rest.len()) as u64;
                let bytes = fields.take(size)?;
                seen += 1;
                if seen > MAX_MESSAGES {
                    return Err(damaged());
                } else if kind == CONTINUATION {
                    let mut next = Fields::little(bytes);
                    let start = next.uint(WORD)?.saturating_add(framing.wrapping);
                    blocks.push((start, next.uint(WORD)?.saturating_sub(2 * framing.wrapping)));
                } else if kind != 0 && flags & SHARED == 0 {
                    let bytes = bytes.to_vec();
                    messages.push(Message {
                        kind,
                        address,
                        bytes,
                    });
                }
            }
        }
        Ok(messages)
    }
}

impl Object {
    pub(super) fn all(&self, kind: u64) -> impl Iterator<Item = &Message> {
        self.0.iter().filter(move |message| message.kind == kind)
    }

    pub(super) fn fields(&self, kind: u64) -> Option<Fields<'_>> {
        let message = self.all(kind).next()?;
        Some(Fields::little(&message.bytes))
    }

    /// The bytes of an attribute's value, and any padding after them.
    pub fn attribute(&self, name: &str) -> Option<&[u8]> {
        self.all(ATTRIBUTE).find_map(|message| {
            let (own, value) = name_and_value(Fields::little(&message.bytes)).ok()?;
            (own.strip_prefix(name.as_bytes())?.first() == Some(&0)).then_some(value)
        })
    }
}

fn name_and_value(mut fields: Fields<'_>) -> Result<(&[u8], &[u8])> {
    let (version, _flags) = (fields.uint(1)?, fields.uint(1)?);
    let sizes = [fields.uint(2)?, fields.uint(2)?, fields.uint(2)?];
    let [name, datatype, dataspace] = sizes.map(|size| match version {
        1 => size.next_multiple_of(8),
        _ => size,
    });
    fields.take(u64::from(version == 3))?;
    let name = fields.take(name)?;
    fields.take(datatype + dataspace)?;
    Ok((name, fields.rest))
}
