//! Ratios of small whole numbers, whose pattern of weights repeats after a short period.
//!
//! In the middle of a period an output falls on an input, and the outputs `j` after and `j` before
//! it have mirrored weights. So the input is folded there into an even and an odd half, each is
//! weighed once, and their sum and difference are the two outputs. That saves a quarter to a half
//! of the multiplications.
//!
//! Sixteen such pairs are summed side by side, and several periods at once so that a weight is
//! loaded once for them all. No sum depends on which others are computed beside it.

use super::filter::{Filter, LANES};
use super::processor::{Kernel, Processor, Vector};

/// The weights that one input has in each lane. The alignment keeps them in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Weights([f32; LANES]);

/// Sixteen pairs of outputs.
#[derive(Clone, Debug)]
struct Group {
    /// The distance from the middle of the first input that any of them draws on.
    nearest: usize,
    /// How much further out the largest weights lie.
    peak: usize,
    /// The weights of the even half and of the odd half, from there outwards.
    halves: [Vec<Weights>; 2],
}

/// An output that falls on an input has one more tap after it than before. Mirroring puts that tap
/// on the wrong side, and this moves its weight back.
#[derive(Clone, Debug)]
struct Correction {
    output: usize,
    from: usize,
    to: usize,
    weight: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Periodic {
    /// The lengths of a period.
    inputs: usize,
    outputs: usize,
    /// The inputs that a period draws on to either side of its middle.
    reach: usize,
    /// The weights of the even half for the output in the middle, which has no partner.
    middle: Vec<[f32; LANES]>,
    groups: Vec<Group>,
    corrections: Vec<Correction>,
    folded: Vec<f32>,
    /// The stream starts in the middle of its first period.
    at_start: bool,
}

impl Periodic {
    pub fn new(filter: &Filter, numerator: usize, denominator: usize) -> Self {
        let half = filter.taps() / 2;
        // Longer periods fill the lanes better, and shorter ones fold better.
        let cost = |repeats: &usize| {
            let groups = (repeats * denominator / 2).div_ceil(LANES).max(1);
            1000 * groups * (half + repeats * numerator / 4) / repeats
        };
        let repeats = (1..=2 * LANES + 1).min_by_key(cost).unwrap_or(1);
        let (inputs, outputs) = (repeats * numerator, repeats * denominator);
        let place = |output: usize| output * numerator / denominator;
        let group = |first: usize| {
            let pairs = first..(first + LANES).min(outputs / 2 + 1);
            let nearest = (place(first) + 1).saturating_sub(half);
            let len = place(pairs.end - 1) + half + 1 - nearest;
            let peak = place(first.midpoint(pairs.end - 1)) - nearest;
            let mut halves = [(); 2].map(|()| vec![Weights([0.0; LANES]); len]);
            for (lane, output) in pairs.enumerate() {
                let fraction = (output * numerator % denominator) as f64 / denominator as f64;
                let start = (place(output) + 1) as isize - half as isize;
                for (distance, weight) in (start..).zip(filter.row(fraction)) {
                    let at = distance.unsigned_abs() - nearest;
                    halves[0][at].0[lane] += weight / 2.0;
                    halves[1][at].0[lane] += weight / 2.0 * distance.signum() as f32;
                }
            }
            Group {
                nearest,
                peak,
                halves,
            }
        };
        let mut middle = vec![[0.0; LANES]; (half + 1).div_ceil(LANES)];
        for (distance, weight) in (1 - half as isize..).zip(filter.row(0.0)) {
            middle.as_flattened_mut()[distance.unsigned_abs()] += weight / 2.0;
        }
        let reach = (inputs / 2 + half + 1).next_multiple_of(LANES) - 1;
        let (early, last_weight) = ((outputs - 1) / 2, filter.row(0.0).last().unwrap_or(0.0));
        let correction = |before: usize| Correction {
            output: early - before,
            from: reach - place(before) - half,
            to: reach - place(before) + half,
            weight: last_weight / if before == 0 { 2.0 } else { 1.0 },
        };
        Self {
            inputs,
            outputs,
            reach,
            corrections: (0..=early).step_by(denominator).map(correction).collect(),
            middle,
            groups: (1..=outputs / 2).step_by(LANES).map(group).collect(),
            folded: Vec::new(),
            at_start: true,
        }
    }

    pub fn reach(&self) -> usize {
        self.reach
    }

    pub fn reset(&mut self) {
        self.at_start = true;
    }

    /// The outputs of a period that come before the one in its middle.
    fn early_outputs(&self) -> usize {
        (self.outputs - 1) / 2
    }

    /// Fills `output` with the whole periods in `pending`, and drops what only they needed.
    pub fn convolve(
        &mut self,
        processor: Processor,
        pending: &mut Vec<f32>,
        output: &mut Vec<f32>,
    ) {
        let periods = pending
            .len()
            .saturating_sub(2 * self.reach)
            .div_ceil(self.inputs);
        output.resize(periods * self.outputs, 0.0);
        processor.run(Convolution {
            plan: self,
            pending,
            output,
        });
        pending.drain(..periods * self.inputs);
        if periods > 0 && std::mem::take(&mut self.at_start) {
            output.drain(..self.early_outputs());
        }
    }
}

struct Convolution<'a> {
    plan: &'a mut Periodic,
    pending: &'a [f32],
    output: &'a mut [f32],
}

