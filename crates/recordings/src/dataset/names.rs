//! Tidies labels and groups, and points out those that are nearly the same.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;

use crate::error::quoted;
use crate::warning::Warnings;
use crate::{WarningKind, text};

/// The spellings met so far, with the line of each one's first use.
#[derive(Default)]
pub(super) struct Names {
    spellings: BTreeMap<String, Option<u64>>,
}

/// What spellings that may mean the same have in common.
fn common_form(spelling: &str) -> String {
    let folded = text::folded(spelling);
    let bare = folded.trim_end_matches('.');
    // Longer numbers are identifiers, which a float cannot keep apart.
    match bare.replace(',', ".").parse::<f64>() {
        Ok(number) if number.abs() < 1e15 && !bare.contains('e') => number.to_string(),
        _ => bare.to_owned(),
    }
}

impl Names {
    /// Notes a spelling and gives the name that it stands for.
    pub fn add(&mut self, spelling: &str, line: Option<u64>) -> String {
        self.spellings
            .entry(spelling.nfc().collect())
            .or_insert(line);
        text::tidy(spelling)
    }

    /// Warns of the spellings that differ only in case, outer spaces, a final full stop or the way
    /// a number is written, and of `NaN`.
    pub fn report(&self, plural: &str, warnings: &mut Warnings) {
        let mut alike: BTreeMap<String, Vec<(&String, Option<u64>)>> = BTreeMap::new();
        for (spelling, line) in &self.spellings {
            alike
                .entry(common_form(spelling))
                .or_default()
                .push((spelling, *line));
        }
        if let Some((spelling, Some(line))) = alike.get("nan").map(|spellings| spellings[0]) {
            let spelling = quoted(spelling);
            warnings.add(WarningKind::Assumed, format!("line {line}: {spelling} counts as one of the {plural}, though it may stand for a missing value"));
        }
        for spellings in alike.values().filter(|spellings| spellings.len() > 1) {
            let describe = |(spelling, line): &(&String, Option<u64>)| match line {
                Some(line) => format!("{} (line {line})", quoted(spelling)),
                None => quoted(spelling),
            };
            let list = spellings
                .iter()
                .take(8)
                .map(describe)
                .collect::<Vec<_>>()
                .join(" and ");
            let verdict = match spellings
                .iter()
                .map(|(spelling, _)| text::tidy(spelling))
                .collect::<BTreeSet<_>>()
                .len()
            {
                1 => "differ only in outer spaces, and count as one",
                _ => {
                    "differ only in how they are written, but count as different; write them alike if they are one"
                }
            };
            warnings.add(
                WarningKind::SimilarLabels,
                format!("the {plural} {list} {verdict}"),
            );
        }
    }
}
