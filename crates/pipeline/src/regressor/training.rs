//! Training a regressor, and testing each fold's model on all that it has not heard.

use clip_features::{Error, Result};
use model_runtime::{Answer, Model, parts::Head, regressor::Regressor};
use recordings::DataSet;

use super::ridge::RidgeLearner;
use super::targets::{check_numbers, numbers};
use crate::examples::Examples;
use crate::params::ModelParams;
use crate::reading::DataOptions;
use crate::validation::{HeldOut, Splits, groups_or_recordings, nested, parts};

pub(crate) fn train(
    params: &ModelParams,
    data: &DataSet,
    options: &DataOptions,
) -> Result<(Model, HeldOut)> {
    check_numbers(data)?;
    let (examples, _) = Examples::for_training(&Vec::from_iter(data.entries()), params, options)?;
    let targets = numbers(&examples);
    if targets.iter().all(|&target| target == targets[0]) {
        return Err(Error::Unsuitable(format!(
            "every recording has the number {}, so there is nothing to learn",
            targets[0]
        )));
    }
    let splits = Splits::of_groups(&examples, params.seed)?;
    let part_of = splits.inner(&examples, &vec![(); targets.len()], params.seed)?;
    let learner = RidgeLearner {
        examples: &examples,
        targets: &targets,
        units: groups_or_recordings(&examples),
    };
    let examine = |fold: usize, regressor: Regressor| {
        let estimate = |row| {
            Ok((
                row,
                regressor.estimate(examples.row(row))?,
                regressor.constant,
            ))
        };
        splits
            .train_and_test(fold)
            .1
            .into_iter()
            .map(estimate)
            .collect::<Result<Vec<_>>>()
    };
    let (regressor, folds) = nested(&learner, &splits, &part_of, options, examine)?;
    let mut found = folds.concat();
    found.sort_by_key(|(row, ..)| *row);
    let (answers, constants) = found
        .into_iter()
        .map(|(_, estimate, constant)| (Answer::Regression(estimate), constant))
        .unzip();

    let mut parts = parts(Head::Regressor(regressor.into()), &examples, None, params);
    parts.recipe = parts.recipe.of_latest_version();
    Ok((
        Model::new(parts),
        HeldOut {
            constants,
            ..HeldOut::new(examples, answers, splits)
        },
    ))
}
