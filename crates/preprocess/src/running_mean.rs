use core_types::{Error, Result};

/// The mean of each window of `size` values, with windows starting `step` values apart.
///
/// It is lazy, takes constant time a value on average and holds one window. Nothing is ever
/// subtracted from a sum, so it cannot drift: a huge value, an infinity or a NaN touches only the
/// windows that hold it. Values at the end that fill no window are dropped.
///
/// ```
/// let means: Vec<f64> = preprocess::running_mean([1, 3, 5, 7, 9], 2, 1)?.collect();
/// assert_eq!(means, [2.0, 4.0, 6.0, 8.0]);
/// # Ok::<(), preprocess::Error>(())
/// ```
///
/// # Errors
/// If `size` or `step` is 0.
pub fn running_mean<I>(values: I, size: usize, step: usize) -> Result<RunningMean<I::IntoIter>>
where
    I: IntoIterator<Item: Into<f64>>,
{
    for (what, value) in [("the window size", size), ("the step", step)] {
        if value == 0 {
            return Err(Error::invalid(what, value, "at least 1"));
        }
    }
    Ok(RunningMean {
        values: values.into_iter().fuse(),
        size,
        step,
        due_in: size,
        slots: Vec::new(),
        filled: 0,
        block_sum: 0.0,
    })
}

/// The iterator that [`running_mean`] returns.
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct RunningMean<I> {
    values: std::iter::Fuse<I>,
    size: usize,
    step: usize,
    /// How many more values complete the next window.
    due_in: usize,
    /// The stream is cut into blocks of `size`, so a window is the end of one block and the start
    /// of the next. The first `filled` slots hold the current block's values; each later slot
    /// holds the sum of the previous block from that place on.
    slots: Vec<f64>,
    filled: usize,
    block_sum: f64,
}

impl<I> RunningMean<I> {
    fn push(&mut self, value: f64) {
        match self.slots.get_mut(self.filled) {
            Some(slot) => *slot = value,
            None => self.slots.push(value),
        }
        self.filled += 1;
        self.block_sum += value;
        if self.filled == self.size {
            let mut sum = 0.0;
            for slot in self.slots.iter_mut().rev() {
                sum += *slot;
                *slot = sum;
            }
            (self.filled, self.block_sum) = (0, 0.0);
        }
    }
}

impl<I: Iterator<Item: Into<f64>>> Iterator for RunningMean<I> {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        while self.due_in > 0 {
            let value = self.values.next()?;
            self.push(value.into());
            self.due_in -= 1;
        }
        self.due_in = self.step;
        Some((self.slots[self.filled] + self.block_sum) / self.size as f64)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let windows = |n: usize| n.checked_sub(self.due_in).map_or(0, |n| n / self.step + 1);
        let (least, most) = self.values.size_hint();
        (windows(least), most.map(windows))
    }
}

impl<I: ExactSizeIterator<Item: Into<f64>>> ExactSizeIterator for RunningMean<I> {}

impl<I: Iterator<Item: Into<f64>>> std::iter::FusedIterator for RunningMean<I> {}
