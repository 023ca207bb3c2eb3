//! Training, evaluating and updating on a data set.

use std::{ffi::OsString, path::PathBuf};

use crate::background::interruptible;
use modelstore::{HistoryFilter, Store};
use pipeline::{DataOptions, DataSet, EventOptions, ModelParams, ReadingTask};
use pyo3::prelude::*;
use recordings::{Entry, Verdict, find_recordings};
use reports::{Origin, Provenance};
use serde_json::{Value, json};

use crate::answers::row;
use crate::background::{self, Helpers};
use crate::calls::{detached, warn_of};
use crate::failure::{Failure, Result};
use crate::model::{Model, decode, encode};
use crate::signals::{Copied, read_options};

/// A path, or a name with samples. Then the label, the group and the fold.
type Listed = (
    PathBuf,
    Option<Copied>,
    Option<String>,
    Option<String>,
    Option<String>,
);

/// A folder or a manifest at `path`, or else `entries`, which `path` only names.
#[derive(FromPyObject)]
pub struct Recordings {
    path: PathBuf,
    entries: Option<Vec<Listed>>,
    root: Option<PathBuf>,
    skip_bad: bool,
    channel: Option<String>,
    rate: Option<f64>,
    /// The speed of all the recordings, or of each entry.
    speeds: Vec<f64>,
    /// Whether each has several labels, and if `entries` has them, the list of each.
    are_several: bool,
    label_lists: Option<Vec<Vec<String>>>,
    verdicts: Vec<PathBuf>,
    background: Vec<PathBuf>,
}

impl Recordings {
    fn open(self, options: DataOptions) -> Result<(DataSet, DataOptions, Origin)> {
        let entry = |(path, samples, label, group, fold): Listed| {
            let entry = match samples {
                Some(Copied(samples)) => Entry::from_samples(path, samples),
                None => Entry::new(path),
            };
            let entry = label.into_iter().fold(entry, Entry::with_label);
            let entry = group.into_iter().fold(entry, Entry::with_group);
            fold.into_iter().fold(entry, Entry::with_fold)
        };
        let mut set = match (self.entries, &self.root) {
            (Some(entries), _) => {
                let speeds = self
                    .speeds
                    .iter()
                    .copied()
                    .chain(std::iter::repeat(f64::NAN));
                DataSet::new(
                    entries
                        .into_iter()
                        .map(entry)
                        .zip(speeds)
                        .map(|(entry, rpm)| entry.with_rpm(rpm)),
                )
            }
            (None, root) if self.are_several => {
                DataSet::load_multi_label(&self.path, root.as_deref())
            }
            (None, Some(root)) => DataSet::load_under(&self.path, root),
            (None, None) => DataSet::load(&self.path),
        }?;
        warn_of(set.warnings());
        if let Some(lists) = self.label_lists {
            set = DataSet::new(
                set.entries()
                    .iter()
                    .cloned()
                    .zip(lists)
                    .map(|(entry, labels)| entry.with_labels(labels)),
            )?;
        }
        for path in self.verdicts {
            set = set.with_verdicts(Verdict::read(path)?);
        }
        let set = set.with_background(
            find_recordings(self.background)?
                .into_iter()
                .map(Entry::new),
        );
        let reading = read_options(self.channel, self.rate);
        let options = options
            .read(reading.clone())
            .skip_bad(self.skip_bad)
            .rpm(self.speeds.first().copied());
        Ok((set, options, Origin::new(self.path, reading)))
    }
}

#[derive(FromPyObject)]
pub struct Settings {
    anomaly: bool,
    regress: bool,
    multi_label: bool,
    band: Option<[f64; 2]>,
    precision: Option<f64>,
    background: Option<String>,
    online: bool,
    balance: bool,
    projection: Option<String>,
    window: Option<f64>,
    source: Option<String>,
    false_alarm_rate: Option<f64>,
    unknown_rate: Option<f64>,
    seed: Option<u64>,
}

impl Settings {
    fn params(self) -> Result<ModelParams> {
        let params = ModelParams::default()
            .anomaly(self.anomaly)
            .regress(self.regress)
            .multi_label(self.multi_label)
            .band(self.band)
            .precision(self.precision)
            .background(self.background)
            .online(self.online)
            .balance(self.balance)
            .projection(self.projection.map(|chain| chain.parse()).transpose()?)
            .window(self.window)
            .source(self.source.map(|source| source.parse()).transpose()?)
            .unknown_rate(self.unknown_rate);
        let rate = self.false_alarm_rate.into_iter();
        let params = rate.fold(params, ModelParams::false_alarm_rate);
        Ok(self.seed.into_iter().fold(params, ModelParams::seed))
    }
}

