//! A fold's answers for its held-out examples, as they are and after each change.

use clip_features::Result;
use model_runtime::{Classification, Model};

use crate::augmentation::{Change, QUIETER_DECIBELS};
use crate::examples::Examples;
use crate::standardising::BLOCK_ROWS;

pub(super) fn tested_changes(examples: &Examples) -> Vec<Change> {
    let silence = examples.recipe.is_for_sound().then_some(Change::Silence);
    let copied = examples.changes.iter().copied();
    [Change::Quieter]
        .into_iter()
        .chain(silence)
        .chain(copied)
        .collect()
}

/// The answers for the `test` examples. Under a `change` only their labels count.
pub(super) fn answers(
    model: &Model,
    examples: &Examples,
    test: &[usize],
    change: Option<Change>,
) -> Result<Vec<Classification>> {
    let copy = examples
        .changes
        .iter()
        .position(|&copied| Some(copied) == change);
    let row = |&row: &usize| copy.map_or(examples.row(row), |copy| examples.copy(row, copy));
    let mut answers = Vec::with_capacity(test.len());
    for block in test.chunks(BLOCK_ROWS) {
        let mut features = Vec::from_iter(block.iter().map(row)).concat();
        // Gain needs no copy, since it shifts the levels and nothing else.
        if change == Some(Change::Quieter) {
            let rows = features.chunks_mut(examples.width());
            rows.for_each(|row| examples.recipe.amplify(row, QUIETER_DECIBELS));
        }
        answers.extend(model.classify(&features, examples.width(), change.is_none())?);
    }
    Ok(answers)
}

pub(super) fn count_right(
    answers: &[Classification],
    examples: &Examples,
    test: &[usize],
) -> usize {
    let labels = test.iter().map(|&row| examples.as_slice()[row].label());
    let pairs = labels.zip(answers);
    pairs
        .filter(|(label, answer)| *label == Some(&answer.label))
        .count()
}
