use recordings::ErrorKind::{Limit, Malformed, Rate};
use recordings::WarningKind::Truncated;
use recordings::limits::{MAX_CHANNELS, MAX_HEADER_BYTES, MAX_LINE_BYTES};

use crate::build::{chunk, format, mat, npy, riff, sized_chunk};
use crate::instruments::{segment, tdms};
use crate::outcome::{at_100_hz, fixture, plain, read, refused};

fn replaced(mut file: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = file.windows(old.len()).position(|bytes| bytes == old);
    file[at.unwrap()..][..new.len()].copy_from_slice(new);
    file
}

/// A MATLAB v7.3 file whose 3 by 30 matrix claims rows of `len` values.
fn with_long_rows(len: u64) -> Vec<u8> {
    let shape = |len: u64| [3, len].map(u64::to_le_bytes).concat();
    replaced(fixture("chunked.mat"), &shape(30), &shape(len))
}

#[test]
fn input_past_a_limit_is_refused() {
    refused(
        riff(&[&format(1, 65_535, 1, 8), &chunk(b"data", &[0; 8])]),
        &plain(),
        Limit,
        "65535 channels",
    );
    let mut fast = riff(&[&format(1, 1, 1, 8), &chunk(b"data", &[0; 8])]);
    fast[24..28].fill(0xff);
    refused(fast, &plain(), Rate, "4294967295 Hz");
    refused("1\n2\n", &plain().rate(f64::NAN), Rate, "NaN Hz");
    refused(
        riff(&[&format(0x11, 1, 65_000, 4), &chunk(b"data", &[0; 8])]),
        &plain(),
        Limit,
        "a frame of",
    );
    refused(
        "1".repeat(MAX_LINE_BYTES + 1),
        &at_100_hz(),
        Limit,
        "line 1: the line is longer",
    );
    refused(
        ("1;".repeat(MAX_CHANNELS + 1) + "\n").repeat(2),
        &at_100_hz(),
        Limit,
        "columns",
    );
    refused(
        npy("<f8", "(9999999999, 99999)", &[0; 8]),
        &at_100_hz(),
        Limit,
        "channels",
    );
    refused(
        b"\x93NUMPY\x02\0\xff\xff\xff\xff{}",
        &at_100_hz(),
        Limit,
        "header",
    );
    refused(
        mat(2_000_000_000, &[0; 1 << 16]),
        &at_100_hz(),
        Limit,
        "a variable of",
    );
    let mut long_header = tdms(0);
    long_header[12..28].copy_from_slice(
        &[MAX_HEADER_BYTES as u64 + 1; 2]
            .map(u64::to_le_bytes)
            .concat(),
    );
    long_header.resize(MAX_HEADER_BYTES + 29, 0);
    refused(long_header, &plain(), Limit, "a segment's header");
    let rows = plain().channel("rows:0");
    let huge_chunks = replaced(
        fixture("chunked.mat"),
        b"\x02\0\0\0\x10\0\0\0\x04",
        b"\x02\0\0\0\x10\0\0\x01",
    );
    refused(huge_chunks, &rows, Limit, "a chunk of");
    refused(
        with_long_rows(1 << 40),
        &rows.rate(50.0),
        Limit,
        "a signal of",
    );
}

#[test]
fn a_stated_length_allocates_nothing() {
    read(npy("|u1", "(9000000000000000000,)", &[1, 2]), &at_100_hz()).is(&[1.0, 2.0], &[Truncated]);
    read(mat(1_000_000_000, &[0, 1]), &at_100_hz()).is(&[1.0], &[Truncated]);
    read(
        riff(&[
            &format(1, 1, 1, 8),
            &sized_chunk(b"data", 0xf000_0000, &[192]),
        ]),
        &plain(),
    )
    .is(&[0.5], &[Truncated]);
    refused(
        with_long_rows(1 << 28),
        &at_100_hz().channel("rows:0"),
        Malformed,
        "missing",
    );
    let mut endless = segment(6, 1 << 40, &[1, 2]);
    endless[12..20].fill(0xff);
    read(endless, &plain()).is(&[1.0, 2.0], &[Truncated]);
    let mut flac = fixture("stereo.flac");
    flac[22..26].fill(0xff);
    read(flac, &plain()).is(
        &read(fixture("stereo.flac"), &plain()).samples,
        &[Truncated],
    );
}

#[cfg(target_os = "linux")]
#[test]
fn hostile_headers_fit_under_a_memory_cap() {
    let script = r#"ulimit -d 65536 && exec "$0" --test-threads 1 past_a_limit allocates_nothing never_panic"#;
    let output = std::process::Command::new("sh")
        .args(["-c", script])
        .arg(std::env::current_exe().unwrap())
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && !report.contains(" 0 passed"),
        "{report}"
    );
}
