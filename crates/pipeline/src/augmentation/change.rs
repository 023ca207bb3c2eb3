//! The ways in which a clip is changed.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The gain of [`Change::Quieter`].
pub(crate) const QUIETER_DECIBELS: f32 = -20.0;

/// A way in which recordings in the field differ from those that a model learned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// 20 dB less gain.
    Quieter,
    /// Silence before and after the sound.
    Silence,
    /// Noise of any colour, 5 to 25 dB under the clip.
    Noise,
    /// Reverberation, another microphone's band and colour, and some noise.
    Room,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Quieter => "20 dB quieter",
            Self::Silence => "silence on each side",
            Self::Noise => "noise at 5 to 25 dB SNR",
            Self::Room => "another room and microphone",
        })
    }
}
