//! How regularly a sound comes back, as a clock, a heart or footsteps do.

use std::sync::Arc;

use realfft::{ComplexToReal, RealToComplex};
use spectrop::FftPlanner;

use super::spectrogram::Spectrogram;
use super::table::{largest, mean};

/// The ends of the ranges of periods, in frames.
const PERIODS: [usize; 9] = [8, 12, 20, 31, 50, 80, 127, 201, 320];
const SIZE: usize = 2048;
const BANDS: usize = 4;

pub(crate) struct Repetition {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

impl Repetition {
    pub fn new(planner: &mut FftPlanner) -> Self {
        Self {
            forward: planner.plan_fft_forward(SIZE),
            inverse: planner.plan_fft_inverse(SIZE),
        }
    }

    pub fn write(&self, sound: &Spectrogram, out: &mut Vec<f32>) {
        let bands = sound.coarse.pooled(BANDS);
        for band in 0..BANDS {
            self.extremes(bands.column(band).map(|power| power.sqrt().sqrt()), out);
        }
        self.extremes(bands.rows().map(|row| mean(row).sqrt()), out);
    }

    /// The highest and the lowest autocorrelation in each range of periods.
    fn extremes(&self, series: impl Iterator<Item = f32>, out: &mut Vec<f32>) {
        // The rest is padding, so that no period wraps around.
        let mut values: Vec<f32> = series.take(SIZE - PERIODS[PERIODS.len() - 1]).collect();
        let centre = mean(&values);
        values.iter_mut().for_each(|value| *value -= centre);
        values.resize(SIZE, 0.0);
        let mut bins = self.forward.make_output_vec();
        let planned = "the buffers come from the plan";
        self.forward.process(&mut values, &mut bins).expect(planned);
        bins.iter_mut().for_each(|bin| *bin = bin.norm_sqr().into());
        self.inverse.process(&mut bins, &mut values).expect(planned);
        let scale = values[0] + 1e-5;
        for range in PERIODS.windows(2) {
            let part = &values[range[0]..range[1]];
            let lowest = part.iter().copied().fold(f32::MAX, f32::min);
            out.extend([largest(part) / scale, lowest / scale]);
        }
    }
}
