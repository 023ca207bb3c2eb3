//! Training a classifier, and testing each fold's model on all that it has not heard.

use clip_features::Result;
use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::classifier::DecisionRule;
use model_runtime::{Answer, Classification, Model, parts::Head};
use recordings::DataSet;

use super::additions::with_additions;
use super::annotated_folds::{recordings_in, tune_without};
use super::batch::BatchLearner;
use super::design::design;
use super::labelled::{Labelled, check_classes};
use super::online;
use super::robustness::{self, count_right, tested_changes};
use crate::augmentation::Change;
use crate::examples::Examples;
use crate::params::ModelParams;
use crate::reading::{DataOptions, Stage};
use crate::validation::{HeldOut, Matches, Splits, in_turn, nested, parts};

/// The share of known clips that are given up, so that most unknown ones are refused. Annotated
/// recordings have a class for their background, and so need to give up far fewer.
const UNKNOWN_RATE: f64 = 0.08;
const ANNOTATED_UNKNOWN_RATE: f64 = 0.005;

/// An event of a sound that goes on has to be as sure as this share of the right held-out answers.
const SURE_SHARE: f64 = 0.9;
/// It may always have this much doubt, since a stream is harder than a clip.
const LEAST_DOUBT: f64 = 0.1;

/// What one fold's model did.
struct Findings {
    answers: Vec<(usize, Classification)>,
    /// How many changed examples it got right, under each change.
    right: Vec<usize>,
    events: Matches,
}

pub(crate) fn train(
    params: &ModelParams,
    data: &DataSet,
    options: &DataOptions,
) -> Result<(Model, HeldOut)> {
    let has_additions = !(data.verdicts().is_empty() && data.background().is_empty());
    let added = has_additions
        .then(|| with_additions(data, params, options))
        .transpose()?;
    let entries = Vec::from_iter(added.as_deref().unwrap_or(data.entries()));
    if !data.is_annotated() {
        check_classes(entries.iter().map(|entry| entry.label()))?;
    }
    let (mut examples, annotated) = Examples::for_training(&entries, params, options)?;
    let annotated = annotated.as_ref();
    check_classes(examples.as_slice().iter().map(|example| example.label()))?;
    let splits = Splits::for_classes(&mut examples, params.seed)?;
    let data = Labelled::new(&examples)?;
    let usual_rate = annotated.map_or(UNKNOWN_RATE, |_| ANNOTATED_UNKNOWN_RATE);
    let rule = DecisionRule {
        balance: params.balance,
        unknown_rate: params.unknown_rate.unwrap_or(usual_rate),
    };
    let parts_for = |head, learned: &[usize]| {
        let mut parts = parts(head, &examples, annotated.map(|found| found.scheme), params);
        data.add_levels(&mut parts.class_levels, learned);
        parts.background.clone_from(&params.background);
        parts.sounding_share = annotated
            .is_none()
            .then(|| data.sounding_share(learned))
            .flatten();
        // An earlier release would find other events.
        if parts.background.is_some() || parts.sounding_share.is_some() {
            parts.recipe = parts.recipe.of_latest_version();
        }
        parts
    };
    let changes = tested_changes(&examples);
    let examine = |fold: usize, head: Head| {
        let (train, test) = splits.train_and_test(fold);
        let mut parts = parts_for(head, &train);
        let tested = annotated.map(|annotated| {
            let tested = recordings_in(fold, &examples, &splits);
            tune_without(&tested, annotated, &mut parts);
            tested
        });
        let model = Model::new(parts);
        let answers_under = |change| robustness::answers(&model, &examples, &test, change);
        let answers = answers_under(None)?;
        let right = changes.iter().map(|&change| match change {
            // The extractor drops it before it computes anything.
            Change::Silence => Ok(count_right(&answers, &examples, &test)),
            _ => Ok(count_right(&answers_under(Some(change))?, &examples, &test)),
        });
        Ok(Findings {
            right: right.collect::<Result<_>>()?,
            answers: test.into_iter().zip(answers).collect(),
            events: match tested {
                Some(tested) => Matches::measure(&model, &tested, options)?,
                None => Matches::default(),
            },
        })
    };
    let (design, everything) = (design(&examples.recipe)?, Vec::from_iter(0..examples.len()));
    let (head, findings) = if params.online {
        let step = options.start(Stage::Fitting, splits.count + 1);
        let fit = |rows: &[usize]| {
            let classifier = online::fit(&data, rows, &design, rule).inspect(|_| step());
            classifier.map(|classifier| Head::Online(classifier.into()))
        };
        let findings = in_turn(splits.count, |fold| {
            examine(fold, fit(&splits.train_and_test(fold).0)?)
        });
        let findings = findings.into_iter().collect::<Result<_>>()?;
        (fit(&everything)?, findings)
    } else {
        let learner = BatchLearner {
            data: &data,
            design,
            rule,
            params,
        };
        let part_of = splits.inner(&examples, &data.labels, params.seed)?;
        nested(&learner, &splits, &part_of, options, examine)?
    };
    let mut parts = parts_for(head, &everything);
    if annotated.is_none()
        && examples.recipe.is_for_sound()
        && data
            .classes
            .iter()
            .any(|class| parts.class_levels.lasts(class))
    {
        let held_out = findings
            .iter()
            .flat_map(|fold| &fold.answers)
            .filter(|(row, class)| class.label == data.labels[*row]);
        let doubt = quantile(
            &mut Vec::from_iter(held_out.map(|(_, class)| 1.0 - class.probability)),
            SURE_SHARE,
            Floor,
        );
        parts.lasting_doubt = doubt.map(|doubt| doubt.max(LEAST_DOUBT));
        parts.recipe = parts.recipe.of_latest_version();
    }
    let model = Model::new(parts);

    let accuracy = |(index, change): (usize, Change)| {
        let right: usize = findings.iter().map(|fold| fold.right[index]).sum();
        (change, right as f64 / examples.len() as f64)
    };
    let robustness = changes.into_iter().enumerate().map(accuracy).collect();
    let events = annotated.map(|_| Matches::total(findings.iter().map(|fold| fold.events.clone())));
    let mut answers: Vec<_> = findings.into_iter().flat_map(|fold| fold.answers).collect();
    answers.sort_by_key(|(row, _)| *row);
    let answers = answers
        .into_iter()
        .map(|(_, answer)| Answer::Classification(answer))
        .collect();
    Ok((
        model,
        HeldOut {
            robustness,
            events,
            ..HeldOut::new(examples, answers, splits)
        },
    ))
}
