//! Puts the rows or columns of a matrix together from its chunks, one chunk at a time.

use std::io::Read;

use decoding::input::Input;
use flate2::bufread::ZlibDecoder;
use signals::{Error, Result};

use super::dataset::{Filter, product};
use super::{Dataset, File, Storage, WORD};
use crate::arrays::fields::{Fields, damaged};
use crate::arrays::scratch::Scratch;
use crate::limits::{self, MAX_CHUNK_BYTES, MAX_DECOMPRESSED_BYTES};

impl File {
    /// The elements of each of the sorted `series` along the longest axis, if the dataset is in chunks.
    pub fn gather_chunks(&mut self, dataset: &Dataset, series: &[u64]) -> Result<Vec<Input>> {
        let Storage::Chunked {
            tree,
            shape,
            filters,
        } = &dataset.storage
        else {
            return Ok(Vec::new());
        };
        let (axes, size) = (0..shape.len(), dataset.element_bytes);
        let time = axes
            .clone()
            .max_by_key(|&axis| dataset.shape[axis])
            .unwrap_or(0);
        let across = axes
            .clone()
            .find(|&axis| axis != time && dataset.shape[axis] > 1);
        let run_bytes = dataset.shape[time].saturating_mul(size as u64);
        let chunk_bytes = product(shape).saturating_mul(size as u64);
        check_size("a signal", run_bytes, MAX_DECOMPRESSED_BYTES)?;
        check_size("a chunk", chunk_bytes, MAX_CHUNK_BYTES as u64)?;
        let stride = |axis: usize| product(&shape[axis + 1..]) as usize * size;

        let mut scratch = Scratch::new(series.iter().map(|_| run_bytes));
        let (mut unread_bytes, mut piece) = (self.input.len(), Vec::new());
        let key_bytes = 8 + WORD * (shape.len() as u64 + 1);
        self.renew_budget();
        self.walk_tree((*tree, u64::MAX), key_bytes, &mut |file, key, address| {
            let mut key = Fields::little(key);
            let (stored, skipped) = (key.uint(4)?, key.uint(4)?);
            let origin: Vec<u64> = axes
                .clone()
                .map(|_| key.uint(WORD))
                .collect::<Result<_>>()?;
            let (first, width) = across.map_or((0, 1), |axis| (origin[axis], shape[axis]));
            let from = series.partition_point(|&own| own < first);
            let to = series.partition_point(|&own| own < first.saturating_add(width));
            let count = dataset.shape[time]
                .saturating_sub(origin[time])
                .min(shape[time]);
            if from == to || count == 0 {
                return Ok(());
            }
            // Chunks do not overlap, so together they are no larger than the file.
            let left = unread_bytes
                .checked_sub(stored)
                .filter(|_| stored <= 2 * chunk_bytes + 1024);
            unread_bytes = left.ok_or_else(damaged)?;
            let stored = file.input.bytes_at(address, stored as usize)?;
            let chunk = unpack(stored, filters, skipped, size, chunk_bytes)?;
            for (run, own) in series.iter().enumerate().take(to).skip(from) {
                fill_to(&mut scratch, run, origin[time] * size as u64, dataset)?;
                let start = across.map_or(0, |axis| (own - first) as usize * stride(axis));
                piece.clear();
                if stride(time) == size {
                    piece.extend_from_slice(&chunk[start..][..count as usize * size]);
                } else {
                    for step in chunk[start..].chunks(stride(time)).take(count as usize) {
                        piece.extend_from_slice(&step[..size]);
                    }
                }
                scratch.push(run, &piece)?;
            }
            Ok(())
        })?;
        for run in 0..series.len() {
            fill_to(&mut scratch, run, run_bytes, dataset)?;
        }
        scratch.finish()
    }
}

/// Fills a run up to `len` bytes, where chunks were never written. A very long hole is damage.
fn fill_to(scratch: &mut Scratch, run: usize, len: u64, dataset: &Dataset) -> Result<()> {
    let hole = len
        .checked_sub(scratch.len(run))
        .filter(|&hole| hole <= MAX_CHUNK_BYTES as u64);
    let hole = hole.ok_or_else(incomplete)? as usize;
    match dataset.fill.len() == dataset.element_bytes {
        true => scratch.push(run, &dataset.fill.repeat(hole / dataset.element_bytes)),
        false => scratch.push(run, &vec![0; hole]),
    }
}

fn check_size(what: &str, bytes: u64, limit: u64) -> Result<()> {
    match bytes > limit {
        true => Err(limits::exceeded(format!(
            "{what} of {bytes} bytes is more than the limit of {limit}"
        ))),
        false => Ok(()),
    }
}

fn incomplete() -> Error {
    Error::malformed(
        "parts of a variable are missing: the file is damaged, or they were never written",
    )
}

/// Undoes the filters, but for those whose bit is set in `skipped`. The result has `len` bytes.
fn unpack(
    mut bytes: Vec<u8>,
    filters: &[Filter],
    skipped: u64,
    size: usize,
    len: u64,
) -> Result<Vec<u8>> {
    let applied = filters
        .iter()
        .enumerate()
        .filter(|(index, _)| skipped >> index & 1 == 0);
    for (_, filter) in applied.rev() {
        match filter {
            Filter::Checksum => {
                let sum = bytes.split_off(bytes.len().saturating_sub(4));
                if sum != fletcher(&bytes).to_le_bytes() {
                    return Err(Error::malformed(
                        "is damaged: a checksum does not match its data",
                    ));
                }
            }
            Filter::Deflate => {
                let mut unpacked = Vec::new();
                ZlibDecoder::new(&bytes[..])
                    .take(len + 8)
                    .read_to_end(&mut unpacked)?;
                bytes = unpacked;
            }
            Filter::Shuffle => {
                let (count, shuffled) = (bytes.len() / size, bytes.clone());
                for (index, element) in bytes.chunks_exact_mut(size).enumerate() {
                    for (plane, byte) in element.iter_mut().enumerate() {
                        *byte = shuffled[plane * count + index];
                    }
                }
            }
        }
    }
    Some(bytes)
        .filter(|bytes| bytes.len() as u64 == len)
        .ok_or_else(damaged)
}

/// Fletcher's checksum of big-endian 16-bit words, in ones' complement.
fn fletcher(bytes: &[u8]) -> u32 {
    let fold = |sum: u32| (sum & 0xffff) + (sum >> 16);
    let (low, high) = bytes.chunks(2).fold((0, 0), |(low, high), word| {
        let word = u16::from_be_bytes([word[0], word.get(1).copied().unwrap_or(0)]);
        let low = fold(low + u32::from(word));
        (low, fold(high + low))
    });
    high << 16 | low
}
