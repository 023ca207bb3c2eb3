//! Slow modulation: how fast the level of each band, and each spectral shape, comes and goes.

use spectrop::FftPlanner;

use super::modulation::{Modulation, RatioBands, add};
use super::spectrogram::Spectrogram;
use super::table::Table;

/// Cepstral coefficients by how fine a ripple in the spectrum they stand for.
const RIPPLE_EDGES: [usize; 7] = [0, 1, 2, 4, 8, 16, 32];

pub(super) struct Rhythm {
    modulation: Modulation,
    band_rates: RatioBands,
    ripple_rates: RatioBands,
}

impl Rhythm {
    pub fn new(planner: &mut FftPlanner) -> Self {
        Self {
            modulation: Modulation::new(128, planner),
            band_rates: RatioBands::new(7, 1.5, 48.0),
            ripple_rates: RatioBands::new(5, 2.0, 40.0),
        }
    }

    pub fn write(&self, sound: &Spectrogram, ripples: &Table, out: &mut Vec<f32>) {
        // The fourth root of power is close to how loud a band sounds.
        let loudness = sound.power.map(|power| power.sqrt().sqrt());
        let bands = loudness.pooled(8).relative();
        for band in 0..bands.width() {
            let spectrum = self.modulation.spectrum(bands.column(band));
            out.extend(self.band_rates.decibels(&spectrum, 1e-6));
        }
        for group in RIPPLE_EDGES.windows(2) {
            let spectra = (group[0]..group[1]).map(|c| self.modulation.spectrum(ripples.column(c)));
            if let Some(spectrum) = spectra.reduce(add) {
                out.extend(self.ripple_rates.decibels(&spectrum, 1e-2));
            }
        }
    }
}
