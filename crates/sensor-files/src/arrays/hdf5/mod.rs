//! The part of HDF5 that MATLAB writes: groups, and arrays that are stored whole or in deflated chunks.
//!
//! Every address and length comes from the file, so each is checked before it is used, and a budget
//! on the bytes of headers that are read ends any circle among them.

mod chunks;
mod dataset;
mod groups;
mod object;

use decoding::input::{Endian, Input};
use signals::{Error, Result};

use super::fields::{Fields, damaged};
use crate::limits::MAX_HEADER_BYTES;
pub(super) use dataset::{Dataset, Element, Storage};
pub(super) use object::Object;

const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";
/// MATLAB's own header comes first.
const START: u64 = 512;
/// The bytes of an address or a length. MATLAB uses no other size.
const WORD: u64 = 8;
const NO_ADDRESS: u64 = u64::MAX;

/// Is given the key and the address of a leaf of a B-tree.
type Visitor<'a> = dyn FnMut(&mut File, &[u8], u64) -> Result<()> + 'a;

pub(super) struct File {
    input: Input,
    /// How many more bytes of headers may be read.
    budget: u64,
}

impl File {
    /// The file, and the address of its root group.
    pub fn open(mut input: Input) -> Result<(Self, u64)> {
        input.skip(START)?;
        let mut fields = Fields::little(input.head());
        let (sizes_at, root_at) = match fields.expect(SIGNATURE).and_then(|()| fields.uint(1))? {
            0 => (13, 64),
            1 => (13, 68),
            _ => (9, 36),
        };
        let at = |position: usize| Fields::little(input.head().get(position..).unwrap_or_default());
        if at(sizes_at).take(2)? != [WORD as u8; 2] {
            return Err(unread("short addresses"));
        }
        let root = at(root_at).uint(WORD)?;
        let mut file = Self { input, budget: 0 };
        file.renew_budget();
        Ok((file, root))
    }

    fn renew_budget(&mut self) {
        // Headers are read a few times over, and the cells of a list may share one.
        self.budget = 16 * self.input.len() + (1 << 20);
    }

    /// Up to `len` bytes of a header: fewer only at the end of the file.
    fn read(&mut self, address: u64, len: u64) -> Result<Vec<u8>> {
        let left = self.budget.checked_sub(len.saturating_add(16));
        self.budget = left
            .filter(|_| len <= MAX_HEADER_BYTES as u64)
            .ok_or_else(damaged)?;
        self.input.bytes_at(address, len as usize)
    }

    /// Visits the leaves of a B-tree in order. Each node must be of a lower level than its parent.
    fn walk_tree(
        &mut self,
        (address, below_level): (u64, u64),
        key_bytes: u64,
        visit: &mut Visitor,
    ) -> Result<()> {
        let header = self.read(address, 8)?;
        let mut fields = Fields::little(&header);
        fields.expect(b"TREE")?;
        let (_kind, level, count) = (fields.uint(1)?, fields.uint(1)?, fields.uint(2)?);
        if level >= below_level.min(16) {
            return Err(damaged());
        }
        let entries = self.read(address + 8 + 2 * WORD, count * (key_bytes + WORD))?;
        let mut fields = Fields::little(&entries);
        for _ in 0..count {
            let (key, child) = (fields.take(key_bytes)?, fields.uint(WORD)?);
            match level {
                0 => visit(self, key, child)?,
                _ => self.walk_tree((child, level), key_bytes, visit)?,
            }
        }
        Ok(())
    }

    /// The bytes of a dataset that is stored whole, from `offset` on.
    pub fn contiguous(&self, dataset: &Dataset, offset: u64) -> Input {
        let mut data = self.input.clone();
        let start = match dataset.storage {
            Storage::Whole(address) => address.saturating_add(offset),
            _ => NO_ADDRESS,
        };
        data.narrow(start, u64::MAX);
        data
    }

    /// The bytes of a short list. A matrix in chunks gives its first row or column.
    pub fn few_elements(&mut self, dataset: &Dataset) -> Result<Vec<u8>> {
        let len = dataset.count().saturating_mul(dataset.element_bytes as u64);
        if let Storage::Whole(address) = dataset.storage {
            return self.read(address, len);
        }
        let budget = self
            .budget
            .checked_sub(len.saturating_add(1024))
            .ok_or_else(damaged)?;
        let axes = Vec::from_iter(dataset.shape.iter().copied().filter(|&axis| axis > 1));
        if axes.len() > 2 {
            return Err(unread("a list in chunks with more than two axes"));
        }
        // The runs lie along the longest axis, or the last of two equal ones.
        let longest = axes.iter().copied().max().unwrap_or(1);
        let series = Vec::from_iter(0..dataset.count() / longest);
        let mut runs = Vec::new();
        for mut run in self.gather_chunks(dataset, &series)? {
            runs.push(run.bytes_at(0, run.len() as usize)?);
        }
        self.budget = budget;
        let size = dataset.element_bytes;
        let across = |step: usize| runs.iter().flat_map(move |run| &run[step * size..][..size]);
        match axes.last() {
            _ if runs.is_empty() => Err(damaged()),
            Some(&last) if last != longest => {
                Ok((0..longest as usize).flat_map(across).copied().collect())
            }
            _ => Ok(runs.concat()),
        }
    }

    /// The addresses of the objects that a list refers to.
    pub fn references(&mut self, dataset: &Dataset) -> Result<Vec<u64>> {
        let bytes = self.few_elements(dataset)?;
        let addresses = bytes.chunks_exact(WORD as usize);
        Ok(addresses.map(|word| Endian::Little.uint(word)).collect())
    }
}

fn unread(feature: &str) -> Error {
    Error::unsupported(format!(
        "uses {feature}, a part of HDF5 that is not read; save it again with save(FILE, '-v7')"
    ))
}
