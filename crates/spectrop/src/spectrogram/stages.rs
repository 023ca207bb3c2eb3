//! The steps from frames to rows, run on batches small enough to stay in the cache.

use core_types::{Error, Float, Result, check};

use super::{SpectrogramParams, Spectrum, fourier::Fourier};
use crate::{
    Bands, Dct, Decibels,
    simd::{Level, as_f32},
};

/// The spectrum values in a batch, unless one spectrum has more.
const BATCH_VALUES: usize = 2048;

/// No step lets one frame affect another, so rows do not depend on how frames are batched.
#[derive(Clone)]
pub(super) struct Stages<T: Float> {
    hop: usize,
    bins: usize,
    batch: usize,
    largest_sample: T,
    fourier: Fourier<T>,
    spectrum: Spectrum,
    bands: Option<Bands<T>>,
    decibels: Option<Decibels>,
    dct: Option<Dct<T>>,
    spectra: Vec<T>,
    levels: Vec<T>,
}

impl<T: Float> Stages<T> {
    pub(super) fn new(params: &SpectrogramParams<T>) -> Result<Self> {
        let window = params.window.values::<T>(params.frame)?;
        let bins = params.frame / 2 + 1;
        if let Some(bands) = &params.bands {
            check::count("bins in the bands", bins, bands.bins())?;
        }
        let levels = params.bands.as_ref().map_or(bins, Bands::count);
        let decibels = match params.spectrum {
            Spectrum::Power => Decibels::power(),
            Spectrum::Magnitude => Decibels::magnitude(),
        };
        let decibels = decibels.with_floor(params.decibel_floor)?;
        let dct = params.cepstrum.map(|count| Dct::new(levels, count));
        let batch = (BATCH_VALUES / bins.max(levels)).max(1);
        Ok(Self {
            hop: params.hop,
            bins,
            batch,
            largest_sample: largest_sample(&window),
            fourier: Fourier::new(window),
            spectrum: params.spectrum,
            bands: params.bands.clone(),
            decibels: params.decibels.then_some(decibels),
            dct: dct.transpose()?,
            spectra: vec![T::zero(); batch * bins],
            levels: vec![T::zero(); batch * levels],
        })
    }

    pub(super) fn width(&self) -> usize {
        self.dct.as_ref().map_or(self.level_count(), Dct::outputs)
    }

    fn level_count(&self) -> usize {
        self.bands.as_ref().map_or(self.bins, Bands::count)
    }

    /// Checks samples that start at index `offset` of what the caller gave.
    pub(super) fn check(&self, samples: &[T], offset: usize) -> Result<()> {
        let largest = self.largest_sample;
        let fits = |sample: &T| (*sample <= largest) & (*sample >= -largest);
        let all_fit = match (Level::best(), as_f32(samples)) {
            (Some(level), Some(samples)) => level.all_within(samples, largest.as_f64() as f32),
            // Without an early exit the loop is vectorised.
            _ => samples.iter().fold(true, |all, sample| all & fits(sample)),
        };
        if all_fit {
            return Ok(());
        }
        let index = samples.iter().take_while(|sample| fits(sample)).count();
        let (row, value) = (offset + index, samples[index].as_f64());
        if value.is_finite() {
            let found = format!("{value:e} at index {row}");
            let expected = format!("a size below {:.1e}, or power overflows", largest.as_f64());
            return Err(Error::invalid("a sample", found, expected));
        }
        Err(Error::NotFinite {
            what: "the signal",
            row,
            column: 0,
            value,
        })
    }

    /// Fills `out`, which is whole rows, from the first frames of `span`.
    pub(super) fn run(&mut self, span: &[T], out: &mut [T]) {
        const SIZED: &str = "the buffers were sized for these steps";
        let (width, level_count) = (self.width(), self.level_count());
        for (index, out) in out.chunks_mut(self.batch * width).enumerate() {
            let count = out.len() / width;
            let span = &span[index * self.batch * self.hop..];
            let levels = match self.dct {
                Some(_) => &mut self.levels[..count * level_count],
                None => &mut *out,
            };
            let spectra = match self.bands {
                Some(_) => &mut self.spectra[..count * self.bins],
                None => &mut *levels,
            };
            self.fourier.spectra(span, self.hop, self.spectrum, spectra);
            if let Some(bands) = &self.bands {
                let spectra = &self.spectra[..count * self.bins];
                bands.apply_into(spectra, levels).expect(SIZED);
            }
            if let Some(decibels) = &self.decibels {
                decibels.apply(levels);
            }
            if let Some(dct) = &self.dct {
                let levels = &self.levels[..count * level_count];
                dct.apply_into(levels, out).expect(SIZED);
            }
        }
    }
}

/// The size of sample up to which a frame's total power stays finite, with room to spare.
fn largest_sample<T: Float>(window: &[T]) -> T {
    let largest = T::max_value().expect("floats have a largest value");
    let energy: f64 = window.iter().map(|weight| weight.as_f64().powi(2)).sum();
    // By Parseval's theorem, the total power is at most `size · energy · sample²`.
    T::cast((largest.as_f64() / (window.len() as f64 * energy).max(1.0)).sqrt() / 4.0)
}
