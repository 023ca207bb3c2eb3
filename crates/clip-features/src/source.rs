//! Sounds and sensors.

use std::{fmt, str::FromStr};

use core_types::Error;
use serde::{Deserialize, Serialize};

/// What made the recordings, which decides what a model may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// A microphone that may be moved or replaced. Gain and silence around a sound change nothing.
    Sound,
    /// A mounted sensor, whose level and offset are part of the signal.
    Sensor,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sound => "sound",
            Self::Sensor => "sensor",
        })
    }
}

impl FromStr for Source {
    type Err = Error;

    fn from_str(text: &str) -> core_types::Result<Self> {
        match text {
            "sound" => Ok(Self::Sound),
            "sensor" => Ok(Self::Sensor),
            _ => Err(Error::invalid("the source", text, "sound or sensor")),
        }
    }
}
