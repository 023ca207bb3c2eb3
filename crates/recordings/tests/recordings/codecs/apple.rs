//! QuickTime, CAF and AIFF.

use recordings::ErrorKind::Malformed;
use recordings::WarningKind::Truncated;

use super::{PRE_SKIP, SIXTEEN_BITS, first, holds_tones, position};
use crate::outcome::{fixture, plain, refused};

#[test]
fn uncompressed_quicktime_gives_the_signal() {
    holds_tones("big.mov", 3, 8000.0, 201, 2e-7);
    holds_tones("little.mov", 1, 8000.0, 201, 1e-7);
    holds_tones("fast.mov", 2, 96000.0, 201, SIXTEEN_BITS);
    holds_tones("fragments.mov", 1, 8000.0, 301, SIXTEEN_BITS);
}

#[test]
fn old_quicktime_has_no_file_type() {
    let mut file = fixture("big.mov");
    file[4..8].copy_from_slice(b"free");
    first(file).is(&first(fixture("big.mov")).samples, &[]);
}

#[test]
fn an_edit_list_trims_uncompressed_audio() {
    let mut file = fixture("little.mov");
    let entry = position(&file, b"elst") + 12;
    // 10 ms from the fifth sample.
    file[entry..entry + 8].copy_from_slice(&[0, 0, 0, 10, 0, 0, 0, 4]);
    first(file).is(&first(fixture("little.mov")).samples[4..84], &[]);
}

#[test]
fn the_mpeg_4_form_states_its_width_and_order_in_a_box() {
    let mut file = fixture("little.mov");
    let (entry, inner) = (position(&file, b"fl32"), position(&file, b"wave"));
    file[entry..entry + 4].copy_from_slice(b"fpcm");
    file[inner..inner + 10].copy_from_slice(b"pcmC\0\0\0\0\x01\x20");
    first(file).is(&first(fixture("little.mov")).samples, &[]);
}

#[test]
fn a_fine_time_scale_is_not_the_rate() {
    let mut file = fixture("little.mov");
    let (scale, ticks) = (position(&file, b"mdhd") + 16, position(&file, b"stts") + 16);
    file[scale..scale + 4].copy_from_slice(&96_000u32.to_be_bytes());
    first(&file).at(96_000.0);
    file[ticks + 3] = 12;
    first(&file)
        .is(&first(fixture("little.mov")).samples, &[])
        .at(8000.0);
}

#[test]
fn a_packet_table_may_be_padded() {
    holds_tones("padded.caf", 1, 8000.0, 1001, SIXTEEN_BITS);
}

#[test]
fn a_packet_table_states_delay_and_length() {
    let mut file = fixture("opus.caf");
    let frames = position(&file, b"pakt") + 20;
    file[frames..frames + 8].copy_from_slice(&2401u64.to_be_bytes());
    file[frames + 8..frames + 12].copy_from_slice(&(PRE_SKIP as u32).to_be_bytes());
    first(file).is(&first(fixture("opus.mp4")).samples, &[]);
}

#[test]
fn cut_caf_is_read_if_its_table_came_first() {
    let file = fixture("opus.caf");
    let (data, table) = (position(&file, b"data"), position(&file, b"pakt"));
    let cut = [&file[..data], &file[table..], &file[data..table - 1]].concat();
    first(cut).is(&first(&file).samples[..1920], &[Truncated]);
    refused(&file[..table], &plain(), Malformed, "packet table");
}

#[test]
fn aac_in_caf_is_that_of_its_frames() {
    let chunk =
        |id: &[u8], content: &[u8]| [id, &(content.len() as u64).to_be_bytes(), content].concat();
    let frames = super::he_aac::frames();
    let fields = [0u32, 0, 1024, 1, 0].map(u32::to_be_bytes);
    let description = [&8000f64.to_be_bytes(), &b"aac "[..], fields.as_flattened()].concat();
    let cookie = [
        &b"\x03\x80\x80\x80\x19\0\0\0\x04\x11\x40\x14"[..],
        &[0; 11],
        b"\x05\x02\x15\x88\x06\x01\x02",
    ]
    .concat();
    let mut table = [frames.len() as u64, 4001, 1024 << 32]
        .map(u64::to_be_bytes)
        .concat();
    table.extend(
        frames
            .iter()
            .flat_map(|frame| [0x80 | (frame.len() >> 7) as u8, frame.len() as u8 & 0x7f]),
    );
    let file = [
        b"caff\0\x01\0\0".to_vec(),
        chunk(b"desc", &description),
        chunk(b"kuki", &cookie),
        chunk(b"pakt", &table),
        chunk(b"data", &[vec![0; 4], frames.concat()].concat()),
    ];
    first(file.concat()).is(&first(fixture("bare.aac")).samples[1024..][..4001], &[]);
}

#[test]
fn the_common_chunk_may_end_an_aiff_file() {
    let file = fixture("mono.aiff");
    let (common, sound) = (position(&file, b"COMM"), position(&file, b"SSND"));
    let moved = [&file[..common], &file[sound..], &file[common..sound]].concat();
    first(&moved).is(&first(&file).samples, &[]);
    refused(&moved[..moved.len() - 1], &plain(), Malformed, "COMM");
}
