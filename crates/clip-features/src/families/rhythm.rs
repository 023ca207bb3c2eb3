//! Slow modulation: how fast the level of each band, and each spectral shape, comes and goes.

use spectrop::FftPlanner;

use super::modulation::{Modulation, Rates, RatioBands, add};
use super::spectrogram::Spectrogram;
use super::table::Table;

/// Cepstral coefficients by how fine a ripple in the spectrum they stand for.
const RIPPLE_EDGES: [usize; 7] = [0, 1, 2, 4, 8, 16, 32];

/// The frames in a modulation spectrum. Rates below are in its bins.
const SPAN_FRAMES: usize = 128;
const BAND_RATES: Rates = Rates {
    count: 7,
    first: 1.5,
    last: 48.0,
};
const RIPPLE_RATES: Rates = Rates {
    count: 5,
    first: 2.0,
    last: 40.0,
};
const BANDS: usize = 8;

/// The least modulation power that counts: of a relative loudness, and of decibels.
const BAND_FLOOR: f32 = 1e-6;
const RIPPLE_FLOOR: f32 = 1e-2;

pub(crate) struct Rhythm {
    modulation: Modulation,
    band_rates: RatioBands,
    ripple_rates: RatioBands,
}

impl Rhythm {
    pub fn new(planner: &mut FftPlanner) -> Self {
        Self {
            modulation: Modulation::new(SPAN_FRAMES, planner),
            band_rates: RatioBands::new(BAND_RATES),
            ripple_rates: RatioBands::new(RIPPLE_RATES),
        }
    }

    pub fn write(&mut self, sound: &Spectrogram, ripples: &Table, out: &mut Vec<f32>) {
        // The fourth root of power is close to how loud a band sounds.
        let loudness = sound.power.map(|power| power.sqrt().sqrt());
        let bands = loudness.pooled(BANDS).relative();
        for band in 0..bands.width() {
            let spectrum = self.modulation.spectrum(bands.column(band));
            out.extend(self.band_rates.decibels(spectrum, BAND_FLOOR));
        }
        let mut sum = Vec::new();
        for group in RIPPLE_EDGES.windows(2) {
            sum.clear();
            for ripple in group[0]..group[1] {
                add(&mut sum, self.modulation.spectrum(ripples.column(ripple)));
            }
            out.extend(self.ripple_rates.decibels(&sum, RIPPLE_FLOOR));
        }
    }
}
