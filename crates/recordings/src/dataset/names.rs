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

/// Without outer spaces, and with accents stored one way: macOS stores them apart from their letters.
fn tidy(name: &str) -> String {
    text::trim(name).nfc().collect()
}

impl Names {
    /// Notes a spelling and gives the name that it stands for.
    pub fn add(&mut self, spelling: &str, line: Option<u64>) -> String {
        self.spellings
            .entry(spelling.nfc().collect())
            .or_insert(line);
        tidy(spelling)
    }

    /// Warns of the spellings that differ only in case, outer spaces or a final full stop.
    pub fn report(&self, plural: &str, warnings: &mut Warnings) {
        let mut alike: BTreeMap<String, Vec<(&String, Option<u64>)>> = BTreeMap::new();
        for (spelling, line) in &self.spellings {
            alike
                .entry(text::folded(spelling).trim_end_matches('.').to_owned())
                .or_default()
                .push((spelling, *line));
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
                .map(|(spelling, _)| tidy(spelling))
                .collect::<BTreeSet<_>>()
                .len()
            {
                1 => "differ only in outer spaces, and count as one",
                _ => {
                    "differ only in case or spelling, but count as different; write them alike if they are one"
                }
            };
            warnings.add(
                WarningKind::SimilarLabels,
                format!("the {plural} {list} {verdict}"),
            );
        }
    }
}
