//! The two matrix products of a convolution, on rows that may overlap.
//!
//! Each is worked in tiles whose sums stay in registers. A row's sum has the same order in any
//! tile, so no result depends on how many rows there are.

use multiversion::multiversion;
use multiversion::target::target_cfg_f;

/// Every width is a multiple of this.
pub(crate) const LANES: usize = 16;
/// Gradients take so many rows at a time, which then stay in the cache.
const CACHED_ROWS: usize = 128;

/// Rows of an input: each has `taps` runs of `span` values, `tap_step` apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patches {
    pub stride: usize,
    pub taps: usize,
    pub tap_step: usize,
    pub span: usize,
}

/// Adds each of the `rows` patches of `x`, times the `weights`, to `width` values of `out`, whose
/// rows start `out_stride` apart.
pub(crate) struct Product<'a> {
    pub x: &'a [f32],
    pub patches: Patches,
    pub rows: usize,
    pub weights: &'a [f32],
    pub width: usize,
    pub out_stride: usize,
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
pub(crate) fn multiply(product: &Product<'_>, out: &mut [f32]) {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    match (
        target_cfg_f!(target_feature = "avx512f"),
        product.width % (2 * LANES),
    ) {
        (true, 0) => product.in_tiles::<8, 32, FUSED>(out),
        (true, _) => product.in_tiles::<8, 16, FUSED>(out),
        (false, _) => product.in_tiles::<4, 16, FUSED>(out),
    }
}

/// Adds to `gradient`, which is shaped as the weights are, the sum over the rows of each patch times
/// its row of `product.weights`. Those are here the gradients of the outputs.
#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
pub(crate) fn correlate(product: &Product<'_>, gradient: &mut [f32]) {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    match (
        target_cfg_f!(target_feature = "avx512f"),
        product.width % (2 * LANES),
    ) {
        (true, 0) => product.transposed::<8, 32, FUSED>(gradient),
        (true, _) => product.transposed::<8, 16, FUSED>(gradient),
        (false, _) => product.transposed::<4, 16, FUSED>(gradient),
    }
}

#[inline(always)]
fn accumulate<const W: usize, const FUSED: bool>(sums: &mut [f32; W], factor: f32, row: &[f32; W]) {
    for lane in 0..W {
        sums[lane] = if FUSED {
            factor.mul_add(row[lane], sums[lane])
        } else {
            factor * row[lane] + sums[lane]
        };
    }
}

#[inline(always)]
fn columns<const W: usize>(row: &[f32], from: usize) -> &[f32; W] {
    row[from..].first_chunk().expect("widths are whole tiles")
}

#[inline(always)]
fn add<const W: usize>(out: &mut [f32], sums: &[f32; W]) {
    let out: &mut [f32; W] = out.first_chunk_mut().expect("widths are whole tiles");
    for lane in 0..W {
        out[lane] += sums[lane];
    }
}

impl Product<'_> {
    #[inline(always)]
    fn in_tiles<const H: usize, const W: usize, const FUSED: bool>(&self, out: &mut [f32]) {
        let whole = self.rows / H * H;
        for row in (0..whole).step_by(H) {
            self.tiles::<H, W, FUSED>(row, out);
        }
        for row in whole..self.rows {
            self.tiles::<1, W, FUSED>(row, out);
        }
    }

    #[inline(always)]
    fn tiles<const H: usize, const W: usize, const FUSED: bool>(
        &self,
        first: usize,
        out: &mut [f32],
    ) {
        let Patches {
            stride,
            taps,
            tap_step,
            span,
        } = self.patches;
        for column in (0..self.width).step_by(W) {
            let mut sums = [[0.0; W]; H];
            for tap in 0..taps {
                let mut runs = [&self.x[..0]; H];
                for (row, run) in runs.iter_mut().enumerate() {
                    *run = &self.x[(first + row) * stride + tap * tap_step..][..span];
                }
                for (place, weights) in
                    (0..span).zip(self.weights[tap * span * self.width..].chunks_exact(self.width))
                {
                    let weights = *columns(weights, column);
                    for row in 0..H {
                        accumulate::<W, FUSED>(&mut sums[row], runs[row][place], &weights);
                    }
                }
            }
            for (row, sums) in sums.iter().enumerate() {
                add(&mut out[(first + row) * self.out_stride + column..], sums);
            }
        }
    }

    #[inline(always)]
    fn transposed<const H: usize, const W: usize, const FUSED: bool>(&self, gradient: &mut [f32]) {
        let Patches {
            stride,
            taps,
            tap_step,
            span,
        } = self.patches;
        for first in (0..self.rows).step_by(CACHED_ROWS) {
            let slopes =
                &self.weights[first * self.width..self.rows.min(first + CACHED_ROWS) * self.width];
            for place in (0..taps * span).step_by(H) {
                let x = &self.x[first * stride + place / span * tap_step + place % span..];
                for column in (0..self.width).step_by(W) {
                    let mut sums = [[0.0; W]; H];
                    for (row, slopes) in slopes.chunks_exact(self.width).enumerate() {
                        let (factors, slopes) =
                            (columns::<H>(x, row * stride), *columns(slopes, column));
                        for index in 0..H {
                            accumulate::<W, FUSED>(&mut sums[index], factors[index], &slopes);
                        }
                    }
                    for (index, sums) in sums.iter().enumerate() {
                        add(&mut gradient[(place + index) * self.width + column..], sums);
                    }
                }
            }
        }
    }
}
