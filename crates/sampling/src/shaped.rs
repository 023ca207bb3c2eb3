//! A sample arranged along several axes.

/// The draws of [`Choice::sample_shaped`](crate::Choice::sample_shaped). The last axis runs fastest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shaped<T> {
    pub(crate) shape: Vec<usize>,
    pub(crate) values: Vec<T>,
}

impl<T> Shaped<T> {
    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The draw at one index for each axis, if that lies within the shape.
    pub fn get(&self, index: &[usize]) -> Option<&T> {
        let axes = || index.iter().zip(&self.shape);
        let within = index.len() == self.shape.len() && axes().all(|(at, length)| at < length);
        within.then(|| &self.values[axes().fold(0, |flat, (at, length)| flat * length + at)])
    }

    /// The runs along the last axis: the rows, if there are two axes.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[T]> {
        self.values
            .chunks(self.shape.last().map_or(1, |&width| width.max(1)))
    }

    /// All the draws, in the order they were made.
    pub fn into_vec(self) -> Vec<T> {
        self.values
    }
}
