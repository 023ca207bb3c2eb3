//! How channels move together in each octave: the direction of a vibration, and which way it turns.

use std::sync::Arc;

use realfft::RealToComplex;
use spectrop::{Complex, FftPlanner};

use super::modulation::hann;
use super::waveform::mean_of;
use crate::family::related_pairs;

/// The edges of the bands, as shares of the spectrum.
const EDGES: [f32; 6] = [0.0, 0.0625, 0.125, 0.25, 0.5, 0.9];

pub(crate) struct Relations {
    transform: Arc<dyn RealToComplex<f32>>,
}

impl Relations {
    pub fn new(frame: usize, planner: &mut FftPlanner) -> Self {
        let transform = planner.plan_fft_forward(frame);
        Self { transform }
    }

    /// `waveforms` have mean 0 and power 1, and `levels` are their former levels in decibels.
    pub fn write(&self, waveforms: &[Vec<f32>], levels: &[f32], out: &mut Vec<f32>) {
        let spectra: Vec<_> = waveforms
            .iter()
            .map(|waveform| self.spectra(waveform))
            .collect();
        let powers: Vec<_> = spectra
            .iter()
            .map(|own| self.shared_power(own, own))
            .collect();
        for [first, second] in related_pairs(waveforms.len()) {
            let pairs = waveforms[first].iter().zip(&waveforms[second]);
            let products: Vec<f32> = pairs.map(|(a, b)| a * b).collect();
            out.extend([
                levels[first] - levels[second],
                mean_of(&products, |p| p) as f32,
            ]);
            let shared = self.shared_power(&spectra[first], &spectra[second]);
            for (band, shared) in shared.into_iter().enumerate() {
                let scale = powers[first][band].re.sqrt() * powers[second][band].re.sqrt() + 1e-6;
                out.extend([shared.re / scale, shared.im / scale]);
            }
        }
    }

    /// The spectra of frames that overlap by about half, one after another.
    fn spectra(&self, waveform: &[f32]) -> Vec<Complex<f32>> {
        let used = waveform.len().min(self.transform.len());
        let window = hann(used);
        let slack = waveform.len() - used;
        let steps = slack.div_ceil(self.transform.len() / 2);
        let mut spectra = self.transform.make_output_vec().repeat(steps + 1);
        for (step, bins) in spectra.chunks_mut(self.transform.complex_len()).enumerate() {
            let frame = waveform[step * slack / steps.max(1)..].iter().zip(&window);
            let mut input: Vec<f32> = frame.map(|(sample, weight)| sample * weight).collect();
            input.resize(self.transform.len(), 0.0);
            let planned = "the buffers come from the plan";
            self.transform.process(&mut input, bins).expect(planned);
        }
        spectra
    }

    /// The cross-spectrum in each band.
    fn shared_power(&self, first: &[Complex<f32>], second: &[Complex<f32>]) -> Vec<Complex<f32>> {
        let bins = self.transform.complex_len();
        let edges = EDGES.map(|share| (share * (bins - 1) as f32) as usize);
        let mut sums = vec![Complex::default(); EDGES.len() - 1];
        for (first, second) in first.chunks(bins).zip(second.chunks(bins)) {
            for (sum, band) in sums.iter_mut().zip(edges.windows(2)) {
                let pairs = first[band[0]..band[1]].iter().zip(&second[band[0]..]);
                *sum += pairs.map(|(a, b)| a * b.conj()).sum::<Complex<f32>>();
            }
        }
        sums
    }
}
