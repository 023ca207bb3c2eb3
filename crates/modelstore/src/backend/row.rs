use std::vec;

use crate::{Error, Mode, Result, Version};

#[derive(Debug)]
pub(crate) enum Cell {
    Null,
    Int(i64),
    Text(String),
    Bytes(Vec<u8>),
    /// Of a type that no query asks for, so a sign of damage.
    Other,
}

/// A row of an answer, read from left to right.
#[derive(Debug)]
pub(crate) struct Row(vec::IntoIter<Cell>);

impl Row {
    pub fn new(cells: Vec<Cell>) -> Self {
        Self(cells.into_iter())
    }

    pub fn int(&mut self) -> Result<i64> {
        match self.0.next() {
            Some(Cell::Int(number)) => Ok(number),
            _ => Err(expected("an integer")),
        }
    }

    /// A float that is stored as its bits.
    pub fn float(&mut self) -> Result<f64> {
        Ok(f64::from_bits(self.int()?.cast_unsigned()))
    }

    pub fn text(&mut self) -> Result<String> {
        match self.0.next() {
            Some(Cell::Text(text)) => Ok(text),
            _ => Err(expected("text")),
        }
    }

    /// Anything else reads as no bytes, which the hash check then reports with the owner's name.
    pub fn bytes(&mut self) -> Vec<u8> {
        match self.0.next() {
            Some(Cell::Bytes(bytes)) => bytes,
            _ => Vec::new(),
        }
    }

    pub fn version(&mut self) -> Result<Version> {
        self.text()?.parse().map_err(|_| expected("a version"))
    }

    pub fn mode(&mut self) -> Result<Mode> {
        Mode::parse(&self.text()?).ok_or_else(|| expected("a mode"))
    }

    pub fn optional<V>(&mut self, read: fn(&mut Self) -> Result<V>) -> Result<Option<V>> {
        if let Some(Cell::Null) = self.0.as_slice().first() {
            self.0.next();
            return Ok(None);
        }
        read(self).map(Some)
    }
}

fn expected(what: &str) -> Error {
    Error::damaged("a row of the store", format!("expected {what}"))
}
