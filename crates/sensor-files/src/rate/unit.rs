//! What the numbers in a time column count.

use std::ops::Range;

use super::is_near;
use super::steps::{Pace, TimeSteps};

const DAY: f64 = 86_400.0;
/// The years 1998 to 2103, in seconds since 1970.
const RECENT_SECONDS: Range<f64> = 9e8..4.2e9;
/// The years 1982 to 2091 in the day numbers of spreadsheets and of MATLAB, and as Julian days.
const RECENT_DAYS: [Range<f64>; 3] = [3e4..7e4, 7.24e5..7.64e5, 2.445e6..2.485e6];
const SINCE_1970: [(f64, &str); 4] = [
    (1.0, "seconds since 1970"),
    (1e-3, "milliseconds since 1970"),
    (1e-6, "microseconds since 1970"),
    (1e-9, "nanoseconds since 1970"),
];
/// Outside these rates a guess is more likely to have mistaken the unit than to be right.
const PLAUSIBLE_HZ: Range<f64> = 0.98..1e6;

/// The seconds in a unit of time, which is in lower case.
pub(crate) fn seconds_in(unit: &str) -> Option<f64> {
    Some(match unit {
        "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "sekunden" | "с" | "秒" => 1.0,
        "ms" | "msec" | "msecs" | "millis" | "millisec" | "millisecond" | "milliseconds" | "мс" => {
            1e-3
        }
        "us" | "μs" | "usec" | "μsec" | "micros" | "microsecond" | "microseconds" => 1e-6,
        "ns" | "nsec" | "nanos" | "nanosecond" | "nanoseconds" => 1e-9,
        "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hr" | "hour" | "hours" => 3600.0,
        "day" | "days" => DAY,
        _ => return None,
    })
}

/// Whether times that move by `step` give `rate` in some unit.
pub(super) fn any_gives(rate: f64, step: f64) -> bool {
    let units = [1e-9, 1e-6, 1e-3, 1.0, 60.0, 3600.0, DAY];
    units
        .iter()
        .any(|seconds| is_near(rate * step * seconds, 1.0, 0.01))
}

fn since_1970(time: f64) -> Option<(f64, &'static str)> {
    let mut units = SINCE_1970.into_iter();
    units.find(|(seconds, _)| RECENT_SECONDS.contains(&(time * seconds)))
}

/// Whether a rate is far likelier than a thousand times it, which times in milliseconds would give.
fn is_customary(rate: f64) -> bool {
    rate >= 98.0 || rate >= 10.0 && (1e3 / rate).fract() == 0.0
}

/// What a file says of the unit of its times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimeUnit {
    /// This many seconds each.
    Stated(f64),
    /// Named `time` or the like, which is in seconds by custom.
    Unstated,
    /// Named `timestamp`, `X` or nothing, for which there is no custom.
    Unknown,
}

/// What can be told of the unit.
pub(super) enum Guess {
    /// The seconds in the unit that the file states.
    Known(f64),
    /// Seconds, which nothing calls into doubt.
    Customary,
    /// The seconds in the likeliest unit, and its name.
    Likely(f64, &'static str),
    /// Why no unit is likely.
    Open(String),
}

impl TimeUnit {
    /// Whether a time looks like a date since 1970 in any unit.
    pub fn may_be_since_1970(time: f64) -> bool {
        since_1970(time).is_some()
    }

    pub(super) fn guess(self, steps: &TimeSteps, pace: &Pace) -> Guess {
        if let Self::Stated(seconds) = self {
            return Guess::Known(seconds);
        }
        let first = steps.first();
        let may_be_days = RECENT_DAYS.iter().any(|days| days.contains(&first));
        // Fractions of a day, read as seconds, give a rate with the factors of 86,400.
        let (as_seconds, as_days) = (pace.rate(1.0), pace.rate(DAY));
        let fits_days = as_days >= 1.0 && as_days.fract() == 0.0 && as_seconds % 1e5 != 0.0
            || as_seconds % 2160.0 == 0.0
            || may_be_days && as_seconds % 24.0 == 0.0;
        let (seconds, meaning) = match since_1970(first) {
            Some(epoch) => epoch,
            None if !steps.is_fractional() => {
                let cause =
                    r#"moves in whole steps and states no unit, such as "time [s]" or "time [ms]""#;
                return Guess::Open(cause.into());
            }
            None if may_be_days && as_days > 0.5 => (DAY, "a date in days"),
            None if fits_days => {
                return Guess::Open(format!(
                    "states no unit, and gives {as_seconds} Hz in seconds or {as_days} Hz in days"
                ));
            }
            None if self == Self::Unstated && is_customary(as_seconds) && !may_be_days => {
                return Guess::Customary;
            }
            // An oscilloscope's times are seconds at any rate.
            None if as_seconds >= PLAUSIBLE_HZ.end => return Guess::Likely(1.0, "time in seconds"),
            None => (1.0, "time in seconds"),
        };
        let rate = pace.rate(seconds);
        if PLAUSIBLE_HZ.contains(&rate) {
            return Guess::Likely(seconds, meaning);
        }
        Guess::Open(format!(
            "states no unit, such as \"time [ms]\", and as {meaning} it gives an unlikely {rate} Hz"
        ))
    }
}
