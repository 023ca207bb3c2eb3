//! Windows that taper a frame before its Fourier transform.

use std::f64::consts::TAU;

use core_types::{Float, Result, check};
use serde::{Deserialize, Serialize};

use crate::limits::{MAX_FRAME, check_size};

/// The taper applied to a frame.
///
/// In the formulas, `θ` is `2πi / (size − 1)` for a symmetric window and `2πi / size` for a
/// periodic one. numpy's windows are symmetric and librosa's are periodic.
///
/// ```
/// use spectrop::Window;
///
/// assert_eq!(Window::SymmetricHann.values::<f32>(5)?, [0.0, 0.5, 1.0, 0.5, 0.0]);
/// assert_eq!(Window::PeriodicHann.values::<f32>(4)?, [0.0, 0.5, 1.0, 0.5]);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Window {
    /// All ones.
    Rectangular,
    /// `0.5 − 0.5 cos θ`, as numpy's `hanning`.
    SymmetricHann,
    /// `0.5 − 0.5 cos θ`, as librosa's default.
    PeriodicHann,
    /// `0.54 − 0.46 cos θ`.
    SymmetricHamming,
    /// `0.54 − 0.46 cos θ`.
    PeriodicHamming,
    /// `0.42 − 0.5 cos θ + 0.08 cos 2θ`.
    SymmetricBlackman,
    /// `0.42 − 0.5 cos θ + 0.08 cos 2θ`.
    PeriodicBlackman,
    /// These values, one a sample.
    Custom(Vec<f64>),
}

impl Window {
    /// The window's values for a frame of `size` samples.
    ///
    /// # Errors
    /// If `size` is 0 or above [`MAX_FRAME`], or a custom window has another length or is not
    /// finite.
    pub fn values<T: Float>(&self, size: usize) -> Result<Vec<T>> {
        const HANN: [f64; 3] = [0.5, 0.5, 0.0];
        const HAMMING: [f64; 3] = [0.54, 0.46, 0.0];
        const BLACKMAN: [f64; 3] = [0.42, 0.5, 0.08];

        check_size("the frame size", size, MAX_FRAME)?;
        Ok(match self {
            Self::Rectangular => vec![T::one(); size],
            Self::SymmetricHann => cosine_sum(HANN, size, size - 1),
            Self::PeriodicHann => cosine_sum(HANN, size, size),
            Self::SymmetricHamming => cosine_sum(HAMMING, size, size - 1),
            Self::PeriodicHamming => cosine_sum(HAMMING, size, size),
            Self::SymmetricBlackman => cosine_sum(BLACKMAN, size, size - 1),
            Self::PeriodicBlackman => cosine_sum(BLACKMAN, size, size),
            Self::Custom(values) => {
                check::count("window values", size, values.len())?;
                let values: Vec<T> = values.iter().map(|&value| T::cast(value)).collect();
                check::finite_values("the window", &values)?;
                values
            }
        })
    }
}

fn cosine_sum<T: Float>([a0, a1, a2]: [f64; 3], size: usize, period: usize) -> Vec<T> {
    if size == 1 {
        return vec![T::one()];
    }
    // Folding the index makes the two halves equal to the last bit.
    let angles = (0..size).map(|i| TAU * i.min(period - i) as f64 / period as f64);
    angles
        .map(|angle| T::cast(a0 - a1 * angle.cos() + a2 * (2.0 * angle).cos()))
        .collect()
}
