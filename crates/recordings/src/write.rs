use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::{Error, Result, limits};

/// Writes mono samples as a 32-bit float WAV file, so that every value reads back unchanged.
///
/// An existing file is replaced.
///
/// # Errors
///
/// The rate is out of range, a sample is not finite, the samples pass WAV's 4 GiB, or the file
/// cannot be written. In the first three cases the file is not touched.
pub fn write_wav(path: impl AsRef<Path>, samples: &[f32], rate: u32) -> Result<()> {
    let path = path.as_ref();
    write(path, samples, rate).map_err(|error| error.in_file(path))
}

fn write(path: &Path, samples: &[f32], rate: u32) -> Result<()> {
    const HEADER_AFTER_SIZE: u32 = 50;
    limits::check_rate(rate.into())?;
    if let Some(index) = samples.iter().position(|x| !x.is_finite()) {
        return Err(Error::malformed(format!(
            "sample {index} is NaN or infinite"
        )));
    }
    let size = u32::try_from(size_of_val(samples))
        .ok()
        .filter(|size| *size <= u32::MAX - HEADER_AFTER_SIZE)
        .ok_or_else(|| limits::exceeded("the samples pass the 4 GiB that WAV can hold".into()))?;
    let mut file = BufWriter::new(File::create(path)?);
    let header: [&[u8]; 10] = [
        b"RIFF",
        &(HEADER_AFTER_SIZE + size).to_le_bytes(),
        b"WAVEfmt \x12\0\0\0\x03\0\x01\0", // 18 bytes: floats, one channel
        &rate.to_le_bytes(),
        &(rate * 4).to_le_bytes(),
        b"\x04\0\x20\0\0\0", // 4 bytes a frame, 32 bits, no extension
        b"fact\x04\0\0\0",
        &(size / 4).to_le_bytes(),
        b"data",
        &size.to_le_bytes(),
    ];
    file.write_all(&header.concat())?;
    for sample in samples {
        file.write_all(&sample.to_le_bytes())?;
    }
    Ok(file.flush()?)
}
