//! Giving each recording all its labels, from repeated rows and from lists in a cell.

use std::collections::HashMap;

use super::{Entry, Target};
use crate::{Error, Result, text};

pub(super) fn join(rows: &[Entry]) -> Result<Vec<Entry>> {
    let (mut entries, mut places) = (Vec::<(Entry, Vec<String>)>::new(), HashMap::new());
    for row in rows {
        let place = match row.is_in_memory() {
            true => entries.len(),
            false => *places.entry(row.path()).or_insert(entries.len()),
        };
        if place == entries.len() {
            entries.push((row.clone(), Vec::new()));
        }
        let (first, labels) = &mut entries[place];
        if (first.group(), first.fold()) != (row.group(), row.fold()) {
            let message = format!(
                "{} has another group or fold in an earlier row; a recording stays in one",
                row.path().display()
            );
            return Err(Error::malformed(message).at_line(row.line().unwrap_or(0)));
        }
        match row.target() {
            Target::Labels(listed) => labels.extend_from_slice(listed),
            Target::Events(events) => {
                labels.extend(events.iter().map(|event| event.label().into()))
            }
            _ => labels.extend(listed(row.label().unwrap_or_default())),
        }
    }
    Ok(entries
        .into_iter()
        .map(|(entry, labels)| entry.with_labels(labels))
        .collect())
}

/// The labels in `a,b`, `a;b`, `a|b` or `['a', 'b']`.
fn listed(cell: &str) -> impl Iterator<Item = String> {
    let inner = cell
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    let quotes: &[char] = if inner.is_some() { &['\'', '"'] } else { &[] };
    let labels = inner
        .unwrap_or(cell)
        .split([',', ';', '|'])
        .map(move |label| text::trim(label).trim_matches(quotes));
    labels.filter(|label| !label.is_empty()).map(String::from)
}
