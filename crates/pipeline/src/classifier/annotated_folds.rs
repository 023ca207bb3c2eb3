//! Keeping a fold's annotated recordings from the model that is tested on them.

use std::collections::HashMap;

use model_runtime::{parts::Parts, segmentation::Segmentation};
use recordings::Entry;

use crate::examples::{Annotated, Examples};
use crate::segmentation;
use crate::validation::Splits;

/// The recordings that `fold` tests. Those that gave no example are dealt out in turn.
pub(super) fn recordings_in<'a>(
    fold: usize,
    examples: &'a Examples,
    splits: &Splits,
) -> Vec<&'a Entry> {
    let numbers = examples.as_slice().iter().map(|example| example.recording);
    let fold_of: HashMap<usize, usize> = numbers.zip(splits.fold.iter().copied()).collect();
    let is_tested =
        |number: usize| *fold_of.get(&number).unwrap_or(&(number % splits.count)) == fold;
    let tested = examples
        .recorded
        .iter()
        .enumerate()
        .filter(|(number, _)| is_tested(*number));
    tested.map(|(_, one)| &*one.entry).collect()
}

/// Chooses again where a fold's model cuts, so that it has not seen the `tested` annotations.
pub(super) fn tune_without(tested: &[&Entry], annotated: &Annotated<'_>, parts: &mut Parts) {
    if let (Some(Segmentation::Bursts(_)), Some(lengths)) = (parts.segmentation, &annotated.lengths)
    {
        let learned = annotated
            .recordings
            .iter()
            .filter(|one| !tested.contains(&one.entry));
        let surveys: Vec<_> = learned.map(|one| one.survey()).collect();
        parts.segmentation = Some(segmentation::tune(&surveys, lengths, &parts.recipe));
    }
}
