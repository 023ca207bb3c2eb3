//! Dates and times of day. Only their differences matter, so day and month may come in either order.

use super::digits::{POWERS, digits};

const DAY: f64 = 86_400.0;
const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Timestamp {
    /// The day's number for each order of day and month that gives a date.
    days: Option<[i64; 2]>,
    seconds: f64,
    /// When a clock with no date starts again.
    period: f64,
}

impl Timestamp {
    pub fn parse(cell: &str) -> Option<Self> {
        let Some(colon) = cell.find(':') else {
            return Some(Self {
                days: Some(date(cell)?),
                seconds: 0.0,
                period: DAY,
            });
        };
        let (date_text, clock) = cell.split_at(
            cell[..colon]
                .trim_end_matches(|c: char| c.is_ascii_digit())
                .len(),
        );
        let date_text = date_text.trim_end_matches([' ', 'T', ',', '_']);
        let days = if date_text.is_empty() {
            None
        } else {
            Some(date(date_text)?)
        };
        let (clock, suffix) = clock.split_at(
            clock
                .find(|c: char| !matches!(c, '0'..='9' | ':' | '.' | ','))
                .unwrap_or(clock.len()),
        );
        let mut fields = clock.split([':', '.', ',']);
        let mut whole = || fields.next()?.parse::<u32>().ok().map(f64::from);
        let colons = clock.bytes().filter(|&byte| byte == b':').count();
        // A spreadsheet shows times with a fraction as minutes and seconds alone.
        let (mut hours, minutes, seconds, period) = match colons {
            1 if clock.contains(['.', ',']) => (0.0, whole()?, whole()?, 3600.0),
            1 => (whole()?, whole()?, 0.0, DAY),
            _ => (whole()?, whole()?, whole()?, DAY),
        };
        let fraction = match fields.next() {
            Some(digits) => digits.parse::<u64>().ok()? as f64 / 10f64.powi(digits.len() as i32),
            None => 0.0,
        };
        let mut zone = suffix.trim_start();
        if let Some(half) = zone
            .get(..2)
            .filter(|half| half.eq_ignore_ascii_case("am") || half.eq_ignore_ascii_case("pm"))
        {
            hours = hours % 12.0
                + if half.starts_with(['p', 'P']) {
                    12.0
                } else {
                    0.0
                };
            zone = zone[2..].trim_start();
        }
        let seconds = hours * 3600.0 + minutes * 60.0 + seconds - zone_offset(zone)? + fraction;
        fields.next().is_none().then_some(Self {
            days,
            seconds,
            period,
        })
    }

    /// The seconds from `earlier` to this.
    pub fn since(self, earlier: Self) -> f64 {
        let seconds = self.seconds - earlier.seconds;
        match (self.days, earlier.days) {
            (Some(now), Some(then)) => {
                let [first, second] = [now[0] - then[0], now[1] - then[1]];
                seconds
                    + DAY
                        * if first.abs() <= second.abs() {
                            first
                        } else {
                            second
                        } as f64
            }
            _ if seconds < -self.period / 2.0 => seconds + self.period,
            _ => seconds,
        }
    }
}

/// Turns a column of times into seconds since the first.
#[derive(Default)]
pub struct Stopwatch {
    /// The last time that was parsed in full, and its reading.
    last: Option<(Timestamp, f64)>,
    /// Most times differ from that one only in their seconds: the text around those, and the
    /// reading at second 0.
    minute: Option<(Vec<u8>, Vec<u8>, f64)>,
}

impl Stopwatch {
    /// The seconds since the first cell; `None` if this one is no time.
    #[inline]
    pub fn read(&mut self, cell: &[u8]) -> Option<f64> {
        self.within_minute(cell).or_else(|| self.read_in_full(cell))
    }

    #[inline]
    fn within_minute(&self, cell: &[u8]) -> Option<f64> {
        let (before, after, minute) = self.minute.as_ref()?;
        let (seconds, rest) = seconds_at(cell.strip_prefix(&before[..])?)?;
        rest.iter().eq(after).then_some(minute + seconds)
    }

