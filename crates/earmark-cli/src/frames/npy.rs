//! NumPy's array format, version 1.0, for an array whose height is known only at the end.

use std::io::{self, Seek, Write};

/// The header always has this size, so that it can be rewritten in place.
const HEADER_BYTES: usize = 128;

pub fn write_header(out: &mut (impl Write + Seek), height: usize, width: usize) -> io::Result<()> {
    const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
    let text_bytes = HEADER_BYTES - MAGIC_AND_VERSION.len() - size_of::<u16>();
    let fields =
        format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({height}, {width}), }}");
    out.rewind()?;
    out.write_all(MAGIC_AND_VERSION)?;
    out.write_all(&(text_bytes as u16).to_le_bytes())?;
    writeln!(out, "{fields:<0$}", text_bytes - 1)
}

pub fn write_values(out: &mut impl Write, values: &[f32]) -> io::Result<()> {
    let bytes: Vec<[u8; 4]> = values.iter().map(|value| value.to_le_bytes()).collect();
    out.write_all(bytes.as_flattened())
}
