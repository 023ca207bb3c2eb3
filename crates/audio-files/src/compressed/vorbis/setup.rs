//! Looks through the setup header of a Vorbis stream, before a decoder builds its tables.

use std::io;

use signals::Result;
use symphonia::core::io::{BitReaderRtl, ReadBitsRtl};

use crate::limits::{self, MAX_CODE_BOOK_VALUES};

/// Refuses headers whose few bytes unfold to huge tables. Other faults are the library's to find.
///
/// Tells whether the channels share one interleaved residue.
pub(super) fn check(headers: &[u8]) -> Result<bool> {
    const SETUP: &[u8] = b"\x05vorbis";
    let Some(at) = memchr::memmem::find(headers, SETUP) else {
        return Ok(true);
    };
    let mut bits = BitReaderRtl::new(&headers[at + SETUP.len()..]);
    let mut values = 0;
    for _ in 0..=bits.read_bits_leq32(8)? {
        if bits.read_bits_leq32(24)? != 0x56_4342 {
            return Ok(true);
        }
        let (dimensions, entries) = (bits.read_bits_leq32(16)?, bits.read_bits_leq32(24)?);
        values += u64::from(dimensions.max(1)) * u64::from(entries);
        if values > MAX_CODE_BOOK_VALUES as u64 {
            return Err(limits::exceeded(format!(
                "its Vorbis code books hold more than the limit of {MAX_CODE_BOOK_VALUES} values"
            )));
        }
        skip_book(&mut bits, dimensions, entries)?;
    }
    match first_residue_type(&mut bits) {
        Err(error) if error.kind() == io::ErrorKind::InvalidData => Err(error.into()),
        kind => Ok(kind.map_or(true, |kind| kind == 2)),
    }
}

fn first_residue_type(bits: &mut BitReaderRtl<'_>) -> io::Result<u32> {
    let transforms = bits.read_bits_leq32(6)? + 1;
    bits.ignore_bits(16 * transforms)?;
    for _ in 0..=bits.read_bits_leq32(6)? {
        skip_floor(bits)?;
    }
    bits.ignore_bits(6)?;
    bits.read_bits_leq32(16)
}

fn skip_floor(bits: &mut BitReaderRtl<'_>) -> io::Result<()> {
    if bits.read_bits_leq32(16)? == 0 {
        bits.ignore_bits(54)?;
        let books = bits.read_bits_leq32(4)? + 1;
        return bits.ignore_bits(8 * books);
    }
    let partitions = (0..bits.read_bits_leq32(5)?).map(|_| bits.read_bits_leq32(4));
    let partitions = partitions.collect::<io::Result<Vec<u32>>>()?;
    let mut points = 0;
    for class in 0..partitions.iter().max().map_or(0, |last| last + 1) {
        let (dimensions, subclasses) = (bits.read_bits_leq32(3)? + 1, bits.read_bits_leq32(2)?);
        bits.ignore_bits(8 * (subclasses.min(1) + (1 << subclasses)))?;
        points += dimensions * partitions.iter().filter(|&&used| used == class).count() as u32;
    }
    bits.ignore_bits(2)?;
    let width = bits.read_bits_leq32(4)?;
    for _ in 0..points {
        // A floor has a point at 0 already, and Symphonia divides by the distance between the two.
        if bits.read_bits_leq32(width)? == 0 {
            return Err(io::Error::new(
                io::ErrorKind::InvalidData,
                "a Vorbis floor repeats a point",
            ));
        }
    }
    Ok(())
}

fn skip_book(bits: &mut BitReaderRtl<'_>, dimensions: u32, entries: u32) -> io::Result<()> {
    let ordered = bits.read_bool()?;
    if ordered {
        bits.ignore_bits(5)?;
        let mut left = entries;
        while left > 0 {
            left = left.saturating_sub(bits.read_bits_leq32(left.ilog2() + 1)?);
        }
    } else {
        let sparse = bits.read_bool()?;
        for _ in 0..entries {
            if !sparse || bits.read_bool()? {
                bits.ignore_bits(5)?;
            }
        }
    }
    let stored = match bits.read_bits_leq32(4)? {
        0 => return Ok(()),
        // A lattice stores the values along one axis.
        1 => (1..=entries)
            .take_while(|side| {
                side.checked_pow(dimensions)
                    .is_some_and(|size| size <= entries)
            })
            .count() as u32,
        _ => entries * dimensions,
    };
    bits.ignore_bits(64)?;
    let width = bits.read_bits_leq32(4)? + 1;
    bits.ignore_bits(1 + stored * width)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_small_header_cannot_ask_for_huge_tables() {
        let error = super::check(b"\x05vorbis\xffBCV\xff\xff\xff\xff\xff").unwrap_err();
        assert_eq!(error.kind(), crate::ErrorKind::Limit);
    }

    #[test]
    fn a_floor_cannot_repeat_its_first_point() {
        // Type 1 with one partition of one point, which takes four bits.
        let floor = |point: u64| (1 | 1 << 16 | 4 << 40 | point << 44).to_le_bytes();
        let skip = |point| super::skip_floor(&mut super::BitReaderRtl::new(&floor(point)));
        assert!(skip(8).is_ok() && skip(0).is_err());
    }
}
