//! The settings of a model as an estimator, for whatever takes the traits of `core-types`.
//!
//! Each row is one clip. So `sampling`'s cross-validation and `modelstore`'s handler work as they do
//! with any learner.
//!
//! ```
//! use pipeline::core_types::{Fit, Predict};
//! use pipeline::simulation::{Bearing, Condition};
//! use pipeline::{Model, Signal};
//!
//! let conditions = [Condition::Normal, Condition::OuterRace].repeat(5);
//! let record = |(seed, &condition)| Bearing::new(condition).record(0.5, seed);
//! let clips: Vec<Vec<f32>> = (0..).zip(&conditions).map(record).collect();
//! let labels: Vec<String> = conditions.iter().map(|condition| condition.label().into()).collect();
//!
//! let classifier = Model::params().estimator(Signal::new(Bearing::RATE, 1)).fit(&clips, &labels)?;
//! assert_eq!(classifier.predict(&clips)?, labels);
//! # Ok::<(), pipeline::core_types::Error>(())
//! ```

use core_types::{
    AsMatrix, Error, Fit, FitUnsupervised, Float, Matrix, PartialFit, Predict, PredictProba,
    Result, Tagged, check,
};
use model_runtime::{Answer, Kind, Signal};
use rayon::prelude::*;
use recordings::{DataSet, Entry, Samples};
use serde::{Deserialize, Serialize};

use crate::model::Model;
use crate::params::ModelParams;
use crate::reading::DataOptions;

/// Settings with the signal of the clips. Labels fit a [`Classifier`], numbers a [`Regressor`], and
/// clips alone a [`Detector`].
#[derive(Clone, Debug)]
pub struct Estimator {
    params: ModelParams,
    signal: Signal,
}

impl ModelParams {
    /// These settings as an [estimator](crate::estimator) whose rows are clips of `signal`, frame
    /// after frame.
    pub fn estimator(self, signal: Signal) -> Estimator {
        Estimator {
            params: self,
            signal,
        }
    }
}

impl Estimator {
    fn train(&self, params: ModelParams, entries: Vec<Entry>) -> Result<Model> {
        let data = DataSet::new(entries).map_err(Error::foreign)?;
        Ok(params
            .train(&data, &DataOptions::new())
            .map_err(Error::foreign)?
            .0)
    }
}

macro_rules! fitted {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        ///
        /// It is stored as the [`Model`] that it is, so the command can run what a handler saved.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        #[serde(try_from = "Model")]
        #[serde(into = "Model")]
        pub struct $name(Model);

        impl $name {
            /// The model, for recordings and streams.
            pub fn model(&self) -> &Model { &self.0 }
        }

        impl TryFrom<Model> for $name {
            type Error = Error;

            fn try_from(model: Model) -> Result<Self> {
                match model.kind() {
                    Kind::$name => Ok(Self(model)),
                    other => Err(Error::invalid("the kind of model", other, Kind::$name)),
                }
            }
        }

        impl From<$name> for Model {
            fn from(fitted: $name) -> Self { fitted.0 }
        }

        impl Tagged for $name {
            const TYPE_TAG: &'static str = Model::TYPE_TAG;
        }
    };
}

fitted! {
    /// Gives the label of each clip.
    Classifier
}
fitted! {
    /// Gives the number of each clip.
    Regressor
}
fitted! {
    /// Gives the anomaly score of each clip.
    Detector
}

impl<T: Float> Fit<T, String> for Estimator {
    type Model = Classifier;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[String]) -> Result<Classifier> {
        let entries = with_targets(x, &self.signal, y, |entry, label| entry.with_label(label))?;
        self.train(self.params.clone(), entries)?.try_into()
    }
}

macro_rules! fit_numbers {
    ($float:ty) => {
        impl Fit<$float, $float> for Estimator {
            type Model = Regressor;

            fn fit(&self, x: &dyn AsMatrix<$float>, y: &[$float]) -> Result<Regressor> {
                let entries =
                    with_targets(x, &self.signal, y, |entry, y| entry.with_number(y.as_f64()))?;
                self.train(self.params.clone().regress(true), entries)?
                    .try_into()
            }
        }
    };
}
fit_numbers!(f32);
fit_numbers!(f64);

