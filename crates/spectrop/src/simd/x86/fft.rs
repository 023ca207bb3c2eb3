//! The plan of a windowed real FFT whose size is a power of two.
//!
//! A frame of `N` samples is read as it lies in memory: `R` rows of `L` lanes. Sample `L·r + c` is
//! in row `r`, column `c`, and bin `k + R·p` is
//!
//! ```text
//! Σ_c exp(−2πi·pc/L) · exp(−2πi·kc/N) · Σ_r exp(−2πi·kr/R) · x[L·r + c]
//! ```
//!
//! The inner sum is a real FFT down each column, which needs no shuffles, and only `k ≤ R/2` is
//! needed. The outer sum runs along rows, so squares of `L` rows are transposed once and it too is
//! done across vectors. Lanes then hold consecutive bins, and the power is stored straight away.
//!
//! A frame's result depends on no other frame, and the work of one frame stays in the nearest cache.

use std::{f64::consts::TAU, sync::Arc};

use super::{
    Level,
    lanes::{X4, X8, X16},
    passes,
};

/// Floats that start on a cache line, so that no vector straddles two.
#[derive(Clone)]
pub(super) struct Aligned(Vec<Line>);

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([f32; 16]);

impl Aligned {
    fn new(values: impl IntoIterator<Item = f32>) -> Self {
        let values: Vec<f32> = values.into_iter().collect();
        let (lines, rest) = values.as_chunks();
        assert!(rest.is_empty(), "every table is whole cache lines");
        Self(lines.iter().copied().map(Line).collect())
    }

    pub(super) fn as_ptr(&self) -> *const f32 {
        self.0.as_ptr().cast()
    }
}

/// The radix of the first pass, which also applies the window. Passes of radix 8 follow, and at
/// the end one of radix 4 if that is what remains.
pub(super) const fn first_radix(rows: usize) -> usize {
    if rows.ilog2() % 3 == 1 { 16 } else { 8 }
}

pub(super) struct Plan {
    size: usize,
    /// The row of the work buffer at which each transform of the first pass is stored.
    pub(super) destinations: Vec<usize>,
    /// The window's rows, in the order that the first pass reads them.
    pub(super) window: Aligned,
    /// For each later pass, which joins `radix` transforms of `length` rows:
    /// `exp(−2πi·kq / (radix · length))` for each `k` in `1..=length / 2` and `q` in `1..radix`.
    pub(super) column_twiddles: Vec<[f32; 2]>,
    /// For each square and column `c`, the real and then the imaginary parts of `exp(−2πi·kc/N)`
    /// for its rows `k`.
    pub(super) row_twiddles: Aligned,
    /// For each column, its weights in the bins of row `R/2`: real parts from the first lane up,
    /// imaginary parts from the last lane down.
    pub(super) middle_weights: Aligned,
}

impl Plan {
    fn new(lanes: usize, window: &[f32]) -> Self {
        let size = window.len();
        let rows = size / lanes;
        let first_radix = first_radix(rows);

        let mut column_twiddles = Vec::new();
        let mut destinations = vec![0];
        let mut length = first_radix;
        while length < rows {
            let radix = (rows / length).min(8);
            for k in 1..=length / 2 {
                column_twiddles.extend((1..radix).map(|q| root(k * q, radix * length)));
            }
            // Part `q` of the joined transform takes every `radix`-th row from `q`.
            destinations = destinations
                .iter()
                .flat_map(|row| (0..radix).map(move |q| q * length + row))
                .collect();
            length *= radix;
        }

        let stride = rows / first_radix;
        let read_order =
            (0..stride).flat_map(|first| (0..first_radix).map(move |i| first + i * stride));
        let window = read_order.flat_map(|row| &window[row * lanes..][..lanes]);
        let row_twiddle = |i: usize| {
            let (square, column) = (i / (2 * lanes * lanes), i / (2 * lanes) % lanes);
            root((square * lanes + i % lanes) * column, size)[i / lanes % 2]
        };
        let middle_weight = |i: usize| {
            let (column, lane) = (i / lanes, i % lanes);
            let p = lane.min(lanes - 1 - lane);
            root((2 * p + 1) * column, 2 * lanes)[usize::from(lane > p)]
        };
        Self {
            size,
            window: Aligned::new(window.copied()),
            destinations,
            column_twiddles,
            row_twiddles: Aligned::new((0..size).map(row_twiddle)),
            middle_weights: Aligned::new((0..lanes * lanes).map(middle_weight)),
        }
    }
}

