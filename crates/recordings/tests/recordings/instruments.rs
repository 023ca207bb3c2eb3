//! MATLAB v7.3 and TDMS files.

use recordings::ErrorKind::{Channel, Malformed, Rate};
use recordings::WarningKind::{Assumed, Truncated};

use crate::channels::apart;
use crate::outcome::{at_100_hz, fixture, plain, read, refused};

const RAMP: [f32; 8] = [-2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5, 4.5];

#[test]
fn matlab_v73_gives_structures_cells_and_complex_parts() {
    let file = fixture("v73.mat");
    let listed = r#"0 "c:0", 1 "c:1", 2 "run.xy:0", 3 "run.xy:1", 4 "z.real", 5 "z.imag""#;
    refused(&file, &plain(), Channel, listed);
    read(&file, &plain().channel("xy:1"))
        .is(&RAMP, &[])
        .at(12_000.0);
    for channel in ["c:1", "imag"] {
        read(&file, &at_100_hz().channel(channel))
            .is(&RAMP, &[])
            .at(100.0);
        refused(&file, &plain().channel(channel), Rate, "no variable");
    }
    refused(&file, &at_100_hz().channel("all"), Channel, "differ");
}

#[test]
fn matlab_v73_chunks_are_put_together_whichever_way_they_lie() {
    for name in ["chunked.mat", "chunked_links.mat"] {
        let (names, frames) = apart(fixture(name), &plain().all_signals());
        assert_eq!(
            names,
            ["rows:0", "rows:1", "rows:2", "tall:0", "tall:1", "tall:2"]
        );
        let expected: Vec<f32> = (0..180).map(|i| (i % 3 * 30 + i / 6) as f32).collect();
        assert_eq!(frames, expected);
        let last: Vec<f32> = (60..90).map(|i| i as f32).collect();
        read(fixture(name), &plain().channel("tall:2"))
            .is(&last, &[])
            .at(50.0);
        let mut damaged = fixture(name);
        let deflated = damaged.windows(2).rposition(|start| start == b"\x78\x5e");
        damaged[deflated.unwrap() + 3] ^= 1;
        refused(damaged, &plain().all_signals(), Malformed, "checksum");
    }
}

#[test]
fn tdms_channels_are_joined_scaled_and_timed() {
    let file = fixture("segments.tdms");
    refused(
        &file,
        &plain(),
        Channel,
        r#"0 "rig/ai0", 1 "strain", 2 "slow/ai0""#,
    );
    for (channel, rate) in [
        ("rig/ai0", 25_600.0),
        ("strain", 25_600.0),
        ("slow/ai0", 50.0),
    ] {
        read(&file, &plain().channel(channel))
            .is(&RAMP, &[])
            .at(rate);
    }
    assert_eq!(
        apart(&file, &plain().channel("1,0")).1,
        RAMP.map(|x| [x; 2]).concat()
    );
    refused(&file, &plain().channel("all"), Channel, "differ");
    let mut unknown = file.clone();
    let kind = file
        .windows(10)
        .rposition(|text| text == b"\x06\0\0\0Linear")
        .unwrap();
    unknown[kind + 4..][..6].copy_from_slice(b"Strain");
    let outcome = read(unknown, &plain().channel("strain"));
    outcome.is(&RAMP.map(|x| (x + 2.5) * 100.0), &[Assumed]);
}

const METADATA: u32 = 2 | 4;
const DATA: u32 = 8;
const INTERLEAVED: u32 = 32;
const BIG_ENDIAN: u32 = 64;
const DAQMX: u32 = 128;

/// A segment of two channels of 16-bit `values`, with `count` of each in a chunk, at 4 Hz.
pub fn segment(flags: u32, count: u64, values: &[i16]) -> Vec<u8> {
    let number = |value: u64, width: usize| match flags & BIG_ENDIAN {
        0 => value.to_le_bytes()[..width].to_vec(),
        _ => value.to_be_bytes()[8 - width..].to_vec(),
    };
    let words = |words: &[u64]| {
        words
            .iter()
            .flat_map(|&word| number(word, 4))
            .collect::<Vec<_>>()
    };
    let string = |text: &str| [words(&[text.len() as u64]), text.into()].concat();
    let channel = |index: u64| {
        let (opening, scaler) = match flags & DAQMX {
            0 => (words(&[20, 2, 1]), Vec::new()),
            _ => (
                words(&[0x1269, 0xffff_ffff, 1]),
                words(&[1, 3, 0, 2 * index, 0, 0, 1, 4]),
            ),
        };
        let step = [
            words(&[1]),
            string("wf_increment"),
            words(&[10]),
            number(0.25_f64.to_bits(), 8),
        ];
        [
            string(&format!("/'g'/'ai{index}'")),
            opening,
            number(count, 8),
            scaler,
            step.concat(),
        ]
        .concat()
    };
    let metadata = match flags & METADATA {
        0 => Vec::new(),
        _ => [words(&[2]), channel(0), channel(1)].concat(),
    };
    let data: Vec<u8> = values.iter().flat_map(|&x| number(x as u64, 2)).collect();
    let lengths = [metadata.len() + data.len(), metadata.len()].map(|len| number(len as u64, 8));
    let opening = [*b"TDSm", (flags | DATA).to_le_bytes()].concat();
    [opening, words(&[4713]), lengths.concat(), metadata, data].concat()
}

/// Six frames, in a segment of two chunks and one that has no header of its own.
pub fn tdms(flags: u32) -> Vec<u8> {
    let values = match flags & (INTERLEAVED | DAQMX) {
        0 => [1, 2, -1, -2, 3, 4, -3, -4, 5, 6, -5, -6],
        _ => [1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6],
    };
    [
        segment(flags | METADATA, 2, &values[..8]),
        segment(flags, 2, &values[8..]),
    ]
    .concat()
}

pub const TDMS_LAYOUTS: [u32; 4] = [0, INTERLEAVED, BIG_ENDIAN, DAQMX];

#[test]
fn every_tdms_layout_gives_the_same_frames() {
    let frames = [1, 2, 3, 4, 5, 6].map(|x| [x as f32, -x as f32]).concat();
    for flags in TDMS_LAYOUTS {
        let file = tdms(flags);
        assert_eq!(apart(&file, &plain().all_signals()).1, frames, "{flags}");
        let cut = &file[..file.len() - 1];
        assert_eq!(apart(cut, &plain().all_signals()).1, frames[..10]);
        let outcome = read(cut, &plain().channel("ai1"));
        outcome
            .is(&[-1.0, -2.0, -3.0, -4.0, -5.0], &[Truncated])
            .at(4.0);
    }
}

#[test]
fn a_long_tdms_segment_that_was_never_closed_is_read() {
    let values: Vec<i16> = (0..600_000).map(|i| (i % 30_011) as i16).collect();
    for (flags, count) in [(0, 100_000), (0, 3), (INTERLEAVED, 1)] {
        let mut file = segment(flags | METADATA, count as u64, &values);
        file[12..20].fill(0xff);
        let second = values.chunks(count).skip(1).step_by(2).flatten();
        let expected: Vec<f32> = second.map(|&x| x.into()).collect();
        let outcome = read(file, &plain().channel("ai1"));
        assert!(outcome.samples == expected && outcome.warnings == [Truncated]);
    }
}
