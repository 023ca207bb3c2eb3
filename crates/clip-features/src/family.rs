//! The families of features that a recipe can list, and what each holds.

use serde::{Deserialize, Serialize};

/// A run of features that describe one aspect of a sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Family {
    /// The mean power of each band in decibels.
    Levels,
    /// The shape of the spectrum, and how far it varies.
    Timbre,
    /// How the spectrum changes from frame to frame.
    Change,
    /// The fine structure within bands: noise, steady tones, pitch.
    Tonality,
    /// Slow modulation: the rhythm of bands and of spectral shapes.
    Rhythm,
    /// Fast modulation and impacts, where bearing and gear faults show.
    Envelope,
    /// What comes first and what later, as in a spoken word.
    Order,
    /// The same, once the steady background is taken away.
    ClearOrder,
    /// The strength of edges, ripples and glides in the spectrogram, at several sizes.
    Texture,
    /// How regularly a sound comes back, for up to a few seconds.
    Repetition,
    /// The best match of any moment to each of a fixed set of short patterns.
    Motifs,
    /// The mean power in narrow bands of equal width, in decibels.
    Spectrum,
    /// The mean of the samples, such as gravity along an axis.
    Offset,
    /// The overall level in decibels.
    Loudness,
    /// How the samples and their steps are distributed.
    Shape,
    /// The mean and size of the waveform from its start to its end.
    Course,
    /// How neighbouring channels move together.
    Relations,
    /// The waveform's response to a fixed set of short kernels.
    Kernels,
    /// Any that a later release adds. No recipe is loaded with it.
    #[serde(other)]
    Later,
}

impl Family {
    pub(crate) fn needs_waveform(&self) -> bool {
        use Family::*;
        matches!(self, Loudness | Shape | Course | Relations | Kernels)
    }

    /// The name and the count of each kind of feature, for one channel or one pair of them. The
    /// bands of the levels and of the spectrum depend on the recipe.
    pub(crate) fn parts(self) -> &'static [(&'static str, usize)] {
        match self {
            Self::Levels | Self::Spectrum | Self::Later => &[],
            Self::Timbre => &[
                ("band_level", 32),
                ("level", 1),
                ("band_peak", 16),
                ("band_deviation", 16),
                ("cepstrum_mean", 19),
                ("cepstrum_deviation", 20),
                ("band_quantile", 24),
                ("active_share", 1),
                ("loudness_quantile", 5),
            ],
            Self::Change => &[
                ("step_deviation", 16),
                ("step_size", 16),
                ("cepstrum_step", 20),
                ("step_skew", 8),
                ("sudden_rise", 8),
                ("sudden_fall", 8),
                ("slow_rise", 8),
                ("slow_fall", 8),
                ("glide_up", 14),
                ("glide_down", 14),
                ("slope_up", 14),
                ("slope_down", 14),
            ],
            Self::Tonality => &[
                ("peakedness", 12),
                ("peakedness_deviation", 12),
                ("steadiness", 12),
                ("periodicity", 8),
            ],
            Self::Rhythm => &[("band_modulation", 56), ("ripple_modulation", 30)],
            Self::Envelope => &[
                ("band_modulation", 50),
                ("modulation", 28),
                ("deviation", 5),
                ("kurtosis", 5),
                ("rise_deviation", 5),
                ("rise_skew", 5),
                ("rise_kurtosis", 5),
            ],
            Self::Order | Self::ClearOrder => &[
                ("standardised_cepstrum", 80),
                ("cepstrum", 40),
                ("cepstrum_pair", 56),
                ("band_timing", 32),
            ],
            Self::Texture => &[("fastest", 72), ("fast", 72), ("slow", 72), ("slowest", 72)],
            Self::Repetition => &[("band_autocorrelation", 64), ("autocorrelation", 16)],
            Self::Motifs => &[("match", 96), ("opposite", 96)],
            Self::Offset | Self::Loudness => &[("", 1)],
            Self::Shape => &[
                ("step_size", 1),
                ("skew", 1),
                ("kurtosis", 1),
                ("quantile", 7),
                ("step_skew", 1),
                ("step_kurtosis", 1),
                ("step_quantile", 7),
            ],
            Self::Course => &[("mean_and_size", 16)],
            Self::Relations => &[
                ("level_difference", 1),
                ("correlation", 1),
                ("coherence", 10),
            ],
            Self::Kernels => &[
                ("dilation_1", 32),
                ("dilation_2", 32),
                ("dilation_4", 32),
                ("dilation_8", 32),
            ],
        }
    }
}

/// The name of the family's blocks.
impl AsRef<str> for Family {
    fn as_ref(&self) -> &str {
        match self {
            Self::Levels => "levels",
            Self::Timbre => "timbre",
            Self::Change => "change",
            Self::Tonality => "tonality",
            Self::Rhythm => "rhythm",
            Self::Envelope => "envelope",
            Self::Order => "order",
            Self::ClearOrder => "clear_order",
            Self::Texture => "texture",
            Self::Repetition => "repetition",
            Self::Motifs => "motifs",
            Self::Spectrum => "spectrum",
            Self::Offset => "offset",
            Self::Loudness => "loudness",
            Self::Shape => "shape",
            Self::Course => "course",
            Self::Relations => "relations",
            Self::Kernels => "kernels",
            Self::Later => "later",
        }
    }
}

/// Each channel is related to this many that follow it. That covers all three axes of a sensor,
/// and keeps the cost linear in the channels.
const RELATED_NEIGHBOURS: usize = 2;

/// The pairs of channels that [`Family::Relations`] describes, in order.
pub(crate) fn related_pairs(channels: usize) -> impl Iterator<Item = [usize; 2]> {
    let following = move |first: usize| (first + 1..channels).take(RELATED_NEIGHBOURS);
    (0..channels).flat_map(move |first| following(first).map(move |second| [first, second]))
}
