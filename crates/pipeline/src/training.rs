//! From a data set to a cross-validated model of the kind that the settings ask for.

use clip_features::{Error, Result};
use model_runtime::Kind;
use recordings::{DataSet, Setting, Target};

use crate::evaluation::Evaluation;
use crate::model::Model;
use crate::params::ModelParams;
use crate::reading::DataOptions;
use crate::{annotated, classifier, detector, frames, regressor};

const QUIET_LABELS: [&str; 3] = ["background", "noise", "other"];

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
        self.check_data(data)?;
        let (model, held_out) = match self.kind() {
            Kind::Detector => detector::train(self, data, options)?,
            Kind::Regressor => regressor::train(self, data, options)?,
            Kind::MultiLabel => frames::train(self, &data.multi_label()?, options)?,
            _ if data.is_annotated() => annotated::train(self, data, options)?,
            _ => {
                regressor::hint_at_numbers(data);
                classifier::train(self, data, options)?
            }
        };
        let evaluation = Evaluation::out_of_fold(held_out, &model)?;
        if let Some(scores) = evaluation
            .classifier()
            .filter(|_| !self.balance && evaluation.examples().have_features())
        {
            scores.warn_of_neglect();
        }
        Ok((model.into(), evaluation))
    }

    /// Refuses settings that the data cannot use, and points to one that it calls for.
    fn check_data(&self, data: &DataSet) -> Result<()> {
        let refuse = |cause: String| Err(Error::Unsuitable(cause));
        let has_classes = matches!(self.kind(), Kind::Classifier | Kind::MultiLabel);
        if !has_classes
            && (self.background.is_some()
                || !(data.verdicts().is_empty() && data.background().is_empty()))
        {
            return refuse(format!(
                "background and verdicts are for a classifier, and this is a {}",
                self.kind()
            ));
        } else if self.asks_for_frames() && !(self.multi_label || data.is_annotated()) {
            return refuse(
                "a band and a precision are for annotated recordings, or for several labels".into(),
            );
        } else if !self.multi_label && matches!(data.entries()[0].target(), Target::Labels(_)) {
            return refuse(format!(
                "the recordings have several labels each; train with {}",
                Setting::new("multi_label")
            ));
        }
        let mut labels = data.entries().iter().flat_map(|entry| {
            let listed = match entry.target() {
                Target::Labels(labels) => labels,
                _ => &[],
            };
            let marked = entry
                .annotations()
                .unwrap_or_default()
                .iter()
                .map(|event| event.label());
            entry
                .label()
                .into_iter()
                .chain(marked)
                .chain(listed.iter().map(String::as_str))
        });
        match &self.background {
            Some(label) if !labels.any(|known| known == label) => {
                return refuse(format!(
                    "no recording has the label {label:?}, which was given as the background"
                ));
            }
            None if has_classes
                && let Some(label) = labels.find(|label| {
                    QUIET_LABELS
                        .iter()
                        .any(|quiet| label.eq_ignore_ascii_case(quiet))
                }) =>
            {
                log::warn!(
                    "the class {label:?} will raise events as any other; if nothing of interest happens in it, train with {}",
                    Setting::new("background").set_to(label)
                );
            }
            _ => {}
        }
        Ok(())
    }
}
