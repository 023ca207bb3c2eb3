//! The metrics that a handler records.

use std::collections::BTreeMap;

use core_types::{Float, Label, check};

use crate::{Result, name::check_label};

/// Metric values by name.
pub(super) type Metrics = BTreeMap<String, f64>;

/// A user's metric of `(predicted, actual)`.
pub(super) type Measure<Y> = Box<dyn Fn(&[Y], &[Y]) -> core_types::Result<f64> + Send + Sync>;

type DefaultMetrics<Y> = fn(&[Y], &[Y]) -> core_types::Result<Metrics>;

pub(super) struct Monitor<Y> {
    pub defaults: Option<DefaultMetrics<Y>>,
    pub own: Vec<(String, Measure<Y>)>,
}

impl<Y> Monitor<Y> {
    pub fn new(defaults: DefaultMetrics<Y>) -> Self {
        Self {
            defaults: Some(defaults),
            own: Vec::new(),
        }
    }

    pub fn check(&self) -> Result<()> {
        self.own
            .iter()
            .try_for_each(|(name, _)| check_label("metric name", name))
    }

    pub fn measure(&self, predicted: &[Y], actual: &[Y]) -> core_types::Result<Metrics> {
        check::count("targets (one a row)", predicted.len(), actual.len())?;
        if actual.is_empty() {
            return Err(core_types::Error::Empty { what: "the input" });
        }
        let mut metrics = match self.defaults {
            Some(defaults) => defaults(predicted, actual)?,
            None => Metrics::new(),
        };
        for (name, measure) in &self.own {
            metrics.insert(name.clone(), measure(predicted, actual)?);
        }
        Ok(metrics)
    }
}

pub(super) fn classification<Y: Label>(
    predicted: &[Y],
    actual: &[Y],
) -> core_types::Result<Metrics> {
    #[derive(Default)]
    struct Tally {
        hits: f64,
        /// Times predicted plus times actual, which is 2tp + fp + fn.
        mentions: f64,
    }
    let mut classes = BTreeMap::<&Y, Tally>::new();
    for (predicted, actual) in predicted.iter().zip(actual) {
        classes.entry(predicted).or_default().mentions += 1.0;
        let tally = classes.entry(actual).or_default();
        tally.mentions += 1.0;
        tally.hits += f64::from(predicted == actual);
    }
    let hits: f64 = classes.values().map(|tally| tally.hits).sum();
    let f1: f64 = classes
        .values()
        .map(|tally| 2.0 * tally.hits / tally.mentions)
        .sum();
    Ok(Metrics::from([
        ("accuracy".to_owned(), hits / actual.len() as f64),
        ("macro_f1".to_owned(), f1 / classes.len() as f64),
    ]))
}

pub(super) fn regression<T: Float>(predicted: &[T], actual: &[T]) -> core_types::Result<Metrics> {
    check::finite_values("the targets", actual)?;
    let count = actual.len() as f64;
    let errors = || {
        predicted
            .iter()
            .zip(actual)
            .map(|(p, a)| p.as_f64() - a.as_f64())
    };
    let mse = errors().map(|error| error * error).sum::<f64>() / count;
    let mae = errors().map(f64::abs).sum::<f64>() / count;
    let mut metrics = Metrics::from([("mse".to_owned(), mse), ("mae".to_owned(), mae)]);
    // R² is undefined when the targets are all alike, as a single one is.
    if actual.windows(2).any(|pair| pair[0] != pair[1]) {
        let mean = actual.iter().map(|a| a.as_f64()).sum::<f64>() / count;
        let variance = actual
            .iter()
            .map(|a| (a.as_f64() - mean).powi(2))
            .sum::<f64>()
            / count;
        metrics.insert("r2".to_owned(), 1.0 - mse / variance);
    }
    Ok(metrics)
}
