//! `Stream`: piped WAV, raw frames and rows of numbers.

use std::io::{self, Read};

use proptest::prelude::*;
use recordings::WarningKind::{Assumed, Damaged, RateConflict, Truncated};
use recordings::{ErrorKind, RawFormat, ReadOptions, Stream, StreamOptions, Warning, WarningKind};

use crate::build::{chunk, extensible, format, riff, sized_chunk};
use crate::mutations::{edits, mutated, seeded};
use crate::outcome::{at_100_hz, fixture, plain, read};

/// Gives a few bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = buffer.len().min(self.1);
        self.0.read(&mut buffer[..count])
    }
}

fn drain(
    input: impl Read,
    options: &StreamOptions,
) -> recordings::Result<(Vec<f32>, Vec<Warning>)> {
    let (mut stream, mut frames) = (Stream::open(input, options)?, Vec::new());
    while let Some(block) = stream.next_frames()? {
        frames.extend_from_slice(block);
    }
    assert_eq!(frames.len() % stream.width(), 0);
    Ok((frames, stream.take_warnings()))
}

/// The frames and the warnings, which must not depend on how the bytes arrive.
#[track_caller]
fn heard(bytes: impl AsRef<[u8]>, options: &StreamOptions) -> (Vec<f32>, Vec<WarningKind>) {
    let (frames, warnings) = drain(bytes.as_ref(), options).unwrap();
    for step in [1, 7] {
        let slowly = drain(Trickle(bytes.as_ref(), step), options).unwrap();
        assert_eq!((&slowly.0, &slowly.1), (&frames, &warnings));
    }
    (frames, warnings.iter().map(Warning::kind).collect())
}

fn with(read: ReadOptions) -> StreamOptions {
    StreamOptions::new(read)
}

#[test]
fn a_piped_wav_gives_the_samples_of_the_file() {
    let data = chunk(
        b"data",
        &[0x12, 0x34, 0x56, 0x3c, 0x9a, 0x3c, 0xde, 0x3f].repeat(6),
    );
    let headers = [
        (1, 1, 1),
        (1, 2, 2),
        (1, 1, 3),
        (1, 3, 4),
        (3, 2, 4),
        (3, 1, 8),
        (6, 1, 1),
        (7, 2, 1),
    ];
    let mut headers = Vec::from(
        headers.map(|(coding, channels, width)| format(coding, channels, width, width * 8)),
    );
    headers.extend([extensible(1, 4, 24), format(1, 1, 4, 24)]);
    let mut files = vec![fixture("mono.w64")];
    files.extend(headers.iter().map(|header| {
        riff(&[
            &chunk(b"JUNK", b"odd"),
            header,
            &data,
            &chunk(b"LIST", b"tags"),
        ])
    }));
    for file in files {
        assert_eq!(
            heard(&file, &with(plain())),
            (read(&file, &plain()).samples, vec![])
        );
        let first = plain().channel("0");
        assert_eq!(
            heard(&file, &with(first.clone())).0,
            read(&file, &first).samples
        );
    }
}

#[test]
fn the_sizes_of_a_piped_wav_may_be_anything() {
    let wav = |size| {
        riff(&[
            &format(1, 1, 2, 16),
            &sized_chunk(b"data", size, &[0, 0x40].repeat(8)),
        ])
    };
    for (size, warnings) in [
        (0, &[][..]),
        (0x7fff_ffff, &[]),
        (u32::MAX, &[]),
        (4, &[Assumed]),
        (99, &[Truncated]),
    ] {
        assert_eq!(
            heard(wav(size), &with(plain())),
            (vec![0.5; 8], warnings.into())
        );
    }
    assert_eq!(
        heard(wav(16).repeat(2), &with(plain())),
        (vec![0.5; 16], vec![])
    );
    assert_eq!(heard(wav(16), &with(at_100_hz())).1, [RateConflict]);
}

#[test]
fn raw_frames_are_averaged_or_chosen_among() {
    let bytes = [0, 0x40, 0, 0x20, 0, 0xc0, 0, 0];
    let stereo = |read: ReadOptions| heard(bytes, &with(read).channels(2));
    assert_eq!(stereo(at_100_hz()), (vec![0.375, -0.25], vec![]));
    assert_eq!(
        stereo(at_100_hz().channel("right,left")).0,
        [0.25, 0.5, 0.0, -0.5]
    );
    assert_eq!(heard(bytes, &with(at_100_hz()).channels(3)).1, [Truncated]);
}

