//! From one segment's samples to its features.

use core_types::Result;
use spectrop::{Bands, Dct, FftPlanner};

use super::envelope::Envelope;
use super::layout::{Family, Writer};
use super::rhythm::Rhythm;
use super::spectrogram::{COARSE_BANDS, Spectrogram};
use super::table::Table;
use super::tonality::{STRIDE, Tonality};
use super::{order, timbre};
use crate::Recipe;

/// Shorter segments are padded with silence: the longest change spans 6 frames.
const MIN_FRAMES: usize = 8;

/// Spectra are made this many at a time, so that they stay in the cache.
const BATCH_FRAMES: usize = 32;

const ENVELOPE_BANDS: usize = 5;

/// The level of a band that holds nothing at all, in decibels.
pub(super) const SILENCE: f64 = -200.0;

pub(super) struct SegmentAnalyser {
    spectra: spectrop::Spectrogram<f32>,
    envelopes: spectrop::Spectrogram<f32>,
    mel: Bands<f32>,
    cepstrum: Dct<f32>,
    coarse_cepstrum: Dct<f32>,
    tonality: Tonality,
    rhythm: Rhythm,
    envelope: Envelope,
    signal: Vec<f32>,
    batch: Vec<f32>,
}

impl SegmentAnalyser {
    pub fn new(recipe: &Recipe) -> Result<Self> {
        let (frame, short) = (recipe.frame(), recipe.short_frame());
        let mel = recipe.mel(frame, recipe.bands())?.bands();
        let wide_bands = recipe.mel(short, ENVELOPE_BANDS)?.bands();
        let planner = &mut FftPlanner::new();
        Ok(Self {
            spectra: spectrop::Spectrogram::params(frame, recipe.hop()).build()?,
            envelopes: spectrop::Spectrogram::params(short, short / 2)
                .bands(wide_bands)
                .build()?,
            cepstrum: Dct::new(recipe.bands(), 20)?,
            coarse_cepstrum: Dct::new(COARSE_BANDS, COARSE_BANDS)?,
            tonality: Tonality::new(mel.clone(), frame, planner),
            rhythm: Rhythm::new(planner),
            envelope: Envelope::new(planner),
            mel,
            signal: Vec::new(),
            batch: Vec::new(),
        })
    }

    /// The features of `samples`, and their root mean square around their mean.
    pub fn analyse(&mut self, samples: &[f32]) -> Result<(Writer, f64)> {
        let rms = self.normalise(samples);
        let power = self.mel_power()?;
        let envelopes = Table::new(
            ENVELOPE_BANDS,
            self.envelopes.compute(&self.signal)?.into_vec(),
        );

        let mut writer = Writer::default();
        writer.family(Family::Levels, |out| self.levels(&power, rms, out));
        let sound = Spectrogram::new(power);
        let cepstra = transformed(&sound.decibels, &self.cepstrum)?;
        let ripples = transformed(&sound.floored(50.0), &self.coarse_cepstrum)?;
        let floored = sound.floored(40.0);
        let outline = transformed(&floored, &self.coarse_cepstrum)?;
        writer.family(Family::Timbre, |out| timbre::timbre(&sound, &cepstra, out));
        writer.family(Family::Change, |out| {
            timbre::change(&sound, &cepstra, &floored, out)
        });
        writer.family(Family::Tonality, |out| self.tonality.write(out));
        writer.family(Family::Rhythm, |out| {
            self.rhythm.write(&sound, &ripples, out)
        });
        writer.family(Family::Envelope, |out| self.envelope.write(&envelopes, out));
        writer.family(Family::Order, |out| {
            order::order(&sound, &floored, &outline, out)
        });
        Ok((writer, rms))
    }

    /// Removes the offset and scales to unit power. A sensor's units and gravity then change
    /// nothing but the levels, and no square can overflow.
    fn normalise(&mut self, samples: &[f32]) -> f64 {
        let count = samples.len().max(1) as f64;
        let mean = sum(samples, |sample| sample) / count;
        let rms = (sum(samples, |sample| (sample - mean).powi(2)) / count).sqrt();
        let gain = if rms > 0.0 { 1.0 / rms } else { 0.0 };

        let shortest = self.spectra.frame() + (MIN_FRAMES - 1) * self.spectra.hop();
        let padding = shortest.saturating_sub(samples.len());
        self.signal.clear();
        self.signal.resize(padding / 2, 0.0);
        let scaled = |&sample: &f32| ((f64::from(sample) - mean) * gain) as f32;
        self.signal.extend(samples.iter().map(scaled));
        self.signal.resize(samples.len() + padding, 0.0);
        rms
    }

    fn mel_power(&mut self) -> Result<Table> {
        let (frame, hop) = (self.spectra.frame(), self.spectra.hop());
        let (bins, bands) = (self.mel.bins(), self.mel.count());
        let mut power = vec![0.0; self.spectra.rows_in(self.signal.len()) * bands];
        for (index, rows) in power.chunks_mut(BATCH_FRAMES * bands).enumerate() {
            let frames = rows.len() / bands;
            let span = &self.signal[index * BATCH_FRAMES * hop..][..frame + (frames - 1) * hop];
            self.batch.resize(frames * bins, 0.0);
            self.spectra.compute_into(span, &mut self.batch)?;
            self.mel.apply_into(&self.batch, rows)?;
            let spectra = self.batch.chunks(bins).zip(rows.chunks(bands));
            for (spectrum, row) in spectra.step_by(STRIDE) {
                self.tonality.push(spectrum, row)?;
            }
        }
        Ok(Table::new(bands, power))
    }

    /// Scaled so that white noise of unit power is 0 dB in every band.
    fn levels(&self, power: &Table, rms: f64, out: &mut Vec<f32>) {
        let window_energy = 0.375 * self.spectra.frame() as f64;
        let level = |&power: &f32| {
            let power = (f64::from(power) / window_energy + 1e-8) * rms * rms;
            (10.0 * power.log10()).max(SILENCE) as f32
        };
        out.extend(power.mean(&power.even_weights()).iter().map(level));
    }
}

fn transformed(table: &Table, transform: &Dct<f32>) -> Result<Table> {
    let mut values = vec![0.0; table.height() * transform.outputs()];
    transform.apply_into(table.values(), &mut values)?;
    Ok(Table::new(transform.outputs(), values))
}

/// Sums in several lanes, because one running sum waits on every addition.
fn sum(samples: &[f32], term: impl Fn(f64) -> f64) -> f64 {
    let (chunks, rest) = samples.as_chunks::<16>();
    let mut lanes = [0.0; 16];
    for chunk in chunks {
        for (lane, &sample) in lanes.iter_mut().zip(chunk) {
            *lane += term(f64::from(sample));
        }
    }
    let rest = rest.iter().map(|&sample| term(f64::from(sample)));
    lanes.into_iter().chain(rest).sum()
}
