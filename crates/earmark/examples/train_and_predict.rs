//! Trains a classifier, stores it, loads it and predicts.
//!
//! Give it a folder with one subfolder a label, or a manifest; without one it simulates bearings.

use std::{error::Error, path::PathBuf};

use earmark::pipeline::simulation::{Bearing, Condition};
use earmark::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let (path, answer) = train_and_predict(std::env::args_os().nth(1).map(PathBuf::from))?;
    println!("{}: {answer}", path.display());
    Ok(())
}

/// Gives the first recording, and the stored model's answer for it.
fn train_and_predict(data: Option<PathBuf>) -> Result<(PathBuf, Answer), Box<dyn Error>> {
    let scratch = tempfile::tempdir()?;
    let data = match data {
        Some(path) => DataSet::load(path)?,
        None => {
            for (first, &condition) in (0..).step_by(12).zip(Condition::ALL) {
                Bearing::new(condition).write(&scratch, first..first + 12)?;
            }
            DataSet::load(&scratch)?
        }
    };

    let (model, evaluation) = Model::params().train(&data, &DataOptions::new())?;
    if let Some(scores) = evaluation.classifier() {
        println!("{}", scores.confusion);
    }

    let mut version = NewVersion::new(&model)?.fingerprint(evaluation.examples().fingerprint());
    for (metric, value) in evaluation.metrics() {
        version = version.metric(&Episode::backtest("cross-validation"), metric, value);
    }
    let store = Store::open(scratch.path().join(".earmark"))?;
    store.save("example", &version)?;

    let (model, _): (Model, _) = store.load("example")?;
    let first = &data.entries()[0];
    let answer = model.predict_recording(&mut first.open(&ReadOptions::new())?)?;
    Ok((first.path().to_owned(), answer))
}

#[test]
fn the_stored_model_names_the_fault() {
    let (_, answer) = train_and_predict(None).unwrap();
    assert_eq!(answer.classification().unwrap().label, "ball");
}
