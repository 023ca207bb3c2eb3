//! Praat's TextGrids, in the long and the short text form.

use super::table::Row;
use crate::text::Lines;
use crate::{Error, Result};

pub(super) fn opens(opening: &str) -> bool {
    opening.contains("\"ooTextFile") && opening.contains("\"TextGrid\"")
}

/// The intervals and points of every tier, each as a start, an end and a label. Blank ones are gaps.
pub(super) fn rows(mut lines: Lines) -> Result<Vec<Row>> {
    let mut values = values(&mut lines)?.into_iter();
    let cut = || Error::malformed("the TextGrid is damaged or cut short");
    let mut take = |count: usize| {
        let taken = Vec::from_iter(values.by_ref().take(count));
        Some(taken)
            .filter(|taken| taken.len() == count)
            .ok_or_else(cut)
    };
    // A header ends with the number of what follows it.
    let count_in = |header: &[(u64, String)]| header[4].1.parse::<usize>().map_err(|_| cut());
    let mut rows = Vec::new();
    for _ in 0..count_in(&take(5)?)? {
        let tier = take(5)?;
        let times = if tier[0].1 == "IntervalTier" { 2 } else { 1 };
        for _ in 0..count_in(&tier)? {
            let item = take(times + 1)?;
            if !item[times].1.trim().is_empty() {
                let cells = [0, times - 1, times].map(|index| item[index].1.clone());
                rows.push(Row::new(item[0].0, cells.into()));
            }
        }
    }
    Ok(rows)
}

/// The texts in quotes and the numbers that stand alone, with their lines. Praat passes over all else.
fn values(lines: &mut Lines) -> Result<Vec<(u64, String)>> {
    let (mut values, mut text) = (Vec::new(), None::<String>);
    while lines.advance()? {
        let mut rest = lines.text().trim_start();
        while !rest.is_empty() {
            if let Some(open) = &mut text {
                let (part, after) = rest.split_once('"').unzip();
                open.push_str(part.unwrap_or(rest));
                rest = after.unwrap_or_default();
                if let Some(after) = rest.strip_prefix('"') {
                    open.push('"');
                    rest = after;
                } else if part.is_some() {
                    values.extend(text.take().map(|text| (lines.number(), text)));
                }
            } else if let Some(after) = rest.strip_prefix('"') {
                (text, rest) = (Some(String::new()), after);
            } else if rest.starts_with('!') {
                break;
            } else {
                let (word, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
                if word.parse::<f64>().is_ok_and(f64::is_finite) {
                    values.push((lines.number(), word.into()));
                }
                rest = after;
            }
        }
        text.iter_mut().for_each(|open| open.push(' '));
    }
    Ok(values)
}
