use std::{path::PathBuf, time::Instant};

use anyhow::{Context, Result, ensure};
use modelstore::{Export, Store};
use pipeline::{Chain, DataSet, Evaluation, Kind, Model, ModelParams, Source};
use recordings::{Entry, Verdict, find_recordings};
use reports::{Provenance, json::joined, summary, words::counted};
use serde_json::{Value, json};

use crate::arguments::{Data, Shared, Speed, band, key_and_value, positive, probability};
use crate::console::{printable, say};
use crate::registry::{self, Stored};
use crate::report;

#[derive(clap::Args)]
pub struct Arguments {
    /// The name to store the model under
    #[arg(long)]
    name: String,

    /// Learn what is normal from normal recordings alone; a flat folder is enough
    #[arg(long, conflicts_with_all = ["online", "projection"])]
    anomaly: bool,

    /// With --anomaly: the share of normal recordings that may raise an alarm [default: 0.05]
    #[arg(long, value_name = "SHARE", requires = "anomaly", value_parser = share)]
    false_alarm_rate: Option<f64>,

    /// Estimate a number, such as wear or speed, which each recording has for its label
    #[arg(long, conflicts_with_all = ["anomaly", "online", "projection", "balance", "unknown_rate"])]
    regress: bool,
    /// Each recording has several labels or none, as repeated rows or as a list in a cell, and answers list all that are heard
    #[arg(long)]
    multi_label: bool,
    /// With annotations or --multi-label: the frequencies to listen to, in Hz [default: those of the annotations' boxes, or all]
    #[arg(long, value_name = "LOW-HIGH", value_parser = band)]
    band: Option<[f64; 2]>,
    /// With annotations or --multi-label: set each class's threshold for this held-out precision [default: for the best F1]
    #[arg(long, value_name = "SHARE", value_parser = probability)]
    precision: Option<f64>,
    /// A label, or recordings in which nothing of interest happens. That class raises no events; may be repeated
    #[arg(long, value_name = "LABEL|PATH")]
    background: Vec<PathBuf>,
    /// Train a linear classifier that `update` can teach more
    #[arg(long, conflicts_with = "projection")]
    online: bool,

    /// Project the features first: pca:16, lda:9, nca:12, or a chain such as lda:9+pca:7
    #[arg(long, value_name = "SPEC")]
    projection: Option<Chain>,

    /// Cut each recording into examples of this length, all in one fold
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    window: Option<f64>,

    /// What made the recordings. A sound's gain, room and surrounding silence are ignored; a sensor's level and offset count [default: decided from the data]
    #[arg(long, value_name = "sound|sensor")]
    source: Option<Source>,

    /// Count each class the same, however few recordings it has
    #[arg(long, conflicts_with = "anomaly")]
    balance: bool,

    /// The share of new recordings of known classes that may be called unknown [default: 0.08, or 0.005 with annotations]
    #[arg(long, value_name = "SHARE", conflicts_with = "anomaly", value_parser = share_or_none)]
    unknown_rate: Option<f64>,

    /// The seed of the folds
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Describe the version, for `models list --tag`; may be repeated
    #[arg(long = "tag", value_name = "KEY=VALUE", value_parser = key_and_value)]
    tags: Vec<(String, String)>,

    /// Write a page to look at
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    data: Data,
    /// Verdicts that the page of `events` has saved, to learn too
    #[arg(value_name = "VERDICTS.csv")]
    verdicts: Vec<PathBuf>,
    #[command(flatten)]
    speed: Speed,
}

fn share(text: &str) -> Result<f64, &'static str> {
    positive(text)
        .ok()
        .filter(|&share| share < 1.0)
        .ok_or("expected a share above 0 and below 1, such as 0.01")
}

fn share_or_none(text: &str) -> Result<f64, &'static str> {
    probability(text)
        .ok()
        .filter(|&share| share < 1.0)
        .ok_or("expected a share from 0 and below 1, such as 0.02")
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let started = Instant::now();
    let params = Model::params()
        .anomaly(arguments.anomaly)
        .regress(arguments.regress)
        .multi_label(arguments.multi_label)
        .band(arguments.band)
        .precision(arguments.precision)
        .online(arguments.online);
    let params = params
        .projection(arguments.projection.clone())
        .window(arguments.window)
        .source(arguments.source)
        .balance(arguments.balance)
        .unknown_rate(arguments.unknown_rate);
    let params = arguments
        .false_alarm_rate
        .into_iter()
        .fold(params, ModelParams::false_alarm_rate);
    let params = arguments.seed.into_iter().fold(params, ModelParams::seed);

    let page = arguments
        .report
        .as_deref()
        .map(report::prepare)
        .transpose()?;
    let (listed, params) = arguments.listed(params)?;
    let (stored, evaluation) = train(
        &arguments.name,
        &params,
        (&arguments.data, listed),
        &arguments.speed,
        &arguments.tags,
        shared,
    )?;
    let seconds = started.elapsed().as_secs_f64();
    let decoding = evaluation.examples().decoding_time().as_secs_f64() / seconds;
    // The page is written before anything is printed, so that a closed pipe cannot lose it.
    let written = page
        .map(|page| report::write(page, &stored, &evaluation, &arguments.data))
        .transpose();

    if shared.json {
        let timing = json!({"seconds": seconds, "decoding_share": decoding});
        say!("{}", joined(to_json(&stored, &evaluation), timing))?;
    } else {
        say!("{}", describe(&stored.model, &evaluation))?;
        if let Some(source) = summary::source(&stored.model, &evaluation) {
            say!("{source}")?;
        }
        say!("{}", summary::details(&evaluation, &stored.model))?;
        let name = stored.record.reference().to_string();
        say!(
            "\nstored {} in {seconds:.1} s ({:.0}% of it decoding)",
            printable(&name),
            100.0 * decoding
        )?;
    }
    report::announce(written?, shared)
}

