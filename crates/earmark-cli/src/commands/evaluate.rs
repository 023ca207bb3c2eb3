use std::path::PathBuf;

use anyhow::{Context, Result};
use modelstore::Episode;
use pipeline::Evaluation;
use serde_json::{Value, json};

use crate::arguments::{Data, Shared};
use crate::console::{printable, say};
use crate::registry::{self, Stored};
use crate::{report, summary};

#[derive(clap::Args)]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live. For an anomaly detector, the label `normal` is normal and any other is not
    model: String,

    /// Write a page to look at
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    data: Data,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let stored = Stored::load(&arguments.model, shared)?;
    stored.warn_of_channel(&arguments.data.reading);
    let page = arguments
        .report
        .as_deref()
        .map(report::prepare)
        .transpose()?;
    let evaluation = arguments
        .data
        .process(|data, options| stored.model.evaluate(data, options))?;
    if evaluation
        .detector()
        .is_some_and(|scores| scores.roc.is_none())
    {
        log::warn!("an AUC needs both recordings labelled \"normal\" and others");
    }
    // On a read-only store or a full disk, the result is still printed before the error.
    let recorded = record(&stored, &evaluation, &arguments.data);
    let written = page
        .map(|page| report::write(page, &stored, &evaluation, &arguments.data))
        .transpose();

    if shared.json {
        say!("{}", to_json(&stored, &evaluation))?;
    } else {
        say!(
            "{} on {}",
            printable(&stored.record.reference().to_string()),
            summary::size(&evaluation)
        )?;
        summary::print(&evaluation, &stored.model)?;
    }
    report::announce(written?, shared)?;
    recorded
}

pub fn episode(evaluation: &Evaluation, data: &Data) -> Episode {
    match evaluation.examples().already_learned() {
        0 => registry::episode("evaluation on", data),
        _ => registry::episode("evaluation on training data in", data),
    }
}

pub fn record(stored: &Stored, evaluation: &Evaluation, data: &Data) -> Result<()> {
    let episode = episode(evaluation, data);
    let logged = stored
        .store
        .log_metrics(&stored.record, &episode, evaluation.metrics());
    logged.context("the result was not added to the history")
}

pub fn to_json(stored: &Stored, evaluation: &Evaluation) -> Value {
    let model = json!({"name": stored.record.name(), "version": stored.record.version()});
    summary::joined(model, summary::evaluation_json(evaluation, &stored.model))
}
