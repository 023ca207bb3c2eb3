//! The fine structure of spectra, which bands average away: noise, steady tones and pitch.

use std::{collections::VecDeque, ops::Range};

use core_types::Result;
use spectrop::{Bands, Spectrogram, Window};

use super::table::{Table, largest, log_of_deviation, to_decibels};
use super::waveform::mean_of;
use crate::recipe::USED_BANDWIDTH;

/// Fine structure changes slowly and costs the most, so only every so many frames are looked at.
pub(crate) const STRIDE: usize = 2;

/// Steadiness compares spectra this many strides apart: a whole frame, so they share no sample.
const STEADY_LAG: usize = 2;
const REGIONS: usize = 12;
const PITCH_RANGES: usize = 8;

/// The steadiness of some region above which a sound holds its pitch, as a note or a beep does.
const HELD_PITCH: f32 = 0.45;

/// Takes the spectra of one segment in turn.
pub(crate) struct Tonality {
    mel: Bands<f32>,
    transform: Spectrogram<f32>,
    periods: Vec<Range<usize>>,
    /// The latest spectra, as steps in level from bin to bin, with their energy by band.
    recent: VecDeque<(Vec<f32>, Vec<f32>)>,
    amplitudes: Vec<f32>,
    peakedness: Vec<f32>,
    steadiness: Vec<f32>,
    periodicity: Vec<f32>,
}

impl Tonality {
    pub fn new(mel: Bands<f32>, frame: usize) -> Result<Self> {
        let (shortest, longest) = ((frame as f32 / 128.0).max(3.0), frame as f32 / 2.0);
        let share = |index: usize| index as f32 / PITCH_RANGES as f32;
        let edge = |index| (shortest * (longest / shortest).powf(share(index))).round() as usize;
        Ok(Self {
            mel,
            transform: Spectrogram::params(frame, frame)
                .window(Window::Rectangular)
                .build()?,
            periods: (0..PITCH_RANGES).map(|i| edge(i)..edge(i + 1)).collect(),
            recent: VecDeque::new(),
            amplitudes: Vec::new(),
            peakedness: Vec::new(),
            steadiness: Vec::new(),
            periodicity: Vec::new(),
        })
    }

    /// Takes a power spectrum and its mel bands.
    pub fn push(&mut self, power: &[f32], bands: &[f32]) -> Result<()> {
        let total: f32 = bands.iter().sum();
        self.amplitudes.push(total.sqrt() + 1e-10);

        // Bands that a codec or a resampler emptied count as flat, whatever is left in them.
        let floor = largest(bands) * 1e-8 + 1e-10;
        let decibels = |powers: &[f32]| {
            let mut levels: Vec<f32> = powers.iter().map(|power| power + floor).collect();
            to_decibels(&mut levels);
            levels
        };
        let levels = decibels(power);
        let mean_levels = self.by_band(&levels)?;
        let gaps = decibels(bands).into_iter().zip(mean_levels);
        self.peakedness.extend(gaps.map(|(band, bins)| band - bins));

        self.push_steadiness(&levels)?;
        self.push_periodicity(power)
    }

    /// Writes the features of the spectra so far, and is then ready for another segment. Tells
    /// whether the sound holds its pitch.
    pub fn write(&mut self, out: &mut Vec<f32>) -> bool {
        let weights = std::mem::take(&mut self.amplitudes);
        let table = |width, values: &mut Vec<f32>| Table::new(width, std::mem::take(values));
        let bands = self.mel.count();
        self.recent.clear();

        let peakedness = table(bands, &mut self.peakedness)
            .pooled(REGIONS)
            .spread(&weights);
        out.extend(peakedness.mean);
        out.extend(log_of_deviation(peakedness.deviation));
        let steadiness = table(bands, &mut self.steadiness).pooled(REGIONS);
        let steadiness = steadiness.mean(&weights[STEADY_LAG..]);
        out.extend(&steadiness);
        out.extend(table(PITCH_RANGES, &mut self.periodicity).mean(&weights));
        largest(&steadiness) > HELD_PITCH
    }

    /// The correlation, in each band, of this spectrum's ripple with an earlier one's.
    fn push_steadiness(&mut self, levels: &[f32]) -> Result<()> {
        let mut ripple = vec![0.0; levels.len()];
        for (step, (high, low)) in ripple.iter_mut().zip(levels[1..].iter().zip(levels)) {
            *step = high - low;
        }
        let energy = self.by_band(&products(&ripple, &ripple))?;
        if self.recent.len() == STEADY_LAG
            && let Some((earlier, earlier_energy)) = self.recent.pop_front()
        {
            let shared = self.by_band(&products(&ripple, &earlier))?;
            let scales = products(&energy, &earlier_energy);
            let correlations = shared.iter().zip(scales).map(|(s, e)| s / (e.sqrt() + 1.0));
            self.steadiness.extend(correlations);
        }
        self.recent.push_back((ripple, energy));
        Ok(())
    }

    /// The peak of the autocorrelation in each range of periods. Magnitudes in place of powers keep
    /// one strong partial from passing for a pitch.
    fn push_periodicity(&mut self, power: &[f32]) -> Result<()> {
        let used = (USED_BANDWIDTH * power.len() as f64) as usize;
        let mut mirrored = vec![0.0; self.transform.frame()];
        for (magnitude, power) in mirrored.iter_mut().zip(&power[..used]) {
            *magnitude = power.sqrt();
        }
        let image = mirrored.len() + 1 - used;
        mirrored.copy_within(1..used, image);
        mirrored[image..].reverse();
        // The fast transform gives squares alone. No lag correlates as much as lag 0, so lifting
        // them all by that keeps their signs.
        let lift =
            (2 * used) as f32 * mean_of(&mirrored[..used], |value| value) as f32 - mirrored[0];
        mirrored[0] += lift;
        let mut squares = vec![0.0; power.len()];
        self.transform.compute_into(&mirrored, &mut squares)?;
        let peak = |periods: &Range<usize>| {
            (largest(&squares[periods.clone()]).sqrt() - lift) / (lift + 1e-10)
        };
        self.periodicity.extend(self.periods.iter().map(peak));
        Ok(())
    }

    fn by_band(&self, bins: &[f32]) -> Result<Vec<f32>> {
        let mut bands = vec![0.0; self.mel.count()];
        self.mel.apply_into(bins, &mut bands)?;
        Ok(bands)
    }
}

fn products(left: &[f32], right: &[f32]) -> Vec<f32> {
    left.iter().zip(right).map(|(a, b)| a * b).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recipe::Recipe;

    /// The highest of `c / c[0]` in each range, for `c = numpy.fft.irfft(magnitudes)`.
    #[test]
    fn periodicity_is_numpy_s_autocorrelation_with_its_sign() {
        let mel = Recipe::for_rate(3200.0).unwrap().mel(128, 32).unwrap();
        let mut tonality = Tonality::new(mel.bands(), 128).unwrap();
        let power = (0..65).map(|bin| if bin % 16 == 12 { 900.0 } else { 1.0 });
        tonality.push_periodicity(&Vec::from_iter(power)).unwrap();
        let expected = [
            0.08464, -0.04086, -0.00985, 0.47942, 0.19538, 0.48083, 0.60554, 0.47179,
        ];
        approx::assert_abs_diff_eq!(tonality.periodicity[..], expected[..], epsilon = 1e-5);
    }
}
