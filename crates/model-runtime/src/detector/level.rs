//! How much a machine's state should worry its keeper.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The level of an alarm. It displays as in JSON, such as `dead_sensor`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Level {
    /// There is no alarm.
    #[default]
    Normal,
    /// It is unlike what a detector learned, or is one of a classifier's classes.
    Notice,
    /// Its level has risen past the learned limit.
    Danger,
    /// Every channel is far quieter than the running machine ever was.
    Stopped,
    /// A channel is constant, or has fallen silent while others go on.
    DeadSensor,
    /// Many samples sit at the end of the sensor's range.
    ClippedSensor,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Normal => "normal",
            Self::Notice => "notice",
            Self::Danger => "danger",
            Self::Stopped => "stopped",
            Self::DeadSensor => "dead_sensor",
            Self::ClippedSensor => "clipped_sensor",
        })
    }
}
