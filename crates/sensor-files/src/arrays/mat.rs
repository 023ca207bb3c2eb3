//! MATLAB's level 5 files, which it writes for `-v6` and `-v7`.

use std::collections::hash_map::{Entry, HashMap};
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use decoding::WarningKind;
use decoding::input::{Endian, Input};
use decoding::source::Opened;
use decoding::warning::Warnings;
use flate2::bufread::ZlibDecoder;
use signals::{Error, ErrorKind, ReadOptions, Result};

use super::contents::Contents;
use super::mat_elements::{COMPRESSED, MATRIX, Walker};
use super::values::Values;
use super::{Signal, mat_73};
use crate::limits::{self, MAX_DECOMPRESSED_BYTES};

/// Where a variable lies in the file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variable {
    start: u64,
    len: u64,
    compressed: bool,
}

impl Variable {
    /// The variable's unpacked bytes, from `offset` on.
    fn read<'a>(
        self,
        mut input: impl Read + Seek + Send + 'a,
        offset: u64,
    ) -> Result<Box<dyn Read + Send + 'a>> {
        if !self.compressed {
            input.seek(SeekFrom::Start(self.start + offset))?;
            return Ok(Box::new(BufReader::new(
                input.take(self.len.saturating_sub(offset)),
            )));
        }
        input.seek(SeekFrom::Start(self.start))?;
        let mut unpacked = ZlibDecoder::new(BufReader::new(input.take(self.len)));
        io::copy(&mut (&mut unpacked).take(offset), &mut io::sink())?;
        Ok(Box::new(unpacked))
    }
}

pub(crate) fn open(
    mut input: Input,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let endian = match input.head().get(124..128) {
        Some(b"\0\x01IM") => Endian::Little,
        Some(b"\x01\0MI") => Endian::Big,
        Some(b"\0\x02IM" | b"\x02\0MI") => return mat_73::open(input, options, warnings),
        _ if input.head().starts_with(b"MATLAB 7.3") => {
            return mat_73::open(input, options, warnings);
        }
        _ => {
            return Err(Error::malformed(
                "the MATLAB header is damaged or cut short",
            ));
        }
    };
    let (contents, variables) = list(&mut input, endian, warnings)?;
    let (catalog, signals) = contents.into_catalog();
    let stream = |picked: &[usize]| {
        let picked = picked
            .iter()
            .map(|&index| (&signals[index], variables[index]));
        stream(&input, &picked.collect::<Vec<_>>())
    };
    catalog.open(stream, options, warnings)
}

fn stream(input: &Input, signals: &[(&Signal, Variable)]) -> Result<Values> {
    let (mut values, mut last) = (Values::default(), None);
    let mut unpacked: HashMap<Variable, Input> = HashMap::new();
    for &(signal, variable) in signals {
        let is_apart =
            |(other, own): &(&Signal, _)| *own == variable && other.start != signal.start;
        if last.replace((variable, signal.start)) == Some((variable, signal.start)) {
            values.add_interleaved(signal);
        } else if variable.compressed && signals.iter().any(is_apart) {
            // Unpacking up to each of many columns in turn would take quadratic time.
            let mut data = match unpacked.entry(variable) {
                Entry::Occupied(copy) => copy.get().clone(),
                Entry::Vacant(place) => {
                    let mut bytes = variable
                        .read(input.clone(), 0)?
                        .take(MAX_DECOMPRESSED_BYTES);
                    place.insert(Input::copy_of(&mut bytes)?).clone()
                }
            };
            data.narrow(signal.start, u64::MAX);
            values.add(signal, Box::new(data), false);
        } else {
            let data = variable.read(input.clone(), signal.start)?;
            values.add(signal, data, variable.compressed);
        }
    }
    Ok(values)
}

/// Everything in the file, and for each signal the variable that holds it.
fn list(
    input: &mut Input,
    endian: Endian,
    warnings: &mut Warnings,
) -> Result<(Contents, Vec<Variable>)> {
    let (mut contents, mut variables) = (Contents::default(), Vec::new());
    let (mut position, mut unpacked) = (128, 0);
    while let Some(tag) = input.array_at::<8>(position)? {
        let size = endian.uint(&tag[4..]);
        let variable = match endian.uint(&tag[..4]) {
            MATRIX => Variable {
                start: position,
                len: 8 + size,
                compressed: false,
            },
            COMPRESSED => Variable {
                start: position + 8,
                len: size,
                compressed: true,
            },
            0 if size == 0 => break,
            _ => {
                return Err(Error::malformed(format!(
                    "the MATLAB file is damaged at byte {position}"
                )));
            }
        };
        position += 8 + size;
        let cut = position > input.len();
        let mut bytes = variable.read(&mut *input, 0)?;
        let mut walker = Walker {
            input: &mut bytes,
            endian,
            position: 0,
            contents: &mut contents,
        };
        let walked = walker.array("", 0);
        unpacked += if variable.compressed {
            walker.position
        } else {
            0
        };
        if unpacked > 2 * MAX_DECOMPRESSED_BYTES {
            return Err(limits::exceeded(format!(
                "its structures unpack to more than the limit of {} bytes",
                2 * MAX_DECOMPRESSED_BYTES
            )));
        }
        match walked {
            Err(error)
                if !cut || error.kind() == ErrorKind::Limit || contents.signals.is_empty() =>
            {
                return Err(error);
            }
            _ => variables.resize(contents.signals.len(), variable),
        }
    }
    if position > input.len() {
        warnings.add(
            WarningKind::Truncated,
            "is cut short in its last variable, and others may be missing",
        );
    }
    Ok((contents, variables))
}
