use recordings::ErrorKind;
use recordings::WarningKind::{Assumed, Interpolated, Skipped, Truncated};

use crate::build::{chunk, extensible, format, riff, sized_chunk};
use crate::outcome::{plain, read, refused};

/// Multiples of 1/128, which every sample format holds exactly.
fn signal() -> Vec<f32> {
    (0..201)
        .map(|i| (i * 37 % 256 - 128) as f32 / 128.0)
        .collect()
}

fn integers(width: usize, bits: u32) -> Vec<u8> {
    signal()
        .iter()
        .flat_map(|x| (((x * 128.0) as i64) << (bits - 8)).to_le_bytes()[..width].to_vec())
        .collect()
}

fn mono16() -> Vec<u8> {
    format(1, 1, 2, 16)
}

#[test]
fn every_sample_format_gives_the_same_samples() {
    let bytes: Vec<u8> = signal().iter().map(|x| (x * 128.0 + 128.0) as u8).collect();
    let singles: Vec<u8> = signal().iter().flat_map(|x| x.to_le_bytes()).collect();
    let doubles: Vec<u8> = signal()
        .iter()
        .flat_map(|&x| f64::from(x).to_le_bytes())
        .collect();
    for (header, data) in [
        (format(1, 1, 1, 8), bytes),
        (mono16(), integers(2, 16)),
        (format(1, 1, 2, 12), integers(2, 16)),
        (format(1, 1, 0, 16), integers(2, 16)),
        (format(1, 1, 3, 20), integers(3, 24)),
        (format(1, 1, 3, 24), integers(3, 24)),
        (format(1, 1, 4, 32), integers(4, 32)),
        (format(1, 1, 8, 64), integers(8, 64)),
        (format(3, 1, 4, 32), singles.clone()),
        (format(3, 1, 8, 64), doubles),
        (extensible(1, 2, 0), integers(2, 16)),
        (extensible(3, 4, 32), singles),
    ] {
        read(riff(&[&header, &chunk(b"data", &data)]), &plain())
            .is(&signal(), &[])
            .at(8000.0);
    }
}

#[test]
fn the_data_tells_which_three_of_four_bytes_are_used() {
    let zero_padded: Vec<u8> = integers(3, 24)
        .chunks(3)
        .flat_map(|b| [b[0], b[1], b[2], 0])
        .collect();
    for header in [format(1, 1, 4, 24), extensible(1, 4, 24)] {
        for data in [&integers(4, 32), &zero_padded] {
            read(riff(&[&header, &chunk(b"data", data)]), &plain()).is(&signal(), &[]);
        }
        let fine = [-1i32, 3, 1 << 22].map(i32::to_le_bytes).concat();
        let step = 0.5f32.powi(23);
        read(riff(&[&header, &chunk(b"data", &fine)]), &plain()).is(&[-step, 3.0 * step, 0.5], &[]);
        let late_onset = [vec![0; 400_000], integers(4, 32)].concat();
        assert!(
            read(riff(&[&header, &chunk(b"data", &late_onset)]), &plain())
                .samples
                .ends_with(&signal())
        );
    }
    let either = chunk(b"data", &integers(4, 24));
    read(riff(&[&format(1, 1, 4, 24), &either]), &plain()).is(&signal(), &[]);
    let quiet: Vec<f32> = signal().iter().map(|x| x / 256.0).collect();
    read(riff(&[&extensible(1, 4, 24), &either]), &plain()).is(&quiet, &[Assumed]);
}

#[test]
fn extra_chunks_tags_and_padding_are_never_samples() {
    let data = chunk(b"data", &integers(2, 16));
    let id3v1 = [&b"TAG"[..], &[b'x'; 125]].concat();
    let id3v2 = b"ID3\x03\0\0\0\0\0\x04abcd";
    let (odd, unpadded) = (chunk(b"note", b"odd"), sized_chunk(b"note", 3, b"odd"));
    for file in [
        riff(&[&odd, &mono16(), &odd, &data, &odd]),
        riff(&[&unpadded, &mono16(), &unpadded, &data, &unpadded]),
        riff(&[&data, &mono16()]),
        riff(&[
            &mono16(),
            &sized_chunk(b"LIST", 2, b"INFO some data that is longer"),
            &data,
        ]),
        riff(&[&mono16(), &sized_chunk(b"LIST", 9999, b"INFO"), &data]),
        riff(&[
            &mono16(),
            &data,
            &sized_chunk(b"LIST", 9999, b"INFO and then a cut"),
        ]),
        riff(&[&mono16(), &data, &[0; 600]]),
        [&riff(&[&mono16(), &data]), &id3v1[..]].concat(),
        [&id3v2[..], &riff(&[&mono16(), &data]), id3v2].concat(),
    ] {
        read(file, &plain()).is(&signal(), &[]);
    }
    read(riff(&[&mono16(), &data]).repeat(2), &plain()).is(&signal(), &[Skipped]);
}

