//! Files from ffmpeg, against the signal that it was given.

use std::f64::consts::TAU;

use recordings::ErrorKind;
use recordings::WarningKind::{Damaged, Truncated};

use crate::outcome::{fixture, plain, read, refused};

const FRAMES: usize = 4001;
const STEREO: [&str; 4] = ["stereo.flac", "stereo.ogg", "stereo.mp3", "stereo.m4a"];

fn chirp(time: f64) -> f64 {
    0.4 * (TAU * (200.0 + 600.0 * time) * time).sin()
}

fn tone(time: f64) -> f64 {
    0.2 * (TAU * 700.0 * time).sin()
}

/// A shift of one sample gives over 0.07 for either signal.
fn rms_error(samples: &[f32], signal: impl Fn(f64) -> f64) -> f64 {
    let squares = samples
        .iter()
        .enumerate()
        .map(|(i, &x)| (f64::from(x) - signal(i as f64 / 8000.0)).powi(2));
    (squares.sum::<f64>() / samples.len() as f64).sqrt()
}

#[test]
fn encoder_delay_and_padding_are_removed() {
    for name in STEREO {
        let mixed = read(fixture(name), &plain());
        assert_eq!(
            (
                mixed.rate,
                mixed.channels,
                mixed.samples.len(),
                &mixed.warnings[..]
            ),
            (8000.0, 2, FRAMES, &[][..]),
            "{name}"
        );
        assert!(
            rms_error(&mixed.samples, |t| (chirp(t) + tone(t)) / 2.0) < 0.02,
            "{name}"
        );
        assert!(
            rms_error(
                &read(fixture(name), &plain().channel("right")).samples,
                tone
            ) < 0.02,
            "{name}"
        );
    }
}

#[test]
fn other_codings_give_the_signal() {
    for (name, frames, tolerance) in [
        ("alac.m4a", FRAMES, 2e-5),
        ("alac.caf", FRAMES, 2e-5),
        ("mono.aiff", FRAMES, 2e-5),
        ("mono.caf", FRAMES, 2e-5),
        ("mono.w64", 800, 1e-7),
        ("alaw.wav", FRAMES, 0.005),
        ("mulaw.au", FRAMES, 0.005),
        // ffmpeg counts the padding of the last block as samples.
        ("ima.wav", 4040, 0.03),
        ("ms.wav", 4500, 0.03),
    ] {
        let outcome = read(fixture(name), &plain());
        assert_eq!(
            (outcome.rate, outcome.samples.len(), &outcome.warnings[..]),
            (8000.0, frames, &[][..]),
            "{name}"
        );
        assert!(
            rms_error(&outcome.samples[..frames.min(FRAMES)], chirp) < tolerance,
            "{name}"
        );
    }
}

#[test]
fn streams_that_state_no_length_are_read_to_their_end() {
    for (name, delay) in [("bare.mp3", 1105), ("bare.aac", 1024)] {
        assert!(
            rms_error(
                &read(fixture(name), &plain()).samples[delay..][..FRAMES],
                chirp
            ) < 0.03,
            "{name}"
        );
    }
}

#[test]
fn apples_tag_states_delay_and_length() {
    let mut file = fixture("alac.m4a");
    let whole = read(&file, &plain()).samples;
    // The movie box ends this file, and its user data ends that.
    let boxed = |name: &[u8], content: &[u8]| {
        [&(content.len() as u32 + 8).to_be_bytes(), name, content].concat()
    };
    let value = b"\0\0\0\x01\0\0\0\0 00000000 00000040 00000001 0000000000000F00";
    let tag = boxed(
        b"----",
        &[
            boxed(b"mean", b"\0\0\0\0com.apple.iTunes"),
            boxed(b"name", b"\0\0\0\0iTunSMPB"),
            boxed(b"data", value),
        ]
        .concat(),
    );
    for name in [b"moov", b"udta", b"meta", b"ilst"] {
        let at = file.windows(4).rposition(|window| window == name).unwrap() - 4;
        let size = (file.len() - at + tag.len()) as u32;
        file[at..at + 4].copy_from_slice(&size.to_be_bytes());
    }
    read([file, tag].concat(), &plain()).is(&whole[0x40..][..0xf00], &[]);
}

#[test]
fn a_cut_gives_the_start_and_a_warning() {
    for name in STEREO.into_iter().chain([
        "bare.mp3",
        "bare.aac",
        "mono.aiff",
        "mono.caf",
        "mulaw.au",
        "ima.wav",
    ]) {
        let file = fixture(name);
        let cut = read(&file[..file.len() * 9 / 10], &plain());
        cut.is(
            &read(&file, &plain()).samples[..cut.samples.len()],
            &[Truncated],
        );
        assert!(cut.samples.len() > 1000, "{name}");
    }
    refused(
        &fixture("alac.m4a")[..2000],
        &plain(),
        ErrorKind::Malformed,
        "moov",
    );
}

#[test]
fn damage_is_reported() {
    // MP3 has no checksum, so its damage must be long enough to take in a header.
    for (name, tenths, len) in [
        ("stereo.flac", 5, 200),
        ("stereo.ogg", 8, 200),
        ("bare.mp3", 5, 600),
    ] {
        let mut file = fixture(name);
        let at = file.len() * tenths / 10;
        file[at..at + len].fill(0x55);
        assert_eq!(read(file, &plain()).warnings, [Damaged], "{name}");
    }
}

#[test]
fn joined_files_are_read_whole() {
    for name in ["stereo.ogg", "stereo.mp3"] {
        read(fixture(name).repeat(2), &plain())
            .is(&read(fixture(name), &plain()).samples.repeat(2), &[]);
    }
}

#[test]
fn a_file_reads_the_same_whatever_was_read_before() {
    let file = fixture("stereo.ogg");
    let first = std::thread::scope(|scope| scope.spawn(|| read(&file, &plain())).join().unwrap());
    read(&file[..file.len() * 9 / 10], &plain());
    read(&file, &plain()).is(&first.samples, &[]);
}