impl Kernel for Convolution<'_> {
    #[inline(always)]
    fn run<V: Vector, const TILE: usize>(self) {
        let plan = self.plan;
        let (len, early) = (plan.reach + 1, plan.early_outputs());
        // In a tile that is not full, the other periods hold old values and their sums are dropped.
        plan.folded.resize(2 * TILE * len, 0.0);
        let (even, odd) = plan.folded.split_at_mut(TILE * len);
        for (tile, output) in self.output.chunks_mut(TILE * plan.outputs).enumerate() {
            let mut centres = [0.0; TILE];
            for (period, output) in output.chunks_mut(plan.outputs).enumerate() {
                let window = &self.pending[(tile * TILE + period) * plan.inputs..][..2 * len - 1];
                let (even, odd) = (
                    &mut even[period * len..][..len],
                    &mut odd[period * len..][..len],
                );
                centres[period] = fold::<V>(window, even, odd);
                output[early] = centres[period] + dot::<V>(&plan.middle, even);
            }
            for (index, group) in plan.groups.iter().enumerate() {
                let evens =
                    weigh::<V, TILE>(&group.halves[0], group.peak, &even[group.nearest..], len);
                let odds =
                    weigh::<V, TILE>(&group.halves[1], group.peak, &odd[group.nearest..], len);
                for (period, output) in output.chunks_mut(plan.outputs).enumerate() {
                    let (even, odd, centre) =
                        (evens[period], odds[period], V::splat(centres[period]));
                    let (before, after) = output.split_at_mut(early);
                    let after = &mut after[1 + index * LANES..];
                    put(after, even.plus(odd).plus(centre).store(), false);
                    let before = &mut before[..early.saturating_sub(index * LANES)];
                    put(
                        before,
                        even.minus(odd).plus(centre).reversed().store(),
                        true,
                    );
                }
            }
            for (period, output) in output.chunks_mut(plan.outputs).enumerate() {
                let window = &self.pending[(tile * TILE + period) * plan.inputs..];
                for tap in &plan.corrections {
                    output[tap.output] += tap.weight * (window[tap.to] - window[tap.from]);
                }
            }
        }
    }
}

/// Splits `window` about its middle sample, and gives that. It is taken off the even half, so that
/// a large offset adds no rounding noise.
#[inline(always)]
fn fold<V: Vector>(window: &[f32], even: &mut [f32], odd: &mut [f32]) -> f32 {
    let middle = window.len() / 2;
    let centre = V::splat(window[middle]);
    let later = window[middle..].as_chunks().0.iter();
    let earlier = window[..=middle].as_chunks().0.iter().rev();
    let halves = even.as_chunks_mut().0.iter_mut().zip(odd.as_chunks_mut().0);
    for ((even, odd), (later, earlier)) in halves.zip(later.zip(earlier)) {
        let (later, earlier) = (V::load(later), V::load(earlier).reversed());
        *even = later.minus(centre).plus(earlier.minus(centre)).store();
        *odd = later.minus(earlier).store();
    }
    window[middle]
}

#[inline(always)]
fn dot<V: Vector>(weights: &[[f32; LANES]], values: &[f32]) -> f32 {
    let mut sum = V::splat(0.0);
    for (weights, values) in weights.iter().zip(values.as_chunks().0) {
        sum = sum.plus_product(V::load(weights), V::load(values));
    }
    sum.sum()
}

/// The sums of sixteen lanes for each of the periods that lie `stride` apart in `values`.
#[inline(always)]
fn weigh<V: Vector, const TILE: usize>(
    weights: &[Weights],
    peak: usize,
    values: &[f32],
    stride: usize,
) -> [V; TILE] {
    let mut periods = [values; TILE];
    for (period, values) in periods.iter_mut().enumerate() {
        *values = &values[period * stride..][..weights.len()];
    }
    // From both ends towards the peak, so that the small terms are added while the sums are small.
    let (mut inner, mut outer) = ([V::splat(0.0); TILE], [V::splat(0.0); TILE]);
    for (tap, weights) in weights[..peak].iter().enumerate() {
        add_tap(&mut inner, weights, &periods, tap);
    }
    for tap in (peak..weights.len()).rev() {
        add_tap(&mut outer, &weights[tap], &periods, tap);
    }
    for period in 0..TILE {
        outer[period] = outer[period].plus(inner[period]);
    }
    outer
}

#[inline(always)]
fn add_tap<V: Vector, const TILE: usize>(
    sums: &mut [V; TILE],
    weights: &Weights,
    periods: &[&[f32]; TILE],
    tap: usize,
) {
    for period in 0..TILE {
        sums[period] =
            sums[period].plus_product(V::load(&weights.0), V::splat(periods[period][tap]));
    }
}

/// Copies as many of `values` as fit to the start of `output`, or from the end to its end.
#[inline(always)]
fn put(output: &mut [f32], values: [f32; LANES], at_end: bool) {
    let (len, whole) = (output.len(), output.len() >= LANES);
    match (at_end, whole) {
        (false, true) => output[..LANES].copy_from_slice(&values),
        (true, true) => output[len - LANES..].copy_from_slice(&values),
        (false, false) => output.copy_from_slice(&values[..len]),
        (true, false) => output.copy_from_slice(&values[LANES - len..]),
    }
}
