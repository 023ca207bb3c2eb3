//! The settings of training.

use clip_features::Source;
use model_runtime::Kind;
use serde::{Deserialize, Serialize};
use spectrop::learn::Chain;

/// The settings for training a [`Model`](crate::Model). The default is the most accurate classifier.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct ModelParams {
    pub(crate) anomaly: bool,
    pub(crate) online: bool,
    pub(crate) projection: Option<Chain>,
    pub(crate) window: Option<f64>,
    pub(crate) false_alarm_rate: f64,
    pub(crate) seed: u64,
    pub(crate) source: Option<Source>,
    pub(crate) balance: bool,
    pub(crate) unknown_rate: Option<f64>,
    pub(crate) regress: bool,
    pub(crate) multi_label: bool,
    pub(crate) band: Option<[f64; 2]>,
    pub(crate) precision: Option<f64>,
    pub(crate) background: Option<String>,
}

impl Default for ModelParams {
    fn default() -> Self {
        Self {
            anomaly: false,
            online: false,
            projection: None,
            window: None,
            false_alarm_rate: 0.05,
            seed: sampling::FIXED_SEED,
            source: None,
            balance: false,
            unknown_rate: None,
            regress: false,
            multi_label: false,
            band: None,
            precision: None,
            background: None,
        }
    }
}

impl ModelParams {
    /// Whether to train an anomaly detector. It learns from the recordings labelled `normal`, or
    /// from all of them if none is.
    pub fn anomaly(mut self, anomaly: bool) -> Self {
        self.anomaly = anomaly;
        self
    }

    /// Whether to train a regressor, which takes each recording's label for a number to estimate.
    pub fn regress(mut self, regress: bool) -> Self {
        self.regress = regress;
        self
    }

    /// Whether each recording has [several labels](recordings::Target::Labels), and answers list all that are heard.
    pub fn multi_label(mut self, multi_label: bool) -> Self {
        self.multi_label = multi_label;
        self
    }

    /// The lowest and the highest frequency to listen to, in Hz, for annotations or several labels. By
    /// default they follow the annotations' boxes.
    pub fn band(mut self, hertz: impl Into<Option<[f64; 2]>>) -> Self {
        self.band = hertz.into();
        self
    }

    /// Sets each class's threshold for this precision on held-out data, and not for the best F1. It is
    /// for annotations or several labels.
    pub fn precision(mut self, share: impl Into<Option<f64>>) -> Self {
        self.precision = share.into();
        self
    }

    /// The label of the class in which nothing of interest happens. It raises no events.
    pub fn background(mut self, label: impl Into<Option<String>>) -> Self {
        self.background = label.into();
        self
    }

    pub(crate) fn is_background(&self, label: &str) -> bool {
        label == model_runtime::BACKGROUND || self.background.as_deref() == Some(label)
    }

    /// Whether a setting asks for the model that classifies clips, and for the one that scores every moment.
    pub(crate) fn asks_for_clips(&self) -> bool {
        self.online
            || self.projection.is_some()
            || self.window.is_some()
            || self.balance
            || self.unknown_rate.is_some()
    }

    pub(crate) fn asks_for_frames(&self) -> bool {
        self.multi_label || self.band.is_some() || self.precision.is_some()
    }

    /// The share of fresh normal clips for which a detector raises an alarm. The default is 0.05.
    pub fn false_alarm_rate(mut self, rate: f64) -> Self {
        self.false_alarm_rate = rate;
        self
    }

    /// Whether to train a classifier that can be [updated](crate::Model::update). It is linear, and so
    /// a little less accurate.
    pub fn online(mut self, online: bool) -> Self {
        self.online = online;
        self
    }

    /// Puts a projection, such as `"lda:9+pca:7".parse()?`, between the features and the classifier.
    pub fn projection(mut self, chain: impl Into<Option<Chain>>) -> Self {
        self.projection = chain.into();
        self
    }

    /// Cuts each recording into examples of this many seconds, all in one fold.
    pub fn window(mut self, seconds: impl Into<Option<f64>>) -> Self {
        self.window = seconds.into();
        self
    }

    /// What made the recordings. By default a detector takes them for a sensor's, and a classifier
    /// decides from a few of them; [`source_reason`](crate::Examples::source_reason) says how.
    pub fn source(mut self, source: impl Into<Option<Source>>) -> Self {
        self.source = source.into();
        self
    }

    /// Whether a classifier counts each class the same, however few examples it has.
    pub fn balance(mut self, balance: bool) -> Self {
        self.balance = balance;
        self
    }

    /// The share of new clips of known classes that a classifier may call
    /// [unknown](crate::Classification::unknown). The default is 0.08, or 0.005 for annotated
    /// recordings, whose background is learned as a class. At 0 only blank sounds are unknown.
    pub fn unknown_rate(mut self, rate: impl Into<Option<f64>>) -> Self {
        self.unknown_rate = rate.into();
        self
    }

    /// The seed of the folds, of the changed copies and of the classifier's landmarks.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The kind of model that these settings train.
    pub fn kind(&self) -> Kind {
        if self.anomaly {
            Kind::Detector
        } else if self.regress {
            Kind::Regressor
        } else if self.multi_label {
            Kind::MultiLabel
        } else {
            Kind::Classifier
        }
    }

    pub(crate) fn check(&self) -> core_types::Result<()> {
        use core_types::Error;
        if !(self.false_alarm_rate > 0.0 && self.false_alarm_rate < 1.0) {
            return Err(Error::invalid(
                "the false-alarm rate",
                self.false_alarm_rate,
                "a share above 0 and below 1",
            ));
        }
        if let Some(rate) = self.unknown_rate.filter(|rate| !(0.0..1.0).contains(rate)) {
            return Err(Error::invalid(
                "the unknown rate",
                rate,
                "a share from 0 and below 1",
            ));
        }
        if (self.anomaly || self.regress) && (self.balance || self.unknown_rate.is_some()) {
            let expected = "neither balance nor an unknown rate, since it has no classes";
            return Err(Error::invalid(
                "the kind of model",
                if self.anomaly {
                    "an anomaly detector"
                } else {
                    "a regressor"
                },
                expected,
            ));
        }
        if let Some(share) = self
            .precision
            .filter(|share| !(*share > 0.0 && *share <= 1.0))
        {
            return Err(Error::invalid(
                "the precision",
                share,
                "a share above 0, up to 1",
            ));
        }
        if self.asks_for_frames() && (self.asks_for_clips() || self.anomaly || self.regress) {
            let expected = "no other kind of model, and no window, balance or unknown rate";
            return Err(Error::invalid(
                "the request",
                "several labels, a band or a precision",
                expected,
            ));
        }
        let kinds = [
            ("anomaly", self.anomaly),
            ("regress", self.regress),
            ("online", self.online),
            ("projection", self.projection.is_some()),
        ];
        let chosen: Vec<&str> = kinds
            .iter()
            .filter(|kind| kind.1)
            .map(|kind| kind.0)
            .collect();
        if chosen.len() > 1 {
            return Err(Error::invalid(
                "the kind of model",
                chosen.join(" and "),
                "at most one of them",
            ));
        }
        Ok(())
    }
}