#[test]
fn what_a_stream_leaves_open_or_cannot_carry_is_an_error() {
    let kind = |bytes: &[u8], options| drain(bytes, &options).unwrap_err().kind();
    assert_eq!(kind(&[0; 64], with(plain())), ErrorKind::Rate);
    assert_eq!(
        kind(&[0; 64], with(at_100_hz()).channels(0)),
        ErrorKind::Limit
    );
    assert_eq!(kind(b"1,2\n3,4\n", with(at_100_hz())), ErrorKind::Channel);
    assert_eq!(
        kind(b"no sensor\nfound\n", with(at_100_hz())),
        ErrorKind::Malformed
    );
    let stopped = "1\n".repeat(9) + &"lost\n".repeat(500);
    assert_eq!(
        kind(stopped.as_bytes(), with(at_100_hz())),
        ErrorKind::Malformed
    );
    for name in ["stereo.flac", "stereo.m4a", "mono.aiff", "ima.wav"] {
        assert_eq!(
            kind(&fixture(name), with(at_100_hz())),
            ErrorKind::Unsupported
        );
    }
}

fn signal(sample: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let mut state = 1u64;
    let mut noise = move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    };
    (0..4000).map(|i| sample(i.into(), noise())).collect()
}

fn stored<const N: usize>(samples: &[f64], store: impl Fn(f64) -> [u8; N]) -> Vec<u8> {
    samples.iter().flat_map(|&sample| store(sample)).collect()
}

fn s16(sample: f64) -> [u8; 2] {
    ((sample * 32767.0) as i16).to_le_bytes()
}

#[test]
fn raw_bytes_of_another_format_get_a_warning_that_names_it() {
    let hum = signal(|i, noise| 0.2 * (i * 0.1).sin() + 0.01 * noise);
    let s32 = |x: f64| ((x * 2e9) as i32).to_le_bytes();
    let text = String::from_iter(hum.iter().map(|x| format!("{x:.3}\n")));
    let floats = stored(&hum, |x| (x as f32).to_le_bytes());
    for (bytes, remedy) in [
        ([vec![0; 9000], floats.clone()].concat(), "`format = f32le`"),
        (stored(&hum, f64::to_le_bytes), "`format = f64le`"),
        (
            stored(&hum, |x| [(128.0 + x * 127.0) as u8]),
            "`format = u8`",
        ),
        (
            stored(&hum, |x| [s32(x)[1], s32(x)[2], s32(x)[3]]),
            "`format = s24le`",
        ),
        (stored(&hum, s32), "`format = s32le`"),
        (stored(&hum, |x| [s16(x)[1], s16(x)[0]]), "swapped"),
        (text.into_bytes(), "`format = rows`"),
        (
            stored(&hum, |x| [s16(x)[0], s16(x)[1], s16(x)[0], s16(x)[1]]),
            "`channels = 2`",
        ),
        (
            stored(&hum, |x| [s16(x)[0], s16(x)[1], 0, 0]),
            "`channels = 2`",
        ),
        (
            stored(&signal(|i, noise| (i % 3.0) * 0.2 + 0.01 * noise), s16),
            "`channels = 3`",
        ),
    ] {
        let warnings = drain(&bytes[..], &with(at_100_hz()).format(RawFormat::S16Le))
            .unwrap()
            .1;
        assert!(
            warnings
                .iter()
                .any(|warning| warning.message().contains(remedy)),
            "{remedy}: {warnings:?}"
        );
    }
    let as_floats = with(at_100_hz()).format(RawFormat::F32Le);
    assert_eq!(heard(floats, &as_floats).1, []);
    let positive = stored(&signal(|i, _| 0.1 + 0.05 * (i * 0.1).sin()), s16);
    assert_eq!(heard(positive, &as_floats).1, [Assumed]);
}

#[test]
fn noise_tones_offsets_and_silence_raise_no_warning() {
    let mut signals = vec![
        signal(|_, noise| noise),
        signal(|_, _| 0.0),
        signal(|_, noise| 0.5 + 1e-3 * noise),
    ];
    let turns = [0.01, 0.5, 1.0, std::f64::consts::FRAC_PI_2, 2.0, 2.7];
    signals.extend(turns.map(|turn| signal(|i, noise| 0.9 * (i * turn).sin() + 0.02 * noise)));
    for samples in signals {
        assert_eq!(heard(stored(&samples, s16), &with(at_100_hz())).1, []);
    }
}

