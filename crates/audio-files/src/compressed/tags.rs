//! Finds the ID3 and APE tags that taggers put around audio of any format.

use decoding::input::{Endian, Input};
use signals::Result;

/// The length of the ID3v2 tag that `bytes` open with.
pub(crate) fn id3v2_len(bytes: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] = bytes.first_chunk::<10>()? else {
        return None;
    };
    let footer = if flags & 0x10 != 0 { 10 } else { 0 };
    Some(
        10 + footer
            + size
                .iter()
                .fold(0, |size, byte| size << 7 | u64::from(byte & 0x7f)),
    )
}

/// Where the tags at the end of the file begin: its length if there are none.
pub(crate) fn start_of_trailing(input: &mut Input) -> Result<u64> {
    let mut end = input.len();
    if end >= 128 && input.array_at(end - 128)? == Some(*b"TAG") {
        end -= 128;
    }
    if let Some(footer) = input
        .array_at::<32>(end.saturating_sub(32))?
        .filter(|footer| footer.starts_with(b"APETAGEX"))
    {
        let header = if footer[23] & 0x80 != 0 { 32 } else { 0 };
        end = end
            .checked_sub(Endian::Little.uint(&footer[12..16]) + header)
            .unwrap_or(end);
    }
    Ok(end)
}
