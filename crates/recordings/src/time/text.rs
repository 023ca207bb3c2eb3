//! Dates in file names, comments and cells.

use super::moment::Time;

/// Four digits outside these years are some other number.
const YEARS: std::ops::RangeInclusive<i64> = 1970..=2099;

/// What is left of a text.
#[derive(Clone, Copy)]
struct Rest<'a>(&'a [u8]);

impl Rest<'_> {
    fn number(&mut self, digits: usize) -> Option<i64> {
        let (head, rest) = self
            .0
            .split_at_checked(digits)
            .filter(|(head, _)| head.iter().all(u8::is_ascii_digit))?;
        self.0 = rest;
        Some(
            head.iter()
                .fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')),
        )
    }

    /// Two digits, or one if `may_be_short`.
    fn field(&mut self, may_be_short: bool) -> Option<i64> {
        self.number(2)
            .or_else(|| self.number(1).filter(|_| may_be_short))
    }

    fn mark(&mut self, marks: &[u8]) -> Option<u8> {
        let (&mark, rest) = self
            .0
            .split_first()
            .filter(|(mark, _)| marks.contains(mark))?;
        self.0 = rest;
        Some(mark)
    }

    fn has_digit(self) -> bool {
        self.0.first().is_some_and(u8::is_ascii_digit)
    }

    /// Year, month and day; or a date with the year last, if its order is certain or `is_day_first`.
    fn date(&mut self, is_day_first: bool) -> Option<[i64; 3]> {
        let mut rest = *self;
        if let Some(year) = rest.number(4).filter(|year| YEARS.contains(year)) {
            let mark = rest.mark(b"-/._:");
            let month = rest.field(mark.is_some())?;
            let day = (rest.mark(b"-/._:") == mark).then(|| rest.field(mark.is_some()))??;
            *self = rest;
            return Some([year, month, day]);
        }
        let (first, mark, second, _) = (
            self.field(true)?,
            self.mark(b"-/.")?,
            self.field(true)?,
            self.mark(b"-/.")?,
        );
        let year = self.number(4).filter(|year| YEARS.contains(year))?;
        match (first, second) {
            (_, 13..) => Some([year, first, second]),
            _ => (is_day_first || mark == b'.' || first > 12 || first == second)
                .then_some([year, second, first]),
        }
    }

    /// Hours, minutes and seconds, and a fraction of a second.
    fn clock(&mut self) -> Option<([i64; 3], f64)> {
        let mut hour = self.field(self.0.get(1) == Some(&b':'))?;
        let mark = self.mark(b":-._h");
        let minute = self.number(2)?;
        let mut ahead = *self;
        let second = (ahead.mark(b":-._m").is_some() == mark.is_some())
            .then(|| ahead.number(2))
            .flatten();
        let mut fraction = 0.0;
        if second.is_some() {
            *self = ahead;
            if mark == Some(b':') && ahead.mark(b".,").is_some() {
                let mut unit = 1.0;
                while let Some(digit) = ahead.number(1) {
                    unit /= 10.0;
                    fraction += unit * digit as f64;
                }
                *self = ahead;
            }
        }
        let half = self
            .0
            .trim_ascii_start()
            .get(..2)
            .map(<[u8]>::to_ascii_lowercase);
        if let Some(half @ (b"am" | b"pm")) = half.as_deref().filter(|_| mark == Some(b':')) {
            hour = hour % 12 + if half == b"pm" { 12 } else { 0 };
        }
        (!self.has_digit()).then_some(([hour, minute, second.unwrap_or(0)], fraction))
    }

    /// The minutes ahead of UTC, from `Z`, `+01:00`, `+0100` or `UTC-5`.
    fn zone(mut self, is_iso: bool) -> Option<i32> {
        let named = self.0.trim_ascii_start();
        let named = named
            .strip_prefix(b"(")
            .unwrap_or(named)
            .strip_prefix(b"UTC");
        if self.mark(b"Z").is_some() && !self.0.first().is_some_and(u8::is_ascii_alphabetic) {
            return Some(0);
        }
        self.0 = named.unwrap_or(self.0);
        // In a file name, a dash after the time starts another field.
        let Some(sign) = self.mark(if is_iso || named.is_some() {
            b"+-"
        } else {
            b"+"
        }) else {
            return named.map(|_| 0);
        };
        let hours = self.field(true).filter(|&hours| hours <= 14)?;
        self.mark(b":");
        let minutes = (60 * hours + self.number(2).unwrap_or(0)) as i32;
        Some(if sign == b'-' { -minutes } else { minutes })
    }
}

