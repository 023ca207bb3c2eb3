//! The rows of a whole signal, in pieces that threads can share.

use std::{sync::Mutex, thread};

use core_types::{Error, Float, Result, check};

use super::{Spectrogram, stages::Stages};
use crate::Rows;

/// About how many samples a piece spans: few enough to be still cached after their check.
const PIECE_SAMPLES: usize = 1 << 15;

/// Starting a thread costs about as much as a few pieces.
const PIECES_A_THREAD: usize = 4;

/// Some consecutive rows and their samples.
struct Piece<'a, T> {
    offset: usize,
    /// The signal from `offset` on.
    samples: &'a [T],
    /// How many samples this piece checks: all that it reads, and any up to the next piece.
    checked: usize,
    out: &'a mut [T],
}

impl<T: Float> Piece<'_, T> {
    fn run(self, stages: &mut Stages<T>) -> Result<()> {
        stages.check(&self.samples[..self.checked], self.offset)?;
        stages.run(self.samples, self.out);
        Ok(())
    }
}

impl<T: Float> Spectrogram<T> {
    /// The rows of a whole signal. A signal shorter than a frame has none.
    ///
    /// # Errors
    /// If a sample is not finite or so large that the power overflows.
    pub fn compute(&self, signal: &[T]) -> Result<Rows<T>> {
        self.compute_parallel(signal, 1)
    }

    /// As [`Spectrogram::compute`], into `out` and without allocating. The stream is not affected.
    ///
    /// # Errors
    /// As [`Spectrogram::compute`], or if `out` is not exactly [`Spectrogram::rows_in`] rows. After
    /// an error `out` may be partly written.
    pub fn compute_into(&mut self, signal: &[T], out: &mut [T]) -> Result<()> {
        self.pieces(signal, out)?
            .try_for_each(|piece| piece.run(&mut self.stages))
    }

    /// As [`Spectrogram::compute`], on up to `threads` threads, with the same result to the bit.
    ///
    /// # Errors
    /// As [`Spectrogram::compute`], or if `threads` is 0.
    pub fn compute_parallel(&self, signal: &[T], threads: usize) -> Result<Rows<T>> {
        let mut rows = Rows::zeros(self.rows_in(signal.len()), self.width())?;
        self.compute_parallel_into(signal, rows.as_mut_slice(), threads)?;
        Ok(rows)
    }

    /// As [`Spectrogram::compute_parallel`], into `out`. Each thread allocates its buffers once.
    ///
    /// # Errors
    /// As [`Spectrogram::compute_into`], or if `threads` is 0.
    pub fn compute_parallel_into(&self, signal: &[T], out: &mut [T], threads: usize) -> Result<()> {
        if threads == 0 {
            return Err(Error::invalid("the thread count", threads, "at least 1"));
        }
        let pieces = self.pieces(signal, out)?;
        let threads = threads.min(pieces.len() / PIECES_A_THREAD);
        let pieces = Mutex::new(pieces);
        let next_piece = || pieces.lock().ok()?.next();
        let work = || {
            let mut stages = self.stages.clone();
            std::iter::from_fn(next_piece).try_for_each(|piece| piece.run(&mut stages))
        };
        let outcome = thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let helpers: Vec<_> = (1..threads)
                .map_while(|_| thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            helpers.into_iter().fold(work(), |outcome, helper| {
                let theirs = helper.join();
                outcome.and(theirs.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        });
        // Name the first bad sample, whichever thread met one first.
        outcome.or_else(|_| self.stages.check(signal, 0))
    }

    fn pieces<'a>(
        &self,
        signal: &'a [T],
        out: &'a mut [T],
    ) -> Result<impl ExactSizeIterator<Item = Piece<'a, T>> + use<'a, T>> {
        let (frame, hop, width) = (self.frame(), self.hop(), self.width());
        let rows = self.rows_in(signal.len());
        check::count("output values", rows.saturating_mul(width), out.len())?;
        if rows == 0 {
            self.stages.check(signal, 0)?;
        }
        let rows_a_piece = PIECE_SAMPLES.div_ceil(hop.max(frame / 8));
        let piece = move |(index, out): (usize, &'a mut [T])| {
            let offset = index * rows_a_piece * hop;
            let samples = &signal[offset..];
            let reach = rows_a_piece.saturating_mul(hop).saturating_add(frame);
            Piece {
                offset,
                samples,
                checked: reach.min(samples.len()),
                out,
            }
        };
        Ok(out.chunks_mut(rows_a_piece * width).enumerate().map(piece))
    }
}
