//! A handler's fitting, predicting and monitoring.

use std::{collections::BTreeMap, sync::Arc};

use core_types::{AsMatrix, Float, Matrix, Predict, PredictProba, Transform, check};
use serde::{Serialize, de::DeserializeOwned};

use super::{Handler, State, monitor::Metrics, preprocessing::with_preprocessed};
use crate::{Error, Fingerprint, Record, Result, new_version::Succession};

const IS_BATCH: &str = "is a batch model and cannot learn from more rows; fit it afresh";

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
        let current = self.saved_afresh(self.fitted(x, y)?, Succession::Free)?;
        Ok(&self.current.insert(current).record)
    }

    fn fitted(&self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<State<M, P>> {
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
        Ok(State {
            model: Arc::new(model),
            preprocessor,
            fingerprint,
        })
    }

    /// Learns from more rows, in memory. With no model yet, it is [`Handler::fit`].
    ///
    /// # Errors
    /// If this is a batch model, or the model refuses the data.
    pub fn partial_fit(&mut self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<()> {
        let x = &x.dense()?;
        if !self.is_online() {
            return Err(self.refuse(IS_BATCH));
        }
        match &self.current {
            Some(current) => self.adopt(self.advanced(&current.state, x, y)?, x, y),
            None => self.start(x, y)?,
        }
        Ok(())
    }

    /// Saves the first version, or adds the rows to the one that another handler has saved meanwhile.
    fn start(&mut self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<()> {
        self.current = Some(
            match self.saved_afresh(self.fitted(x, y)?, Succession::First) {
                Err(Error::Superseded { .. }) => {
                    let batches = [(x.as_matrix().into_owned(), (self.setup.copy)(y))];
                    let own = self.latest_with(&batches)?;
                    self.saved_after(&own, Some(&batches), |_, _| Ok(Metrics::new()))?
                        .0
                }
                outcome => outcome?,
            },
        );
        Ok(())
    }

    /// One answer for each row, after preprocessing.
    ///
    /// # Errors
    /// If there is no model yet, or it refuses the rows.
    pub fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<Y>> {
        self.ask(&self.current()?.state, x, |model, x| model.predict(x))
    }

    /// One row of class probabilities for each row, after preprocessing.
    ///
    /// # Errors
    /// As [`Handler::predict`].
    pub fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>>
    where
        M: PredictProba<T>,
    {
        self.ask(&self.current()?.state, x, |model, x| model.predict_proba(x))
    }

    /// Predicts the rows, records the metrics of that prediction, and then, if the model is online,
    /// learns from them. The metrics go to the version that was last loaded or saved.
    ///
    /// # Errors
    /// If a batch model has not been fitted, the model refuses the data, or the store cannot be
    /// written. Nothing is then learnt or recorded.
    pub fn step(&mut self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<Step<Y>> {
        let x = &x.dense()?;
        let is_ready = self
            .current()
            .and_then(|current| self.check_ready(&current.state))
            .is_ok();
        if self.is_online() && !is_ready {
            self.partial_fit(x, y)?;
            return Ok(Step {
                predictions: Vec::new(),
                metrics: Metrics::new(),
            });
        }
        let predictions = self.predict(x)?;
        let metrics = self.setup.monitor.measure(&predictions, y)?;
        let state = &self.current()?.state;
        let next = self
            .is_online()
            .then(|| self.advanced(state, x, y))
            .transpose()?;
        self.log(&metrics)?;
        if let Some(next) = next {
            self.adopt(next, x, y);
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
        let measure = |handler: &Self, state: &State<M, P>| {
            let predictions = handler.ask(state, x, |model, x| model.predict(x))?;
            Ok(handler.setup.monitor.measure(&predictions, y)?)
        };
        let current = self.current()?;
        if !current.unsaved.is_empty() {
            return self.upgrade_with(measure);
        }
        let metrics = measure(self, &current.state)?;
        self.log(&metrics).map(|()| metrics)
    }

    fn check_ready(&self, state: &State<M, P>) -> Result<()> {
        if self.preprocessing.is_used() && state.preprocessor.is_none() {
            return Err(self.refuse("has a preprocessor that has not been fitted yet"));
        }
        Ok(())
    }

    fn ask<R>(
        &self,
        state: &State<M, P>,
        x: &dyn AsMatrix<T>,
        question: impl FnOnce(&M, &dyn AsMatrix<T>) -> core_types::Result<R>,
    ) -> Result<R> {
        let x = &x.dense()?;
        self.check_ready(state)?;
        Ok(with_preprocessed(state.preprocessor.as_deref(), x, |x| {
            question(&state.model, x)
        })?)
    }

    /// The state after learning from the rows.
    pub(super) fn advanced(
        &self,
        state: &State<M, P>,
        x: &dyn AsMatrix<T>,
        y: &[Y],
    ) -> Result<State<M, P>> {
        let x = &x.dense()?;
        let Some(advance) = self.setup.advance else {
            return Err(self.refuse(IS_BATCH));
        };
        check::count("targets (one a row)", x.as_matrix().nrows(), y.len())?;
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

    /// Goes on from `state`, which has learned these rows.
    fn adopt(&mut self, state: State<M, P>, x: &dyn AsMatrix<T>, y: &[Y]) {
        if let Some(current) = &mut self.current {
            current.state = state;
            current.unsaved.add(x, y, self.setup.copy);
        }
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
