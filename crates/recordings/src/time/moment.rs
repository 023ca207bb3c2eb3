//! A date with a time of day.

use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

const DAY: i64 = 86_400_000;
/// The days from 1 March of the year 0 to 1970, and in 400 years.
const DAYS_TO_1970: i64 = 719_468;
const DAYS_AN_ERA: i64 = 146_097;

/// A moment as a clock showed it, to the millisecond. It displays as ISO 8601, with the zone if that
/// is known.
///
/// ```
/// let dawn = recordings::Time::parse("site-3_20240229_053000.wav").unwrap();
/// assert_eq!(dawn.after(90.25).to_string(), "2024-02-29T05:31:30.250");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Time {
    /// Since that clock showed the start of 1970.
    milliseconds: i64,
    /// The minutes by which it is ahead of UTC.
    pub(super) zone: Option<i32>,
}

impl Time {
    /// The time now, in UTC.
    pub fn now() -> Self {
        SystemTime::now().into()
    }

    /// The moment so many seconds after the start of 1970, in UTC.
    pub fn from_unix(seconds: f64) -> Self {
        Self {
            milliseconds: 0,
            zone: Some(0),
        }
        .after(seconds)
    }

    /// The moment so many seconds later.
    #[must_use]
    pub fn after(self, seconds: f64) -> Self {
        let later = self
            .milliseconds
            .saturating_add((seconds * 1e3).round() as i64);
        Self {
            milliseconds: later.clamp(-DAYS_TO_1970 * DAY, 3_000_000 * DAY),
            ..self
        }
    }

    /// The seconds since the start of 1970. A time without a zone is taken for UTC.
    pub fn unix(self) -> f64 {
        self.milliseconds as f64 / 1e3 - 60.0 * f64::from(self.zone.unwrap_or(0))
    }

    /// The start of its hour, on its own clock.
    #[must_use]
    pub fn hour(self) -> Self {
        self.floor(DAY / 24)
    }

    /// The start of its day, on its own clock.
    #[must_use]
    pub fn day(self) -> Self {
        self.floor(DAY)
    }

    /// The same reading of the clock, with no zone.
    #[must_use]
    pub fn without_zone(self) -> Self {
        Self { zone: None, ..self }
    }

    fn floor(self, unit: i64) -> Self {
        Self {
            milliseconds: self.milliseconds.div_euclid(unit) * unit,
            ..self
        }
    }

    /// `None` if there is no such day or time.
    pub(super) fn of(
        [year, month, day]: [i64; 3],
        [hour, minute, second]: [i64; 3],
    ) -> Option<Self> {
        // Years that start in March have their leap day last.
        let shifted = year - i64::from(month < 3);
        let in_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
        let days =
            shifted * 365 + shifted / 4 - shifted / 100 + shifted / 400 + in_year - DAYS_TO_1970;
        let time = Self {
            milliseconds: days * DAY + ((hour * 60 + minute) * 60 + second) * 1000,
            zone: None,
        };
        (minute < 60 && second < 60 && time.date() == [year, month, day]).then_some(time)
    }

    fn date(self) -> [i64; 3] {
        let days = self.milliseconds.div_euclid(DAY) + DAYS_TO_1970;
        let (era, day) = (days.div_euclid(DAYS_AN_ERA), days.rem_euclid(DAYS_AN_ERA));
        let year = (day - day / 1460 + day / 36_524 - day / (DAYS_AN_ERA - 1)) / 365;
        let in_year = day - (365 * year + year / 4 - year / 100);
        let from_march = (5 * in_year + 2) / 153;
        let month = (from_march + 2) % 12 + 1;
        [
            era * 400 + year + i64::from(month < 3),
            month,
            in_year - (153 * from_march + 2) / 5 + 1,
        ]
    }
}

impl From<SystemTime> for Time {
    fn from(time: SystemTime) -> Self {
        Self::from_unix(match time.duration_since(UNIX_EPOCH) {
            Ok(since) => since.as_secs_f64(),
            Err(before) => -before.duration().as_secs_f64(),
        })
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([year, month, day], rest) = (self.date(), self.milliseconds.rem_euclid(DAY));
        let (hour, minute, second) = (rest / 3_600_000, rest / 60_000 % 60, rest / 1000 % 60);
        write!(
            f,
            "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"
        )?;
        if rest % 1000 > 0 {
            write!(f, ".{:03}", rest % 1000)?;
        }
        match self.zone {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(zone) => write!(
                f,
                "{}{:02}:{:02}",
                if zone < 0 { '-' } else { '+' },
                zone.abs() / 60,
                zone.abs() % 60
            ),
        }
    }
}
