//! The sample rate of sensor data: from its time steps, or from the user.

use std::collections::BTreeMap;

use crate::error::counted;
use crate::warning::Warnings;
use crate::{Error, ErrorKind, ReadOptions, Result, WarningKind};

/// The rate given by the user for a file that has none, for the reason in `cause`.
pub(crate) fn given(options: &ReadOptions, cause: &str) -> Result<f64> {
    options.rate.ok_or_else(|| {
        Error::new(
            ErrorKind::Rate,
            format!("{cause}; give the sample rate in Hz with the `rate` setting"),
        )
    })
}

/// The rate that a file states, pointing out a different one from the user.
pub(crate) fn stated(
    rate: f64,
    origin: &str,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> f64 {
    if let Some(given) = options
        .rate
        .filter(|given| (given / rate - 1.0).abs() > 1e-3)
    {
        warnings.add(
            WarningKind::RateConflict,
            format!("{origin} gives {rate} Hz, so the `rate = {given}` setting is not used"),
        );
    }
    rate
}

/// What the numbers in a time column count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimeUnit {
    /// This many seconds each.
    Stated(f64),
    /// Named as time, with no unit: seconds by custom.
    Unstated,
    /// Not named at all, but rising evenly.
    Guessed,
}

impl TimeUnit {
    /// Settles a missing unit where the first time is a date, counted from 1970.
    pub fn or_epoch(self, first: f64) -> Self {
        let epochs = [1.0, 1e-3, 1e-6, 1e-9];
        match (
            self,
            epochs
                .into_iter()
                .find(|unit| (9e8..4.2e9).contains(&(first * unit))),
        ) {
            (Self::Unstated | Self::Guessed, Some(unit)) => Self::Stated(unit),
            _ => self,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Bin {
    count: u64,
    sum: f64,
}

/// A summary of the steps between times, whose size does not grow with their number.
#[derive(Default)]
pub(crate) struct TimeSteps {
    /// Forward steps, by their size to within 6%.
    bins: BTreeMap<u64, Bin>,
    zero: u64,
    backward: u64,
    /// Each with the line or index where it ends.
    shortest: Option<(f64, u64)>,
    longest: Option<(f64, u64)>,
    fractional: bool,
    /// The rounding in the largest time, which matters for times counted from 1970.
    resolution: f64,
}

impl TimeSteps {
    /// Notes that the time went from `before` to `now` over `rows` samples.
    pub fn add_between(&mut self, before: f64, now: f64, rows: u64, place: u64) {
        self.resolution = self.resolution.max(now.abs() * f64::EPSILON);
        self.add(now - before, rows, place);
    }

    /// Notes that `elapsed` went by over `rows` samples.
    pub fn add(&mut self, elapsed: f64, rows: u64, place: u64) {
        let step = elapsed / rows as f64;
        if step > 0.0 {
            let bin = self.bins.entry(step.to_bits() >> 48).or_default();
            bin.count += rows;
            bin.sum += elapsed;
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

    /// The sample rate. `origin` names the times in messages, and `place` what their places count.
    pub fn rate(
        &self,
        unit: TimeUnit,
        origin: &str,
        place: &str,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<f64> {
        let forward: u64 = self.bins.values().map(|bin| bin.count).sum();
        if self.backward > 1 && forward == 0 {
            return Err(Error::malformed(format!(
                "{origin} runs backwards; sort the rows from oldest to newest"
            )));
        }
        let (Some((shortest, shortest_at)), Some((longest, longest_at)), 1..) =
            (self.shortest, self.longest, forward)
        else {
            return given(options, &format!("{origin} does not advance"));
        };
        if self.backward * 10 > forward {
            let cause = format!(
                "{origin} goes back {}, furthest at {place} {shortest_at}",
                counted(self.backward, "time")
            );
            let rate = given(options, &cause)?;
            warnings.add(
                WarningKind::UnevenTime,
                format!("uneven time steps: {cause}"),
            );
            return Ok(rate);
        }
        let (usual, largest_usual) = self.usual_steps(forward);
        let step = usual.sum / usual.count as f64;
        let spread = longest - shortest;
        // Times printed to a few decimals step by two values that lie a power of ten apart.
        let rounded =
            spread <= step / 2.0 && (spread.log10() - spread.log10().round()).abs() < 0.01;
        let even = spread <= (step * 0.02).max(self.resolution.min(step / 2.0)) || rounded;
        let doubt = if even {
            spread.max(self.resolution)
        } else {
            (largest_usual - shortest.max(0.0)).max(0.0)
        } / usual.sum;
        let seconds = if let TimeUnit::Stated(seconds) = unit {
            seconds
        } else {
            1.0
        };
        let own = roundest(1.0 / (step * seconds), doubt.clamp(1e-9, 0.01));
        let in_some_unit = |given: &f64| {
            [1e3, 1e6, 1e9]
                .iter()
                .any(|scale| (given / (own * scale) - 1.0).abs() < 0.01)
        };
        let rate = match (unit, options.rate) {
            (TimeUnit::Unstated | TimeUnit::Guessed, _) if !self.fractional => given(
                options,
                &format!(
                    "{origin} moves in whole steps and states no unit, such as \"time [s]\" or \"time [ms]\""
                ),
            )?,
            (TimeUnit::Guessed, Some(given)) => given,
            (TimeUnit::Guessed, None) => {
                warnings.add(WarningKind::Assumed, format!("took {origin} as time in seconds, which gives {own} Hz; if that is wrong, give the rate in Hz with the `rate` setting"));
                own
            }
            (TimeUnit::Unstated, Some(given)) if in_some_unit(&given) => given,
            (_, Some(given)) if !even => given,
            _ => stated(own, origin, options, warnings),
        };
        if !even {
            let (odd, at) = if longest - step >= step - shortest {
                (longest, longest_at)
            } else {
                (shortest, shortest_at)
            };
            let message = format!(
                "uneven time steps: {origin} moves by {} at {place} {at}, and usually by {}; the samples are taken as evenly spaced at {rate} Hz",
                roundest(odd, 1e-3),
                roundest(step, 1e-3),
            );
            warnings.add(WarningKind::UnevenTime, message);
        }
        Ok(rate)
    }

    /// The steps that are not pauses or dropped rows, and the largest of them.
    fn usual_steps(&self, forward: u64) -> (Bin, f64) {
        let mut usual = Bin {
            count: self.zero,
            sum: 0.0,
        };
        let (mut largest, mut cutoff) = (0.0, f64::INFINITY);
        for bin in self.bins.values() {
            let step = bin.sum / bin.count as f64;
            if step > cutoff {
                break;
            }
            usual.count += bin.count;
            usual.sum += bin.sum;
            largest = step;
            if cutoff.is_infinite() && (usual.count - self.zero) * 20 >= forward * 17 {
                cutoff = step * 1.6;
            }
        }
        (usual, largest)
    }
}

/// The number with the fewest digits within a relative `doubt` of `value`.
fn roundest(value: f64, doubt: f64) -> f64 {
    (0..15)
        .filter_map(|digits| format!("{value:.digits$e}").parse::<f64>().ok())
        .find(|round| (round - value).abs() <= value.abs() * doubt)
        .unwrap_or(value)
}
