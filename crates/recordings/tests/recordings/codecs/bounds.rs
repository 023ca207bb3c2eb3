use std::io::Write;

use recordings::ErrorKind::{Limit, Malformed};
use recordings::Reader;
use recordings::WarningKind::{Damaged, Truncated};
use recordings::limits::MAX_PACKET_BYTES;

use super::{first, ogg, position, positions, webm};
use crate::outcome::{fixture, plain, refused};

/// What each sample in the fragments of the fixture holds: 80 frames.
const SAMPLE_BYTES: u32 = 160;

fn patched(name: &str, mark: &[u8], offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut file = fixture(name);
    let at = position(&file, mark) + offset;
    file[at..at + bytes.len()].copy_from_slice(bytes);
    file
}

#[test]
fn a_huge_packet_or_count_of_channels_is_refused() {
    let huge = webm::of_bytes(&webm::block(0, &vec![0; MAX_PACKET_BYTES]));
    refused(huge, &plain(), Limit, "a packet of");
    let mut pages = ogg::pages("stereo.opus");
    pages.truncate(2);
    for number in 2..70u32 {
        let mut page = [&pages[1][..26], &[255; 256], &[0; 255 * 255]].concat();
        page[5] = u8::from(number > 2);
        page[18..22].copy_from_slice(&number.to_le_bytes());
        pages.push(page);
    }
    refused(ogg::sealed(pages), &plain(), Limit, "a packet of");
    refused(
        patched("little.mov", b"fl32", 20, &[0xff; 2]),
        &plain(),
        Limit,
        "65535 channels",
    );
}

#[test]
fn false_sizes_take_no_memory() {
    let blocks = [
        &webm::block(0, &[192])[..],
        b"\xa3\x01\x7f\xff\xff\xff\xff\xff\xff\x81",
    ];
    first(webm::of_bytes(&blocks.concat())).is(&[0.5], &[Truncated]);
    first(patched("padded.caf", b"pakt", 12, &[0x7f; 8]))
        .is(&first(fixture("padded.caf")).samples, &[Damaged, Truncated]);
    first(patched("little.mov", b"stsc", 16, &[0xff; 4]))
        .is(&first(fixture("little.mov")).samples, &[Truncated]);
}

#[test]
fn an_index_cannot_list_the_same_bytes_for_ever() {
    let mut file = fixture("fragments.mov");
    let (start, len) = (position(&file, b"mdat"), file.len());
    for run in positions(&file, b"trun") {
        let fragment = positions(&file[..run], b"moof").pop().unwrap() - 4;
        file[run + 8..run + 12]
            .copy_from_slice(&((len - start) as u32 / SAMPLE_BYTES).to_be_bytes());
        file[run + 12..run + 16].copy_from_slice(&(start as i32 - fragment as i32).to_be_bytes());
    }
    refused(file, &plain(), Malformed, "lists more audio");
}

#[test]
#[ignore = "run under a memory cap by the next test"]
fn long_files_stream() {
    let mut fragments = fixture("fragments.mov");
    let starts = positions(&fragments, b"moof");
    let mut fragment = fragments[starts[0] - 4..starts[1] - 4].to_vec();
    fragments.truncate(starts[0] - 4);
    let (run, data) = (position(&fragment, b"trun"), position(&fragment, b"mdat"));
    fragment[run + 8..run + 12].copy_from_slice(&400u32.to_be_bytes());
    fragment[data - 4..data].copy_from_slice(&(8 + 400 * SAMPLE_BYTES).to_be_bytes());
    fragment.resize(data + 4 + 400 * SAMPLE_BYTES as usize, 0);
    // The first two are larger than the cap, and the last has many decoders to let go of.
    for (opening, part, parts, frames) in [
        (
            webm::of_bytes(&[]),
            webm::block(0, &[0; 1 << 16]),
            300,
            1 << 16,
        ),
        (fragments, fragment, 300, 400 * 80),
        (Vec::new(), fixture("nine.opus"), 40, 2401),
    ] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&opening).unwrap();
        (0..parts).for_each(|_| file.write_all(&part).unwrap());
        let mut reader = Reader::open(&file, &plain().channel("0")).unwrap();
        while reader.next_block().unwrap().is_some() {}
        assert_eq!(
            (reader.frames(), reader.warnings()),
            (Some(parts * frames), &[][..])
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_is_flat() {
    let script = r#"ulimit -d 16384 && exec "$0" --test-threads 1 --include-ignored long_files_stream false_sizes_take_no_memory"#;
    let output = std::process::Command::new("sh")
        .args(["-c", script])
        .arg(std::env::current_exe().unwrap())
        // Printing a backtrace under the cap would hang.
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && report.contains("2 passed"),
        "{report}"
    );
}
