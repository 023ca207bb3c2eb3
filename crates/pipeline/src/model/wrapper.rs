//! The model that training gives: the runtime's, with files besides.

use std::path::Path;
use std::sync::{Arc, Once};

use clip_features::{Recipe, Result};
use model_runtime::{Answer, Event, EventFinder, EventOptions, Kind, Listener, Signal};
use recordings::{Entry, ReadOptions, Reader};
use serde::{Deserialize, Serialize};

use crate::params::ModelParams;
use crate::reading::answers;

/// A trained model of any [`Kind`], for samples, recordings and streams. Clones share their data.
///
/// It is stored as the [runtime's](Self::runtime) model, so either loads what the other saved.
#[derive(Clone, Deserialize)]
#[serde(from = "model_runtime::Model")]
pub struct Model {
    runtime: model_runtime::Model,
    averaged_audio_warning: Arc<Once>,
}

impl Model {
    /// The type tag under which a model is stored.
    pub const TYPE_TAG: &str = model_runtime::Model::TYPE_TAG;

    /// The default settings for training.
    pub fn params() -> ModelParams {
        ModelParams::default()
    }

    /// The same model without files or training, as a small device would load it.
    pub fn runtime(&self) -> &model_runtime::Model {
        &self.runtime
    }

    /// What the model does.
    pub fn kind(&self) -> Kind {
        self.runtime.kind()
    }

    /// How the model turns samples into features.
    pub fn recipe(&self) -> &Recipe {
        self.runtime.recipe()
    }

    /// A classifier's classes, sorted. Other kinds have none.
    pub fn classes(&self) -> &[String] {
        self.runtime.classes()
    }

    /// The score above which an anomaly detector raises an alarm; `None` for other kinds.
    pub fn threshold(&self) -> Option<f64> {
        self.runtime.threshold()
    }

    /// Whether it is a detector that has learned its machine at several speeds.
    pub fn knows_speed(&self) -> bool {
        self.runtime.knows_speed()
    }

    /// The same model for a shaft that turns at `rpm`. Without that, one that
    /// [knows speed](Self::knows_speed) takes the learned speed that fits a clip best.
    ///
    /// # Errors
    /// If `rpm` is not a number above 0.
    pub fn at_rpm(&self, rpm: f64) -> Result<Self> {
        Ok(Self {
            runtime: self.runtime.at_rpm(rpm)?,
            ..self.clone()
        })
    }

    /// The confidence from which a class is told, for a model that has a threshold for each.
    pub fn class_threshold(&self, class: &str) -> Option<f64> {
        self.runtime.class_threshold(class)
    }

    /// The median length of the training examples in seconds: the window that suits a stream.
    pub fn window(&self) -> f64 {
        self.runtime.window()
    }

    /// The channels that the model takes: their names, or else their indices in the files that it
    /// was trained on. There are none for averaged audio.
    pub fn channels(&self) -> &[String] {
        self.runtime.channels()
    }

    /// `options`, asking for the model's channels unless they choose others. With
    /// [`check_signal`](Self::check_signal) it prepares for a stream.
    pub fn read_options(&self, options: &ReadOptions) -> ReadOptions {
        self.runtime.read_options(options)
    }

    /// Checks that `signal` has the model's channels. Those that `options` choose stand in for them,
    /// whatever their names, wherever this `signal` is used afterwards.
    ///
    /// # Errors
    /// If it lacks one, or has another number of them.
    pub fn check_signal(&self, signal: &Signal, options: &ReadOptions) -> Result<()> {
        self.runtime.check_signal(signal, options)
    }

    /// The answer for a clip of mono samples at `rate` Hz.
    ///
    /// # Errors
    /// If there are no samples, one is not finite, or `rate` cannot be resampled to the model's.
    /// Also if the model takes several channels.
    pub fn predict(&self, samples: &[f32], rate: f64) -> Result<Answer> {
        self.runtime.predict(samples, rate)
    }

    /// The answer for a clip of frames: a sample of each channel, side by side, and then the next.
    ///
    /// # Errors
    /// As for [`predict`](Self::predict), and if the signal's channels are not the model's.
    pub fn predict_frames(&self, frames: &[f32], signal: &Signal) -> Result<Answer> {
        self.runtime.predict_frames(frames, signal)
    }

    /// Starts on a stream of mono samples at `rate` Hz, with an answer every `window` seconds.
    ///
    /// # Errors
    /// If `window` is shorter than a frame, `rate` cannot be resampled to the model's, or the model
    /// takes several channels.
    pub fn listen(&self, rate: f64, window: f64) -> Result<Listener> {
        self.runtime.listen(rate, window)
    }

    /// Starts on a stream of frames, with an answer for `window` seconds every `hop` seconds.
    ///
    /// # Errors
    /// As for [`listen`](Self::listen), and if `hop` is not above 0.
    pub fn listen_to(&self, signal: &Signal, window: f64, hop: f64) -> Result<Listener> {
        self.runtime.listen_to(signal, window, hop)
    }

    /// Starts to look for events in a stream of frames.
    ///
    /// # Errors
    /// If the signal does not suit the model, or an option is out of range.
    pub fn find_events(&self, signal: &Signal, options: &EventOptions) -> Result<EventFinder> {
        self.runtime.find_events(signal, options)
    }

    /// Opens a recording with the model's [channels](Self::channels), unless `options` choose others.
    ///
    /// # Errors
    /// If the recording cannot be opened, or lacks one of those channels.
    pub fn open(&self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Reader> {
        self.open_entry(&Entry::new(path.as_ref()), options)
    }

    /// As [`open`](Self::open), for an entry of a data set, which may be in memory.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn open_entry(&self, entry: &Entry, options: &ReadOptions) -> Result<Reader> {
        let reader = answers::open(&self.runtime, entry, options)?;
        if let Some(chose) = self.runtime.parts().channels.chosen()
            && reader.chosen().is_empty()
        {
            self.averaged_audio_warning
                .call_once(|| answers::warn_of_averaged_audio(chose));
        }
        Ok(reader)
    }

    /// The answer for all that is left of a recording, in flat memory.
    ///
    /// # Errors
    /// If the recording cannot be read, its rate cannot be resampled to the model's, or its
    /// channels are not the model's.
    pub fn predict_recording(&self, reader: &mut Reader) -> Result<Answer> {
        answers::predict(&self.runtime, reader)
    }

    /// The events in all that is left of a recording, in order.
    ///
    /// # Errors
    /// As for [`find_events`](Self::find_events), and if the recording cannot be read.
    pub fn events(&self, reader: &mut Reader, options: &EventOptions) -> Result<Vec<Event>> {
        answers::events(&self.runtime, reader, options)
    }
}

impl From<model_runtime::Model> for Model {
    fn from(runtime: model_runtime::Model) -> Self {
        Self {
            runtime,
            averaged_audio_warning: Arc::new(Once::new()),
        }
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.runtime.fmt(f)
    }
}

impl Serialize for Model {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.runtime.serialize(serializer)
    }
}

impl core_types::Tagged for Model {
    const TYPE_TAG: &'static str = Model::TYPE_TAG;
}
