//! What an array holds, and how it is stored.

use decoding::input::Endian;
use decoding::pcm::Encoding;
use signals::Result;

use super::object::Message;
use super::{NO_ADDRESS, Object, WORD};
use crate::arrays::Part;
use crate::arrays::contents::name_in;
use crate::arrays::fields::{Fields, damaged};

const DATASPACE: u64 = 1;
const DATATYPE: u64 = 3;
const FILL_VALUE: u64 = 5;
const LAYOUT: u64 = 8;
const FILTERS: u64 = 0xb;
const MAX_AXES: u64 = 32;

pub(in crate::arrays) struct Dataset {
    /// The axes, from the one that changes slowest.
    pub shape: Vec<u64>,
    pub element: Element,
    pub element_bytes: usize,
    pub storage: Storage,
    /// The element that stands where nothing was written, or nothing for zeros.
    pub fill: Vec<u8>,
}

pub(in crate::arrays) enum Element {
    /// One number with no name, or the parts `.real` and `.imag`.
    Numbers(Vec<Part>),
    /// The address of another object.
    Reference,
    Other,
}

pub(in crate::arrays) enum Storage {
    /// In one run, at this address.
    Whole(u64),
    Chunked {
        tree: u64,
        shape: Vec<u64>,
        /// What each chunk went through, in order.
        filters: Vec<Filter>,
    },
    /// In chunks with an index of HDF5 1.10.
    NewerChunks,
    Unread,
}

#[derive(Clone, Copy)]
pub(in crate::arrays) enum Filter {
    Deflate,
    Shuffle,
    Checksum,
}

impl Dataset {
    pub fn count(&self) -> u64 {
        product(&self.shape)
    }
}

pub(super) fn product(shape: &[u64]) -> u64 {
    shape
        .iter()
        .fold(1, |count, &axis| count.saturating_mul(axis))
}

impl Object {
    /// The dataset, unless this is a group.
    pub fn dataset(&self) -> Result<Option<Dataset>> {
        let Some(layout) = self.all(LAYOUT).next() else {
            return Ok(None);
        };
        let shape = shape(self.fields(DATASPACE).ok_or_else(damaged)?)?;
        let (element, element_bytes) = match self.fields(DATATYPE) {
            Some(mut fields) => element(&mut fields, true)?,
            None => (Element::Other, 1),
        };
        let filters = self.fields(FILTERS).map_or(Ok(Some(Vec::new())), filters)?;
        let bytes = product(&shape).saturating_mul(element_bytes);
        let storage = match element {
            Element::Other => Storage::Unread,
            _ => storage(layout, bytes, shape.len(), filters)?,
        };
        Ok(Some(Dataset {
            shape,
            element,
            element_bytes: element_bytes as usize,
            storage,
            fill: self.fields(FILL_VALUE).map_or(Ok(Vec::new()), fill_value)?,
        }))
    }
}

fn fill_value(mut fields: Fields) -> Result<Vec<u8>> {
    let is_stated = match fields.uint(1)? {
        ..=2 => fields.take(3)?[2] != 0,
        _ => fields.uint(1)? & 0x20 != 0,
    };
    let len = fields.uint(if is_stated { 4 } else { 0 })?;
    Ok(fields.take(len).unwrap_or_default().to_vec())
}

fn shape(mut fields: Fields) -> Result<Vec<u64>> {
    let (version, axes) = (fields.uint(1)?, fields.uint(1)?);
    match fields.take(if version == 1 { 6 } else { 2 })? {
        _ if axes > MAX_AXES => Err(damaged()),
        // This kind of space has no elements at all.
        [_, 2] => Ok(vec![0]),
        _ => (0..axes).map(|_| fields.uint(WORD)).collect(),
    }
}

/// A datatype and its size.
fn element(fields: &mut Fields, may_be_complex: bool) -> Result<(Element, u64)> {
    let (kind, bits, size) = (fields.uint(1)?, fields.uint(3)?, fields.uint(4)?);
    let (encoding, properties) = match (kind & 0xf, size) {
        (0, _) if bits & 8 == 0 => (Encoding::unsigned(size), 4),
        (0, _) => (Encoding::signed(size), 4),
        (1, 4) => (Some(Encoding::F32), 12),
        (1, 8) => (Some(Encoding::F64), 12),
        (6, ..=16) if may_be_complex && bits & 0xffff == 2 => {
            return Ok((complex(fields, kind >> 4, size)?, size));
        }
        (7, WORD) if bits & 0xf == 0 => return Ok((Element::Reference, size)),
        _ => (None, 0),
    };
    fields.take(properties)?;
    let part = |encoding| Part {
        name: String::new(),
        encoding,
        endian: if bits & 1 == 0 {
            Endian::Little
        } else {
            Endian::Big
        },
        offset: 0,
    };
    let element = encoding.map_or(Element::Other, |own| Element::Numbers(vec![part(own)]));
    Ok((element, size))
}

