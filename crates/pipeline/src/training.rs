//! From a data set to a cross-validated model of the kind that the settings ask for.

use clip_features::Result;
use model_runtime::Kind;
use recordings::DataSet;

use crate::evaluation::Evaluation;
use crate::model::Model;
use crate::params::ModelParams;
use crate::reading::DataOptions;
use crate::{classifier, detector, regressor};

impl ModelParams {
    /// Cross-validates, and then fits a model on all the recordings.
    ///
    /// The recordings have the [targets](recordings::Target) that the kind of model learns.
    /// Every signal of a table or an array is used
    /// unless the options choose some.
    ///
    /// The evaluation is out of fold. The folds are the manifest's if it has any. Otherwise there
    /// are five, which keep each group whole, or else each recording. The work runs on rayon's
    /// current thread pool, with the same result for any number of threads.
    ///
    /// # Errors
    /// If recordings cannot be read, there is one class or a class too small to split, or the
    /// settings contradict each other.
    pub fn train(&self, data: &DataSet, options: &DataOptions) -> Result<(Model, Evaluation)> {
        self.check()?;
        let (model, held_out) = match self.kind() {
            Kind::Detector => detector::train(self, data, options)?,
            Kind::Regressor => regressor::train(self, data, options)?,
            _ => {
                regressor::hint_at_numbers(data);
                classifier::train(self, data, options)?
            }
        };
        let evaluation = Evaluation::out_of_fold(held_out)?;
        if let Some(scores) = evaluation.classifier().filter(|_| !self.balance) {
            scores.warn_of_neglect();
        }
        Ok((model.into(), evaluation))
    }
}