impl Arguments {
    /// The recordings with their verdicts and background, and the settings with its label.
    fn listed(&self, params: ModelParams) -> Result<(DataSet, ModelParams)> {
        let mut data = self.data.list(self.multi_label)?;
        for path in &self.verdicts {
            data = data.with_verdicts(Verdict::read(path)?);
        }
        // A label wins over a folder of the same name, which is most likely its own.
        let is_label = |given: &&PathBuf| {
            !given.exists()
                || data
                    .entries()
                    .iter()
                    .any(|entry| entry.label() == given.to_str())
        };
        let (labels, paths): (Vec<&PathBuf>, Vec<&PathBuf>) =
            self.background.iter().partition(is_label);
        ensure!(
            labels.len() < 2,
            "--background takes one label, and no recordings are found at {labels:?}"
        );
        let label = labels
            .first()
            .map(|label| label.to_string_lossy().into_owned());
        Ok((
            data.with_background(find_recordings(paths)?.into_iter().map(Entry::new)),
            params.background(label),
        ))
    }
}

/// Trains and stores a model. The store is not touched unless training succeeds.
pub fn train(
    name: &str,
    params: &ModelParams,
    (data, listed): (&Data, DataSet),
    speed: &Speed,
    tags: &[(String, String)],
    shared: &Shared,
) -> Result<(Stored, Evaluation)> {
    modelstore::check_name(name)?;
    let existing = registry::existing(shared)?;
    registry::check_writable(shared)?;
    let (model, evaluation) =
        data.process_listed(listed, speed, |data, options| params.train(data, options))?;

    let mut provenance = Provenance::trained(&model, params, &evaluation, data);
    provenance.metadata.extend(tags.iter().cloned());
    let version = provenance.version(&model)?;
    let store = existing.map_or_else(|| Store::open(&shared.store), Ok);
    // On a worker thread, whose heap has room left from fitting.
    let saved = store.and_then(|store| Ok((rayon::scope(|_| store.save(name, &version))?, store)));
    let (record, store) = saved.or_else(|error| {
        if !shared.json {
            say!("{}", summary::details(&evaluation, &model))?;
        }
        let kept = format!("{name}-{}.earmark", std::process::id()).replace('/', "-");
        Export::of(name, &version)?
            .write(&kept)
            .with_context(|| error.to_string())?;
        Err(anyhow::Error::from(error).context(format!(
            "the model is kept in {kept}, for `models import`, since it could not be stored"
        )))
    })?;
    Ok((
        Stored {
            store,
            model,
            record,
        },
        evaluation,
    ))
}

pub fn describe(model: &Model, evaluation: &Evaluation) -> String {
    let classes = match model.classes().len() {
        _ if model.kind() == Kind::Regressor => "each with a number".into(),
        0 => "all taken as normal".into(),
        count => counted(count, "class"),
    };
    let channels = match model.channels() {
        [] | [_] => String::new(),
        several if several.len() > 8 => format!(", {} channels", several.len()),
        several => format!(", channels {}", printable(&several.join(" "))),
    };
    format!(
        "{}, {classes}, {} Hz{channels}",
        summary::size(evaluation),
        model.recipe().rate()
    )
}

pub fn to_json(Stored { model, record, .. }: &Stored, evaluation: &Evaluation) -> Value {
    let paths = |set: &Vec<&std::path::Path>| {
        Value::from_iter(set.iter().map(|path| path.to_string_lossy()))
    };
    json!({
        "name": record.name(),
        "version": record.version(),
        "rate": model.recipe().rate(),
        "channels": model.channels(),
        "source": model.recipe().source(),
        "source_reason": evaluation.examples().source_reason(),
        "cv": reports::json::evaluation(evaluation, model),
        "duplicates": Value::from_iter(evaluation.examples().duplicates().iter().map(paths)),
        "near_copies": Value::from_iter(evaluation.examples().near_copies().iter().map(paths)),
    })
}
