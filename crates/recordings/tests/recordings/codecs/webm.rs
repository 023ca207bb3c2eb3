//! WebM as browsers record it, and other Matroska.

use recordings::ErrorKind::Unsupported;
use recordings::WarningKind::{Damaged, Skipped};

use super::{LOSSY, SIXTEEN_BITS, first, holds_tones, ogg, positions};
use crate::outcome::{fixture, plain, read, refused};

pub const CLUSTER: &[u8] = b"\x1f\x43\xb6\x75";

pub fn element(id: &[u8], content: &[u8]) -> Vec<u8> {
    [id, &(1 << 56 | content.len() as u64).to_be_bytes(), content].concat()
}

fn track(number: u8, coding: &str, more: &[u8]) -> Vec<u8> {
    let fields = [
        &[0xd7, 0x81, number, 0x83, 0x81, 2][..],
        &element(b"\x86", coding.as_bytes()),
        more,
    ];
    element(b"\xae", &fields.concat())
}

/// A recording of unknown size with one cluster of unknown size.
fn live(tracks: &[u8], blocks: &[u8]) -> Vec<u8> {
    let start = b"\x1a\x45\xdf\xa3\x80\x18\x53\x80\x67\xff";
    [
        start,
        &element(b"\x16\x54\xae\x6b", tracks)[..],
        CLUSTER,
        b"\x01\xff\xff\xff\xff\xff\xff\xff",
        blocks,
    ]
    .concat()
}

/// Bytes at 8000 Hz, which is the default.
pub fn of_bytes(blocks: &[u8]) -> Vec<u8> {
    live(
        &track(1, "A_PCM/INT/LIT", b"\xe1\x84\x62\x64\x81\x08"),
        blocks,
    )
}

pub fn block(flags: u8, content: &[u8]) -> Vec<u8> {
    element(b"\xa3", &[&[0x81, 0, 0, flags], content].concat())
}

/// The first packet of a file of several Opus streams, where no checksum shields it from mutation.
pub fn of_streams() -> Vec<u8> {
    let pages = ogg::pages("six.opus");
    let (lacing, body) = pages[2][27..].split_at(pages[2][26].into());
    let segments = lacing.iter().position(|&len| len < 255).unwrap();
    let packet = &body[..255 * segments + usize::from(lacing[segments])];
    live(
        &track(1, "A_OPUS", &element(b"\x63\xa2", &pages[0][28..])),
        &block(0, packet),
    )
}

#[test]
fn other_codings_give_the_signal() {
    holds_tones("vorbis.webm", 1, 8000.0, 1024, LOSSY);
    holds_tones("three.webm", 3, 8000.0, 1024, LOSSY);
    holds_tones("float.mka", 1, 8000.0, 201, 1e-7);
    holds_tones("flac.mka", 2, 8000.0, 201, SIXTEEN_BITS);
    first(of_streams()).is(&first(fixture("six.opus")).samples[..1920 - 312], &[]);
    refused(
        live(&track(1, "A_AC3", &[]), &[]),
        &plain(),
        Unsupported,
        "A_AC3",
    );
    refused(live(&[], &[]), &plain(), Unsupported, "no audio track");
}

#[test]
fn clusters_need_no_size() {
    let mut file = fixture("live.webm");
    let clusters = positions(&file, CLUSTER);
    assert!(clusters.len() > 3);
    for size in clusters.into_iter().map(|at| at + 4) {
        let width = file[size].leading_zeros() as usize + 1;
        file[size..size + width].fill(0xff);
        file[size] >>= width - 1;
    }
    first(file).is(&first(fixture("stereo.opus")).samples, &[]);
}

#[test]
fn reading_goes_on_at_the_cluster_after_damage() {
    let mut file = fixture("live.webm");
    let at = positions(&file, CLUSTER)[2];
    file[at..at + 20].fill(0x55);
    let outcome = first(file);
    assert_eq!(outcome.warnings, [Damaged]);
    assert!((9000..12001).contains(&outcome.samples.len()));
}

#[test]
fn laced_frames_are_taken_apart() {
    // Three packets of 2.5 ms of silence, whose first byte must be found.
    let (short, long) = (&[0xe0, 0xff, 0xfe][..], &[0xe0, 0xff, 0xfe, 0, 0][..]);
    for (flags, sizes, middle) in [
        (2, &[2, 3, 5][..], long),
        (4, &[2], short),
        (6, &[2, 0x83, 0xc1], long),
    ] {
        let laced = block(flags, &[sizes, short, middle, short].concat());
        let outcome = first(live(&track(1, "A_OPUS", &[]), &laced));
        assert_eq!(
            (outcome.samples.len(), &outcome.warnings[..]),
            (360, &[][..])
        );
    }
}

#[test]
fn the_default_track_is_read_and_the_other_is_mentioned() {
    let bits = b"\xe1\x84\x62\x64\x81\x08";
    let tracks = [
        track(2, "A_AC3", b"\x88\x81\0"),
        track(1, "A_PCM/INT/LIT", bits),
    ];
    let blocks = [element(b"\xa3", b"\x82\0\0\0other"), block(0, &[192, 64])];
    read(live(&tracks.concat(), &blocks.concat()), &plain()).is(&[0.5, -0.5], &[Skipped]);
}

#[test]
fn zeros_at_the_end_are_passed_over() {
    let file = fixture("opus.webm");
    first([&file[..], &[0; 100]].concat()).is(&first(&file).samples, &[]);
}
