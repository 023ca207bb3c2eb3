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

use std::f64::consts::TAU;

/// Floats that start on a cache line, so that no vector straddles two.
#[derive(Clone)]
pub(super) struct Aligned(Vec<Line>);

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([f32; 16]);

impl Aligned {
    pub(super) fn new(values: impl IntoIterator<Item = f32>) -> Self {
        let values: Vec<f32> = values.into_iter().collect();
        let (lines, rest) = values.as_chunks();
        assert!(rest.is_empty(), "every table is whole cache lines");
        Self(lines.iter().copied().map(Line).collect())
    }

    pub(super) fn as_ptr(&self) -> *const f32 {
        self.0.as_ptr().cast()
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut f32 {
        self.0.as_mut_ptr().cast()
    }
}

/// The radix of the first pass, which also applies the window. Passes of radix 8 follow, and at
/// the end one of radix 4 if that is what remains.
pub(super) const fn first_radix(rows: usize) -> usize {
    if rows.ilog2() % 3 == 1 { 16 } else { 8 }
}

pub(super) struct Plan {
    pub(super) size: usize,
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
    pub(super) fn new(lanes: usize, window: &[f32]) -> Self {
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