#[test]
fn wrong_sizes_lose_nothing() {
    let samples = integers(2, 16);
    for trailer in [Vec::new(), chunk(b"LIST", b"INFO")] {
        for (size, warnings) in [
            (u32::MAX, &[][..]),
            (0x7fff_f000, &[]),
            (0x8000_0000, &[]),
            (0, &[Truncated]),
            (100, &[Truncated]),
            (9000, &[Truncated]),
        ] {
            let mut file = riff(&[&mono16(), &sized_chunk(b"data", size, &samples), &trailer]);
            file[4..8].fill(0);
            read(file, &plain()).is(&signal(), warnings);
        }
    }
}

#[test]
fn a_cut_gives_the_whole_frames() {
    for size in [402, u32::MAX] {
        let file = riff(&[
            &mono16(),
            &sized_chunk(b"data", size, &integers(2, 16)[..301]),
        ]);
        read(file, &plain()).is(&signal()[..150], &[Truncated]);
    }
}

#[test]
fn rf64_takes_its_size_from_ds64() {
    let sizes = chunk(
        b"ds64",
        &[0, 402, 201, 0u64].map(u64::to_le_bytes).as_flattened()[..28],
    );
    let mut file = riff(&[
        &sizes,
        &mono16(),
        &sized_chunk(b"data", u32::MAX, &integers(2, 16)),
        &chunk(b"abcd", &[7; 20]),
    ]);
    file[..4].copy_from_slice(b"RF64");
    read(file, &plain()).is(&signal(), &[]);
}

#[test]
fn channels_are_averaged_or_picked() {
    let file = riff(&[
        &format(1, 3, 1, 8),
        &chunk(b"data", &[128, 160, 192, 0, 64, 128]),
    ]);
    assert_eq!(read(&file, &plain()).is(&[0.25, -0.5], &[]).channels, 3);
    read(&file, &plain().channel("2")).is(&[0.5, 0.0], &[]);
    refused(
        &file,
        &plain().channel("3"),
        ErrorKind::Channel,
        "`channel` setting takes 0 to 2",
    );
}

#[test]
fn floats_keep_their_size_and_lose_their_nans() {
    let data = chunk(
        b"data",
        &[100.0, f32::NAN, 300.0, -7.0]
            .map(f32::to_le_bytes)
            .concat(),
    );
    read(riff(&[&format(3, 1, 4, 32), &data]), &plain())
        .is(&[100.0, 200.0, 300.0, -7.0], &[Interpolated]);
}

#[test]
fn other_files_are_refused_by_name() {
    refused("", &plain(), ErrorKind::Empty, "empty");
    refused(
        riff(&[&mono16(), &chunk(b"data", &[]), &chunk(b"LIST", b"INFO")]),
        &plain(),
        ErrorKind::Empty,
        "no samples",
    );
    refused(
        riff(&[&format(1, 1, 8, 16), &chunk(b"data", &[1; 16])]),
        &plain(),
        ErrorKind::Malformed,
        "contradicts",
    );
    refused(
        riff(&[&format(0x31, 1, 65, 0), &chunk(b"data", &[1; 65])]),
        &plain(),
        ErrorKind::Unsupported,
        "ffmpeg",
    );
    refused(
        "<!DOCTYPE html>\n404\n",
        &plain(),
        ErrorKind::Unsupported,
        "web page",
    );
    refused(
        "version https://git-lfs.github.com/spec/v1\nsize 12\n",
        &plain(),
        ErrorKind::Unsupported,
        "git lfs pull",
    );
    refused(
        integers(2, 16),
        &plain(),
        ErrorKind::Unsupported,
        "known format",
    );
}
