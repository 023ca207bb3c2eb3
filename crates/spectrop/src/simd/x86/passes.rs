//! The passes that carry out a [`Plan`] on one frame.
//!
//! Between passes, `work` holds transforms of the columns in half-complex order: in one of `n`
//! rows, coefficient `k` has its real part in row `k` and its imaginary part in row `n − k`.
//!
//! The code is compiled once for each frame size. With constant strides the rows of a butterfly
//! are offsets from one pointer; otherwise their addresses do not fit in the registers.

use super::{
    butterflies::{Pair, complex_dft, real_dft},
    lanes::{Lanes, Shuffle},
    plan::{Plan, first_radix},
};

macro_rules! apart {
    ($vector:ty, $pass:expr) => {
        <$vector>::apart(
            #[inline(always)]
            || $pass,
        )
    };
}

/// Writes the power spectrum of `frame` to `out`, or with `root` the magnitudes.
///
/// # Safety
/// The processor has `V`'s instructions, and `plan` is for `ROWS` rows of `L` lanes. `frame` and
/// `work` hold a frame, `work` is aligned for `V` and has a further row of zeros, and `out` holds half a frame and one more value.
#[inline(always)]
pub(super) unsafe fn transform<V: Shuffle<L>, const L: usize, const ROWS: usize>(
    plan: &Plan,
    frame: *const f32,
    work: *mut V,
    root: bool,
    out: *mut f32,
) {
    // SAFETY: the caller's promise, and the passes are the ones that `Plan::new` laid out.
    unsafe {
        if const { first_radix(ROWS) == 16 } {
            apart!(V, first_pass::<V, L, 16>(plan, ROWS, frame, work));
        } else {
            apart!(V, first_pass::<V, L, 8>(plan, ROWS, frame, work));
        }
        let (mut length, mut twiddles) = (first_radix(ROWS), plan.column_twiddles.as_ptr());
        unroll!(_pass < (ROWS / first_radix(ROWS)).ilog(8) as usize => {
            apart!(V, join::<V, 8>(length, ROWS, twiddles, work));
            (length, twiddles) = (8 * length, twiddles.add(7 * length / 2));
        });
        if const { ROWS.ilog2() % 3 == 2 } {
            apart!(V, join::<V, 4>(length, ROWS, twiddles, work));
        }
        for square in 0..ROWS / 2 / L {
            apart!(
                V,
                finish_square::<V, L>(plan, ROWS, square * L, work, root, out)
            );
        }
        finish_middle_row::<V, L>(plan, ROWS, work, root, out);
    }
}

/// Applies the window and transforms each set of `RADIX` evenly spaced rows.
///
/// # Safety
/// As [`transform`], and `RADIX` is the plan's first.
#[inline(always)]
unsafe fn first_pass<V: Lanes, const L: usize, const RADIX: usize>(
    plan: &Plan,
    rows: usize,
    frame: *const f32,
    work: *mut V,
) {
    let stride = rows / RADIX * L;
    let mut window = plan.window.as_ptr();
    for (first, &destination) in plan.destinations.iter().enumerate() {
        // SAFETY: the destinations are the multiples of `RADIX` below `rows`, so the loop reads each row
        // of the frame and the window once, and writes each row of `work` once.
        unsafe {
            let samples = frame.add(first * L);
            let mut points = [V::splat(0.0); RADIX];
            unroll!(i < RADIX => {
                points[i] = V::load(samples.add(i * stride)) * V::load(window.add(i * L));
            });
            let coefficients = real_dft(points);
            unroll!(i < RADIX => *work.add(destination + i) = coefficients[i]);
            window = window.add(RADIX * L);
        }
    }
}

