//! Weighted sums of runs of bins, eight sums at a time.

use super::{
    Level,
    lanes::{Lanes, X8},
};

const LANES: usize = 8;

/// Eight products that do not wait for one another, each of a vector of bins with its weights.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Step {
    weights: [[f32; LANES]; LANES],
    /// The first bin of each vector. A whole vector always fits in the row from there.
    starts: [u32; LANES],
}

/// How many steps eight neighbouring sums take.
struct Group {
    /// First, steps whose products all go to one sum, for runs much longer than the others.
    solo: Option<[usize; LANES]>,
    /// Then steps with one product for each sum.
    shared: usize,
}

/// Runs of weights, laid out in the order that the kernel reads them.
pub(crate) struct PackedSums {
    bins: usize,
    count: usize,
    groups: Vec<Group>,
    steps: Vec<Step>,
}

impl PackedSums {
    /// Packs runs given as (first bin, weights), unless a row is shorter than a vector.
    pub(crate) fn new(_proof: Level, bins: usize, runs: &[(usize, &[f32])]) -> Option<Self> {
        if bins < LANES || u32::try_from(bins).is_err() {
            return None;
        }
        let mut packed = Self {
            bins,
            count: runs.len(),
            groups: Vec::new(),
            steps: Vec::new(),
        };
        for group in runs.chunks(LANES) {
            packed.add_group(group);
        }
        Some(packed)
    }

    fn add_group(&mut self, runs: &[(usize, &[f32])]) {
        let vectors: [usize; LANES] =
            std::array::from_fn(|i| runs.get(i).map_or(0, |run| run.1.len().div_ceil(LANES)));
        let solo_steps = |shared: usize| vectors.map(|n| n.saturating_sub(shared).div_ceil(LANES));
        // Adding up a run's solo products costs about one more step.
        let cost = |&shared: &usize| {
            let solo = solo_steps(shared).map(|steps| steps + usize::from(steps > 0));
            shared + solo.iter().sum::<usize>()
        };
        let shared = vectors.into_iter().min_by_key(cost).unwrap_or(0);
        let solo = solo_steps(shared);

        for (sum, &steps) in solo.iter().enumerate() {
            for step in 0..steps {
                self.add_step(runs, |slot| (sum, shared + step * LANES + slot));
            }
        }
        for step in 0..shared {
            self.add_step(runs, |slot| (slot, step));
        }
        let solo = (solo != [0; LANES]).then_some(solo);
        self.groups.push(Group { solo, shared });
    }

    /// `source` gives each slot's run, and which of its vectors. Those that do not exist weigh 0.
    fn add_step(&mut self, runs: &[(usize, &[f32])], source: impl Fn(usize) -> (usize, usize)) {
        let mut step = Step::default();
        for slot in 0..LANES {
            let (run, vector) = source(slot);
            let (first, weights) = runs.get(run).copied().unwrap_or_default();
            if let Some(weights) = weights.chunks(LANES).nth(vector) {
                let wanted = first + vector * LANES;
                let start = wanted.min(self.bins - LANES);
                step.starts[slot] = start as u32;
                step.weights[slot][wanted - start..][..weights.len()].copy_from_slice(weights);
            }
        }
        self.steps.push(step);
    }

    /// Writes the sums of each of `rows` to `out`, which has as many rows.
    pub(crate) fn apply(&self, rows: &[f32], out: &mut [f32]) {
        // SAFETY: `new` was given a `Level`.
        unsafe { self.apply_avx2(rows, out) }
    }

    #[target_feature(enable = "avx2,fma")]
    fn apply_avx2(&self, mut rows: &[f32], out: &mut [f32]) {
        let mut row_start = 0;
        while let Some((row, later)) = rows.split_at_checked(self.bins) {
            let mut steps = &self.steps[..];
            for (index, group) in self.groups.iter().enumerate() {
                // SAFETY: this function has the instructions, and `row` has `bins` values.
                let totals = unsafe { group.totals(&mut steps, row) };
                // A short last group spills into the next row, which is written afterwards.
                let room = &mut out[row_start + index * LANES..];
                if room.len() >= LANES {
                    // SAFETY: there is room for a vector.
                    unsafe { totals.store(room.as_mut_ptr()) };
                } else {
                    let mut values = [0.0; LANES];
                    // SAFETY: `values` is a vector long.
                    unsafe { totals.store(values.as_mut_ptr()) };
                    room.copy_from_slice(&values[..room.len()]);
                }
            }
            (rows, row_start) = (later, row_start + self.count);
        }
    }
}

impl Group {
    /// The group's sums, from the first of `steps`, which it takes.
    ///
    /// # Safety
    /// As [`accumulate`].
    #[inline(always)]
    unsafe fn totals(&self, steps: &mut &[Step], row: &[f32]) -> X8 {
        // SAFETY: the caller's promise.
        unsafe {
            let zeros = [X8::splat(0.0); LANES];
            let mut sums = zeros;
            if let Some(solo) = &self.solo {
                unroll!(i < LANES => if solo[i] > 0 {
                    let [a, b, c, d, e, f, g, h] = accumulate(zeros, steps, solo[i], row);
                    sums[i] = ((a + b) + (c + d)) + ((e + f) + (g + h));
                });
            }
            X8::totals(accumulate(sums, steps, self.shared, row))
        }
    }
}

/// Takes the first `count` of `steps` and adds their products to `sums`.
///
/// # Safety
/// The processor has AVX2 and FMA, and `row` is as long as the rows that the steps were made for.
#[inline(always)]
unsafe fn accumulate(
    mut sums: [X8; LANES],
    steps: &mut &[Step],
    count: usize,
    row: &[f32],
) -> [X8; LANES] {
    let (taken, later) = steps.split_at(count);
    *steps = later;
    for step in taken {
        unroll!(i < LANES => {
            // SAFETY: `add_step` keeps every start a vector short of the row's end.
            let values = unsafe { X8::load(row.as_ptr().add(step.starts[i] as usize)) };
            // SAFETY: the weights are a vector long.
            let weights = unsafe { X8::load(step.weights[i].as_ptr()) };
            sums[i] = values.mul_add(weights, sums[i]);
        });
    }
    sums
}
