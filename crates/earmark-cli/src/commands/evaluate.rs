use std::path::PathBuf;

use anyhow::{Context, Result};
use pipeline::{Evaluation, Kind};
use reports::{Origin, json::joined, summary};
use serde_json::{Value, json};

use crate::arguments::{Data, Keeping, Shared, Speed};
use crate::console::{printable, say};
use crate::registry::Stored;
use crate::report;

#[derive(clap::Args)]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live. For an anomaly detector, the label `normal` is normal and any other is not
    model: String,

    /// Write a page to look at
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    speed: Speed,
    #[command(flatten)]
    keeping: Keeping,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let stored = Stored::load(&arguments.model, shared)?;
    stored.warn_of_channel(&arguments.data.reading);
    let page = arguments
        .report
        .as_deref()
        .map(report::prepare)
        .transpose()?;
    let listed = arguments
        .data
        .list(stored.model.kind() == Kind::MultiLabel)?;
    let evaluation = arguments
        .data
        .process_listed(listed, &arguments.speed, |data, options| {
            stored
                .model
                .evaluate(data, &options.clone().events(arguments.keeping.options()))
        })?;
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
        say!("{}", summary::details(&evaluation, &stored.model))?;
    }
    report::announce(written?, shared)?;
    recorded
}

pub fn record(stored: &Stored, evaluation: &Evaluation, data: &Data) -> Result<()> {
    let episode = Origin::from(data).evaluation_episode(evaluation);
    let logged = stored.store.log_metrics(
        &stored.record,
        &episode,
        reports::history::metrics(evaluation),
    );
    logged.context("the result was not added to the history")
}

pub fn to_json(stored: &Stored, evaluation: &Evaluation) -> Value {
    let model = json!({"name": stored.record.name(), "version": stored.record.version()});
    joined(model, reports::json::evaluation(evaluation, &stored.model))
}
