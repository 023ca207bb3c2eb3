//! Triangular bands on the mel scale.

use core_types::{Error, Float, Result};
use serde::{Deserialize, Serialize};

use super::{Bands, Run};
use crate::limits::{MAX_FRAME, check_size};

/// The formula that maps hertz to mels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MelScale {
    /// Linear to 1 kHz, which is 15 mels, then 27 mels to each factor of 6.4. librosa's default.
    #[default]
    Slaney,
    /// `2595 log₁₀(1 + f / 700)`.
    Htk,
}

const KNEE_HERTZ: f64 = 1000.0;
const KNEE_MELS: f64 = 15.0;

fn slaney_log_step() -> f64 {
    6.4_f64.ln() / 27.0
}

impl MelScale {
    /// A frequency in mels.
    pub fn to_mels(self, hertz: f64) -> f64 {
        match self {
            Self::Slaney if hertz < KNEE_HERTZ => hertz * KNEE_MELS / KNEE_HERTZ,
            Self::Slaney => KNEE_MELS + (hertz / KNEE_HERTZ).ln() / slaney_log_step(),
            Self::Htk => 2595.0 * (1.0 + hertz / 700.0).log10(),
        }
    }

    /// A frequency in hertz.
    pub fn to_hertz(self, mels: f64) -> f64 {
        match self {
            Self::Slaney if mels < KNEE_MELS => mels * KNEE_HERTZ / KNEE_MELS,
            Self::Slaney => KNEE_HERTZ * ((mels - KNEE_MELS) * slaney_log_step()).exp(),
            Self::Htk => 700.0 * (10.0_f64.powf(mels / 2595.0) - 1.0),
        }
    }
}

/// The height of each mel triangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MelNorm {
    /// An area of 1 over hertz: librosa's default, `norm="slaney"`.
    #[default]
    Slaney,
    /// Weights that sum to 1, so a band is a mean of its bins: librosa's `norm=1`.
    UnitSum,
    /// A peak of 1: librosa's `norm=None`.
    UnitPeak,
}

/// Settings for [`Mel`].
#[derive(Clone, Debug, PartialEq)]
pub struct MelParams {
    rate: f64,
    frame: usize,
    count: usize,
    lowest: f64,
    highest: f64,
    scale: MelScale,
    norm: MelNorm,
}

impl MelParams {
    /// The number of bands: 128 unless set.
    #[must_use]
    pub fn count(mut self, count: usize) -> Self {
        self.count = count;
        self
    }

    /// The lower edge of the first band and the upper edge of the last, in hertz: 0 and half the
    /// sample rate unless set.
    #[must_use]
    pub fn range(mut self, lowest: f64, highest: f64) -> Self {
        (self.lowest, self.highest) = (lowest, highest);
        self
    }

    /// The mel formula: Slaney's unless set.
    #[must_use]
    pub fn scale(mut self, scale: MelScale) -> Self {
        self.scale = scale;
        self
    }

    /// The height of the triangles: Slaney's unit area unless set.
    #[must_use]
    pub fn norm(mut self, norm: MelNorm) -> Self {
        self.norm = norm;
        self
    }

    /// Lays out the bands. A band too narrow to hold a bin is no error: see [`Mel::empty_bands`].
    ///
    /// # Errors
    /// If the rate is not positive, the frame size or the count is 0 or above [`MAX_FRAME`], or the
    /// range does not rise within 0 to half the rate.
    pub fn build(&self) -> Result<Mel> {
        self.check()?;
        let (low, high) = (
            self.scale.to_mels(self.lowest),
            self.scale.to_mels(self.highest),
        );
        let step = (high - low) / (self.count + 1) as f64;
        let mut edges: Vec<f64> = (0..self.count + 2)
            .map(|i| self.scale.to_hertz(low + step * i as f64))
            .collect();
        // The round trip through mels could move the ends past a bin that lies exactly on them.
        (edges[0], edges[self.count + 1]) = (self.lowest, self.highest);
        if !edges.windows(2).all(|pair| pair[1] - pair[0] > 1e-30) {
            return Err(self.bad_range("a range wide enough to tell the bands apart"));
        }
        let triangles = edges.windows(3).map(|e| self.triangle(e[0], e[1], e[2]));
        Ok(Mel {
            bins: self.frame / 2 + 1,
            triangles: triangles.collect(),
            edges,
        })
    }

