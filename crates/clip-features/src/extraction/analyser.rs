//! From one segment's samples to its features.

use core_types::Result;
use spectrop::{Bands, Dct, FftPlanner};

use crate::families::envelope::Envelope;
use crate::families::motifs::Motifs;
use crate::families::relations::Relations;
use crate::families::repetition::Repetition;
use crate::families::rhythm::Rhythm;
use crate::families::sketch::{Mark, sketch};
use crate::families::spectrogram::{COARSE_BANDS, Spectrogram};
use crate::families::table::Table;
use crate::families::tonality::{STRIDE, Tonality};
use crate::families::{kernels, order, texture, timbre, waveform};
use crate::family::Family;
use crate::recipe::{Recipe, SILENCE, USED_BANDWIDTH};

/// Shorter segments are padded with silence: the longest change spans 6 frames.
const MIN_FRAMES: usize = 8;

/// Spectra are made this many at a time, so that they stay in the cache.
const BATCH_FRAMES: usize = 32;

const ENVELOPE_BANDS: usize = 5;
const CEPSTRA: usize = 20;

/// How many decibels under the loudest cell the families look.
const OUTLINE_DEPTH: f32 = 40.0;
const DETAIL_DEPTH: f32 = 50.0;

/// The mean square of a Hann window.
const WINDOW_POWER: f64 = 0.375;

/// What one segment gives.
pub(super) struct Analysis {
    pub features: Vec<f32>,
    /// The root mean square of the loudest channel around its mean.
    pub rms: f64,
    pub holds_pitch: bool,
    /// Of the first channel, if it was asked for.
    pub sketch: Vec<Mark>,
}

pub(super) struct SegmentAnalyser {
    families: Vec<Family>,
    spectrum_bands: usize,
    spectra: spectrop::Spectrogram<f32>,
    envelopes: spectrop::Spectrogram<f32>,
    mel: Bands<f32>,
    cepstrum: Dct<f32>,
    coarse_cepstrum: Dct<f32>,
    tonality: Tonality,
    rhythm: Rhythm,
    envelope: Envelope,
    repetition: Repetition,
    motifs: Motifs,
    relations: Relations,
    signal: Vec<f32>,
    batch: Vec<f32>,
    mean_spectrum: Vec<f32>,
}

impl SegmentAnalyser {
    pub fn new(recipe: &Recipe) -> Result<Self> {
        let (frame, short) = (recipe.frame(), recipe.short_frame());
        let mel = recipe.mel(frame, recipe.bands())?.bands();
        let wide_bands = recipe.mel(short, ENVELOPE_BANDS)?.bands();
        let planner = &mut FftPlanner::new();
        Ok(Self {
            families: recipe.families().to_vec(),
            spectrum_bands: recipe.spectrum_bands(),
            spectra: spectrop::Spectrogram::params(frame, recipe.hop()).build()?,
            envelopes: spectrop::Spectrogram::params(short, short / 2)
                .bands(wide_bands)
                .build()?,
            cepstrum: Dct::new(recipe.bands(), CEPSTRA)?,
            coarse_cepstrum: Dct::new(COARSE_BANDS, COARSE_BANDS)?,
            tonality: Tonality::new(mel.clone(), frame)?,
            rhythm: Rhythm::new(planner),
            envelope: Envelope::new(planner),
            repetition: Repetition::new(planner),
            motifs: Motifs::new(),
            relations: Relations::new(frame, planner),
            mel,
            signal: Vec::new(),
            batch: Vec::new(),
            mean_spectrum: Vec::new(),
        })
    }

    /// None of `channels` is empty.
    pub fn analyse(&mut self, channels: &[&[f32]], sketches: bool) -> Result<Analysis> {
        let mut analysis = Analysis {
            features: Vec::new(),
            rms: 0.0,
            holds_pitch: false,
            sketch: Vec::new(),
        };
        let mut by_family = vec![Vec::new(); self.families.len()];
        let relates = channels.len() > 1 && self.families.contains(&Family::Relations);
        let (mut waveforms, mut levels) = (Vec::new(), Vec::new());
        for (index, samples) in channels.iter().enumerate() {
            let (mean, rms) = waveform::mean_and_rms(samples);
            let unpadded = self.normalise(samples, mean, rms);
            let power = self.mel_power()?;
            let band_powers = power.mean(&power.even_weights());
            let sound = Spectrogram::new(power);
            let cepstra = transformed(&sound.decibels, &self.cepstrum)?;
            let (outline, detail) = (sound.floored(OUTLINE_DEPTH), sound.floored(DETAIL_DEPTH));
            let ripples = transformed(&detail, &self.coarse_cepstrum)?;
            let (waveform, share) = match self.families.iter().any(Family::needs_waveform) {
                true => waveform::in_used_band(&self.signal[unpadded]),
                false => (Vec::new(), 1.0),
            };
            let loudness = decibels((rms * share).powi(2));
            for (family, out) in self.families.iter().zip(&mut by_family) {
                match family {
                    Family::Levels => self.levels(&band_powers, rms, out),
                    Family::Spectrum => self.levels(&self.narrow_bands(), rms, out),
                    Family::Timbre => timbre::timbre(&sound, &cepstra, out),
                    Family::Change => timbre::change(&sound, &cepstra, &outline, out),
                    Family::Tonality => analysis.holds_pitch |= self.tonality.write(out),
                    Family::Rhythm => self.rhythm.write(&sound, &ripples, out),
                    Family::Envelope => {
                        let powers = self.envelopes.compute(&self.signal)?.into_vec();
                        self.envelope
                            .write(&Table::new(ENVELOPE_BANDS, powers), out);
                    }
                    Family::Order => self.order(&sound, out)?,
                    Family::ClearOrder => self.order(&sound.cleared(), out)?,
                    Family::Texture => texture::texture(&detail, out),
                    Family::Repetition => self.repetition.write(&sound, out),
                    Family::Motifs => self.motifs.write(&ripples, &sound.salience, out),
                    Family::Offset => out.push(mean as f32),
                    Family::Loudness => out.push(loudness),
                    Family::Shape => waveform::shape(&waveform, out),
                    Family::Course => waveform::course(&waveform, out),
                    Family::Kernels => kernels::kernels(&waveform, out),
                    Family::Relations | Family::Later => {}
                }
            }
            if relates {
                waveforms.push(waveform);
                levels.push(loudness);
            }
            if sketches && index == 0 {
                analysis.sketch = sketch(&sound);
            }
            analysis.rms = analysis.rms.max(rms);
        }
        for (&family, mut values) in self.families.iter().zip(by_family) {
            if family == Family::Relations {
                self.relations.write(&waveforms, &levels, &mut values);
            }
            analysis.features.extend(values);
        }
        Ok(analysis)
    }