#[pyfunction]
pub fn train(
    py: Python<'_>,
    settings: Settings,
    recordings: Recordings,
    helpers: Helpers,
) -> Result<(Model, Evaluation)> {
    let params = settings.params()?;
    background::run(py, &helpers, move |options| {
        let (set, options, origin) = recordings.open(options)?;
        let (model, evaluation) = params.train(&set, &options)?;
        let provenance = Provenance::trained(&model, &params, &evaluation, &origin);
        let evaluation = Evaluation {
            model: model.clone(),
            evaluation,
            origin,
        };
        Ok((Model { model, provenance }, evaluation))
    })
}

#[pyfunction]
pub fn evaluate(
    py: Python<'_>,
    model: &Model,
    recordings: Recordings,
    helpers: Helpers,
    min_probability: f64,
) -> Result<Evaluation> {
    let model = model.model.clone();
    background::run(py, &helpers, move |options| {
        let (set, options, origin) = recordings.open(options)?;
        let evaluation = model.evaluate(
            &set,
            &options.events(EventOptions::new().min_probability(min_probability)),
        )?;
        Ok(Evaluation {
            model,
            evaluation,
            origin,
        })
    })
}

/// Gives the new model, and how the old one did on the recordings.
#[pyfunction]
pub fn update(
    py: Python<'_>,
    model: &Model,
    recordings: Recordings,
    helpers: Helpers,
) -> Result<(Model, Evaluation)> {
    let (old, provenance) = (model.model.clone(), model.provenance.clone());
    background::run(py, &helpers, move |options| {
        let (set, options, origin) = recordings.open(options)?;
        let (model, evaluation) = old.update(&set, &options)?;
        let provenance = provenance.updated(&evaluation, &origin);
        Ok((
            Model { model, provenance },
            Evaluation {
                model: old,
                evaluation,
                origin,
            },
        ))
    })
}

#[pyfunction]
pub fn run_reading_tasks(
    py: Python<'_>,
    tasks: Vec<(PathBuf, Vec<u8>)>,
    channel: Option<String>,
    rate: Option<f64>,
) -> Result<Vec<Vec<u8>>> {
    let options = read_options(channel, rate);
    detached(py, || {
        let decoded = |(path, task): (PathBuf, Vec<u8>)| Ok((path, decode(&task)?));
        let tasks: Vec<_> = tasks.into_iter().map(decoded).collect::<Result<_>>()?;
        let outcomes = ReadingTask::run_batch(&tasks, &options);
        outcomes.iter().map(encode).collect()
    })
}

#[pyclass(frozen, module = "earmark._native")]
pub struct Evaluation {
    model: pipeline::Model,
    evaluation: pipeline::Evaluation,
    origin: Origin,
}

#[pymethods]
impl Evaluation {
    fn metrics(&self) -> Vec<(&'static str, f64)> {
        self.evaluation.metrics()
    }

    fn summary(&self) -> String {
        reports::json::evaluation(&self.evaluation, &self.model).to_string()
    }

    /// Gives the path of each example, and their rows as JSON.
    fn answers(&self, py: Python<'_>) -> Result<(Vec<OsString>, String)> {
        let (examples, right) = (
            self.evaluation.examples().as_slice(),
            self.evaluation.right(),
        );
        let answered = examples.iter().zip(self.evaluation.answers()).zip(right);
        let rows = answered.map(|((example, answer), right)| {
            let seconds = example.seconds();
            let mut row = row(answer, Some([seconds.start, seconds.end]), &self.model);
            let number = example
                .entry()
                .number()
                .filter(|_| answer.regression().is_some());
            row.insert(
                "actual".into(),
                number.map_or(json!(example.label()), Value::from),
            );
            row.insert("right".into(), json!(right));
            row
        });
        let paths = examples.iter().map(|example| example.path().into());
        detached(py, || {
            Ok((paths.collect(), Value::from_iter(rows).to_string()))
        })
    }

    /// The report, with the history of the model `name` if `store` holds it.
    fn html(&self, py: Python<'_>, name: &str, store: Option<OsString>) -> Result<String> {
        let stored = name.to_owned();
        let history = interruptible(py, move |_| {
            let every = HistoryFilter::new().all_versions();
            let history =
                store.map(|store| Store::open_existing(store)?.history(stored.as_str(), &every));
            Ok(history.transpose()?.unwrap_or_default())
        })?;
        detached(py, || {
            reports::html::evaluation(name, &self.model, &history, &self.evaluation, &self.origin)
                .map_err(Failure::value)
        })
    }

    /// Adds the metrics to the history of the model `name`.
    fn record(&self, py: Python<'_>, name: String, store: OsString) -> Result<()> {
        let episode = self.origin.evaluation_episode(&self.evaluation);
        let metrics = reports::history::metrics(&self.evaluation);
        interruptible(py, move |cancelled| {
            Ok(Store::open_existing(store)?
                .cancelled_by(cancelled)
                .log_metrics(name.as_str(), &episode, metrics)?)
        })
    }
}
