//! A rate or a time step that is stated in words above the numbers, such as `# fs = 25.6 kHz`.

use super::{claim_of_step, tektronix};
use crate::rate::{Claim, seconds_in};
use crate::table::kind::has_value;
use crate::table::layout::Shape;
use crate::table::number::Notation;
use crate::table::preview::{Line, Preview};
use crate::text::{self, Cells, Separator};

/// Names of the sample rate, with their words joined.
const RATES: &[&str] = &[
    "samplerate",
    "samplingrate",
    "samplefrequency",
    "samplingfrequency",
    "samplefreq",
    "samplingfreq",
    "samplespersecond",
    "sampledat",
    "scanrate",
    "acquisitionrate",
    "srate",
    "sfreq",
    "abtastrate",
    "abtastfrequenz",
];
/// These are the sample rate if hertz follow, since `FS = 2` may be a full scale.
const SHORT_RATES: &[&str] = &["fs", "sr", "odr", "datarate"];
/// These may also be a shaft's or a filter's, so they count only as whole names, and as a guess.
const VAGUE_RATES: &[&str] = &["rate", "frequency", "freq"];
const STEPS: &[&str] = &[
    "sampleinterval",
    "samplinginterval",
    "sampleperiod",
    "samplingperiod",
    "timestep",
    "timeincrement",
    "xincrement",
    "deltat",
    "deltax",
    "tinc",
    "dt",
];
const VAGUE_STEPS: &[&str] = &["interval", "increment", "sampletime", "samplingtime"];
const FILLERS: &[&str] = &["of", "is", "in", "was", "analog"];
/// Longer lines are no settings.
const MAX_LINE_BYTES: usize = 4096;

/// Gives every column the rate that the lines above the numbers state, unless they disagree.
pub(super) fn add_to(shape: &mut Shape, preview: &Preview) {
    let in_seconds = tektronix::counts_seconds(&preview.rows[..shape.start]);
    let mut claims = Vec::new();
    for (row, line) in preview.lines[..shape.start].iter().enumerate() {
        if line.text.len() <= MAX_LINE_BYTES {
            let settings = settings_in(&line.text, preview.separator);
            let settings = settings.chain(settings_under_names(&preview.rows[..=row]));
            claims.extend(settings.filter_map(|setting| setting.claim(line, in_seconds)));
        }
    }
    let any_sure = claims.iter().any(|claim| claim.sure);
    claims.retain(|claim| claim.sure == any_sure);
    let Some(first) = claims.first() else {
        return;
    };
    match (claims.iter()).find(|other| (other.rate / first.rate - 1.0).abs() > 1e-3) {
        Some(other) => {
            shape.rate_in_doubt = Some(format!(
                "the header gives both {} Hz, on {}, and {} Hz, on {}",
                first.rate, first.origin, other.rate, other.origin
            ));
        }
        None => {
            for heading in &mut shape.headings {
                heading.claim = Some(first.clone());
            }
        }
    }
}

fn settings_in(line: &str, separator: Separator) -> impl Iterator<Item = Setting<'_>> {
    let first = next_number(line, separator);
    std::iter::successors(first, move |(_, _, after)| next_number(after, separator))
        .filter_map(|(before, number, after)| Setting::of(before, number, after))
}

/// The settings in the last of `rows`, if the one above it names them.
fn settings_under_names(rows: &[Cells]) -> impl Iterator<Item = Setting<'_>> {
    let pair = rows.last_chunk().filter(|[names, _]| !has_value(names));
    let cells = pair
        .into_iter()
        .flat_map(|[names, values]| names.iter().zip(values.iter()));
    cells.filter_map(|(name, value)| Setting::of(name, value, ""))
}

/// The text before the next number that is no part of a word, the number, and what follows it.
fn next_number(text: &str, separator: Separator) -> Option<(&str, &str, &str)> {
    let opens =
        |&(at, _): &(usize, &str)| !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '.');
    let (start, _) = text
        .match_indices(|c: char| c.is_ascii_digit())
        .find(opens)?;
    let (before, rest) = text.split_at(start);
    let is_cell = separator == Separator::COMMA && before.trim_end().ends_with(',');
    let bytes = rest.as_bytes();
    let digits_at = |at: usize| {
        bytes
            .iter()
            .skip(at)
            .take_while(|b| b.is_ascii_digit())
            .count()
    };
    let mut end = digits_at(0);
    loop {
        let mark = match bytes[end..] {
            [b'.' | b'\'', ..] => 1,
            [b',', ..] if !is_cell => 1,
            [b' ', ..] if digits_at(end + 1) == 3 && end <= 3 => 1,
            [b'e' | b'E', b'-' | b'+', ..] => 2,
            [b'e' | b'E', ..] => 1,
            _ => break,
        };
        match digits_at(end + mark) {
            0 => break,
            digits => end += mark + digits,
        }
    }
    Some((before, &rest[..end], &rest[end..]))
}

