//! Fast modulation, from very short frames. A damaged bearing or gear rings its housing once a
//! turn, so the envelope of the ringing band beats at the rate of the fault.

use spectrop::FftPlanner;

use super::modulation::{Modulation, Rates, RatioBands, add};
use super::table::{Table, log_of_deviation};

/// The short frames in a modulation spectrum. Rates below are in its bins.
const SPAN_FRAMES: usize = 512;
const COARSE_RATES: Rates = Rates {
    count: 10,
    first: 6.0,
    last: 220.0,
};

/// A sixth of an octave apart: enough to tell a bearing's fault rates from each other.
const FINE_RATES: Rates = Rates {
    count: 28,
    first: 10.0,
    last: 226.0,
};

/// The least modulation power that counts.
const MODULATION_FLOOR: f32 = 1e-6;

/// A rise is measured over this many short frames, above this share of the mean envelope.
const RISE_FRAMES: usize = 4;
const RISE_FLOOR: f32 = 0.03;

pub(crate) struct Envelope {
    modulation: Modulation,
    coarse_rates: RatioBands,
    fine_rates: RatioBands,
}

impl Envelope {
    pub fn new(planner: &mut FftPlanner) -> Self {
        Self {
            modulation: Modulation::new(SPAN_FRAMES, planner),
            coarse_rates: RatioBands::new(COARSE_RATES),
            fine_rates: RatioBands::new(FINE_RATES),
        }
    }

    /// `power` has a few wide bands, and a row for each short frame.
    pub fn write(&mut self, power: &Table, out: &mut Vec<f32>) {
        let envelopes = power.map(f32::sqrt).relative();
        let mut sum = Vec::new();
        for band in 0..envelopes.width() {
            let spectrum = self.modulation.spectrum(envelopes.column(band));
            out.extend(self.coarse_rates.decibels(spectrum, MODULATION_FLOOR));
            add(&mut sum, spectrum);
        }
        // Relative to the whole, so that the rate of a fault is told apart from its strength.
        let fine: Vec<f32> = self.fine_rates.decibels(&sum, MODULATION_FLOOR).collect();
        let level = super::table::mean(&fine);
        out.extend(fine.iter().map(|band| band - level));

        impacts(&envelopes, out);
    }
}

/// How peaked each envelope is, and how sudden its rises are.
fn impacts(envelopes: &Table, out: &mut Vec<f32>) {
    let even = envelopes.even_weights();
    let log_of_moment = |moment: f32| (moment + 1.0).ln();
    let deviation = envelopes.spread(&even).deviation;
    out.extend(deviation.iter().map(|deviation| (deviation + 0.01).ln()));
    out.extend(envelopes.standardised_moment::<4>(&even).map(log_of_moment));

    let rises = envelopes
        .map(|value| value + RISE_FLOOR)
        .into_decibels()
        .changes(RISE_FRAMES);
    out.extend(log_of_deviation(rises.spread(&even).deviation));
    out.extend(rises.standardised_moment::<3>(&even).map(f32::asinh));
    out.extend(rises.standardised_moment::<4>(&even).map(log_of_moment));
}
