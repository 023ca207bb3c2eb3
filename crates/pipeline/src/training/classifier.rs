//! Training a classifier, and testing each fold's model on all that it has not heard.

use std::collections::HashMap;

use super::{ModelParams, Splits, check_classes};
use crate::changes::QUIETER_DECIBELS;
use crate::classifier::{Batch, Labelled, Manner, Online, Settings};
use crate::events::{self, Finding};
use crate::examples::Annotated;
use crate::model::{Head, Parts};
use crate::{
    Answer, Change, Classification, DataOptions, Evaluation, EventScores, Examples, Model, Result,
};

const UNKNOWN_RATE: f64 = 0.08;
const ANNOTATED_UNKNOWN_RATE: f64 = 0.005;

/// What one fold's model did.
struct Findings {
    answers: Vec<(usize, Answer)>,
    /// How many changed examples it got right, under each change.
    right: Vec<usize>,
    events: EventScores,
}

impl ModelParams {
    pub(super) fn train_classifier(
        &self,
        mut examples: Examples,
        annotated: Option<&Annotated<'_>>,
        options: &DataOptions,
    ) -> Result<(Model, Evaluation)> {
        check_classes(examples.as_slice().iter().map(|example| example.label()))?;
        let splits = Splits::for_classes(&mut examples, self.seed)?;
        let data = Labelled::new(&examples)?;
        let usual_rate = annotated.map_or(UNKNOWN_RATE, |_| ANNOTATED_UNKNOWN_RATE);
        let settings = Settings {
            chain: self.projection.as_ref(),
            seed: self.seed,
            manner: Manner {
                balance: self.balance,
                unknown_rate: self.unknown_rate.unwrap_or(usual_rate),
            },
        };
        let parts_for = |head, learned: Vec<usize>| {
            let mut parts = self.parts(head, &examples, annotated);
            parts.heard = parts.heard.and(&examples, learned);
            parts
        };
        let changes = tested_changes(&examples);
        let examine = |fold: usize, head: Head| {
            let (train, test) = splits.train_and_test(fold);
            let mut parts = parts_for(head, train);
            let tested = annotated.map(|annotated| {
                let tested = recordings_in(fold, &examples, &splits);
                tune_without(&tested, annotated, &mut parts);
                tested
            });
            let model = Model::new(parts);
            let answers = model.classify(&examples.select(&test), examples.width())?;
            let right = changes.iter().map(|&change| match change {
                // The extractor drops it before it computes anything.
                Change::Silence => Ok(count_right(&answers, &examples, &test)),
                _ => right_under(change, &model, &examples, &test),
            });
            Ok(Findings {
                right: right.collect::<Result<_>>()?,
                answers: test
                    .into_iter()
                    .zip(answers.into_iter().map(Answer::Classification))
                    .collect(),
                events: match tested {
                    Some(tested) => EventScores::measure(&model, &tested, &options.read)?,
                    None => EventScores::default(),
                },
            })
        };
        let (head, findings) = if self.online {
            let head = |online: Online| Head::Online(online.into());
            let examine = |fold, online| examine(fold, head(online));
            let (online, findings) =
                Online::train(&data, &splits, settings.manner, options, examine)?;
            (head(online), findings)
        } else {
            let head = |batch: Batch| Head::Batch(batch.into());
            let examine = |fold, batch| examine(fold, head(batch));
            let (batch, findings) = Batch::train(&data, &splits, &settings, options, examine)?;
            (head(batch), findings)
        };
        let model = Model::new(parts_for(head, (0..examples.len()).collect()));

        let accuracy = |(index, change): (usize, Change)| {
            let right: usize = findings.iter().map(|fold| fold.right[index]).sum();
            (change, right as f64 / examples.len() as f64)
        };
        let robustness = changes.into_iter().enumerate().map(accuracy).collect();
        let events = annotated.map(|_| EventScores::total(findings.iter().map(|fold| fold.events)));
        let mut answers: Vec<_> = findings.into_iter().flat_map(|fold| fold.answers).collect();
        answers.sort_by_key(|(row, _)| *row);
        let answers = answers.into_iter().map(|(_, answer)| answer).collect();
        let mut evaluation = Evaluation::out_of_fold(examples, answers, splits)?;
        (evaluation.robustness, evaluation.events) = (robustness, events);
        self.warn_of_neglect(&evaluation);
        Ok((model, evaluation))
    }

    fn warn_of_neglect(&self, evaluation: &Evaluation) {
        let scores = evaluation.classifier().filter(|_| !self.balance);
        for class in scores.iter().flat_map(|scores| scores.neglected_classes()) {
            log::warn!(
                "the class {class:?} is never or hardly ever the answer; the `balance` setting counts each class the same"
            );
        }
    }
}

fn tested_changes(examples: &Examples) -> Vec<Change> {
    let silence = examples.recipe.is_for_sound().then_some(Change::Silence);
    let copied = examples.changes.iter().copied();
    [Change::Quieter]
        .into_iter()
        .chain(silence)
        .chain(copied)
        .collect()
}

fn right_under(
    change: Change,
    model: &Model,
    examples: &Examples,
    test: &[usize],
) -> Result<usize> {
    // Gain needs no copy, since it shifts the levels and nothing else.
    let copy = examples.changes.iter().position(|&copied| copied == change);
    let row = |&row: &usize| copy.map_or(examples.row(row), |copy| examples.copy(row, copy));
    let mut features: Vec<f32> = test.iter().flat_map(row).copied().collect();
    if change == Change::Quieter {
        let layout = examples.recipe.layout()?;
        let rows = features.chunks_mut(examples.width());
        rows.for_each(|row| layout.amplify(row, QUIETER_DECIBELS));
    }
    let answers = model.classify(&features, examples.width())?;
    Ok(count_right(&answers, examples, test))
}

fn count_right(answers: &[Classification], examples: &Examples, test: &[usize]) -> usize {
    let labels = test.iter().map(|&row| examples.as_slice()[row].label());
    let pairs = labels.zip(answers);
    pairs
        .filter(|(label, answer)| *label == Some(&answer.label))
        .count()
}

/// The recordings that `fold` tests. Those that gave no example are dealt out in turn.
fn recordings_in<'a>(
    fold: usize,
    examples: &'a Examples,
    splits: &Splits,
) -> Vec<&'a recordings::Entry> {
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
fn tune_without(tested: &[&recordings::Entry], annotated: &Annotated<'_>, parts: &mut Parts) {
    if let (Some(Finding::Bursts(_)), Some(lengths)) = (parts.finding, &annotated.lengths) {
        let learned = annotated
            .recordings
            .iter()
            .filter(|one| !tested.contains(&one.entry));
        let surveys: Vec<_> = learned.map(|one| one.survey()).collect();
        parts.finding = Some(events::tune(&surveys, lengths, &parts.recipe));
    }
}