/// The two members of a compound type, if they are numbers.
fn complex(fields: &mut Fields, version: u64, size: u64) -> Result<Element> {
    let mut parts = Vec::new();
    for _ in 0..2 {
        let len = memchr::memchr(0, fields.rest).ok_or_else(damaged)? as u64 + 1;
        let name = name_in(fields.take(if version < 3 {
            len.next_multiple_of(8)
        } else {
            len
        })?);
        let offset = fields.uint(if version < 3 { 4 } else { 1 })?;
        fields.take(if version == 1 { 28 } else { 0 })?;
        match element(fields, false)? {
            (Element::Numbers(own), own_size) if offset + own_size <= size => parts.push(Part {
                name: format!(".{name}"),
                offset: offset as usize,
                ..own[0]
            }),
            _ => return Ok(Element::Other),
        }
    }
    Ok(Element::Numbers(parts))
}

/// The filters, unless one of them is unknown.
fn filters(mut fields: Fields) -> Result<Option<Vec<Filter>>> {
    let (is_padded, count) = (fields.uint(1)? == 1, fields.uint(1)?);
    fields.take(if is_padded { 6 } else { 0 })?;
    let mut filters = Vec::new();
    for _ in 0..count.min(32) {
        filters.push(match fields.uint(2)? {
            1 => Filter::Deflate,
            2 => Filter::Shuffle,
            3 => Filter::Checksum,
            _ => return Ok(None),
        });
        let name = if is_padded { fields.uint(2)? } else { 0 };
        let (_flags, values) = (fields.uint(2)?, 4 * fields.uint(2)?);
        let padding = if is_padded { 8 } else { 1 };
        fields.take(name.next_multiple_of(padding) + values.next_multiple_of(padding))?;
    }
    Ok(Some(filters))
}

/// Where the `bytes` of an array with so many `axes` are.
fn storage(
    layout: &Message,
    bytes: u64,
    axes: usize,
    filters: Option<Vec<Filter>>,
) -> Result<Storage> {
    const COMPACT: u64 = 0;
    const CONTIGUOUS: u64 = 1;
    const CHUNKED: u64 = 2;
    let mut fields = Fields::little(&layout.bytes);
    let version = fields.uint(1)?;
    let is_old = version < 3;
    let (old_axes, class) = (fields.uint(is_old.into())?, fields.uint(1)?);
    fields.take(if is_old { 5 } else { 0 })?;
    match (class, filters) {
        (COMPACT, _) => {
            fields.take(4 * old_axes + if is_old { 4 } else { 2 })?;
            let offset = layout.bytes.len() - fields.rest.len();
            fields.take(bytes)?;
            Ok(Storage::Whole(layout.address + offset as u64))
        }
        (CONTIGUOUS, _) => match fields.uint(WORD)? {
            NO_ADDRESS => Ok(Storage::Unread),
            address if is_old || fields.uint(WORD)? == bytes => Ok(Storage::Whole(address)),
            _ => Err(damaged()),
        },
        (CHUNKED, Some(filters)) if version <= 3 => {
            // The size of an element counts as one more axis.
            let stated_axes = if is_old { old_axes } else { fields.uint(1)? };
            let tree = fields.uint(WORD)?;
            let shape: Vec<u64> = (0..axes).map(|_| fields.uint(4)).collect::<Result<_>>()?;
            match stated_axes == axes as u64 + 1 && axes > 0 && !shape.contains(&0) {
                true if tree == NO_ADDRESS => Ok(Storage::Unread),
                true => Ok(Storage::Chunked {
                    tree,
                    shape,
                    filters,
                }),
                false => Err(damaged()),
            }
        }
        (CHUNKED, _) if version > 3 => Ok(Storage::NewerChunks),
        _ => Ok(Storage::Unread),
    }
}
