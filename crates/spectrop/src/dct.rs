//! The cosine transform that turns log-mel bands into cepstral coefficients.

use std::f64::consts::PI;

use core_types::{AsMatrix, Float, Matrix, Result, Transform};

use crate::{Bands, bands::Run, limits::check_size};

/// The transform is a table of `inputs × outputs` weights, which suits bands but not signals.
const MAX_INPUTS: usize = 4096;

/// The first coefficients of the orthonormal DCT-II of each row.
///
/// Coefficient `k` of `n` values is `s Σ xᵢ cos(πk(i + ½) / n)`, where `s` is `√(1/n)` for the
/// first and `√(2/n)` for the others. Of log-mel bands, these are the MFCCs.
///
/// ```
/// let dct = spectrop::Dct::new(4, 2)?;
/// let mut coefficients = [0.0_f64; 2];
/// dct.apply_into(&[3.0, 3.0, 3.0, 3.0], &mut coefficients)?;
/// assert_eq!(coefficients.map(f64::round), [6.0, 0.0]);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dct<T: Float> {
    cosines: Bands<T>,
}

impl<T: Float> Dct<T> {
    /// The transform from rows of `inputs` values to their first `outputs` coefficients.
    ///
    /// # Errors
    /// Unless `1 ≤ outputs ≤ inputs ≤ 4096`.
    pub fn new(inputs: usize, outputs: usize) -> Result<Self> {
        check_size("the width of a row for the DCT", inputs, MAX_INPUTS)?;
        check_size("the number of DCT coefficients", outputs, inputs)?;
        let n = inputs as f64;
        let cosine = |k: usize| {
            let scale = (if k == 0 { 1.0 } else { 2.0 } / n).sqrt();
            let weight = |i: usize| scale * (PI * k as f64 * (i as f64 + 0.5) / n).cos();
            Run::new(0, (0..inputs).map(weight))
        };
        let cosines = Bands::from_runs(inputs, (0..outputs).map(cosine).collect())?;
        Ok(Self { cosines })
    }

    /// The values in an input row.
    pub fn inputs(&self) -> usize {
        self.cosines.bins()
    }

    /// The coefficients in an output row.
    pub fn outputs(&self) -> usize {
        self.cosines.count()
    }

    /// Transforms any number of rows, one after another in `rows`, without allocating.
    ///
    /// # Errors
    /// If `rows` is not whole rows, or `out` is not as many rows of coefficients.
    pub fn apply_into(&self, rows: &[T], out: &mut [T]) -> Result<()> {
        self.cosines.apply_into(rows, out)
    }
}

impl<T: Float> Transform<T> for Dct<T> {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.cosines.transform(x)
    }
}
