//! Plain decimal numbers, read from bytes.

use std::ops::Range;

use super::number::with_comma;

/// The powers of ten that `f64` holds exactly.
pub(super) const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// So many digits always fit in an `f64`, and in a `u64`.
const EXACT_DIGITS: usize = 15;
const MAX_DIGITS: usize = 19;

/// How a number must be rounded to agree with `str::parse`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exact {
    AsDouble,
    /// Once it is narrowed to `f32`, as a sample is.
    AsSample,
}

/// The number at `start`, and the position after it. Without a decimal `mark` it must be whole.
#[inline(always)]
pub(super) fn number(
    bytes: &[u8],
    start: usize,
    mark: Option<u8>,
    exact: Exact,
) -> Option<(f64, usize)> {
    let sign = *bytes.get(start)?;
    let first = start + usize::from(sign == b'-' || sign == b'+');
    let (mut mantissa, whole_end) = digits(bytes, first, 0);
    let (mut end, mut decimals) = (whole_end, 0);
    if mark.is_some() && bytes.get(end).copied() == mark {
        (mantissa, end) = many_digits(bytes, whole_end + 1, mantissa);
        decimals = end - whole_end - 1;
    }
    let count = whole_end - first + decimals;
    let value = if (1..=EXACT_DIGITS).contains(&count) && *bytes.get(end)? | 0x20 != b'e' {
        // One division of two exact numbers rounds correctly.
        mantissa as i64 as f64 / POWERS[decimals]
    } else {
        let value;
        (value, end) = long_number(bytes, first..end, (mantissa, count, decimals), mark, exact)?;
        value
    };
    // A branch on the sign of a noisy signal would be mispredicted half the time.
    let sign_bit = u64::from(sign == b'-') << 63;
    Some((f64::from_bits(value.to_bits() | sign_bit), end))
}

/// Appends the digits at `at` to `value`, and gives the position after them.
#[inline(always)]
pub(super) fn digits(bytes: &[u8], mut at: usize, mut value: u64) -> (u64, usize) {
    while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    (value, at)
}

/// As [`digits`], eight bytes at a time.
#[inline(always)]
fn many_digits(bytes: &[u8], mut at: usize, mut value: u64) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    const SHIFTS: [u64; 9] = [
        1,
        10,
        100,
        1000,
        10_000,
        100_000,
        1_000_000,
        10_000_000,
        100_000_000,
    ];
    while let Some(&word) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(word) ^ (0x30 * EACH);
        let above_nine = (word | word.wrapping_add(6 * EACH)) & (0xf0 * EACH);
        let count = above_nine.trailing_zeros() / 8;
        // The digits go to the top, and neighbours are then joined into twos, fours and eights.
        let ones = word.unbounded_shl(64 - 8 * count);
        let twos = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (twos.wrapping_mul(100) + (twos >> 16)) & 0x0000_ffff_0000_ffff;
        let eight = (fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff;
        value = value
            .wrapping_mul(SHIFTS[count as usize])
            .wrapping_add(eight);
        at += count as usize;
        if count < 8 {
            return (value, at);
        }
    }
    digits(bytes, at, value)
}

/// A number with many digits or an exponent, and the position after it. The digits in `span` give
/// `mantissa` unless they overflow it, and `decimals` of their `count` follow the mark.
#[inline(never)]
fn long_number(
    bytes: &[u8],
    span: Range<usize>,
    (mantissa, count, decimals): (u64, usize, usize),
    mark: Option<u8>,
    exact: Exact,
) -> Option<(f64, usize)> {
    let (mut end, mut exponent) = (span.end, -(decimals as i64));
    if let (Some(_), [b'e' | b'E', sign, ..]) = (mark, &bytes[end..]) {
        let from = end + 1 + usize::from(matches!(sign, b'-' | b'+'));
        let power;
        (power, end) = digits(bytes, from, 0);
        let power = Some(power as i64).filter(|_| (1..=3).contains(&(end - from)))?;
        exponent += if *sign == b'-' { -power } else { power };
    }
    let text = &bytes[span.start..end];
    let zeros = || {
        let opening = text
            .iter()
            .take_while(|&&byte| matches!(byte, b'0' | b'.' | b','));
        opening.filter(|&&byte| byte == b'0').count()
    };
    let value = match scaled(mantissa, exponent, exact) {
        _ if count == 0 => return None,
        Some(value) if count <= MAX_DIGITS || count - zeros() <= MAX_DIGITS => value,
        _ if mark == Some(b',') => with_comma(str::from_utf8(text).ok()?)?,
        _ => str::from_utf8(text).ok()?.parse().ok()?,
    };
    Some((value, end))
}

/// `mantissa` times a power of ten, if one operation gives it exactly enough.
fn scaled(mantissa: u64, exponent: i64, exact: Exact) -> Option<f64> {
    let power = POWERS.get(exponent.unsigned_abs() as usize)?;
    let value = match exponent < 0 {
        true => mantissa as f64 / power,
        false => mantissa as f64 * power,
    };
    // A longer mantissa is rounded twice. That moves a sample only if the bits that `f32` drops are
    // close to one half.
    let dropped = value.to_bits() & ((1 << 29) - 1);
    let narrows_alike = exact == Exact::AsSample && dropped.abs_diff(1 << 28) > 4;
    (narrows_alike || exponent == 0 || mantissa <= 1 << 53).then_some(value)
}
