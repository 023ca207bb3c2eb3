//! Tells which bits of a four-byte sample are in use, as writers differ.

use decoding::WarningKind;
use decoding::input::{Endian, Input};
use decoding::pcm::Encoding;
use decoding::warning::Warnings;
use signals::Result;

const SCAN_BYTES: usize = 1 << 16;

/// The encoding of `data`, whose samples have `bits` of 32 in use.
///
/// The data can fit both ways: 16-bit sound in the low bits looks like very quiet sound in the high
/// ones. An `extensible` header then means the high bits, as its standard says. A plain header with
/// a wider frame is ALSA's, which uses the low ones.
pub(super) fn detect(
    data: &mut Input,
    endian: Endian,
    bits: u32,
    extensible: bool,
    warnings: &mut Warnings,
) -> Result<Encoding> {
    let unused = 32 - bits;
    let (mut used, mut sign_extended) = (0, true);
    for position in (0..data.len()).step_by(SCAN_BYTES) {
        let mut too_large = false;
        for &bytes in data.bytes_at(position, SCAN_BYTES)?.as_chunks().0 {
            let word = if endian == Endian::Big {
                u32::from_be_bytes(bytes)
            } else {
                u32::from_le_bytes(bytes)
            };
            let extended = ((word << unused) as i32 >> unused) as u32 == word;
            too_large |= !extended & (word >> bits != 0);
            sign_extended &= extended;
            used |= word;
        }
        if too_large {
            return Ok(Encoding::I32);
        }
    }
    let low_bits_empty = used << bits == 0;
    if extensible && low_bits_empty && sign_extended {
        if used != 0 {
            let message = format!(
                "its {bits}-bit samples fit either end of their four bytes; they were read from the high end, as the header says, which makes them very quiet"
            );
            warnings.add(WarningKind::Assumed, message);
        }
        return Ok(Encoding::I32);
    }
    Ok(Encoding::I32Low { unused })
}
