//! The worst mistakes, what training found, and the metric history.

use std::path::Path;

use anyhow::Result;
use modelstore::MetricPoint;
use pipeline::{Evaluation, Kind, Model};
use rayon::prelude::*;

use super::{charts, excerpt::Excerpt, figures::percent, palette::shown};
use crate::{history, origin::Origin, summary, words};

const MOST_ROWS: usize = 12;

pub struct Mistakes {
    pub count: usize,
    pub measure: &'static str,
    pub rows: Vec<Mistake>,
}

pub struct Mistake {
    pub recording: String,
    pub label: String,
    pub answer: String,
    pub measure: String,
    pub detail: String,
    /// Absent if the recording cannot be read again.
    pub excerpt: Option<Excerpt>,
}

impl Mistakes {
    pub fn new(evaluation: &Evaluation, model: &Model, origin: &Origin) -> Self {
        let examples = evaluation.examples();
        let is_cut = examples.as_slice().len() > examples.recordings();
        let row = |&index: &usize| {
            let example = &examples.as_slice()[index];
            let path = below(&origin.path, example.path());
            let start = is_cut.then(|| format!(" at {:.1} s", example.seconds().start));
            let mut cells = words::answer_cells(&evaluation.answers()[index]).into_iter();
            let mut next = || cells.next().unwrap_or_default();
            Mistake {
                recording: format!("{path}{}", start.unwrap_or_default()),
                label: shown(example.label()).into(),
                answer: next(),
                measure: match evaluation.regressor() {
                    Some(_) => format!("{} to {}", next(), next()),
                    None => next(),
                },
                detail: next(),
                excerpt: Excerpt::new(example, model, &origin.reading).ok(),
            }
        };
        let mistakes = evaluation.mistakes();
        Self {
            count: mistakes.len(),
            measure: match model.kind() {
                Kind::Detector => "score",
                Kind::Regressor => "interval",
                _ => "probability",
            },
            rows: mistakes.par_iter().take(MOST_ROWS).map(row).collect(),
        }
    }
}

/// A recording's path from the folder of its data set.
fn below(data: &Path, recording: &Path) -> String {
    let base = data.parent().filter(|_| !data.is_dir()).unwrap_or(data);
    recording
        .strip_prefix(base)
        .unwrap_or(recording)
        .display()
        .to_string()
}

/// Each change with its accuracy, after the accuracy without one.
pub fn robustness(evaluation: &Evaluation) -> Vec<(String, String)> {
    let changes = evaluation.robustness();
    let plain = evaluation.classifier().filter(|_| !changes.is_empty());
    let plain = plain.map(|scores| ("as recorded".into(), percent(scores.accuracy)));
    let changed = changes
        .iter()
        .map(|(change, accuracy)| (change.to_string(), percent(*accuracy)));
    plain.into_iter().chain(changed).collect()
}

/// What was decided about the recordings, and which are copies of each other.
pub fn findings(
    evaluation: &Evaluation,
    model: &Model,
    data: &Path,
) -> Vec<(&'static str, String)> {
    const MOST_NAMED: usize = 4;
    let some = |mut names: Vec<String>, separator: &str| {
        let more = names.split_off(names.len().min(MOST_NAMED)).len();
        names.extend((more > 0).then(|| format!("and {more} more")));
        names.join(separator)
    };
    let sets = |sets: Vec<Vec<&Path>>| {
        let set = |set: &Vec<&Path>| some(set.iter().map(|path| below(data, path)).collect(), ", ");
        some(sets.iter().map(set).collect(), "; ")
    };
    let channels = Some(model.channels()).filter(|channels| channels.len() > 1);
    let findings = [
        (
            "Source",
            summary::source(model, evaluation).unwrap_or_default(),
        ),
        ("Channels", channels.unwrap_or_default().join(", ")),
        ("Identical", sets(evaluation.examples().duplicates())),
        ("Near copies", sets(evaluation.examples().near_copies())),
    ];
    findings
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
        .collect()
}

pub struct History {
    pub metric: String,
    pub chart: Option<String>,
    pub rows: Vec<Measurement>,
}

pub struct Measurement {
    pub number: usize,
    pub time: String,
    pub version: String,
    pub episode: String,
    pub values: String,
}

impl History {
    pub fn new(points: &[MetricPoint], evaluation: &Evaluation) -> Result<Self> {
        let first = evaluation.metrics().first().map_or("", |&(name, _)| name);
        let metric = if evaluation.events().is_some() {
            "event_f1"
        } else {
            first
        };
        let (mut rows, mut line) = (Vec::new(), Vec::new());
        for (number, run) in (1..).zip(history::measurements(points)) {
            let plotted = run
                .iter()
                .filter(|point| point.metric() == metric && point.value().is_finite());
            line.extend(plotted.map(|point| (number as i32, point.value())));
            let value =
                |point: &MetricPoint| format!("{} {:.3}", spoken(point.metric()), point.value());
            rows.push(Measurement {
                number,
                time: run[0].time().to_string().replace('T', " ").replace('Z', ""),
                version: run[0].version().to_string(),
                episode: run[0].episode().into(),
                values: run.iter().map(value).collect::<Vec<_>>().join(" · "),
            });
        }
        rows.drain(..rows.len().saturating_sub(MOST_ROWS));
        let chart = (line.len() >= 3)
            .then(|| charts::history(&line))
            .transpose()?;
        Ok(Self {
            metric: spoken(metric),
            chart,
            rows,
        })
    }
}

fn spoken(metric: &str) -> String {
    metric.replace('_', " ").replace("auc", "AUC")
}
