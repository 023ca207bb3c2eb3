#[cfg(target_arch = "x86_64")]
mod avx2;
mod filter;
mod interpolated;
mod periodic;
mod processor;

use crate::Result;
use crate::limits::{self, MAX_RESAMPLING_FACTOR};
use filter::Filter;
use interpolated::Interpolated;
use periodic::Periodic;
use processor::Processor;

/// A ratio that needs more weights than this has its rows interpolated.
const MAX_EXACT_WEIGHTS: u64 = 1 << 17;

#[derive(Clone, Debug)]
enum Plan {
    Periodic(Periodic),
    Interpolated(Interpolated),
}

impl Plan {
    fn new(numerator: u64, denominator: u64) -> Self {
        let filter = Filter::new(numerator, denominator);
        if denominator * filter.taps() as u64 <= MAX_EXACT_WEIGHTS {
            Self::Periodic(Periodic::new(
                &filter,
                numerator as usize,
                denominator as usize,
            ))
        } else {
            Self::Interpolated(Interpolated::new(&filter, numerator, denominator))
        }
    }

    /// The inputs that come before the first output's own. Twice as many complete the last output.
    fn reach(&self) -> usize {
        match self {
            Self::Periodic(plan) => plan.reach(),
            Self::Interpolated(plan) => plan.reach(),
        }
    }
}

/// Changes the sample rate of a stream, by any ratio.
///
/// Output `k` is the signal at time `k / to`, so there is no delay, and `n` inputs give exactly
/// `⌈n · to / from⌉` outputs. How the input is cut into blocks changes no bit of them. The filter is
/// flat to 90% of the lower Nyquist rate and stops all above that rate by 100 dB. The first and last
/// samples are taken to hold beyond the ends, so an offset makes no click. Equal rates pass through.
///
/// ```
/// let mut resampler = signals::Resampler::new(48_000.0, 16_000.0)?;
/// let mut output = resampler.process(&[9.81; 300]).to_vec();
/// output.extend(resampler.finish());
/// assert_eq!(output, [9.81; 100]);
/// # Ok::<(), signals::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resampler {
    /// Outputs lie `numerator / denominator` inputs apart.
    numerator: u64,
    denominator: u64,
    plan: Option<Plan>,
    processor: Processor,
    /// The input that later outputs still need.
    pending: Vec<f32>,
    /// The inputs and outputs of the stream so far.
    taken: u64,
    given: u64,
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
        Ok(Self {
            numerator,
            denominator,
            plan: (numerator != denominator).then(|| Plan::new(numerator, denominator)),
            processor: Processor::widest(),
            pending: Vec::new(),
            taken: 0,
            given: 0,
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
    ///
    /// Outputs come in short runs. From 44.1 to 16 kHz, one waits at most 15 ms for later input.
    pub fn process<'a>(&'a mut self, input: &'a [f32]) -> &'a [f32] {
        let (Some(plan), Some(&first)) = (&self.plan, input.first()) else {
            return input;
        };
        if self.pending.is_empty() {
            self.pending.resize(plan.reach(), first);
        }
        self.pending.extend_from_slice(input);
        self.convolve();
        self.taken += input.len() as u64;
        self.given += self.output.len() as u64;
        &self.output
    }

    /// Gives the last outputs of the stream, and is then ready for another.
    pub fn finish(&mut self) -> &[f32] {
        let (Some(plan), Some(&last)) = (&self.plan, self.pending.last()) else {
            return &[];
        };
        self.pending
            .resize(self.pending.len() + 2 * plan.reach(), last);
        let due = self.output_len(self.taken) - self.given;
        self.convolve();
        self.output.truncate(due as usize);
        self.reset();
        &self.output
    }

    /// Forgets the stream so far and keeps the plan.
    pub fn reset(&mut self) {
        self.pending.clear();
        (self.taken, self.given) = (0, 0);
        match &mut self.plan {
            Some(Plan::Periodic(plan)) => plan.reset(),
            Some(Plan::Interpolated(plan)) => plan.reset(),
            None => {}
        }
    }

    fn convolve(&mut self) {
        let (pending, output) = (&mut self.pending, &mut self.output);
        match &mut self.plan {
            Some(Plan::Periodic(plan)) => plan.convolve(self.processor, pending, output),
            Some(Plan::Interpolated(plan)) => plan.convolve(self.processor, pending, output),
            None => {}
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_widest_instructions_give_the_plain_result() {
        let input = Vec::from_iter((0..5000).map(|i| (i as f32 * 0.21).sin()));
        for (from, to) in [(44_100.0, 16_000.0), (2.0, 3.0), (999.7, 1000.0)] {
            let mut resampler = Resampler::new(from, to).unwrap();
            let [plain, widest] = [Processor::Plain, Processor::widest()].map(|processor| {
                resampler.processor = processor;
                [
                    resampler.process(&input).to_vec(),
                    resampler.finish().to_vec(),
                ]
                .concat()
            });
            assert_eq!(widest.len(), plain.len());
            assert!(widest.iter().zip(&plain).all(|(a, b)| (a - b).abs() < 2e-6));
        }
    }
}
