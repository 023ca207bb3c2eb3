//! A trained model: a feature recipe, and what was learned from the features.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use clip_features::internal::LEAST_AUDIO_RATE;
use clip_features::{Error, FeatureSource, Recipe, Result, Source};
use serde::{Deserialize, Serialize};
use signals::{ReadOptions, Signal};

use crate::answer::Answer;
use crate::channels::Intake;
use crate::classifier::{BACKGROUND, Classification};
use crate::measured::Measured;
use crate::parts::{Head, Kind, Parts};
use crate::rows::Rows;
use crate::segmentation::{Cutting, Segmentation};

/// A model of the first recipe does not know its source. Clips of more seconds than this are mostly
/// of something that goes on.
const LONGEST_FIRST_BURST: f64 = 0.9;

/// A trained model of any [`Kind`]. Clones share their data.
#[derive(Clone)]
pub struct Model {
    parts: Arc<Parts>,
    /// Planning an extractor costs as much as a short clip does, so they are used again.
    spare_extractors: Arc<Mutex<Vec<Rows>>>,
    rpm: Option<f64>,
}

impl Model {
    /// The type tag under which a model is stored.
    pub const TYPE_TAG: &str = "earmark.model";

    #[doc(hidden)]
    pub fn new(parts: Parts) -> Self {
        Self {
            parts: Arc::new(parts),
            spare_extractors: Arc::default(),
            rpm: None,
        }
    }

    #[doc(hidden)]
    pub fn parts(&self) -> &Parts {
        &self.parts
    }

    /// What the model does.
    pub fn kind(&self) -> Kind {
        self.parts.head.kind()
    }

    /// How the model turns samples into features.
    pub fn recipe(&self) -> &Recipe {
        &self.parts.recipe
    }

    /// A classifier's classes, sorted. Other kinds have none.
    pub fn classes(&self) -> &[String] {
        match &self.parts.head {
            Head::Batch(classifier) => &classifier.classes,
            Head::Online(classifier) => classifier.classes(),
            Head::Frames(model) => &model.classes,
            _ => &[],
        }
    }

    /// The score above which an anomaly detector raises an alarm; `None` for other kinds.
    pub fn threshold(&self) -> Option<f64> {
        match &self.parts.head {
            Head::FirstDetector(detector) => Some(detector.threshold),
            Head::Detector(detector) => Some(detector.threshold()),
            _ => None,
        }
    }

    /// Whether it is a detector that has learned its machine at several speeds.
    pub fn knows_speed(&self) -> bool {
        matches!(&self.parts.head, Head::Detector(detector) if detector.knows_speed())
    }

    /// The same model for a shaft that turns at `rpm`. Without that, one that
    /// [knows speed](Self::knows_speed) takes the learned speed that fits a clip best. The speed is
    /// not stored, and other models ignore it.
    ///
    /// # Errors
    /// If `rpm` is not a number above 0.
    pub fn at_rpm(&self, rpm: f64) -> Result<Self> {
        if !(rpm.is_finite() && rpm > 0.0) {
            return Err(core_types::Error::invalid("the speed", rpm, "rpm above 0").into());
        }
        Ok(Self {
            rpm: Some(rpm),
            ..self.clone()
        })
    }

    /// The median length of the training examples in seconds: the window that suits a stream.
    pub fn window(&self) -> f64 {
        self.parts.window
    }

    /// The channels that the model takes: their names, or else their indices in the files that it
    /// was trained on. There are none for averaged audio.
    pub fn channels(&self) -> &[String] {
        self.parts.channels.labels()
    }

    /// `options`, asking for the model's channels unless they choose others. With
    /// [`check_signal`](Self::check_signal) it prepares for a stream.
    pub fn read_options(&self, options: &ReadOptions) -> ReadOptions {
        self.parts.channels.read_options(options)
    }

    /// Checks that `signal` has the model's channels. Those that `options` choose stand in for them,
    /// whatever their names, wherever this `signal` is used afterwards.
    ///
    /// # Errors
    /// If it lacks one, or has another number of them.
    pub fn check_signal(&self, signal: &Signal, options: &ReadOptions) -> Result<()> {
        if options.chooses_channels() {
            signal.let_stand_in();
        }
        self.intake(signal).map(drop)
    }

    /// The answer for a clip of mono samples at `rate` Hz.
    ///
    /// # Errors
    /// If there are no samples, one is not finite, or `rate` cannot be resampled to the model's.
    /// Also if the model takes several channels.
    pub fn predict(&self, samples: &[f32], rate: f64) -> Result<Answer> {
        self.predict_frames(samples, &Signal::new(rate, 1))
    }

    /// The answer for a clip of frames: a sample of each channel, side by side, and then the next.
    ///
    /// # Errors
    /// As for [`predict`](Self::predict), and if the signal's channels are not the model's.
    pub fn predict_frames(&self, frames: &[f32], signal: &Signal) -> Result<Answer> {
        Ok(self.predict_blocks(signal, |push| push(frames))?.0)
    }

