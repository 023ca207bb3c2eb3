//! Reading without a file, and each family of formats alone.

use std::io::Cursor;

use recordings::{DataSet, Entry, ErrorKind, ReadOptions, Reader, Samples, Signal};

use crate::mutations::originals;
use crate::outcome::{at_100_hz, fixture, plain, try_read};

#[test]
fn a_reader_and_each_family_give_what_a_file_does() {
    let options = at_100_hz().channel("0");
    let mut families = [0, 0];
    for bytes in originals() {
        let Ok(expected) = try_read(&bytes, &options) else {
            continue;
        };
        let mut cursor = Cursor::new([b"archive", &bytes[..]].concat());
        cursor.set_position(7);
        let mut reader = Reader::from_reader("member", cursor, &options).unwrap();
        assert_eq!(reader.read_to_end().unwrap(), expected.samples);

        let is_audio = reader.format().is_audio();
        let alone = match is_audio {
            true => audio_files::from_bytes("clip", bytes, &options),
            false => sensor_files::from_bytes("clip", bytes, &options),
        };
        assert_eq!(alone.unwrap().read_to_end().unwrap(), expected.samples);
        families[usize::from(is_audio)] += 1;
    }
    assert!(families.iter().all(|&count| count > 15), "{families:?}");
}

#[test]
fn a_family_refuses_the_files_of_the_other() {
    let errors = [
        audio_files::from_bytes("x", "t,x\n0,1\n1,2\n", &at_100_hz()),
        audio_files::from_bytes("x", fixture("plain.mat"), &at_100_hz()),
        sensor_files::from_bytes("x", fixture("stereo.flac"), &at_100_hz()),
    ];
    for error in errors.map(Result::unwrap_err) {
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().starts_with("x: is not "), "{error}");
    }
}

/// All that a caller sees of an entry.
fn seen(entry: &Entry, options: &ReadOptions) -> Result<String, String> {
    let mut reader = entry.open(options).map_err(|error| error.to_string())?;
    let (signal, length) = (Signal::from(&reader), reader.frames());
    let frames = reader.read_frames_to_end().unwrap();
    let kinds: Vec<_> = reader.warnings().iter().map(|one| one.kind()).collect();
    let is_audio = reader.format().is_audio();
    Ok(format!(
        "{signal:?} {length:?} {is_audio} {kinds:?} {frames:?}"
    ))
}

#[test]
fn samples_read_as_the_file_that_holds_them() {
    let mut frames: Vec<f32> = (0..30_000).map(|at| (at * 7 % 101) as f32).collect();
    frames[8192 * 3 - 1] = f32::NAN;
    let rows = frames.chunks(3).enumerate();
    let rows = rows.map(|(at, row)| format!("{},{},{},{}\n", at * 5, row[0], row[1], row[2]));
    let table = format!("t [ms],x,y,z\n{}", rows.collect::<String>());
    let axes = Samples::new(frames, Signal::named(200.0, ["x", "y", "z"])).unwrap();

    let flac = fixture("stereo.flac");
    let mut both = Reader::from_bytes("clip", flac.clone(), &plain().channel("all")).unwrap();
    let stereo = Samples::new(both.read_frames_to_end().unwrap(), Signal::from(&both));

    for (bytes, samples) in [(table.into_bytes(), axes), (flac, stereo.unwrap().audio())] {
        let file = Entry::from_bytes("clip", bytes);
        let memory = Entry::from_samples("clip", samples);
        assert!(file.is_in_memory() && memory == memory.clone());
        let typed = ["z,x", "1", "all", "right", "w"].map(|text| plain().channel(text));
        let others = [plain(), plain().all_signals(), at_100_hz().channel("0")];
        for options in typed.iter().chain(&others) {
            assert!(
                seen(&memory, options) == seen(&file, options),
                "{options:?}"
            );
        }
        let data = DataSet::new([memory]).unwrap().subset(|_| true).unwrap();
        assert!(data.entries()[0].open(&plain().channel("1")).is_ok());
    }
}

#[test]
fn samples_that_are_no_recording_are_refused() {
    let cases = [
        (0, 100.0, 1, ErrorKind::Empty),
        (4, 100.0, 0, ErrorKind::Empty),
        (4, 100.0, 3, ErrorKind::Malformed),
        (4, f64::NAN, 1, ErrorKind::Rate),
        (5000, 100.0, 5000, ErrorKind::Limit),
    ];
    for (count, rate, width, kind) in cases {
        let error = Samples::new(vec![0.0; count], Signal::new(rate, width)).unwrap_err();
        assert_eq!(error.kind(), kind);
    }
}