    fn check(&self) -> Result<()> {
        if !(self.rate.is_finite() && self.rate > 0.0) {
            let expected = "a finite number above 0";
            return Err(Error::invalid("the sample rate", self.rate, expected));
        }
        check_size("the frame size", self.frame, MAX_FRAME)?;
        check_size("the number of mel bands", self.count, MAX_FRAME)?;
        let nyquist = self.rate / 2.0;
        if !(0.0 <= self.lowest && self.lowest < self.highest && self.highest <= nyquist) {
            return Err(self.bad_range(&format!("a rising range within 0 to {nyquist} Hz")));
        }
        Ok(())
    }

    fn bad_range(&self, expected: &str) -> Error {
        let found = format!("{} to {} Hz", self.lowest, self.highest);
        Error::invalid("the range of the mel bands", found, expected)
    }

    fn triangle(&self, low: f64, centre: f64, high: f64) -> Run<f64> {
        let spacing = self.rate / self.frame as f64;
        let height = |bin: usize| {
            let hertz = bin as f64 * spacing;
            ((hertz - low) / (centre - low)).min((high - hertz) / (high - centre))
        };
        let last = ((high / spacing).ceil() as usize).min(self.frame / 2);
        let mut inside = ((low / spacing) as usize..=last)
            .filter(|&bin| height(bin) > 0.0)
            .peekable();
        let start = inside.peek().copied().unwrap_or(0);
        let heights: Vec<f64> = inside.map(height).collect();
        let divisor = match self.norm {
            MelNorm::Slaney => (high - low) / 2.0,
            MelNorm::UnitSum => heights.iter().sum(),
            MelNorm::UnitPeak => 1.0,
        };
        Run::new(start, heights.iter().map(|height| height / divisor))
    }
}

/// Overlapping triangular bands, evenly spaced in mels. The defaults are librosa's.
///
/// ```
/// use spectrop::{Bands, Mel};
///
/// let mel = Mel::params(16_000.0, 512).count(40).build()?;
/// assert_eq!((mel.centres().len(), mel.edges()[41]), (40, 8000.0));
/// assert!(mel.empty_bands().is_empty());
/// let bands: Bands<f32> = mel.bands();
/// assert_eq!(bands.to_matrix().shape(), (40, 257));
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Mel {
    bins: usize,
    edges: Vec<f64>,
    triangles: Vec<Run<f64>>,
}

impl Mel {
    /// Settings for the spectra of frames of `frame` samples, at `rate` samples a second.
    pub fn params(rate: f64, frame: usize) -> MelParams {
        MelParams {
            rate,
            frame,
            count: 128,
            lowest: 0.0,
            highest: rate / 2.0,
            scale: MelScale::default(),
            norm: MelNorm::default(),
        }
    }

    /// The bands, ready to apply to spectra.
    pub fn bands<T: Float>(&self) -> Bands<T> {
        let cast = |run: &Run<f64>| Run::new(run.start, run.weights.iter().copied());
        Bands::from_runs(self.bins, self.triangles.iter().map(cast).collect())
            .expect("the triangles are finite and lie within the bins")
    }

    /// The corners of the triangles, in hertz: band `i` rises from `edges[i]`, peaks at
    /// `edges[i + 1]` and ends at `edges[i + 2]`.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The peak of each band, in hertz.
    pub fn centres(&self) -> &[f64] {
        &self.edges[1..self.edges.len() - 1]
    }

    /// The bands that fall between two bins and so are always 0. Fewer bands or a longer frame
    /// avoids them.
    pub fn empty_bands(&self) -> Vec<usize> {
        (0..self.triangles.len())
            .filter(|&band| self.triangles[band].weights.is_empty())
            .collect()
    }
}