    /// The answer for all the blocks of frames that `feed` pushes, and whether they were silent.
    #[doc(hidden)]
    pub fn predict_blocks(
        &self,
        signal: &Signal,
        feed: impl FnOnce(&mut dyn FnMut(&[f32]) -> Result<()>) -> Result<()>,
    ) -> Result<(Answer, bool)> {
        let mut intake = self.intake(signal)?;
        let spare = || {
            self.spare_extractors
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let used = spare().pop();
        let mut extractor = used.map_or_else(|| self.extractor(signal.rate()), Ok)?;
        extractor.restart(signal.rate())?;
        feed(&mut |frames| extractor.push(intake.take(frames)?))?;
        let clip = extractor.finish()?;
        spare().push(extractor);
        Ok((self.answer(&clip)?, self.is_silent(&clip.features)))
    }

    /// The answer for one row of features.
    #[doc(hidden)]
    pub fn answer<'a>(&self, clip: impl Into<Measured<'a>>) -> Result<Answer> {
        let mut clip = clip.into();
        clip.rpm = clip.rpm.or(self.rpm);
        let features = clip.features;
        let (recipe, channels) = (self.recipe(), self.channels());
        Ok(match &self.parts.head {
            Head::Batch(_) | Head::Online(_) => {
                Answer::Classification(self.classification(features)?)
            }
            Head::Frames(model) if model.background().is_none() => {
                Answer::Labels(model.labels(features))
            }
            Head::Frames(model) => Answer::Classification(model.classification(features)?),
            Head::Regressor(regressor) => Answer::Regression(regressor.estimate(features)?),
            Head::FirstDetector(detector) => Answer::Detection(detector.detect(features, recipe)?),
            Head::Detector(detector) => {
                Answer::Detection(detector.detect(&clip, recipe, channels)?)
            }
        })
    }

    pub(crate) fn extractor(&self, rate: f64) -> Result<Rows> {
        Rows::new(&self.parts, rate)
    }

    /// Whether a row is that of a clip whose samples are all the same. That of a model of frames does not tell.
    pub(crate) fn is_silent(&self, features: &[f32]) -> bool {
        !matches!(self.parts.head, Head::Frames(_)) && self.recipe().is_silent(features)
    }

    /// Whether a class is one in which nothing of interest happens, so that it raises no events.
    pub fn is_background(&self, class: &str) -> bool {
        class == BACKGROUND || self.parts.background.as_deref() == Some(class)
    }

    /// The confidence from which a class is told, for a model that has a threshold for each.
    pub fn class_threshold(&self, class: &str) -> Option<f64> {
        let Head::Frames(model) = &self.parts.head else {
            return None;
        };
        model
            .scored
            .iter()
            .find(|scored| model.classes[scored.0] == class)
            .map(|scored| scored.1.threshold.into())
    }

    pub(crate) fn intake(&self, signal: &Signal) -> Result<Intake> {
        self.parts.channels.intake(signal)
    }

    pub(crate) fn classification(&self, features: &[f32]) -> Result<Classification> {
        let mut rows = self.classify(features, features.len(), true)?;
        core_types::check::count("rows of features", 1, rows.len())?;
        Ok(rows.remove(0))
    }

    /// A classifier's answer for each row of `width` features. Unless it `tells_unknown`, only the
    /// labels and probabilities count.
    #[doc(hidden)]
    pub fn classify(
        &self,
        features: &[f32],
        width: usize,
        tells_unknown: bool,
    ) -> Result<Vec<Classification>> {
        let mut answers = match &self.parts.head {
            Head::Batch(classifier) => classifier.classify(features)?,
            Head::Online(classifier) => classifier.classify(features, width, tells_unknown)?,
            _ => {
                return Err(Error::Unsuitable(format!(
                    "this {} has no classes",
                    self.kind()
                )));
            }
        };
        for (answer, row) in answers.iter_mut().zip(features.chunks(width)) {
            let level = self.recipe().level(row);
            answer.unknown |= self.parts.class_levels.is_too_faint(&answer.label, level);
        }
        Ok(answers)
    }

    /// Whether it learned from annotations where events start and end.
    #[doc(hidden)]
    pub fn has_learned_events(&self) -> bool {
        self.parts.segmentation.is_some() || matches!(self.parts.head, Head::Frames(_))
    }

    pub(crate) fn lasts(&self, class: &str) -> bool {
        self.parts.segmentation.is_none() && self.parts.class_levels.lasts(class)
    }

    /// How a classifier finds its events.
    #[doc(hidden)]
    pub fn segmentation(&self) -> Segmentation {
        let (recipe, window) = (self.recipe(), self.window());
        let comes_and_goes = match recipe.source() {
            Some(Source::Sound) => !self.classes().iter().all(|class| self.lasts(class)),
            Some(_) => false,
            None => recipe.rate() >= LEAST_AUDIO_RATE && window <= LONGEST_FIRST_BURST,
        };
        self.parts.segmentation.unwrap_or(match comes_and_goes {
            true => Segmentation::Bursts(Cutting::for_clips_of(
                window * self.parts.sounding_share.unwrap_or(1.0),
            )),
            false => Segmentation::States,
        })
    }

    /// Answering for one clip passes through every part, so it finds any that do not fit together.
    fn check(&self) -> Result<()> {
        let recipe = self.recipe();
        for window in self.parts.cut.into_iter().chain([self.parts.window]) {
            recipe.check_window(window)?;
        }
        let signal = Signal::new(recipe.rate(), recipe.channels());
        let answer = self.predict_frames(&vec![0.0; recipe.channels()], &signal)?;
        if let Some(detection) = answer.detection() {
            let threshold = self.threshold().unwrap_or_default();
            core_types::check::finite_values("the detector", &[detection.score, threshold])?;
        }
        Ok(())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("recipe", self.recipe())
            .field("classes", &self.classes())
            .field("threshold", &self.threshold())
            .finish_non_exhaustive()
    }
}

impl Serialize for Model {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Parts::serialize(&self.parts, serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let model = Self::new(Parts::deserialize(deserializer)?);
        model.check().map_err(serde::de::Error::custom)?;
        Ok(model)
    }
}

impl core_types::Tagged for Model {
    const TYPE_TAG: &'static str = Model::TYPE_TAG;
}
