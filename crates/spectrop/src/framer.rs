//! Cutting a stream of blocks into frames.

use core_types::{Error, Result};

use crate::limits::{MAX_FRAME, check_size};

/// Cuts a stream into frames of `frame` samples that start `hop` samples apart.
///
/// The frames do not depend on how the stream is cut into blocks, and each is given as soon as
/// its last sample arrives. Nothing is padded. Only frames that straddle two blocks are copied.
///
/// ```
/// let mut framer = spectrop::Framer::new(3, 2)?;
/// let mut frames = Vec::new();
/// for block in [&[1, 2][..], &[3, 4, 5, 6]] {
///     framer.push(block, |frame| frames.push(frame.to_vec()));
/// }
/// assert_eq!(frames, [[1, 2, 3], [3, 4, 5]]);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Debug)]
pub struct Framer<T> {
    frame: usize,
    hop: usize,
    /// After its first `spent` samples, the start of the next frame, which between calls is always
    /// shorter than a frame. It has room for two frames.
    pending: Vec<T>,
    /// Used samples are dropped only to make room, so small blocks do not each move a frame.
    spent: usize,
    /// Samples still to drop before the next frame, when the hop is longer than the frame.
    gap: usize,
}

impl<T: Copy> Framer<T> {
    /// A framer at the start of a stream.
    ///
    /// # Errors
    /// If `frame` is 0 or above [`MAX_FRAME`], or `hop` is 0.
    pub fn new(frame: usize, hop: usize) -> Result<Self> {
        check_size("the frame size", frame, MAX_FRAME)?;
        if hop == 0 {
            return Err(Error::invalid("the hop", hop, "at least 1"));
        }
        Ok(Self {
            frame,
            hop,
            pending: Vec::with_capacity(2 * frame),
            spent: 0,
            gap: 0,
        })
    }

    /// The samples in a frame.
    pub fn frame(&self) -> usize {
        self.frame
    }

    /// The samples from the start of one frame to the start of the next.
    pub fn hop(&self) -> usize {
        self.hop
    }

    /// The number of frames in a whole signal of `samples` samples.
    pub fn frames_in(&self, samples: usize) -> usize {
        samples
            .checked_sub(self.frame)
            .map_or(0, |spare| spare / self.hop + 1)
    }

    /// The number of frames that pushing `samples` more samples would complete.
    pub fn frames_after(&self, samples: usize) -> usize {
        let usable = samples.saturating_sub(self.gap);
        self.frames_in(usable.saturating_add(self.pending.len() - self.spent))
    }

    /// Takes the next block and calls `each` on every frame that it completes, without allocating.
    pub fn push(&mut self, block: &[T], mut each: impl FnMut(&[T])) {
        let (frame, hop) = (self.frame, self.hop);
        self.push_spans(block, |span, _| {
            span.windows(frame).step_by(hop).for_each(&mut each);
        });
    }

    /// Forgets the stream so far.
    pub fn reset(&mut self) {
        self.pending.clear();
        (self.spent, self.gap) = (0, 0);
    }

    /// As [`Framer::push`], but gives the frames as at most two spans, each with its frame count.
    pub(crate) fn push_spans(&mut self, block: &[T], mut each: impl FnMut(&[T], usize)) {
        let mut next_start = self.gap;
        let held = self.pending.len() - self.spent;
        if held > 0 {
            // One sample short of a frame completes exactly the frames that start in `pending`.
            let borrowed = block.len().min(self.frame - 1);
            if self.pending.len() + borrowed > 2 * self.frame {
                self.pending.drain(..self.spent);
                self.spent = 0;
            }
            self.pending.extend_from_slice(&block[..borrowed]);
            let consumed = self.emit(&self.pending[self.spent..], &mut each);
            if consumed < held {
                self.spent += consumed;
                return;
            }
            self.reset();
            next_start = consumed - held;
        }
        if let Some(rest) = block.get(next_start..) {
            next_start = next_start.saturating_add(self.emit(rest, &mut each));
        }
        self.gap = next_start.saturating_sub(block.len());
        self.pending
            .extend_from_slice(block.get(next_start..).unwrap_or_default());
    }

    /// Hands over the whole frames of `span` and gives the start of the frame after them.
    fn emit(&self, span: &[T], each: &mut impl FnMut(&[T], usize)) -> usize {
        let count = self.frames_in(span.len());
        if count > 0 {
            each(span, count);
        }
        count.saturating_mul(self.hop)
    }
}

// A derived clone would lose the spare capacity, and so allocate in `push`.
impl<T: Clone> Clone for Framer<T> {
    fn clone(&self) -> Self {
        let mut pending = Vec::with_capacity(2 * self.frame);
        pending.extend_from_slice(&self.pending);
        Self { pending, ..*self }
    }
}
