mod filter;

use crate::Result;
use crate::limits::{self, MAX_RESAMPLING_FACTOR};
use filter::Filter;

/// Changes the sample rate of a stream, by any ratio.
///
/// Output `k` is the signal at time `k / to`, so there is no delay, and `n` inputs give exactly
/// `⌈n · to / from⌉` outputs. How the input is cut into blocks changes no bit of them. The filter is
/// flat to 90% of the lower Nyquist rate and stops all above that rate by 100 dB. The first and last
/// samples are taken to hold beyond the ends, so an offset makes no click. Equal rates pass through.
///
/// ```
/// let mut resampler = recordings::Resampler::new(48_000.0, 16_000.0)?;
/// let mut output = resampler.process(&[9.81; 300]).to_vec();
/// output.extend(resampler.finish());
/// assert_eq!(output, [9.81; 100]);
/// # Ok::<(), recordings::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resampler {
    /// Outputs lie `numerator / denominator` inputs apart.
    numerator: u64,
    denominator: u64,
    filter: Option<Filter>,
    /// The input from the start of the next output's window.
    pending: Vec<f32>,
    fraction: u64,
    output: Vec<f32>,
}

impl Resampler {
    /// Plans a change from one rate to another, both in Hz.
    ///
    /// # Errors
    ///
    /// A rate or their ratio is outside the [`limits`].
    pub fn new(from: f64, to: f64) -> Result<Self> {
        let step = limits::check_rate(from)? / limits::check_rate(to)?;
        if step.max(1.0 / step) > MAX_RESAMPLING_FACTOR {
            return Err(limits::exceeded(format!(
                "cannot resample {from} Hz to {to} Hz: they differ by more than the limit of {MAX_RESAMPLING_FACTOR} times"
            )));
        }
        let (numerator, denominator) = as_fraction(step);
        let filter = (numerator != denominator).then(|| Filter::new(numerator, denominator));
        Ok(Self {
            numerator,
            denominator,
            filter,
            pending: Vec::new(),
            fraction: 0,
            output: Vec::new(),
        })
    }

    /// The number of outputs that a whole stream of `inputs` samples gives.
    pub fn output_len(&self, inputs: u64) -> u64 {
        let outputs =
            (u128::from(inputs) * u128::from(self.denominator)).div_ceil(self.numerator.into());
        outputs.try_into().unwrap_or(u64::MAX)
    }

    /// Takes the next samples and gives the outputs that they complete, which may be none.
    pub fn process<'a>(&'a mut self, input: &'a [f32]) -> &'a [f32] {
        let (Some(filter), Some(&first)) = (&self.filter, input.first()) else {
            return input;
        };
        if self.pending.is_empty() {
            self.pending.resize(filter.taps() / 2 - 1, first);
        }
        self.pending.extend_from_slice(input);
        self.convolve();
        &self.output
    }

    /// Gives the last outputs of the stream, and is then ready for another.
    pub fn finish(&mut self) -> &[f32] {
        let (Some(filter), Some(&last)) = (&self.filter, self.pending.last()) else {
            return &[];
        };
        self.pending
            .resize(self.pending.len() + filter.taps() / 2, last);
        self.convolve();
        self.reset();
        &self.output
    }

    /// Forgets the stream so far and keeps the plan.
    pub fn reset(&mut self) {
        self.pending.clear();
        self.fraction = 0;
    }

    fn convolve(&mut self) {
        let Some(filter) = &self.filter else { return };
        let whole = (self.numerator / self.denominator) as usize;
        let part = self.numerator % self.denominator;
        let mut start = 0;
        self.output.clear();
        while let Some(window) = self.pending.get(start..start + filter.taps()) {
            self.output.push(filter.apply(window, self.fraction));
            start += whole;
            self.fraction += part;
            if self.fraction >= self.denominator {
                self.fraction -= self.denominator;
                start += 1;
            }
        }
        self.pending.drain(..start);
    }
}

/// The simplest fraction that equals `value` to within rounding, by continued fractions.
fn as_fraction(value: f64) -> (u64, u64) {
    const MAX_DENOMINATOR: f64 = (1u64 << 44) as f64;
    let (mut previous, mut best) = ((1.0, 0.0), (value.floor(), 1.0));
    let mut rest = value.fract();
    while rest > 0.0 && (best.0 / best.1 - value).abs() > value * 1e-15 {
        let term = rest.recip().floor();
        let next = (term * best.0 + previous.0, term * best.1 + previous.1);
        if next.1 > MAX_DENOMINATOR {
            break;
        }
        (previous, best, rest) = (best, next, rest.recip().fract());
    }
    (best.0 as u64, best.1 as u64)
}
