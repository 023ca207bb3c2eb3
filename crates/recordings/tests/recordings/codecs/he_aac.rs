//! Plain AAC frames, with the element added that makes them HE-AAC.

use recordings::WarningKind::Skipped;

use super::first;
use crate::outcome::fixture;

const HEADER_BYTES: usize = 7;

/// The frames of a plain stream, without their headers.
pub fn frames() -> Vec<Vec<u8>> {
    let (file, mut frames) = (fixture("bare.aac"), Vec::new());
    let mut rest = &file[..];
    while let [_, _, _, a, b, c, ..] = *rest {
        let len = (u32::from_be_bytes([0, a, b, c]) >> 5 & 0x1fff) as usize;
        frames.push(rest[HEADER_BYTES..len].to_vec());
        rest = &rest[len..];
    }
    frames
}

/// The stream with two fill elements before each frame's end. The first one's content opens with `kind`.
pub fn with_fill(kind: u8) -> Vec<u8> {
    let mut file = Vec::new();
    for (number, frame) in frames().iter().enumerate() {
        let bits: String = frame.iter().map(|byte| format!("{byte:08b}")).collect();
        let sound = bits.trim_end_matches('0').strip_suffix("111").unwrap();
        let (count, zeros) = if number % 2 == 0 {
            ("0011", 16)
        } else {
            ("111100000110", 152)
        };
        let bits = format!(
            "{sound}110{count}{kind:08b}{:0zeros$}{}{}",
            0, "110000100000000", "111"
        );
        let bytes = bits.as_bytes().chunks(8).map(|digits| {
            digits
                .iter()
                .enumerate()
                .map(|(place, digit)| (digit & 1) << (7 - place))
                .sum::<u8>()
        });
        let len = (HEADER_BYTES + bytes.len()) as u16;
        file.extend(&fixture("bare.aac")[..4]);
        file.extend((len << 5 | 0x1f).to_be_bytes());
        file.push(0xfc);
        file.extend(bytes);
    }
    file
}

#[test]
fn an_upper_band_is_not_dropped_in_silence() {
    let lower = first(fixture("bare.aac")).samples;
    first(with_fill(0xd0)).is(&lower, &[Skipped]);
    first(with_fill(0xe5)).is(&lower, &[Skipped]);
    // Mere filling is no upper band.
    first(with_fill(0x10)).is(&lower, &[]);
}
