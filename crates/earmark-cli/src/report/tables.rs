//! The worst mistakes, and the metric history.

use std::path::Path;

use anyhow::Result;
use modelstore::MetricPoint;
use pipeline::Evaluation;

use super::{charts, palette::shown};
use crate::{answer_fields, registry};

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
}

impl Mistakes {
    pub fn new(evaluation: &Evaluation, data: &Path) -> Self {
        let examples = evaluation.examples();
        let is_cut = examples.as_slice().len() > examples.recordings();
        let base = if data.is_dir() {
            data
        } else {
            data.parent().unwrap_or(data)
        };
        let row = |&index: &usize| {
            let example = &examples.as_slice()[index];
            let path = example.path().strip_prefix(base).unwrap_or(example.path());
            let start = is_cut.then(|| format!(" at {:.1} s", example.seconds().start));
            let mut cells = answer_fields::answer_cells(&evaluation.answers()[index]).into_iter();
            let mut next = || cells.next().unwrap_or_default();
            Mistake {
                recording: format!("{}{}", path.display(), start.unwrap_or_default()),
                label: shown(example.label()).into(),
                answer: next(),
                measure: next(),
                detail: next(),
            }
        };
        let mistakes = evaluation.mistakes();
        Self {
            count: mistakes.len(),
            measure: if evaluation.classifier().is_some() {
                "Probability"
            } else {
                "Score"
            },
            rows: mistakes.iter().take(MOST_ROWS).map(row).collect(),
        }
    }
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
        let metric = evaluation.metrics().first().map_or("", |&(name, _)| name);
        let (mut rows, mut line) = (Vec::new(), Vec::new());
        for (number, run) in (1..).zip(registry::measurements(points)) {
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
