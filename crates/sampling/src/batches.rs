use crate::observations::non_empty;
use crate::{Error, Observations, Result, Rng, permutation};

/// Settings for cutting data into batches of one size. A short last batch is kept by default.
///
/// ```
/// let batches: Vec<_> = sampling::Batches::new(2).in_order(&(0..5))?.collect();
/// assert_eq!(batches, [vec![0, 1], vec![2, 3], vec![4]]);
/// # Ok::<(), sampling::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Batches {
    size: usize,
    drop_last: bool,
}

impl Batches {
    /// Batches of `size` observations.
    pub fn new(size: usize) -> Self {
        let drop_last = false;
        Self { size, drop_last }
    }

    /// Whether to leave out a last batch that is short.
    pub fn drop_last(self, drop_last: bool) -> Self {
        Self { drop_last, ..self }
    }

    /// The batches in the data's order, each copied when it is reached.
    ///
    /// # Errors
    /// If the size is 0, `data` is empty or its parts differ in length, or dropping the short
    /// batch would leave none.
    pub fn in_order<'a, D: Observations + ?Sized>(
        &self,
        data: &'a D,
    ) -> Result<impl ExactSizeIterator<Item = D::Subset> + use<'a, D>> {
        Ok(self.cut(data, (0..self.checked_count(data)?).collect()))
    }

    /// The batches of a shuffle of the data. Call it again for each epoch.
    ///
    /// # Errors
    /// As [`Batches::in_order`].
    pub fn shuffled<'a, D: Observations + ?Sized, R: Rng + ?Sized>(
        &self,
        data: &'a D,
        rng: &mut R,
    ) -> Result<impl ExactSizeIterator<Item = D::Subset> + use<'a, D, R>> {
        Ok(self.cut(data, permutation(self.checked_count(data)?, rng)))
    }

    fn checked_count<D: Observations + ?Sized>(&self, data: &D) -> Result<usize> {
        let (what, count) = ("the batch size", non_empty(data)?);
        if self.size == 0 {
            return Err(Error::invalid(what, 0, "at least 1"));
        }
        if self.drop_last && self.size > count {
            let expected = format!("at most the {count} observations, as a short batch is dropped");
            return Err(Error::invalid(what, self.size, expected));
        }
        Ok(count)
    }

    fn cut<D: Observations + ?Sized>(
        self,
        data: &D,
        mut order: Vec<usize>,
    ) -> impl ExactSizeIterator<Item = D::Subset> {
        if self.drop_last {
            order.truncate(order.len() - order.len() % self.size);
        }
        (0..order.len()).step_by(self.size).map(move |start| {
            let rest = &order[start..];
            data.subset(&rest[..self.size.min(rest.len())])
        })
    }
}
