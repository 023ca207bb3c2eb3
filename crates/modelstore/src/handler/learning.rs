//! A handler's fitting, predicting and monitoring.

use std::{collections::BTreeMap, sync::Arc};

use core_types::{AsMatrix, Float, Matrix, Predict, PredictProba, Transform, check};
use serde::{Serialize, de::DeserializeOwned};

use super::{Current, Handler, State, monitor::Metrics, preprocessing::with_preprocessed};
use crate::{Fingerprint, Record, Result};

/// What one [`Handler::step`] predicted and measured before it learnt.
#[derive(Clone, Debug, PartialEq)]
pub struct Step<Y> {
    predictions: Vec<Y>,
    metrics: Metrics,
}

impl<Y> Step<Y> {
    /// One prediction a row, or none if this step first fitted the model or its preprocessor.
    pub fn predictions(&self) -> &[Y] {
        &self.predictions
    }

    /// The metrics that were recorded: none if there were no predictions.
    pub fn metrics(&self) -> &BTreeMap<String, f64> {
        &self.metrics
    }
}

impl<T: Float, Y, M, P> Handler<T, Y, M, P>
where
    Y: Serialize,
    M: Predict<T, Output = Y> + Serialize + DeserializeOwned,
    P: Transform<T> + Serialize + DeserializeOwned,
{
    /// Fits the preprocessor and the model afresh, and saves them as a new version. An online
    /// model that has no learner starts again from the initial model.
    ///
    /// # Errors
    /// If there is nothing to fit with, the learner refuses the data, or the store cannot be written.
    pub fn fit(&mut self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<&Record> {
        let x = &x.dense()?;
        let preprocessor = self.preprocessing.start(x)?;
        let setup = &self.setup;
        let model = match (&setup.learn, &setup.initial, setup.advance) {
            (Some(learn), ..) => with_preprocessed(preprocessor.as_deref(), x, |x| learn(x, y))?,
            (None, Some(initial), Some(advance)) => {
                with_preprocessed(preprocessor.as_deref(), x, |x| advance(initial, x, y))?
            }
            _ => return Err(self.refuse("cannot be fitted, because its handler has no learner")),
        };
        let fingerprint = Some(fingerprint(None, x, y)?);
        let current = self.saved_afresh(State {
            model: Arc::new(model),
            preprocessor,
            fingerprint,
        })?;
        Ok(&self.current.insert(current).record)
    }

    /// Learns from more rows, in memory. With no model yet, it is [`Handler::fit`].
    ///
    /// # Errors
    /// If this is a batch model, or the model refuses the data.
    pub fn partial_fit(&mut self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<()> {
        if self.is_online() && self.current.is_none() {
            return self.fit(x, y).map(drop);
        }
        let next = self.advanced(x, y)?;
        self.adopt(next);
        Ok(())
    }

    /// One answer for each row, after preprocessing.
    ///
    /// # Errors
    /// If there is no model yet, or it refuses the rows.
    pub fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<Y>> {
        self.ask(x, |model, x| model.predict(x))
    }

    /// One row of class probabilities for each row, after preprocessing.
    ///
    /// # Errors
    /// As [`Handler::predict`].
    pub fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>>
    where
        M: PredictProba<T>,
    {
        self.ask(x, |model, x| model.predict_proba(x))
    }

    /// Predicts the rows, records the metrics of that prediction, and then, if the model is online,
    /// learns from them. The metrics go to the version that was last loaded or saved.
    ///
    /// # Errors
    /// If a batch model has not been fitted, the model refuses the data, or the store cannot be
    /// written. Nothing is then learnt or recorded.
    pub fn step(&mut self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<Step<Y>> {
        let x = &x.dense()?;
        if self.is_online() && self.ready().is_err() {
            self.partial_fit(x, y)?;
            return Ok(Step {
                predictions: Vec::new(),
                metrics: Metrics::new(),
            });
        }
        let predictions = self.predict(x)?;
        let metrics = self.setup.monitor.measure(&predictions, y)?;
        let next = self.is_online().then(|| self.advanced(x, y)).transpose()?;
        self.log(&metrics)?;
        if let Some(next) = next {
            self.adopt(next);
        }
        Ok(Step {
            predictions,
            metrics,
        })
    }

    /// Measures the model on the rows without learning, and records the metrics. A model with
    /// unsaved learning is saved with them, so that they belong to the version that earned them.
    ///
    /// # Errors
    /// As [`Handler::predict`], or if `y` has another length, a metric fails, or the store cannot
    /// be written.
    pub fn monitor(&mut self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<BTreeMap<String, f64>> {
        let metrics = self.setup.monitor.measure(&self.predict(x)?, y)?;
        if self.current()?.unsaved {
            self.upgrade_with(&metrics)?;
        } else {
            self.log(&metrics)?;
        }
        Ok(metrics)
    }

    fn ready(&self) -> Result<&State<M, P>> {
        let state = &self.current()?.state;
        if self.preprocessing.is_used() && state.preprocessor.is_none() {
            return Err(self.refuse("has a preprocessor that has not been fitted yet"));
        }
        Ok(state)
    }

    fn ask<R>(
        &self,
        x: &dyn AsMatrix<T>,
        question: impl FnOnce(&M, &dyn AsMatrix<T>) -> core_types::Result<R>,
    ) -> Result<R> {
        let x = &x.dense()?;
        let State {
            model,
            preprocessor,
            ..
        } = self.ready()?;
        Ok(with_preprocessed(preprocessor.as_deref(), x, |x| {
            question(model, x)
        })?)
    }

    /// The state after learning from the rows.
    fn advanced(&self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<State<M, P>> {
        let x = &x.dense()?;
        let Some(advance) = self.setup.advance else {
            return Err(
                self.refuse("is a batch model and cannot learn from more rows; fit it afresh")
            );
        };
        check::count("targets (one a row)", x.as_matrix().nrows(), y.len())?;
        let state = &self.current()?.state;
        let (mut model, mut preprocessor) = (Arc::clone(&state.model), state.preprocessor.clone());
        match &state.preprocessor {
            None => preprocessor = self.preprocessing.start(x)?,
            // The columns may move only if what the model has learned moves with them.
            Some(current) => {
                if let Some((next, change)) = self.preprocessing.after(current, x)?
                    && let Some(followed) = (self.setup.follow)(&model, &change)
                {
                    (model, preprocessor) = (Arc::new(followed), Some(Arc::new(next)));
                }
            }
        }
        let model = with_preprocessed(preprocessor.as_deref(), x, |x| advance(&model, x, y))?;
        let fingerprint = Some(fingerprint(state.fingerprint.as_deref(), x, y)?);
        Ok(State {
            model: Arc::new(model),
            preprocessor,
            fingerprint,
        })
    }

    fn adopt(&mut self, state: State<M, P>) {
        self.current = self.current.take().map(|current| Current {
            state,
            unsaved: true,
            ..current
        });
    }

    fn log(&self, metrics: &Metrics) -> Result<()> {
        if metrics.is_empty() {
            return Ok(());
        }
        let values = metrics.iter().map(|(metric, &value)| (metric, value));
        self.store()
            .log_metrics(&self.current()?.record, self.episode(), values)
    }
}

/// Chained to the fingerprint of what was learnt before, so that it covers the whole stream.
fn fingerprint<T: Float, Y: Serialize>(
    earlier: Option<&str>,
    x: &dyn AsMatrix<T>,
    y: &[Y],
) -> Result<String> {
    let mut fingerprint = Fingerprint::new();
    if let Some(earlier) = earlier {
        fingerprint.bytes(earlier.as_bytes());
    }
    Ok(fingerprint.matrix(x).value(y)?.finish())
}
