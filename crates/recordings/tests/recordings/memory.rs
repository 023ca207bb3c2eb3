//! Reading without a file, and each family of formats alone.

use std::io::Cursor;

use recordings::{ErrorKind, Reader};

use crate::mutations::originals;
use crate::outcome::{at_100_hz, fixture, try_read};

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
