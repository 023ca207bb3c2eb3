use std::{
    fmt,
    hash::{BuildHasher, RandomState},
};

use serde::{Deserialize, Serialize};

use crate::{Result, Timestamp, Version, name::check_label};

/// Whether a figure was measured on past data or in deployment. The two are never mixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// On past data: cross-validation, an evaluation, a simulation.
    Backtest,
    /// In deployment.
    Live,
}

impl Mode {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Backtest => "backtest",
            Self::Live => "live",
        }
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        [Self::Backtest, Self::Live]
            .into_iter()
            .find(|mode| mode.as_str() == text)
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// One backtest or one deployment, under which metrics are recorded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Episode {
    name: String,
    mode: Mode,
}

impl Episode {
    /// An episode with a fresh name of 32 hexadecimal digits.
    pub fn new(mode: Mode) -> Self {
        // `RandomState` is keyed by the operating system, and differently on each call.
        let half = || RandomState::new().hash_one(Timestamp::now());
        Self {
            name: format!("{:016x}{:016x}", half(), half()),
            mode,
        }
    }

    /// A backtest of the given name.
    pub fn backtest(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            mode: Mode::Backtest,
        }
    }

    /// A deployment of the given name.
    pub fn live(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            mode: Mode::Live,
        }
    }

    /// The episode's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a backtest or live.
    pub fn mode(&self) -> Mode {
        self.mode
    }
}

/// A measurement as it is stored and exported.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Measurement {
    pub metric: String,
    pub value: f64,
    pub episode: String,
    pub mode: Mode,
    pub time: i64,
}

impl Measurement {
    pub fn now(episode: &Episode, metric: &str, value: f64) -> Self {
        Self {
            metric: metric.to_owned(),
            value,
            episode: episode.name.clone(),
            mode: episode.mode,
            time: Timestamp::now().unix_micros(),
        }
    }

    pub fn check(&self) -> Result<()> {
        check_label("metric name", &self.metric)?;
        check_label("episode name", &self.episode)
    }
}

/// One entry of a model's metric history.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct MetricPoint {
    version: Version,
    metric: String,
    value: f64,
    episode: String,
    mode: Mode,
    time: Timestamp,
}

impl MetricPoint {
    pub(crate) fn new(version: Version, measurement: Measurement) -> Self {
        let Measurement {
            metric,
            value,
            episode,
            mode,
            time,
        } = measurement;
        Self {
            version,
            metric,
            value,
            episode,
            mode,
            time: Timestamp::from_micros(time),
        }
    }

    /// The version that was measured.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The metric's name.
    pub fn metric(&self) -> &str {
        &self.metric
    }

    /// The value, bit for bit.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The episode's name.
    pub fn episode(&self) -> &str {
        &self.episode
    }

    /// Whether the episode was a backtest or live.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// When it was recorded.
    pub fn time(&self) -> Timestamp {
        self.time
    }
}
