//! Any other ratio: each output blends the two nearest of many stored rows of weights.

use super::filter::{Filter, LANES};
use super::processor::{Kernel, Processor, Vector};

/// Rows for each sample of the lower rate.
const PHASES: f64 = 512.0;

#[derive(Clone, Debug)]
pub(super) struct Interpolated {
    taps: usize,
    phases: u64,
    weights: Vec<f32>,
    numerator: u64,
    denominator: u64,
    /// The next output lies this many parts in `denominator` past an input.
    fraction: u64,
}

impl Interpolated {
    pub fn new(filter: &Filter, numerator: u64, denominator: u64) -> Self {
        let phases = (PHASES * filter.scale).ceil() as u64;
        let rows = (0..=phases).flat_map(|phase| filter.row(phase as f64 / phases as f64));
        Self {
            taps: filter.taps(),
            phases,
            weights: rows.collect(),
            numerator,
            denominator,
            fraction: 0,
        }
    }

    pub fn reach(&self) -> usize {
        self.taps / 2 - 1
    }

    pub fn reset(&mut self) {
        self.fraction = 0;
    }

    /// Fills `output` from `pending`, which starts with the next output's window, and keeps it so.
    pub fn convolve(
        &mut self,
        processor: Processor,
        pending: &mut Vec<f32>,
        output: &mut Vec<f32>,
    ) {
        output.clear();
        processor.run(Convolution {
            plan: self,
            pending,
            output,
        });
    }
}

struct Convolution<'a> {
    plan: &'a mut Interpolated,
    pending: &'a mut Vec<f32>,
    output: &'a mut Vec<f32>,
}

impl Kernel for Convolution<'_> {
    #[inline(always)]
    fn run<V: Vector, const TILE: usize>(self) {
        let (plan, mut start) = (self.plan, 0);
        let (taps, denominator) = (plan.taps, plan.denominator);
        let (whole, part) = (plan.numerator / denominator, plan.numerator % denominator);
        while let Some(window) = self.pending.get(start..start + taps) {
            let position = plan.fraction * plan.phases;
            let rows = &plan.weights[(position / denominator) as usize * taps..][..2 * taps];
            let blend = (position % denominator) as f32 / denominator as f32;
            self.output.push(weigh::<V>(rows, blend, window));
            plan.fraction += part;
            let carry = u64::from(plan.fraction >= denominator);
            plan.fraction -= carry * denominator;
            start += (whole + carry) as usize;
        }
        self.pending.drain(..start);
    }
}

/// Weighs the differences from the middle sample, so that a large offset adds no rounding noise.
#[inline(always)]
fn weigh<V: Vector>(rows: &[f32], blend: f32, window: &[f32]) -> f32 {
    let centre = window[window.len() / 2 - 1];
    let (before, after) = rows.split_at(window.len());
    let [before, after, window] =
        [before, after, window].map(|values| values.as_chunks::<LANES>().0);
    let [mut early, mut late] = [V::splat(0.0); 2];
    for ((before, after), samples) in before.iter().zip(after).zip(window) {
        let differences = V::load(samples).minus(V::splat(centre));
        early = early.plus_product(V::load(before), differences);
        late = late.plus_product(V::load(after), differences);
    }
    centre + early.plus_product(late.minus(early), V::splat(blend)).sum()
}