/// The hertz in a unit of rate. Only its case tells megahertz from millihertz.
fn hertz_in(unit: &str) -> Option<f64> {
    let plain = [
        "hz",
        "hertz",
        "sps",
        "s/s",
        "sa/s",
        "samples/s",
        "samples/sec",
    ];
    let is_plain = |unit: &str| plain.iter().any(|name| unit.eq_ignore_ascii_case(name));
    match unit.split_at_checked(1) {
        _ if is_plain(unit) => Some(1.0),
        Some(("k" | "K", rest)) if rest.is_empty() || is_plain(rest) => Some(1e3),
        Some(("M", rest)) if is_plain(rest) => Some(1e6),
        Some(("G", rest)) if is_plain(rest) => Some(1e9),
        _ => None,
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '/')
        .map(|word| word.trim_matches('/'))
        .filter(|word| !word.is_empty())
}

/// A number in a header, with the words before it.
struct Setting<'a> {
    /// Without a unit, a channel's name or words such as "of".
    name: Vec<&'a str>,
    number: &'a str,
    /// A unit of rate or time, from either side of the number.
    unit: Option<&'a str>,
    /// A word follows that is no such unit.
    has_other_unit: bool,
}

fn seconds(unit: &str) -> Option<f64> {
    seconds_in(&text::folded(unit))
}

impl<'a> Setting<'a> {
    fn of(before: &'a str, number: &'a str, after: &'a str) -> Option<Self> {
        if before.ends_with('-') || after.starts_with(['/', ':']) {
            return None;
        }
        let is_unit = |word: &&str| hertz_in(word).or_else(|| seconds(word)).is_some();
        let is_filler = |word: &&str| {
            let word = text::folded(word);
            let channel = word.strip_prefix("ch").and_then(|n| n.parse::<u8>().ok());
            channel.is_some() || FILLERS.contains(&word.as_str())
        };
        let clause = before.trim_end_matches([',', ';', '\t', ' ', '"']);
        let clause = clause.rsplit([',', ';', '|']).next()?;
        let mut name: Vec<&str> = words(clause).filter(|word| !is_filler(word)).collect();
        let is_per = name.iter().any(|word| word.eq_ignore_ascii_case("per"));
        let in_name = name.pop_if(|word| is_unit(word) && !is_per);
        let unit = words(after).next().filter(is_unit).or(in_name);
        let has_word = after
            .trim_start_matches(' ')
            .starts_with(char::is_alphabetic);
        Some(Self {
            name,
            number,
            unit,
            has_other_unit: unit.is_none() && has_word,
        })
    }

    fn joined_from(&self, word: usize) -> String {
        text::folded(&self.name[word..].concat())
    }

    fn is(&self, names: &[&str]) -> bool {
        names.contains(&self.joined_from(0).as_str())
    }

    fn ends_in(&self, names: &[&str]) -> bool {
        let mut last_words = self.name.len().saturating_sub(3)..self.name.len();
        last_words.any(|word| names.contains(&self.joined_from(word).as_str()))
    }

    /// `in_seconds` if the header says elsewhere that its times are.
    fn claim(&self, line: &Line, in_seconds: bool) -> Option<Claim> {
        let value = Notation::default()
            .parse(self.number)
            .filter(|&value| value > 0.0)?;
        match self.ends_in(STEPS) || self.is(VAGUE_STEPS) {
            true if in_seconds && self.unit.is_none() => claim_of_step(self.number, 1.0, line),
            true => self.as_step(value, line),
            false => self.as_rate(value, line),
        }
    }

    /// A step with no unit is in seconds only if it is a fraction.
    fn as_step(&self, value: f64, line: &Line) -> Option<Claim> {
        let unit = match self.unit {
            Some(unit) => seconds(unit)?,
            None if value < 1.0 && !self.has_other_unit => 1.0,
            None => return None,
        };
        let sure = self.ends_in(STEPS) && (self.unit.is_some() || value < 1e-3);
        claim_of_step(self.number, unit, line).map(|claim| Claim { sure, ..claim })
    }

    fn as_rate(&self, value: f64, line: &Line) -> Option<Claim> {
        let hertz = self.unit.map_or(Some(1.0), hertz_in)?;
        let counts_samples = self
            .unit
            .is_some_and(|unit| unit.contains('/') || unit.ends_with("ps"));
        let sure = if counts_samples || self.ends_in(RATES) {
            !self.has_other_unit
        } else if self.ends_in(SHORT_RATES) && !self.has_other_unit {
            self.unit.is_some() || matches!(self.name.last(), Some(&"fs" | &"Fs"))
        } else if self.is(VAGUE_RATES) && self.unit.is_some() {
            false
        } else {
            return None;
        };
        // Before three digits of hertz, a mark may part thousands, and a comma mostly does.
        let (rate, sure) = match self.number.as_bytes() {
            [whole @ .., mark, _, _, _] if hertz == 1.0 && whole.len() <= 3 => match mark {
                b',' => (value * 1e3, false),
                b'.' => (value, sure && value.fract() == 0.0 && value >= 50.0),
                _ => (value, sure),
            },
            _ => (value * hertz, sure),
        };
        Some(Claim {
            rate: (rate * 1e6).round() / 1e6,
            origin: format!("line {}", line.number),
            sure,
        })
    }
}
