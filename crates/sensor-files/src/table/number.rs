//! Numbers as spreadsheets in any country write them.

use unicode_normalization::UnicodeNormalization;

const MISSING: &[&str] = &[
    "",
    "-",
    "--",
    "---",
    "—",
    "?",
    ".",
    "na",
    "n/a",
    "n.a.",
    "null",
    "none",
    "nil",
    "<na>",
    "nat",
    "missing",
    "∞",
    "-∞",
    "-nan(ind)",
];

/// Whether a cell says that it has no value, spreadsheet errors such as `#DIV/0!` included.
pub(super) fn is_missing(cell: &str) -> bool {
    let error = cell.strip_prefix('#').is_some_and(|code| {
        code == "N/A" || code == "NV" || code.ends_with(['!', '?']) && !code.contains(' ')
    });
    error || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// What a cell shows of the decimal mark.
#[derive(Clone, Copy, PartialEq)]
enum Hint {
    Sure(Notation),
    /// One mark before three digits, as in 1,234: decimal, or a separator of thousands.
    Either(char),
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

fn hint(cell: &str) -> Option<Hint> {
    let last = cell.rfind(['.', ','])?;
    let mark = char::from(cell.as_bytes()[last]);
    let (whole, fraction) = (
        cell[..last].trim_start_matches(|c: char| !c.is_ascii_digit()),
        cell[last + 1..].trim_end_matches([')', '-']),
    );
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    Some(if whole.contains(mark) {
        Hint::Sure(Notation {
            decimal: Some(other(mark)),
            grouped: true,
        })
    } else if fraction.len() == 3
        && is_digits(fraction)
        && (1..=3).contains(&whole.len())
        && is_digits(whole)
        && !whole.starts_with('0')
    {
        Hint::Either(mark)
    } else {
        Hint::Sure(Notation {
            decimal: Some(mark),
            grouped: whole.contains(other(mark)),
        })
    })
}

/// How the numbers of one column are written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Notation {
    /// Unknown until a number has a mark.
    decimal: Option<char>,
    /// The other mark has been seen between thousands.
    grouped: bool,
}

impl Notation {
    /// The notation with this decimal mark, if it is one.
    pub fn with_decimal(mark: char) -> Option<Self> {
        matches!(mark, '.' | ',').then_some(Self {
            decimal: Some(mark),
            grouped: false,
        })
    }

    pub fn decimal_mark(self) -> Option<u8> {
        self.decimal.map(|mark| mark as u8)
    }

    /// The notation that most of `cells` prove, if any does.
    pub fn proved_by<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let (mut points, mut commas, mut grouped) = (0, 0, false);
        for cell in cells {
            if let Some(Hint::Sure(notation)) = hint(cell) {
                *if notation.decimal == Some('.') {
                    &mut points
                } else {
                    &mut commas
                } += 1;
                grouped |= notation.grouped;
            }
        }
        (points + commas > 0).then_some(Self {
            decimal: Some(if commas > points { ',' } else { '.' }),
            grouped,
        })
    }

    /// The likeliest notation of `cells` that prove none, and a cell that leaves it in doubt.
    pub fn likeliest<'a>(
        cells: &[&'a str],
        elsewhere: Option<Self>,
        semicolons: bool,
    ) -> (Self, Option<&'a str>) {
        let marked = cells.iter().find_map(|cell| match hint(cell)? {
            Hint::Either(mark) => Some((mark, *cell)),
            Hint::Sure(_) => None,
        });
        let Some((mark, example)) = marked else {
            return (Self::default(), None);
        };
        let as_decimal = Self {
            decimal: Some(mark),
            grouped: false,
        };
        let as_thousands = Self {
            decimal: Some(other(mark)),
            grouped: true,
        };
        // Decimals would show one or two digits too, so 987 beside 1,023 is a count.
        let beside_hundreds = cells
            .iter()
            .any(|cell| hint(cell).is_none() && cell.trim_start_matches('-').len() == 3);
        match elsewhere.and_then(|notation| notation.decimal) {
            Some(decimal) if decimal == mark => (as_decimal, None),
            _ if beside_hundreds => (as_thousands, Some(example)),
            Some(_) => (as_decimal, Some(example)),
            None => (as_decimal, (mark == ',' && !semicolons).then_some(example)),
        }
    }

    /// The value of a cell: NaN if it is missing, and `None` if it is text.
    pub fn parse(&mut self, cell: &str) -> Option<f64> {
        match self.decimal {
            Some('.') => {
                if let Ok(value) = cell.parse() {
                    return Some(value);
                }
            }
            Some(_) => {
                if let Some(value) = with_comma(cell) {
                    return Some(value);
                }
            }
            None => {
                if let Ok(value) = cell.parse::<i64>() {
                    return Some(value as f64);
                }
            }
        }
        if is_missing(cell) {
            return Some(f64::NAN);
        }
        let plain: String = cell
            .nfkc()
            .take(400)
            .map(|c| {
                if matches!(c, '−' | '–' | '‐') {
                    '-'
                } else {
                    c
                }
            })
            .collect();
        let mut notation = *self;
        match hint(&plain) {
            Some(Hint::Sure(shown))
                if self.decimal.is_none_or(|mark| shown.decimal == Some(mark)) =>
            {
                notation = Self {
                    grouped: self.grouped || shown.grouped,
                    ..shown
                };
            }
            Some(Hint::Either(mark)) => notation.decimal = self.decimal.or(Some(mark)),
            _ => {}
        }
        let value = notation.parse_plain(&plain).filter(|_| cell.len() < 400)?;
        *self = notation;
        Some(value)
    }

    fn parse_plain(self, cell: &str) -> Option<f64> {
        let negated = cell
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .or_else(|| cell.strip_suffix('-'))
            .or_else(|| cell.strip_prefix('-'));
        let digits = negated.unwrap_or_else(|| cell.strip_prefix('+').unwrap_or(cell));
        let decimal = self.decimal.unwrap_or('.');
        let (whole, fraction) = digits
            .split_once(decimal)
            .map_or((digits, None), |(whole, fraction)| (whole, Some(fraction)));
        let groups: Vec<&str> = whole
            .split(|c| matches!(c, ' ' | '\'' | '’') || self.grouped && c == other(decimal))
            .collect();
        let thousands =
            (1..=3).contains(&groups[0].len()) && groups[1..].iter().all(|group| group.len() == 3);
        if digits.starts_with(['-', '+']) || groups.len() > 1 && !thousands {
            return None;
        }
        let mut text = groups.concat();
        if let Some(fraction) = fraction {
            text.push('.');
            // Fortran writes D for the exponent of a double.
            text.push_str(&fraction.replace('D', "e"));
        }
        text.parse::<f64>()
            .ok()
            .map(|value| if negated.is_some() { -value } else { value })
    }
}

/// The common case of a decimal comma, without allocating.
pub(super) fn with_comma(cell: &str) -> Option<f64> {
    let mut buffer = [0; 32];
    let bytes = buffer.get_mut(..cell.len())?;
    for (to, from) in bytes.iter_mut().zip(cell.bytes()) {
        *to = match from {
            b',' => b'.',
            b'.' => return None,
            other => other,
        };
    }
    str::from_utf8(bytes).ok()?.parse().ok()
}