impl Time {
    /// The first date in `text`, with the time and the zone that follow it.
    ///
    /// It reads `2024-05-01T05:30:00+02:00`, `20240501_053000`, `2024.05.01.05.30.00` and the like.
    /// A date that could have either its day or its month first is passed over.
    pub fn parse(text: &str) -> Option<Self> {
        let bytes = text.as_bytes();
        let mut starts = (0..bytes.len()).filter(|&at| at == 0 || !bytes[at - 1].is_ascii_digit());
        starts.find_map(|at| {
            let mut rest = Rest(&bytes[at..]);
            let date = rest.date(false)?;
            let is_alone = !rest.has_digit();
            while rest.mark(b"T _-.$,").is_some() {}
            let is_iso = rest.0.get(2) == Some(&b':');
            let timed = rest
                .clock()
                .and_then(|(clock, fraction)| Some(Self::of(date, clock)?.after(fraction)));
            match timed {
                Some(mut time) => {
                    time.zone = rest.zone(is_iso);
                    Some(time)
                }
                None => Self::of(date, [0; 3]).filter(|_| is_alone),
            }
        })
    }

    /// From an AudioMoth's comment: `Recorded at 19:30:00 01/05/2023 (UTC+1) by AudioMoth`.
    pub(super) fn of_audiomoth(comment: &str) -> Option<Self> {
        let mut rest = Rest(comment.split_once("Recorded at ")?.1.as_bytes());
        let (clock, fraction) = rest.clock()?;
        rest.mark(b" ")?;
        let mut time = Self::of(rest.date(true)?, clock)?.after(fraction);
        time.zone = rest.zone(false);
        Some(time)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_as_recorders_write_them() {
        for (text, expected) in [
            ("2004.02.12.11.02.39", "2004-02-12T11:02:39"),
            ("S4A09154_20190301_180200", "2019-03-01T18:02:00"),
            ("SM3__0__20150521$053000", "2015-05-21T05:30:00"),
            ("20240501T053000Z-2", "2024-05-01T05:30:00Z"),
            ("20240501_053000-01", "2024-05-01T05:30:00"),
            (
                "2017-04-05T21:03:07.25-07:00",
                "2017-04-05T21:03:07.250-07:00",
            ),
            ("pump 2023-12-31", "2023-12-31T00:00:00"),
            ("12/25/2023 1:05:09 PM", "2023-12-25T13:05:09"),
            ("01.02.2023 08:15", "2023-02-01T08:15:00"),
            ("20230102030405", "2023-01-02T03:04:05"),
        ] {
            assert_eq!(Time::parse(text).unwrap().to_string(), expected, "{text}");
        }
        for text in [
            "01/02/2023",
            "2023-02-30",
            "1-100032-A-0",
            "201901019",
            "Bearing1_3_00238",
        ] {
            assert_eq!(Time::parse(text), None, "{text}");
        }
        let moth =
            Time::of_audiomoth("Recorded at 19:30:00 01/05/2023 (UTC-5:30) by AudioMoth 24F3")
                .unwrap();
        assert_eq!(moth.to_string(), "2023-05-01T19:30:00-05:30");
        // As Python's datetime gives it.
        assert_eq!(moth.unix(), 1_682_989_200.0);
    }
}
