//! Writing rows of features to a file, in memory that does not grow with their number.

mod npy;
mod spool;

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};
use reports::picture::Picture;

use crate::output_file::{OutputFile, cannot_write};
pub use spool::Spool;

enum Format {
    Npy,
    Csv,
    Png(Picture),
}

pub struct FrameFile {
    file: OutputFile,
    format: Format,
    width: usize,
    frames: usize,
}

impl FrameFile {
    pub fn create(path: &Path, width: usize) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let mut file = OutputFile::create(path)?;
        let format = match extension.to_str() {
            Some("") if !file.is_plain() => Format::Csv,
            Some("npy") => Format::Npy,
            Some("csv") => Format::Csv,
            Some("png") => Format::Png(Picture::new(width)),
            _ => bail!(
                "{}: its name must end in .npy, .csv or .png",
                cannot_write(path)
            ),
        };
        if let Format::Npy = format {
            npy::write_header(&mut file.writer, 0, width).with_context(|| cannot_write(path))?;
        }
        Ok(Self {
            file,
            format,
            width,
            frames: 0,
        })
    }

    /// Appends rows, which lie one after another in `values`.
    pub fn push(&mut self, values: &[f32]) -> Result<()> {
        self.frames += values.len() / self.width;
        let mut rows = values.chunks(self.width);
        let written = match &mut self.format {
            Format::Npy => npy::write_values(&mut self.file.writer, values),
            Format::Csv => rows.try_for_each(|row| write_csv_row(&mut self.file.writer, row)),
            Format::Png(picture) => {
                rows.for_each(|row| picture.push(row));
                Ok(())
            }
        };
        written.with_context(|| cannot_write(self.file.path()))
    }

    /// Completes the file, and gives its numbers of rows and columns.
    pub fn finish(mut self) -> Result<(usize, usize)> {
        let written = match self.format {
            Format::Npy => npy::write_header(&mut self.file.writer, self.frames, self.width),
            Format::Csv => Ok(()),
            Format::Png(picture) => picture.write(&mut self.file.writer),
        };
        written.with_context(|| cannot_write(self.file.path()))?;
        self.file.keep()?;
        Ok((self.frames, self.width))
    }
}

fn write_csv_row(out: &mut impl Write, row: &[f32]) -> io::Result<()> {
    for (column, value) in row.iter().enumerate() {
        write!(
            out,
            "{value}{}",
            if column + 1 < row.len() { ',' } else { '\n' }
        )?;
    }
    Ok(())
}
