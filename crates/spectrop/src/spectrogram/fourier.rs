//! The choice between the tuned and the general Fourier transform.

use core_types::Float;

use super::Spectrum;
use crate::{
    Magnitude, Power,
    chunk::WindowedFft,
    simd::{Fft, Level, as_f32, as_f32_mut},
};

#[derive(Clone)]
pub(super) enum Fourier<T: Float> {
    Tuned(Fft),
    General { fft: WindowedFft<T>, bins: usize },
}

impl<T: Float> Fourier<T> {
    pub(super) fn new(window: Vec<T>) -> Self {
        match Level::best().and_then(|level| Fft::new(level, as_f32(&window)?)) {
            Some(fft) => Self::Tuned(fft),
            None => Self::General {
                bins: window.len() / 2 + 1,
                fft: WindowedFft::new(window),
            },
        }
    }

    /// Fills `out`, which is whole spectra, from the first frames of `span`.
    pub(super) fn spectra(&mut self, span: &[T], hop: usize, kind: Spectrum, out: &mut [T]) {
        match self {
            Self::Tuned(fft) => {
                let both = as_f32(span).zip(as_f32_mut(out));
                let (span, out) = both.expect("only f32 is tuned");
                fft.spectra(span, hop, kind == Spectrum::Magnitude, out);
            }
            Self::General { fft, bins } => {
                for (frame, spectrum) in out.chunks_exact_mut(*bins).enumerate() {
                    let samples = &span[frame * hop..];
                    match kind {
                        Spectrum::Power => fft.apply(samples, &Power, spectrum),
                        Spectrum::Magnitude => fft.apply(samples, &Magnitude, spectrum),
                    }
                }
            }
        }
    }
}