/// Joins each `RADIX` neighbouring transforms of `length` rows into one, in place.
///
/// # Safety
/// `work` holds `rows` rows, a multiple of `RADIX · length`, and `twiddles` are this pass's.
#[inline(always)]
unsafe fn join<V: Lanes, const RADIX: usize>(
    length: usize,
    rows: usize,
    twiddles: *const [f32; 2],
    work: *mut V,
) {
    let mut start = 0;
    while start < rows {
        // SAFETY: `RADIX · length` divides `rows`, and every offset from `parts` is below it.
        // There are `RADIX − 1` twiddles for each `k` up to `length / 2`.
        unsafe {
            let parts = work.add(start);
            let zero = V::splat(0.0);

            let mut constants = [zero; RADIX];
            unroll!(q < RADIX => constants[q] = *parts.add(q * length));
            let coefficients = real_dft(constants);
            unroll!(p < RADIX => *parts.add(p * length) = coefficients[p]);

            let mut twiddles = twiddles;
            let mut points = [Pair::new(zero, zero); RADIX];
            for k in 1..length / 2 {
                let (rising, falling) = (parts.add(k), parts.add(length - k));
                unroll!(q < RADIX => {
                    points[q] = Pair::new(*rising.add(q * length), *falling.add(q * length));
                });
                let joined = twiddled_dft(points, twiddles);
                unroll!(p < RADIX / 2 => {
                    let mirror = RADIX - 1 - p;
                    *rising.add(p * length) = joined[p].re;
                    *falling.add(mirror * length) = joined[p].im;
                    *falling.add(p * length) = joined[mirror].re;
                    *rising.add(mirror * length) = joined[mirror].im;
                });
                twiddles = twiddles.add(RADIX - 1);
            }

            // Each part's middle coefficient is real, and half of what they give is redundant.
            let middle = parts.add(length / 2);
            unroll!(q < RADIX => points[q] = Pair::new(*middle.add(q * length), zero));
            let joined = twiddled_dft(points, twiddles);
            unroll!(p < RADIX / 2 => {
                *middle.add(p * length) = joined[p].re;
                *middle.add((RADIX - 1 - p) * length) = joined[p].im;
            });
        }
        start += RADIX * length;
    }
}

/// # Safety
/// `twiddles` holds a factor for each point but the first.
#[inline(always)]
unsafe fn twiddled_dft<V: Lanes, const RADIX: usize>(
    mut points: [Pair<V>; RADIX],
    twiddles: *const [f32; 2],
) -> [Pair<V>; RADIX] {
    unroll!(q < RADIX - 1 => {
        // SAFETY: the caller's promise.
        let [re, im] = unsafe { *twiddles.add(q) };
        let point = points[q + 1];
        points[q + 1] = point.times(Pair::new(point.re.filled(re), point.re.filled(im)));
    });
    complex_dft::<V, RADIX, true>(points)
}

/// Transforms along the `L` rows from `first`, and stores the bins that they give.
///
/// # Safety
/// As [`transform`], and `first + L` is at most half the rows.
#[inline(always)]
unsafe fn finish_square<V: Shuffle<L>, const L: usize>(
    plan: &Plan,
    rows: usize,
    first: usize,
    work: *const V,
    root: bool,
    out: *mut f32,
) {
    // SAFETY: rows `k` and `rows − k` exist for `k < rows / 2`, and each square has two vectors of
    // twiddles a column. The highest bin stored is `rows · L / 2`, the last of the spectrum.
    unsafe {
        let twiddles = plan.row_twiddles.as_ptr().add(2 * L * first);
        let zero = V::splat(0.0);
        let re = V::load_columns(work.add(first), 1);
        let im = V::load_columns(work.add(rows - first), -1);
        let mut columns = [Pair::new(re[0], im[0]); L];
        unroll!(i < L - 1 => {
            let (c, twiddle) = (i + 1, twiddles.add(2 * L * (i + 1)));
            let twiddle = Pair::new(V::load(twiddle), V::load(twiddle.add(L)));
            columns[c] = Pair::new(re[c], im[c]).times(twiddle);
        });
        let bins = complex_dft::<V, L, false>(columns);

        let mut values = [zero; L];
        unroll!(p < L => values[p] = bins[p].re.mul_add(bins[p].re, bins[p].im * bins[p].im));
        if root {
            unroll!(p < L => values[p] = values[p].sqrt());
        }
        unroll!(p < L / 2 => {
            values[p].store(out.add(rows * p + first));
            // Bins past the middle of the frame mirror the ones that the upper rows would give.
            values[L - 1 - p].reversed().store(out.add(rows * (p + 1) - first - (L - 1)));
        });
    }
}

/// Stores the bins of row `R/2`, which is real and belongs to no square.
///
/// # Safety
/// As [`transform`].
#[inline(always)]
unsafe fn finish_middle_row<V: Shuffle<L>, const L: usize>(
    plan: &Plan,
    rows: usize,
    work: *const V,
    root: bool,
    out: *mut f32,
) {
    // SAFETY: the row has `L` values, each with a vector of weights, and the bins lie below
    // `rows · L / 2`.
    unsafe {
        let (row, weights) = (
            work.add(rows / 2).cast::<f32>(),
            plan.middle_weights.as_ptr(),
        );
        let mut sums = [V::splat(0.0); 2];
        unroll!(c < L => {
            sums[c % 2] = V::splat(*row.add(c)).mul_add(V::load(weights.add(c * L)), sums[c % 2]);
        });
        let parts = sums[0] + sums[1];
        let squares = parts * parts;
        let power = squares + squares.reversed();
        let mut values = [0.0; L];
        (if root { power.sqrt() } else { power }).store(values.as_mut_ptr());
        unroll!(p < L / 2 => *out.add(rows * p + rows / 2) = values[p]);
    }
}
