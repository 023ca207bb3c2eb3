use std::io::Read;

use recordings::{RawFormat, RawStream, Reader, spreadsheet_safe, write_wav};

use crate::outcome::{plain, read_path};

#[test]
fn raw_samples_are_handed_on_as_they_arrive() {
    let arrivals = [0u8].chain(&[0x40, 0][..]).chain(&[0xc0, 0, 0x20, 7][..]);
    let mut stream = RawStream::new(arrivals, "s16le".parse().unwrap());
    assert_eq!(stream.next_block().unwrap().unwrap(), [0.5]);
    assert_eq!(stream.next_block().unwrap().unwrap(), [-0.5, 0.25]);
    assert_eq!(stream.next_block().unwrap(), None);
    assert_eq!(stream.leftover_bytes(), 1);
}

#[test]
fn a_raw_nan_is_refused_after_the_samples_before_it() {
    let bytes = [9.81, f32::NAN, 1.0].map(f32::to_le_bytes).concat();
    let mut stream = RawStream::new(&bytes[..], RawFormat::F32Le);
    assert_eq!(stream.next_block().unwrap().unwrap(), [9.81]);
    assert!(
        stream
            .next_block()
            .unwrap_err()
            .to_string()
            .contains("sample 1")
    );
}

#[test]
fn a_written_file_reads_back_on_another_thread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let samples = [0.1, -40.0, 1e-9];
    write_wav(&file, &samples, 22_050).unwrap();
    assert!(write_wav(&file, &[f32::NAN], 22_050).is_err());
    read_path(file.path(), &plain())
        .unwrap()
        .is(&samples, &[])
        .at(22_050.0);
    let mut reader = Reader::open(&file, &plain()).unwrap();
    assert_eq!(
        std::thread::spawn(move || reader.read_to_end().unwrap())
            .join()
            .unwrap(),
        samples
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_reads_like_a_file() {
    use std::io::Write;
    use std::os::fd::AsRawFd;

    let file = crate::outcome::fixture("alac.m4a");
    let (output, mut input) = std::io::pipe().unwrap();
    input.write_all(&file).unwrap();
    drop(input);
    let path = format!("/dev/fd/{}", output.as_raw_fd());
    read_path(path.as_ref(), &plain())
        .unwrap()
        .is(&crate::outcome::read(file, &plain()).samples, &[]);
}

#[test]
fn formulas_are_disarmed_and_other_text_is_kept() {
    for text in [
        "=1+1", "+A1", "-2+3", "@SUM(A1)", "  =1", "\tx", "＝1", "-inf",
    ] {
        assert_eq!(spreadsheet_safe(text), format!("'{text}"));
    }
    for text in ["", "rain", "a=b", "-12", "+1e3"] {
        assert_eq!(spreadsheet_safe(text), text);
    }
}
