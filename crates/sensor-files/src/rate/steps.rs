//! The steps between times, and the pace that they show.

use std::collections::BTreeMap;

use signals::wording::counted;
use signals::{Error, Result};

use super::roundest;

/// Longer runs of finely timed samples are snapshots with pauses between them, not bursts.
const MAX_BURST_ROWS: u64 = 1000;

/// How far the times have come.
#[derive(Clone, Copy, Default)]
struct Progress {
    rows: u64,
    elapsed: f64,
}

#[derive(Clone, Copy, Default)]
struct Bin {
    count: u64,
    sum: f64,
    /// Where the first and the last of its steps end.
    first: Progress,
    last: Progress,
}

impl Bin {
    fn step(&self) -> f64 {
        self.sum / self.count as f64
    }
}

/// The time from one sample to the next, in the unit of the times.
pub(super) struct Pace {
    pub step: f64,
    /// The share by which it may be off.
    doubt: f64,
    /// How the times are uneven, as the rest of a sentence about them.
    pub flaw: Option<String>,
}

impl Pace {
    /// The roundest rate that the times allow, if each counts so many `seconds`.
    pub fn rate(&self, seconds: f64) -> f64 {
        roundest(1.0 / (self.step * seconds), self.doubt.clamp(1e-9, 0.01))
    }
}

/// A summary of the steps between times, whose size does not grow with their number.
#[derive(Default)]
pub(crate) struct TimeSteps {
    /// Forward steps, by their size to within 6%.
    bins: Vec<Bin>,
    /// The place of each size among `bins`.
    places: BTreeMap<u64, usize>,
    /// The sizes last looked up, which saves a search of `places` for nearly every step.
    recent: [Option<(u64, usize)>; 16],
    zero: u64,
    backward: u64,
    progress: Progress,
    /// Each with the line or index where it ends.
    shortest: Option<(f64, u64)>,
    longest: Option<(f64, u64)>,
    first: Option<f64>,
    fractional: bool,
    largest: f64,
}

impl TimeSteps {
    /// Notes that the time went from `before` to `now` over `rows` samples.
    #[inline(always)]
    pub fn add(&mut self, before: f64, now: f64, rows: u64, place: u64) {
        self.first.get_or_insert(before);
        if now.abs() > self.largest {
            self.largest = now.abs();
        }
        let elapsed = now - before;
        let step = if rows == 1 {
            elapsed
        } else {
            elapsed / rows as f64
        };
        self.progress.rows += rows;
        if step > 0.0 {
            self.progress.elapsed += elapsed;
            let place = self.place_of(step.to_bits() >> 48);
            let bin = &mut self.bins[place];
            bin.count += rows;
            bin.sum += elapsed;
            bin.last = self.progress;
        } else if step == 0.0 {
            self.zero += rows;
        } else {
            self.backward += rows;
        }
        self.fractional = self.fractional || elapsed.fract() != 0.0;
        if self.shortest.is_none_or(|(shortest, _)| step < shortest) {
            self.shortest = Some((step, place));
        }
        if self.longest.is_none_or(|(longest, _)| step > longest) {
            self.longest = Some((step, place));
        }
    }

    #[inline(always)]
    fn place_of(&mut self, size: u64) -> usize {
        match &mut self.recent[size as usize % 16] {
            Some((own, place)) if *own == size => *place,
            slot => {
                let place = *self.places.entry(size).or_insert(self.bins.len());
                if place == self.bins.len() {
                    self.bins.push(Bin {
                        first: self.progress,
                        ..Bin::default()
                    });
                }
                slot.insert((size, place)).1
            }
        }
    }

    pub(super) fn first(&self) -> f64 {
        self.first.unwrap_or(0.0)
    }

    pub(super) fn is_fractional(&self) -> bool {
        self.fractional
    }

    fn forward(&self) -> u64 {
        self.progress.rows - self.zero - self.backward
    }

    /// Says so if the times go back too often to give a rate. Times that only go back are an error.
    pub(super) fn disorder(&self, origin: &str, place: &str) -> Result<Option<String>> {
        if self.backward > 1 && self.forward() == 0 {
            return Err(Error::malformed(format!(
                "{origin} runs backwards; sort the rows from oldest to newest"
            )));
        }
        let furthest = self
            .shortest
            .filter(|_| self.backward * 10 > self.forward());
        Ok(furthest.map(|(_, at)| {
            let times = counted(self.backward, "time");
            format!("{origin} goes back {times}, furthest at {place} {at}")
        }))
    }

