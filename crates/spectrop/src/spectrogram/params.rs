//! The settings of a spectrogram.

use core_types::{Float, Result};
use serde::{Deserialize, Serialize};

use super::{Spectrogram, stages::Stages};
use crate::{Bands, Framer, Window};

/// What a spectrum holds for each Fourier coefficient. Neither is scaled by the frame size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Spectrum {
    /// `re² + im²`.
    #[default]
    Power,
    /// `√(re² + im²)`.
    Magnitude,
}

/// Settings for a [`Spectrogram`], whose steps run in the order of these methods.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct SpectrogramParams<T: Float> {
    pub(super) frame: usize,
    pub(super) hop: usize,
    pub(super) window: Window,
    pub(super) spectrum: Spectrum,
    pub(super) bands: Option<Bands<T>>,
    pub(super) decibels: bool,
    pub(super) decibel_floor: f64,
    pub(super) cepstrum: Option<usize>,
}

impl<T: Float> SpectrogramParams<T> {
    pub(super) fn new(frame: usize, hop: usize) -> Self {
        Self {
            frame,
            hop,
            window: Window::PeriodicHann,
            spectrum: Spectrum::Power,
            bands: None,
            decibels: false,
            decibel_floor: -100.0,
            cepstrum: None,
        }
    }

    /// The window: the periodic Hann unless set.
    #[must_use]
    pub fn window(mut self, window: Window) -> Self {
        self.window = window;
        self
    }

    /// Power or magnitude: power unless set.
    #[must_use]
    pub fn spectrum(mut self, spectrum: Spectrum) -> Self {
        self.spectrum = spectrum;
        self
    }

    /// The bands to reduce each spectrum to. With `None`, the default, a row has every bin.
    #[must_use]
    pub fn bands(mut self, bands: impl Into<Option<Bands<T>>>) -> Self {
        self.bands = bands.into();
        self
    }

    /// Whether to convert to [`Decibels`](crate::Decibels), on the scale that suits the spectrum.
    /// Off unless set.
    #[must_use]
    pub fn decibels(mut self, decibels: bool) -> Self {
        self.decibels = decibels;
        self
    }

    /// The lowest level, where decibels are on: −100 dB unless set.
    #[must_use]
    pub fn decibel_floor(mut self, floor: f64) -> Self {
        self.decibel_floor = floor;
        self
    }

    /// Ends with the first `count` coefficients of the [`Dct`](crate::Dct) of each row. After mel
    /// bands and decibels, these are the MFCCs.
    #[must_use]
    pub fn cepstrum(mut self, count: usize) -> Self {
        self.cepstrum = Some(count);
        self
    }

    /// Plans the spectrogram.
    ///
    /// # Errors
    /// If the frame size is 0 or above [`MAX_FRAME`](crate::MAX_FRAME), the hop is 0, the window or
    /// the bands do not fit the frame, the floor is out of range, or there are more cepstral
    /// coefficients than bands.
    pub fn build(&self) -> Result<Spectrogram<T>> {
        Ok(Spectrogram {
            framer: Framer::new(self.frame, self.hop)?,
            stages: Stages::new(self)?,
        })
    }
}
