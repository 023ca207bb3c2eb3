//! The low-pass filter of the resampler. Stored models were trained through it, so its shape is fixed.

use std::f64::consts::PI;

/// Zero crossings on each side. With `BETA`, they set the width of the transition band.
const CROSSINGS: f64 = 64.0;
/// The Kaiser window's shape, for a stop band under -100 dB.
const BETA: f64 = 10.2;
/// The half-amplitude point as a share of the lower Nyquist rate, where the stop band begins.
const CUTOFF: f64 = 0.948;
const BESSEL_TERMS: u32 = 22;
/// The number of taps is a multiple of this, and the kernels work on this many values at once.
pub(super) const LANES: usize = 16;

pub(super) struct Filter {
    /// The lower rate as a share of the input's.
    pub scale: f64,
    /// The radians of the sinc from one tap to the next.
    turn: f64,
    /// The sine and cosine of each tap's angle, so that a row needs only one more of each.
    angles: Vec<(f64, f64)>,
}

impl Filter {
    /// The filter for outputs that lie `numerator / denominator` inputs apart.
    pub fn new(numerator: u64, denominator: u64) -> Self {
        let scale = (denominator as f64 / numerator as f64).min(1.0);
        let taps = ((2.0 * CROSSINGS / scale).ceil() as usize).next_multiple_of(LANES);
        let turn = PI * scale * CUTOFF;
        let angle = |tap: usize| (turn * (tap as f64 + 1.0 - (taps / 2) as f64)).sin_cos();
        Self {
            scale,
            turn,
            angles: (0..taps).map(angle).collect(),
        }
    }

    pub fn taps(&self) -> usize {
        self.angles.len()
    }

    /// The weights that give the signal at `fraction` of a sample past tap `taps / 2 - 1`.
    pub fn row(&self, fraction: f64) -> impl Iterator<Item = f32> + use<> {
        let half = (self.taps() / 2) as f64;
        let distances =
            Vec::from_iter((0..self.taps()).map(|tap| tap as f64 + 1.0 - half - fraction));
        let mut row = kaiser(distances.iter().map(|distance| distance / half));
        let (shift_sine, shift_cosine) = (self.turn * fraction).sin_cos();
        for ((weight, &distance), (sine, cosine)) in
            row.iter_mut().zip(&distances).zip(&self.angles)
        {
            if distance != 0.0 {
                *weight *= (sine * shift_cosine - cosine * shift_sine) / (self.turn * distance);
            }
        }
        // Each row sums to 1, or an offset would come out as a tone.
        let sum: f64 = row.iter().sum();
        row.into_iter().map(move |weight| (weight / sum) as f32)
    }
}

/// The Kaiser window at places from -1 to 1, unscaled: the power series of the Bessel function I₀.
fn kaiser(places: impl Iterator<Item = f64>) -> Vec<f64> {
    let quarter_squares = Vec::from_iter(places.map(|x| BETA * BETA * (1.0 - x * x) / 4.0));
    let mut sums = vec![1.0; quarter_squares.len()];
    for k in (1..=BESSEL_TERMS).rev() {
        let factor = f64::from(k * k).recip();
        for (sum, quarter_square) in sums.iter_mut().zip(&quarter_squares) {
            *sum = 1.0 + *sum * quarter_square * factor;
        }
    }
    sums
}