    /// The pace, unless the times never advance.
    pub(super) fn pace(&self, place: &str) -> Option<Pace> {
        let (shortest, shortest_at) = self.shortest.filter(|_| self.forward() > 0)?;
        let (longest, longest_at) = self.longest?;
        let (usual, largest_usual) = self.usual_steps();
        let (step, spread) = (usual.step(), longest - shortest);
        // Times printed to a few decimals step by two values that lie a power of ten apart.
        let rounded =
            spread <= step / 2.0 && (spread.log10() - spread.log10().round()).abs() < 0.01;
        // The rounding in the largest time matters for times counted from 1970.
        let resolution = self.largest * f64::EPSILON;
        if rounded || spread <= (step * 0.02).max(resolution.min(step / 2.0)) {
            return Some(Pace {
                step,
                doubt: spread.max(resolution) / usual.sum,
                flaw: None,
            });
        }
        let (odd, at) = match longest - step >= step - shortest {
            true => (longest, longest_at),
            false => (shortest, shortest_at),
        };
        let (odd, usually) = (roundest(odd, 1e-3), roundest(step, 1e-3));
        self.pace_of_bursts(longest).or(Some(Pace {
            step,
            doubt: (largest_usual - shortest.max(0.0)).max(0.0) / usual.sum,
            flaw: Some(format!(
                "moves by {odd} at {place} {at}, and usually by {usually}"
            )),
        }))
    }

    /// The mean pace of samples that were stamped in bursts, or by a clock coarser than they are.
    fn pace_of_bursts(&self, longest: f64) -> Option<Pace> {
        // A few breaks in the recording may be far longer than the waits between its bursts.
        let below = |&limit: &f64| {
            let steps = self.bins.iter().map(Bin::step);
            steps
                .filter(|&step| step < limit / 3.0)
                .max_by(f64::total_cmp)
        };
        let mut limits = std::iter::successors(Some(longest), below).take(4);
        limits.find_map(|limit| self.pace_of_waits_up_to(limit * 1.001))
    }

    fn pace_of_waits_up_to(&self, longest: f64) -> Option<Pace> {
        let between = |low: f64, high: f64| {
            self.bins
                .iter()
                .filter(move |bin| low < bin.step() && bin.step() <= high)
        };
        let total = |low: f64, high: f64| {
            between(low, high).fold((0, 0.0), |(count, sum), bin| {
                (count + bin.count, sum + bin.sum)
            })
        };
        let ((breaks, broken), rows) = (total(longest, f64::INFINITY), self.progress.rows);
        let elapsed = self.progress.elapsed - broken;
        let mean = elapsed / rows as f64;
        let (waits, waited) = total(1.5 * mean, longest);
        let (wait, within) = (
            waited / waits as f64,
            (elapsed - waited) / (rows - waits) as f64,
        );
        // From the start of one burst to that of another, since the outer two may be partial.
        let from = between(1.5 * mean, longest)
            .map(|bin| bin.first)
            .min_by_key(|at| at.rows)?;
        let to = between(1.5 * mean, longest)
            .map(|bin| bin.last)
            .max_by_key(|at| at.rows)?;
        let (span, coarse) = (to.rows - from.rows, self.zero * 10 > rows);
        let recur = waits >= 3 || waits == 2 && (coarse || span == from.rows);
        let are_short = coarse || rows <= (waits + 1) * MAX_BURST_ROWS;
        if !recur
            || !are_short
            || breaks * 4 > waits
            || mean < 1.25 * within
            || longest > 3.0 * wait
        {
            return None;
        }
        let inner = between(longest, f64::INFINITY)
            .filter(|bin| (from.rows..to.rows).contains(&bin.first.rows));
        let lost: f64 = inner.map(|bin| bin.sum - bin.count as f64 * wait).sum();
        let step = (to.elapsed - from.elapsed - lost) / span as f64;
        (step > 0.0).then(|| Pace {
            step,
            doubt: 1.0 / span as f64,
            flaw: Some(format!(
                "stamps its samples in bursts of about {:.0}, so only their mean rate is known",
                span as f64 / (waits + breaks - 1) as f64
            )),
        })
    }

    /// The steps that are not pauses or dropped rows, and the largest of them.
    fn usual_steps(&self) -> (Bin, f64) {
        let mut usual = Bin {
            count: self.zero,
            ..Bin::default()
        };
        let (mut largest, mut cutoff) = (0.0, f64::INFINITY);
        for bin in self.places.values().map(|&place| &self.bins[place]) {
            let step = bin.step();
            if step > cutoff {
                break;
            }
            usual.count += bin.count;
            usual.sum += bin.sum;
            largest = step;
            if cutoff.is_infinite() && (usual.count - self.zero) * 20 >= self.forward() * 17 {
                cutoff = step * 1.6;
            }
        }
        (usual, largest)
    }
}
