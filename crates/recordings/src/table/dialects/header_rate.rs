//! A rate or a time step that is stated in words above the numbers, such as `# fs = 25.6 kHz`.

use super::claim_of_step;
use crate::rate::{Claim, seconds_in};
use crate::table::layout::Shape;
use crate::table::number::Notation;
use crate::table::preview::{Line, Preview};
use crate::text::{self, Separator};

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
/// These are the sample rate if hertz follow. `FS = 2 g` is a full scale.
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
    let lines = preview.lines[..shape.start].iter();
    let lines = lines.filter(|line| line.text.len() <= MAX_LINE_BYTES);
    let mut claims: Vec<Claim> = lines
        .flat_map(|line| claims_in(line, preview.separator))
        .collect();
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

fn claims_in(line: &Line, separator: Separator) -> Vec<Claim> {
    let (mut claims, mut rest) = (Vec::new(), line.text.as_str());
    while let Some((before, number, after)) = next_number(rest, separator) {
        claims.extend(claim(before, number, after, line));
        rest = after;
    }
    claims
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

/// What a number claims, given the name before it and the unit on either side.
fn claim(before: &str, number: &str, after: &str, line: &Line) -> Option<Claim> {
    if before.ends_with('-') || after.starts_with(['/', ':']) {
        return None;
    }
    let seconds = |unit: &str| seconds_in(&text::folded(unit));
    let is_unit = |word: &str| hertz_in(word).or_else(|| seconds(word)).is_some();
    let clause = before.trim_end_matches([',', ';', '\t', ' ', '"']);
    let clause = clause.rsplit([',', ';', '|']).next()?;
    let (mut name, mut unit) = (Vec::new(), words(after).next().filter(|word| is_unit(word)));
    for word in words(clause) {
        let folded = text::folded(word);
        let is_channel = folded
            .strip_prefix("ch")
            .is_some_and(|n| n.parse::<u8>().is_ok());
        if is_unit(word) {
            unit = unit.or(Some(word).filter(|_| !name.is_empty()));
        } else if !is_channel && !FILLERS.contains(&folded.as_str()) {
            name.push(folded);
        }
    }
    if name.last().is_some_and(|word| word == "per") {
        name.push("second".into());
        unit = Some("Hz").filter(|_| unit.and_then(seconds) == Some(1.0));
    }
    let ends_in = |names: &[&str]| {
        (name.len().saturating_sub(3)..name.len())
            .any(|from| names.contains(&&*name[from..].concat()))
    };
    let is = |names: &[&str]| names.contains(&&*name.concat());
    let other_unit = unit.is_none()
        && after
            .trim_start_matches(' ')
            .starts_with(char::is_alphabetic);
    let value = Notation::default()
        .parse(number)
        .filter(|&value| value > 0.0)?;
    if ends_in(STEPS) || is(VAGUE_STEPS) {
        let stated = unit.and_then(seconds);
        let unit = stated.or(Some(1.0).filter(|_| value < 1.0 && !other_unit && unit.is_none()))?;
        let sure = ends_in(STEPS) && (stated.is_some() || value < 1e-3);
        return claim_of_step(number, unit, line).map(|claim| Claim { sure, ..claim });
    }
    let hertz = unit.map_or(Some(1.0), hertz_in)?;
    let counts_samples = unit.is_some_and(|unit| unit.contains('/') || unit.ends_with("ps"));
    let sure =
        ends_in(RATES) && !other_unit || ends_in(SHORT_RATES) && unit.is_some() || counts_samples;
    let likely =
        ends_in(RATES) || ends_in(SHORT_RATES) && !other_unit || is(VAGUE_RATES) && unit.is_some();
    // Before three digits of hertz, a comma parts thousands more often than not.
    let grouped = hertz == 1.0
        && number.len() <= 7
        && number.rfind(',').is_some_and(|at| number.len() - at == 4);
    let may_be_grouped = grouped
        || hertz == 1.0
            && value.fract() != 0.0
            && number.len() <= 7
            && number.rfind('.').is_some_and(|at| number.len() - at == 4);
    let rate = value * if grouped { 1e3 } else { hertz };
    (sure || likely).then(|| Claim {
        rate: (rate * 1e6).round() / 1e6,
        origin: format!("line {}", line.number),
        sure: sure && !may_be_grouped,
    })
}
