//! Opus in Ogg, with its pages changed as recorders and damage change them.

use recordings::ErrorKind::{Malformed, Unsupported};
use recordings::WarningKind::{Damaged, Truncated};

use super::{PRE_SKIP, first, positions};
use crate::outcome::{fixture, plain, refused};

/// Where the Opus header starts in the first page.
const HEADER: usize = 28;

pub fn pages(name: &str) -> Vec<Vec<u8>> {
    let mut file = fixture(name);
    let starts = positions(&file, b"OggS").into_iter().rev();
    let mut pages: Vec<_> = starts.map(|start| file.split_off(start)).collect();
    pages.reverse();
    pages
}

/// The file, with each page's checksum put right.
pub fn sealed(mut pages: Vec<Vec<u8>>) -> Vec<u8> {
    for page in &mut pages {
        page[22..26].fill(0);
        let crc = page.iter().fold(0u32, |crc, &byte| {
            (0..8).fold(crc ^ u32::from(byte) << 24, |crc, _| {
                (crc << 1) ^ ((crc >> 31) * 0x04c1_1db7)
            })
        });
        page[22..26].copy_from_slice(&crc.to_le_bytes());
    }
    pages.concat()
}

fn with_header(name: &str, at: usize, bytes: &[u8]) -> Vec<u8> {
    let mut pages = pages(name);
    pages[0][HEADER + at..][..bytes.len()].copy_from_slice(bytes);
    sealed(pages)
}

fn whole() -> Vec<f32> {
    first(fixture("stereo.opus")).samples
}

#[test]
fn the_headers_gain_is_applied() {
    let quiet = first(with_header(
        "stereo.opus",
        16,
        &(-20i16 * 256).to_le_bytes(),
    ))
    .samples;
    assert_eq!(quiet.len(), 12001);
    assert!(
        quiet
            .iter()
            .zip(whole())
            .all(|(quiet, loud)| (quiet * 10.0 - loud).abs() < 1e-5)
    );
}

#[test]
fn a_pre_skip_may_span_packets() {
    first(with_header("stereo.opus", 10, &3840u16.to_le_bytes()))
        .is(&whole()[3840 - PRE_SKIP..], &[]);
}

#[test]
fn positions_from_a_clock_cost_no_sound() {
    let mut pages = pages("stereo.opus");
    let count = pages.len();
    for (number, page) in pages.iter_mut().enumerate().skip(2) {
        let jitter = if number + 2 < count {
            number % 2 * 50
        } else {
            0
        };
        let position = u64::from_le_bytes(page[6..14].try_into().unwrap()) + 1_000_000;
        page[6..14].copy_from_slice(&(position - jitter as u64).to_le_bytes());
    }
    first(sealed(pages)).is(&whole(), &[]);
}

#[test]
fn a_damaged_page_is_left_out() {
    let mut pages = pages("stereo.opus");
    pages[4][40] ^= 1;
    let outcome = first(pages.concat());
    assert_eq!(
        (outcome.samples.len(), &outcome.warnings[..]),
        (12001 - 1920, &[Damaged][..])
    );
}

#[test]
fn a_stream_that_was_never_closed_is_unfinished() {
    first(pages("stereo.opus")[..4].concat()).is(&whole()[..2 * 1920 - PRE_SKIP], &[Truncated]);
}

#[test]
fn a_bad_header_is_named() {
    refused(
        with_header("six.opus", 18, &[3]),
        &plain(),
        Unsupported,
        "family 3",
    );
    refused(
        with_header("six.opus", 19, &[0]),
        &plain(),
        Malformed,
        "Opus header",
    );
    refused(
        with_header("six.opus", 21, &[6]),
        &plain(),
        Malformed,
        "Opus header",
    );
    refused(
        with_header("stereo.opus", 9, &[3]),
        &plain(),
        Malformed,
        "Opus header",
    );
}