    #[inline(never)]
    fn read_in_full(&mut self, cell: &[u8]) -> Option<f64> {
        let now = Timestamp::parse(str::from_utf8(cell).ok()?)?;
        let reading = self
            .last
            .map_or(0.0, |(then, reading)| reading + now.since(then));
        self.last = Some((now, reading));
        let mut colons = memchr::memchr_iter(b':', cell);
        let minutes = colons
            .next()
            .zip(colons.next())
            .filter(|(from, to)| to - from == 3);
        self.minute = minutes.and_then(|(_, colon)| {
            let (before, rest) = cell.split_at(colon + 1);
            let (seconds, after) = seconds_at(rest)?;
            Some((before.to_vec(), after.to_vec(), reading - seconds))
        });
        // Equal times must give equal readings, however they round.
        self.within_minute(cell).or(Some(reading))
    }
}

/// The seconds that `text` starts with, and what follows them.
#[inline]
fn seconds_at(text: &[u8]) -> Option<(f64, &[u8])> {
    let (whole, 2) = digits(text, 0, 0) else {
        return None;
    };
    let (fraction, end) = match text.get(2) {
        Some(b'.' | b',') => digits(text, 3, 0),
        _ => return Some((whole as f64, &text[2..])),
    };
    let power = POWERS.get(end - 3).filter(|_| (4..=15).contains(&end))?;
    Some((whole as f64 + fraction as f64 / power, &text[end..]))
}

/// The seconds by which a zone such as `Z`, `UTC` or `+01:00` is ahead.
fn zone_offset(zone: &str) -> Option<f64> {
    let offset = zone.trim_start_matches(|c: char| c.is_ascii_uppercase());
    if offset.is_empty() {
        return (zone.len() <= 5).then_some(0.0);
    }
    let (hours, minutes) = offset.strip_prefix(['+', '-'])?.split_at_checked(2)?;
    let minutes = if minutes.is_empty() {
        0
    } else {
        minutes.trim_start_matches(':').parse::<u8>().ok()?
    };
    let seconds = f64::from(hours.parse::<u8>().ok()?) * 3600.0 + f64::from(minutes) * 60.0;
    Some(if offset.starts_with('-') {
        -seconds
    } else {
        seconds
    })
}

fn date(text: &str) -> Option<[i64; 2]> {
    let mut words = text
        .split(['-', '/', '.', ' ', ','])
        .filter(|word| !word.is_empty());
    let [a, b, c, extra] = [(); 4].map(|()| words.next());
    let number = |word: &str| word.parse::<u16>().ok().map(i64::from);
    let month = |word: &str| {
        MONTHS
            .iter()
            .zip(1..)
            .find(|(name, _)| word.get(..3).is_some_and(|w| w.eq_ignore_ascii_case(name)))
            .map(|(_, n)| n)
    };
    let (a, b, c) = match (a?, b?, c, extra) {
        // How pandas writes a duration.
        (days, "day" | "days", None, None) => return Some([number(days)?; 2]),
        (a, b, Some(c), None) => (a, b, c),
        _ => return None,
    };
    let named = month(a).or_else(|| month(b));
    let readings = match (number(a), number(b), number(c)?) {
        (Some(year), second, day) if a.len() == 4 => [day_number(year, second.or(named)?, day); 2],
        (Some(day), None, year) | (None, Some(day), year) => [day_number(year, named?, day); 2],
        // With other marks between them, three numbers are more likely cells than a date.
        (Some(first), Some(second), year) if !text.contains([' ', ',']) => [
            day_number(year, second, first),
            day_number(year, first, second),
        ],
        _ => return None,
    };
    Some([readings[0].or(readings[1])?, readings[1].or(readings[0])?])
}

/// Days since a fixed date in the Gregorian calendar, with years that start in March.
fn day_number(year: i64, month: i64, day: i64) -> Option<i64> {
    let year = if year < 100 { year + 2000 } else { year } - i64::from(month < 3);
    let days_before_month = (153 * ((month + 9) % 12) + 2) / 5;
    ((1..=12).contains(&month) && (1..=31).contains(&day))
        .then_some(year * 365 + year / 4 - year / 100 + year / 400 + days_before_month + day)
}
