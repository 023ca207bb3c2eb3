//! Takes a binary header apart, field by field.

use decoding::input::Endian;
use signals::{Error, Result};

/// The bytes that have not been taken yet.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a> {
    pub rest: &'a [u8],
    pub endian: Endian,
}

impl<'a> Fields<'a> {
    pub fn little(rest: &'a [u8]) -> Self {
        Self {
            rest,
            endian: Endian::Little,
        }
    }

    pub fn take(&mut self, count: u64) -> Result<&'a [u8]> {
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        let (taken, rest) = self.rest.split_at_checked(count).ok_or_else(damaged)?;
        self.rest = rest;
        Ok(taken)
    }

    /// An unsigned number of up to eight bytes.
    pub fn uint(&mut self, bytes: u64) -> Result<u64> {
        Ok(self.endian.uint(self.take(bytes)?))
    }

    pub fn expect(&mut self, signature: &[u8]) -> Result<()> {
        match self.take(signature.len() as u64)? == signature {
            true => Ok(()),
            false => Err(damaged()),
        }
    }
}

pub(super) fn damaged() -> Error {
    Error::malformed("is damaged or cut short: the parts of its header do not fit together")
}