impl<T: Float> FitUnsupervised<T> for Estimator {
    type Model = Detector;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Detector> {
        self.train(self.params.clone().anomaly(true), entries(x, &self.signal)?)?
            .try_into()
    }
}

impl<T: Float> Predict<T> for Classifier {
    type Output = String;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<String>> {
        Ok(answers(&self.0, x)?
            .iter()
            .map(|answer| answer.label().into())
            .collect())
    }
}

impl<T: Float> PredictProba<T> for Classifier {
    fn classes(&self) -> &[String] {
        self.0.classes()
    }

    fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let answers = answers(&self.0, x)?;
        let classes = answers.iter().filter_map(Answer::classification);
        let values = classes
            .flat_map(|class| &class.probabilities)
            .map(|&p| T::cast(p));
        Ok(Matrix::from_row_iterator(
            answers.len(),
            self.0.classes().len(),
            values,
        ))
    }
}

/// For a classifier that was trained [online](ModelParams::online).
impl<T: Float> PartialFit<T, String> for Classifier {
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>, y: &[String]) -> Result<()> {
        let entries = with_targets(x, &signal_of(&self.0), y, |entry, label| {
            entry.with_label(label)
        })?;
        let data = DataSet::new(entries).map_err(Error::foreign)?;
        let options = DataOptions::new();
        self.0 = self.0.update(&data, &options).map_err(Error::foreign)?.0;
        Ok(())
    }
}

impl<T: Float> Predict<T> for Regressor {
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        let answers = answers(&self.0, x)?;
        Ok(answers
            .iter()
            .filter_map(Answer::regression)
            .map(|number| T::cast(number.value))
            .collect())
    }
}

impl<T: Float> Predict<T> for Detector {
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        let answers = answers(&self.0, x)?;
        Ok(answers
            .iter()
            .filter_map(Answer::detection)
            .map(|found| T::cast(found.score))
            .collect())
    }
}

/// Clips at the model's own rate, with its channels in order.
fn signal_of(model: &Model) -> Signal {
    match model.channels() {
        [] => Signal::new(model.recipe().rate(), 1),
        names => Signal::named(model.recipe().rate(), names),
    }
}

fn clips<T: Float>(x: &dyn AsMatrix<T>) -> Result<Vec<Vec<f32>>> {
    let x = x.dense()?;
    let x = x.as_matrix();
    check::finite("the clips", x)?;
    Ok(x.row_iter()
        .map(|row| row.iter().map(|value| value.as_f64() as f32).collect())
        .collect())
}

fn entries<T: Float>(x: &dyn AsMatrix<T>, signal: &Signal) -> Result<Vec<Entry>> {
    let entry = |(row, frames)| {
        let samples = Samples::new(frames, signal.clone()).map_err(Error::foreign)?;
        Ok(Entry::from_samples(format!("row {row}"), samples))
    };
    clips(x)?.into_iter().enumerate().map(entry).collect()
}

fn with_targets<T: Float, Y>(
    x: &dyn AsMatrix<T>,
    signal: &Signal,
    y: &[Y],
    give: impl Fn(Entry, &Y) -> Entry,
) -> Result<Vec<Entry>> {
    let entries = entries(x, signal)?;
    check::count("targets (one a row)", entries.len(), y.len())?;
    Ok(entries
        .into_iter()
        .zip(y)
        .map(|(entry, y)| give(entry, y))
        .collect())
}

fn answers<T: Float>(model: &Model, x: &dyn AsMatrix<T>) -> Result<Vec<Answer>> {
    let signal = signal_of(model);
    let answer = |clip: Vec<f32>| model.predict_frames(&clip, &signal).map_err(Error::foreign);
    clips(x)?.into_par_iter().map(answer).collect()
}
