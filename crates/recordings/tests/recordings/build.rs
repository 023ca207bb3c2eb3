//! Builds files byte by byte, so that they can be wrong in chosen ways.

use std::io::Write;

pub fn sized_chunk(id: &[u8; 4], size: u32, content: &[u8]) -> Vec<u8> {
    [id, &size.to_le_bytes()[..], content].concat()
}

pub fn chunk(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [
        sized_chunk(id, content.len() as u32, content),
        vec![0; content.len() % 2],
    ]
    .concat()
}

pub fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    let body = [b"WAVE", &chunks.concat()[..]].concat();
    sized_chunk(b"RIFF", body.len() as u32, &body)
}

/// A format chunk at 8000 Hz, with `width` bytes a sample.
pub fn format(coding: u16, channels: u16, width: u16, bits: u16) -> Vec<u8> {
    let block = channels.wrapping_mul(width);
    let fields: [&[u8]; 6] = [
        &coding.to_le_bytes(),
        &channels.to_le_bytes(),
        &8000u32.to_le_bytes(),
        &(8000 * u32::from(block)).to_le_bytes(),
        &block.to_le_bytes(),
        &bits.to_le_bytes(),
    ];
    chunk(b"fmt ", &fields.concat())
}

pub fn extensible(coding: u16, width: u16, valid_bits: u16) -> Vec<u8> {
    let guid = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    let basic = format(0xfffe, 1, width, width * 8);
    chunk(
        b"fmt ",
        &[
            &basic[8..],
            &[22, 0],
            &valid_bits.to_le_bytes(),
            &[4, 0, 0, 0],
            &coding.to_le_bytes(),
            guid,
        ]
        .concat(),
    )
}

pub fn npy(description: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{description}', 'fortran_order': False, 'shape': {shape}, }}\n");
    [
        b"\x93NUMPY\x01\0",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

/// A big-endian MATLAB file with a compressed vector `x` of class double, stored as 16-bit integers.
pub fn mat(stated_len: u32, data: &[u8]) -> Vec<u8> {
    let name = u32::from_be_bytes(*b"x\0\0\0");
    let words = [
        14,
        48 + stated_len * 2,
        6,
        8,
        6,
        0,
        5,
        8,
        stated_len,
        1,
        0x1_0001,
        name,
        3,
        stated_len * 2,
    ];
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer
        .write_all(&[words.map(u32::to_be_bytes).as_flattened(), data].concat())
        .unwrap();
    let packed = packer.finish().unwrap();
    [
        format!("{:124}", "MATLAB 5.0 MAT-file").as_bytes(),
        b"\x01\0MI\0\0\0\x0f",
        &(packed.len() as u32).to_be_bytes(),
        &packed,
    ]
    .concat()
}
