//! The rows that a handler has learned since its last version.

use core_types::{AsMatrix, Float, Matrix};

/// More lets a handler that seldom saves catch up with other writers, and costs as much memory.
const MAX_BYTES: usize = 16 << 20;

pub(super) type Batch<T, Y> = (Matrix<T>, Vec<Y>);

/// They are kept to be learned again, should another writer save a version first.
pub(super) struct Unsaved<T: Float, Y> {
    batches: Vec<Batch<T, Y>>,
    bytes: usize,
}

impl<T: Float, Y> Unsaved<T, Y> {
    pub fn none() -> Self {
        Self {
            batches: Vec::new(),
            bytes: 0,
        }
    }

    pub fn add(&mut self, x: &dyn AsMatrix<T>, y: &[Y], copy: fn(&[Y]) -> Vec<Y>) {
        let x = x.as_matrix();
        let size = size_of::<Batch<T, Y>>() + x.len() * size_of::<T>() + size_of_val(y);
        self.bytes = self.bytes.saturating_add(size);
        match self.bytes <= MAX_BYTES {
            true => self.batches.push((x.into_owned(), copy(y))),
            false => self.batches = Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.bytes == 0
    }

    /// All of them in order, or `None` if they were too many to keep.
    pub fn batches(&self) -> Option<&[Batch<T, Y>]> {
        (self.bytes <= MAX_BYTES).then_some(&self.batches)
    }
}