#[test]
fn every_way_of_printing_rows_gives_the_same_frames() {
    let values = |i: u32| [f64::from(i % 3) + 0.5, -f64::from(i % 4) - 0.25];
    let expected = Vec::from_iter((0..20).flat_map(values).map(|value| value as f32));
    for (above, row, warnings) in [
        ("", "X,Y\n", &[][..]),
        ("Sensor 6050 ready\r\n\r\nx, y\r\n", "X, Y,\r\n", &[]),
        ("# x\ty\n", "X\tY\r", &[]),
        ("", "  X   Y\n", &[]),
        ("", "x:X,y:Y\n", &[]),
        ("", "x: X y: Y\n", &[]),
        ("", "(X, Y)\n", &[]),
        ("", "10:00:00.123 -> X,Y\n", &[]),
        ("", "10:00:00.123,X,Y\n", &[]),
        ("x;time_ms;y\n", "X;T;Y\n", &[]),
        ("", "T,X,Y\n", &[Assumed]),
        (".25\n", "X,Y\n", &[Damaged]),
    ] {
        let mut text = above.to_owned();
        for (i, [x, y]) in (0..20).map(|i| (i, values(i).map(|value| value.to_string()))) {
            let mark = if row.contains(';') { "," } else { "." };
            let (x, y) = (x.replace('.', mark), y.replace('.', mark));
            text += &row
                .replace('X', &x)
                .replace('Y', &y)
                .replace('T', &(700 + 10 * i).to_string());
        }
        let outcome = heard(&text, &with(at_100_hz().all_signals()));
        assert_eq!(outcome, (expected.clone(), warnings.into()), "{text}");
        if text.contains('y') {
            assert_eq!(heard(&text, &with(at_100_hz().channel("y"))).0[1], -1.25);
        }
    }
}

#[test]
fn garbled_rows_are_skipped_with_few_warnings() {
    let garbled: [&[u8]; 5] = [
        b"1,2,1,2\n",
        b"1\n",
        b"1,\xff\x00\n",
        b"nan,2\n",
        b"1,1e99\n",
    ];
    let round = garbled.map(|row| [b"1,2\n1,2\n", row].concat()).concat();
    let (frames, warnings) =
        drain(&round.repeat(200)[..], &with(at_100_hz().all_signals())).unwrap();
    assert_eq!(frames, [1.0, 2.0].repeat(2000));
    assert!(
        warnings[0]
            .message()
            .starts_with("line 3: skipped \"1,2,1,2\"")
    );
    assert_eq!(warnings.len(), 9);
    assert_eq!(warnings[8].message(), "skipped 1000 garbled rows in all");
}

#[test]
fn what_has_arrived_is_handed_on_without_waiting_for_more() {
    struct Stalled;
    impl Read for Stalled {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }
    let samples = [0, 0x80].repeat(16);
    let wav = riff(&[&format(1, 1, 2, 16), &sized_chunk(b"data", 0, &samples)]);
    for arrived in [wav, samples, b"-1\r\n".repeat(16)] {
        let mut stream =
            Stream::open(arrived.as_slice().chain(Stalled), &with(at_100_hz())).unwrap();
        assert_eq!(stream.next_frames().unwrap().unwrap(), [-1.0; 16]);
    }
}

/// `bounds` runs this under a cap on memory, as it does the next.
#[test]
fn a_stream_allocates_nothing_by_its_length_or_its_header() {
    const LEN: u32 = 80 << 20;
    let zeros = || io::repeat(0).take(LEN.into());
    let start = riff(&[&sized_chunk(b"JUNK", LEN, b"")]);
    let header = [format(3, 1, 8, 64), sized_chunk(b"data", 0, b"")].concat();
    let input = start
        .as_slice()
        .chain(zeros())
        .chain(&header[..])
        .chain(zeros());
    let (mut stream, mut count) = (Stream::open(input, &with(plain())).unwrap(), 0);
    while let Some(block) = stream.next_block().unwrap() {
        count += block.len();
    }
    assert_eq!(count, LEN as usize / 8);
}

#[test]
fn an_endless_row_is_past_a_limit() {
    let options = with(at_100_hz()).format(recordings::StreamFormat::Rows);
    assert_eq!(
        drain(io::repeat(b'1'), &options).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn streams_never_panic(edits in edits(), cut in prop::option::of(any::<prop::sample::Index>()), step in 1..50usize) {
        let wav = riff(&[&format(3, 2, 4, 32), &chunk(b"data", &[9; 64]), &chunk(b"LIST", b"odd")]);
        for bytes in [wav.repeat(2), fixture("mono.w64")[..200].into(), "t;é\n1;x:2,5\n2;3\n3;\"4\"\n".repeat(3).into()] {
            match drain(Trickle(&mutated(bytes, &edits, cut), step), &with(at_100_hz().all_signals())) {
                Ok((frames, _)) => prop_assert!(frames.iter().all(|x| x.is_finite())),
                Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
            }
        }
    }
}