/// `exp(−2πi · power / order)`, as its real and imaginary parts.
fn root(power: usize, order: usize) -> [f32; 2] {
    let (sin, cos) = (-TAU * power as f64 / order as f64).sin_cos();
    [cos as f32, sin as f32]
}

type Transform = unsafe fn(&Plan, *const f32, *mut f32, bool, *mut f32);

/// A plan, shared between clones, and the buffer that it works in.
#[derive(Clone)]
pub(crate) struct Fft {
    plan: Arc<Plan>,
    transform: Transform,
    work: Aligned,
}

impl Fft {
    /// A transform for frames as long as `window`, if that is a power of two from 32 to
    /// 16384.
    pub(crate) fn new(level: Level, window: &[f32]) -> Option<Self> {
        let size = window.len();
        // The widest vector for which the frame holds a square of complex rows.
        let (lanes, transform): (usize, Transform) = match (size, level.avx512) {
            (32, _) => (4, transform_x4::<8>),
            (64, _) => (4, transform_x4::<16>),
            (128, _) => (8, transform_x8::<16>),
            (256, _) => (8, transform_x8::<32>),
            (512, false) => (8, transform_x8::<64>),
            (1024, false) => (8, transform_x8::<128>),
            (2048, false) => (8, transform_x8::<256>),
            (4096, false) => (8, transform_x8::<512>),
            (8192, false) => (8, transform_x8::<1024>),
            (16384, false) => (8, transform_x8::<2048>),
            (512, true) => (16, transform_x16::<32>),
            (1024, true) => (16, transform_x16::<64>),
            (2048, true) => (16, transform_x16::<128>),
            (4096, true) => (16, transform_x16::<256>),
            (8192, true) => (16, transform_x16::<512>),
            (16384, true) => (16, transform_x16::<1024>),
            _ => return None,
        };
        Some(Self {
            plan: Arc::new(Plan::new(lanes, window)),
            transform,
            // The further row stays zero: it is read as the imaginary part of row 0.
            work: Aligned::new(vec![0.0; size + 16]),
        })
    }

    /// Fills `out`, which is whole spectra, with the power of the first frames of `span`, or with
    /// its square root.
    pub(crate) fn spectra(&mut self, span: &[f32], hop: usize, root: bool, out: &mut [f32]) {
        let (plan, work) = (&*self.plan, self.work.0.as_mut_ptr().cast());
        let (size, transform) = (plan.size, self.transform);
        let (mut start, mut rest) = (0_usize, out);
        while let Some((spectrum, later)) = rest.split_at_mut_checked(size / 2 + 1) {
            let frame = &span[start..][..size];
            // SAFETY: `new` chose `transform` by a `Level`, and made the plan and `work` for it.
            // The two slices have just been cut to size.
            unsafe { transform(plan, frame.as_ptr(), work, root, spectrum.as_mut_ptr()) };
            (start, rest) = (start.saturating_add(hop), later);
        }
    }
}

macro_rules! transform {
    ($name:ident, $vector:ty, $lanes:literal, $features:literal) => {
        /// # Safety
        /// As [`passes::transform`].
        #[target_feature(enable = $features)]
        unsafe fn $name<const ROWS: usize>(
            plan: &Plan,
            frame: *const f32,
            work: *mut f32,
            root: bool,
            out: *mut f32,
        ) {
            // SAFETY: the caller's promise.
            unsafe {
                passes::transform::<$vector, $lanes, ROWS>(plan, frame, work.cast(), root, out);
            }
        }
    };
}

transform!(transform_x4, X4, 4, "avx2,fma");
transform!(transform_x8, X8, 8, "avx2,fma");
transform!(transform_x16, X16, 16, "avx512f,avx2,fma");
