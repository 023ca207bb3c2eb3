//! The labels of machine-monitoring data sets such as MIMII and DCASE, which lie deep in the paths.

use std::collections::BTreeSet;
use std::path::Path;

use super::search::folders;
use super::splits::Split;
use super::{Entry, keep_only};
use crate::error::quoted;
use crate::warning::Warnings;
use crate::{WarningKind, text};

const NORMAL: &str = "normal";
const CONDITIONS: [&str; 5] = [NORMAL, "abnormal", "anomaly", "anomalous", "anomalies"];

fn named(word: &str) -> Option<&'static str> {
    let word = text::folded(word);
    CONDITIONS.into_iter().find(|&name| name == word)
}

/// From the innermost such folder, else from `normal_01.wav` or `section_00_test_anomaly_01.wav`.
fn condition(root: &Path, file: &Path) -> Option<&'static str> {
    let by_folder = folders(root, file).rev().find_map(|name| named(&name));
    by_folder.or_else(|| {
        let stem = file.file_stem()?.to_string_lossy();
        let words: Vec<&str> = stem.split(['_', '-', ' ']).collect();
        let mut after_split = words
            .windows(2)
            .filter(|pair| Split::named(pair[0]).is_some());
        named(words[0]).or_else(|| after_split.find_map(|pair| named(pair[1])))
    })
}

/// Labels the entries by their condition, unless their folders say more. Tells whether it did.
pub(super) fn relabel(root: &Path, entries: &mut Vec<Entry>, warnings: &mut Warnings) -> bool {
    let by_folder = BTreeSet::from_iter(entries.iter().filter_map(|entry| entry.label.clone()));
    if by_folder.iter().any(|label| named(label) == Some(NORMAL)) {
        return false;
    }
    let found = Vec::from_iter(entries.iter().map(|entry| condition(root, &entry.path)));
    let is_anomaly = |condition: &Option<&str>| condition.is_some_and(|name| name != NORMAL);
    let anomaly = found.iter().position(is_anomaly);
    // A challenge publishes its test recordings without their conditions.
    let is_held_out = |entry: &Entry| {
        folders(root, &entry.path).any(|name| Split::named(&name) == Some(Split::HeldOut))
    };
    let unexplained = (entries.iter().zip(&found))
        .filter(|(entry, condition)| condition.is_none() && !is_held_out(entry))
        .count();
    let applies = match (found.contains(&Some(NORMAL)), anomaly) {
        (false, None) => false,
        (true, Some(_)) => unexplained * 2 <= entries.len(),
        _ => unexplained == 0 && by_folder.len() <= 1,
    };
    if !applies {
        if let Some(index) = anomaly.filter(|_| by_folder.len() <= 1) {
            let path = entries[index].path.display();
            warnings.add(WarningKind::Assumed, format!("{path} is named as an anomaly, but most names state no condition, so it is not told from the others; move it out, or sort the recordings into the folders normal and abnormal"));
        }
        return false;
    }
    if let [first, second, ..] = Vec::from_iter(&by_folder)[..] {
        let (first, second) = (quoted(first), quoted(second));
        warnings.add(WarningKind::Assumed, format!("the labels say which recordings are normal, so folders such as {first} and {second} are taken together; give one of them to learn one machine"));
    }
    for (entry, condition) in entries.iter_mut().zip(found) {
        entry.label = condition.map(String::from);
    }
    let which = "whose path says neither normal nor abnormal";
    keep_only(entries, |entry| entry.label.is_some(), which, warnings);
    true
}
