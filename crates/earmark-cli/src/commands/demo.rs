use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use pipeline::simulation::{Bearing, Condition};
use pipeline::{Evaluation, Model};
use serde_json::json;

use super::{evaluate, train};
use crate::arguments::{Data, Shared};
use crate::console::{printable, say};
use crate::output_file::cannot_write;
use crate::registry::Stored;
use crate::{report, summary};

const CLASSIFIER: &str = "demo-faults";
const DETECTOR: &str = "demo-detector";

/// The motor loads in percent. The models are tested at one that they have not heard.
const TRAINING_LOADS: [u64; 4] = [0, 25, 50, 100];
const TEST_LOAD: u64 = 75;
const CLIPS_A_LOAD: u64 = 15;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder for the recordings and the report
    #[arg(short, long, value_name = "FOLDER", default_value = "earmark-demo")]
    output: PathBuf,

    /// Write the report here [default: report.html in that folder]
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let folder = &arguments.output;
    let (training, test) = synthesise(folder)?;
    let page = report::prepare(
        &arguments
            .report
            .clone()
            .unwrap_or(folder.join("report.html")),
    )?;

    let (classifier, validation) =
        train::train(CLASSIFIER, &Model::params(), &training, &[], shared)?;
    let classified = evaluated(&classifier, &test)?;
    let healthy = Data::at(folder.join("train").join(Condition::Normal.label()));
    let (detector, _) = train::train(
        DETECTOR,
        &Model::params().anomaly(true),
        &healthy,
        &[],
        shared,
    )?;
    let detected = evaluated(&detector, &test)?;
    let page = report::write(page, &classifier, &validation, &training)?;

    if shared.json {
        let more = json!({
            "evaluation": evaluate::to_json(&classifier, &classified),
            "detector": evaluate::to_json(&detector, &detected),
            "report": page.to_string_lossy(),
        });
        return Ok(say!(
            "{}",
            summary::joined(train::to_json(&classifier, &validation), more)
        )?);
    }
    let name = |stored: &Stored| stored.record.reference();
    say!("Simulated a motor bearing, healthy and with three faults, at five loads.")?;
    say!(
        "\n{}: {}",
        name(&classifier),
        train::describe(&classifier.model, &validation)
    )?;
    summary::print_figures(&validation, &classifier.model)?;
    say!(
        "\n{} at a load it has not heard: {}",
        name(&classifier),
        summary::size(&classified)
    )?;
    summary::print_figures(&classified, &classifier.model)?;
    say!(
        "\n{}, which has heard only healthy bearings, on the same",
        name(&detector)
    )?;
    summary::print_figures(&detected, &detector.model)?;
    say!("\nreport: {}", printable(&page.to_string_lossy()))?;
    Ok(say!(
        "next:   earmark predict {DETECTOR} {}",
        printable(&test.path.join("ball").to_string_lossy())
    )?)
}

fn evaluated(stored: &Stored, data: &Data) -> Result<Evaluation> {
    let evaluation = data.process(|data, options| stored.model.evaluate(data, options))?;
    evaluate::record(stored, &evaluation, data)?;
    Ok(evaluation)
}

/// Writes a manifest to train on, with each load as a group, and a folder to test on.
fn synthesise(folder: &Path) -> Result<(Data, Data)> {
    let mut manifest = String::from("path,label,group\n");
    let mut next_seed = 0;
    for load in TRAINING_LOADS.into_iter().chain([TEST_LOAD]) {
        for &condition in Condition::ALL {
            let seeds = next_seed..next_seed + CLIPS_A_LOAD;
            next_seed = seeds.end;
            let part = if load == TEST_LOAD { "test" } else { "train" };
            Bearing::new(condition)
                .load(load as f64 / 100.0)
                .write(folder.join(part), seeds.clone())?;
            let label = condition.label();
            for seed in seeds.filter(|_| load != TEST_LOAD) {
                writeln!(manifest, "train/{label}/{seed:03}.wav,{label},load {load}%")?;
            }
        }
    }
    let path = folder.join("train.csv");
    std::fs::write(&path, manifest).with_context(|| cannot_write(&path))?;
    Ok((Data::at(path), Data::at(folder.join("test"))))
}