    /// Removes the offset and scales to unit power. A sensor's units and gravity then change
    /// nothing but the levels, and no square can overflow. Gives the place of the samples.
    fn normalise(&mut self, samples: &[f32], mean: f64, rms: f64) -> std::ops::Range<usize> {
        let gain = if rms > 0.0 { 1.0 / rms } else { 0.0 };
        let shortest = self.spectra.frame() + (MIN_FRAMES - 1) * self.spectra.hop();
        let padding = shortest.saturating_sub(samples.len());
        self.signal.clear();
        self.signal.resize(padding / 2, 0.0);
        let scaled = |&sample: &f32| ((f64::from(sample) - mean) * gain) as f32;
        self.signal.extend(samples.iter().map(scaled));
        self.signal.resize(samples.len() + padding, 0.0);
        padding / 2..padding / 2 + samples.len()
    }

    /// Also shows the spectra to the families that need every bin.
    fn mel_power(&mut self) -> Result<Table> {
        let (frame, hop) = (self.spectra.frame(), self.spectra.hop());
        let (bins, bands) = (self.mel.bins(), self.mel.count());
        let height = self.spectra.rows_in(self.signal.len());
        let mut power = vec![0.0; height * bands];
        self.mean_spectrum.clear();
        self.mean_spectrum.resize(bins, 0.0);
        for (index, rows) in power.chunks_mut(BATCH_FRAMES * bands).enumerate() {
            let frames = rows.len() / bands;
            let span = &self.signal[index * BATCH_FRAMES * hop..][..frame + (frames - 1) * hop];
            self.batch.resize(frames * bins, 0.0);
            self.spectra.compute_into(span, &mut self.batch)?;
            self.mel.apply_into(&self.batch, rows)?;
            if self.families.contains(&Family::Tonality) {
                let spectra = self.batch.chunks(bins).zip(rows.chunks(bands));
                for (spectrum, row) in spectra.step_by(STRIDE) {
                    self.tonality.push(spectrum, row)?;
                }
            }
            if self.families.contains(&Family::Spectrum) {
                let share = 1.0 / height as f32;
                for spectrum in self.batch.chunks(bins) {
                    let pairs = self.mean_spectrum.iter_mut().zip(spectrum);
                    pairs.for_each(|(mean, power)| *mean += share * power);
                }
            }
        }
        Ok(Table::new(bands, power))
    }

    fn narrow_bands(&self) -> Vec<f32> {
        let used = (USED_BANDWIDTH * self.mean_spectrum.len() as f64) as usize;
        let bins = Table::new(used, self.mean_spectrum[..used].to_vec());
        bins.pooled(self.spectrum_bands).values().to_vec()
    }

    /// Scaled so that white noise of unit power is 0 dB in every band.
    fn levels(&self, powers: &[f32], rms: f64, out: &mut Vec<f32>) {
        let window_energy = WINDOW_POWER * self.spectra.frame() as f64;
        let level = |&power: &f32| decibels((f64::from(power) / window_energy + 1e-8) * rms * rms);
        out.extend(powers.iter().map(level));
    }

    fn order(&self, sound: &Spectrogram, out: &mut Vec<f32>) -> Result<()> {
        let outline = sound.floored(OUTLINE_DEPTH);
        let cepstra = transformed(&outline, &self.coarse_cepstrum)?;
        order::order(sound, &outline, &cepstra, out);
        Ok(())
    }
}

fn decibels(power: f64) -> f32 {
    (10.0 * power.log10()).max(SILENCE) as f32
}

fn transformed(table: &Table, transform: &Dct<f32>) -> Result<Table> {
    let mut values = vec![0.0; table.height() * transform.outputs()];
    transform.apply_into(table.values(), &mut values)?;
    Ok(Table::new(transform.outputs(), values))
}
