//! Tells a table's separator from a sample of its lines.

use signals::wording::quoted;
use signals::{Error, Result};

use super::kind::{Kind, has_value, is_comment};
use super::preview::Line;
use crate::text::{self, Cells, Separator};

/// The last lines of the preview, which stand for the body of the table.
pub(super) const SAMPLE_LINES: usize = 48;

pub(super) fn detect(lines: &[Line]) -> Result<Separator> {
    let lines: Vec<&str> = lines.iter().map(|line| line.text.as_str()).collect();
    if let Some(declared) = lines.first().and_then(|line| Separator::declared(line)) {
        return Ok(declared);
    }
    let has_number = |line: &&str| {
        let mut words = line.split([',', ';', '\t', '|', ' ', '"']);
        !is_comment(line) && words.any(|word| Kind::of(word).is_value())
    };
    let is_numeric = |line: &&str| {
        let unsigned = line.trim_start_matches([' ', '\t', '"', '-', '+', '−', '.']);
        !is_comment(line) && unsigned.starts_with(|c: char| c.is_ascii_digit())
    };
    let sample = lines.iter().rev().copied().filter(has_number);
    let sample: Vec<&str> = sample.take(SAMPLE_LINES).collect();
    let first = lines.iter().position(is_numeric).unwrap_or(0);
    let body = lines[first..].iter().map(|line| text::trim(line));
    let body: Vec<&str> = body.filter(|line| !is_comment(line)).collect();
    of_sample(&sample, &body, lines[..first].last().copied())
}

/// The separator of the rows in `sample`. `above` is the line over the first row of numbers.
fn of_sample(sample: &[&str], all: &[&str], above: Option<&str>) -> Result<Separator> {
    let split = |separator| sample.iter().map(move |line| Cells::of(line, separator));
    let splits_values = |separator| {
        let rows = split(separator).filter(|row| row.len() > 1 && has_value(row));
        rows.count() * 2 >= sample.len()
    };
    let marks = [Separator::SEMICOLON, Separator::TAB, Separator::BAR];
    // Tabs may only pad the cells of a table that commas separate.
    let padded = sample.iter().all(|line| line.contains(",\t"));
    if let Some(separator) = marks
        .into_iter()
        .find(|&mark| splits_values(mark) && !(padded && mark == Separator::TAB))
    {
        return Ok(separator);
    }
    let share_of_values = |separator| {
        let (mut values, mut cells) = (0, 1);
        for row in split(separator) {
            // Here a space between digits parts two numbers, not thousands.
            let is_value = |cell: &&str| match Kind::of(cell) {
                Kind::Number => !cell.contains(' '),
                kind => kind != Kind::Text,
            };
            values += row.iter().filter(is_value).count();
            cells += row.width();
        }
        values as f64 / (cells - 1).max(1) as f64
    };
    if splits_values(Separator::Spaces)
        && share_of_values(Separator::Spaces) > share_of_values(Separator::COMMA)
    {
        return Ok(Separator::Spaces);
    }
    Ok(if has_decimal_commas(all, above)? {
        Separator::SEMICOLON
    } else {
        Separator::COMMA
    })
}

/// Whether lines such as `0,25` are one number each, and not two.
fn has_decimal_commas(lines: &[&str], above: Option<&str>) -> Result<bool> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (mut pairs, mut example) = (0, "");
    let (mut leading_zero, mut negative_zero, mut exponent, mut alone) =
        (false, false, false, false);
    for &line in lines
        .iter()
        .filter(|line| !line.contains(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E')))
    {
        let Some((whole, fraction)) = line.split_once(',') else {
            alone |= Kind::of(line) == Kind::Number;
            continue;
        };
        let digits = fraction.split(['e', 'E']).next().unwrap_or(fraction);
        if !is_digits(whole.trim_start_matches(['-', '+', '−']))
            || !is_digits(digits)
            || Kind::of(line) != Kind::Number
        {
            return Ok(false);
        }
        leading_zero |= digits.len() > 1 && digits.starts_with('0');
        negative_zero |= matches!(whole, "-0" | "−0");
        exponent |= digits != fraction;
        (pairs, example) = (pairs + 1, line);
    }
    let names = above.map(|line| Cells::of(line, Separator::COMMA).len());
    if pairs == 0 || names == Some(2) && !negative_zero {
        return Ok(false);
    } else if leading_zero || negative_zero || exponent || alone {
        return Ok(true);
    }
    Err(Error::malformed(format!(
        "lines such as {} may hold one number with a decimal comma, or two numbers; add a first line \"sep=;\" for one or \"sep=,\" for two",
        quoted(example)
    )))
}
