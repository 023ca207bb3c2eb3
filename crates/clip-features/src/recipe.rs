//! How a model turns samples into features.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use core_types::Error;
use serde::{Deserialize, Serialize};
use signals::{Resampler, limits};
use spectrop::{Mel, MelNorm};

use crate::error::Result;
use crate::family::{Family, related_pairs};
use crate::layout::{Block, Layout};
use crate::source::Source;

/// The version of a recipe that lists its families. The first had one list, and one channel.
const VERSION: u32 = 2;

/// Later versions have the features of the second. They mark a model that releases before them
/// cannot answer for, which those releases then refuse by name.
const LATEST_VERSION: u32 = 3;
const NEWER: &str = "a newer earmark trained this model";
/// A window of a slow sensor has at least so many samples.
const FEWEST_SAMPLES: f64 = 4.0;
const MOST_CHANNELS: usize = 1024;

/// The longest clips, in samples, whose waveform still has a shape of its own.
const WAVEFORM_SAMPLES: f64 = 2048.0;

/// What a spectrogram shows of any signal.
const SPECTROGRAM: [Family; 5] = [
    Family::Timbre,
    Family::Change,
    Family::Tonality,
    Family::Rhythm,
    Family::Envelope,
];

const MOST_SPECTRUM_BANDS: usize = 128;

/// The level of a band that holds nothing at all, in decibels.
pub(crate) const SILENCE: f64 = -200.0;

const FRAME_SECONDS: f64 = 0.04;
const FRAMES: RangeInclusive<usize> = 128..=16384;
const SEGMENT_HOPS: RangeInclusive<usize> = 8..=1024;

/// The share of the spectrum that features see. Above it each recorder and resampler rolls off in
/// its own way, by which a model would tell them apart.
pub(crate) const USED_BANDWIDTH: f64 = 0.9;

/// No microphone is sampled more slowly than this.
pub const LEAST_AUDIO_RATE: f64 = 2000.0;

/// Rates closer than this are one rate, written with different rounding or by a drifting clock.
const SAME_RATE: f64 = 1e-3;

/// Everything that decides a clip's features. A model carries its own.
///
/// ```
/// let recipe = clip_features::Recipe::for_rate(44_100.0)?;
/// assert_eq!((recipe.frame(), recipe.hop(), recipe.bands()), (2048, 512, 64));
/// # Ok::<(), clip_features::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    version: u32,
    rate: f64,
    frame: usize,
    bands: usize,
    segment: usize,
    source: Option<Source>,
    channels: usize,
    families: Vec<Family>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Recipe")]
struct Stored {
    version: u32,
    rate: f64,
    frame: usize,
    bands: usize,
    segment: usize,
    #[serde(default)]
    source: Option<Source>,
    #[serde(default = "one")]
    channels: usize,
    #[serde(default = "first_families")]
    families: Vec<Family>,
}

fn one() -> usize {
    1
}

fn first_families() -> Vec<Family> {
    [&[Family::Levels][..], &SPECTROGRAM, &[Family::Order]].concat()
}

impl Recipe {
    /// The general recipe for one channel at `rate` Hz, which is version 1. The frame is the power of two nearest to 40 ms.
    ///
    /// # Errors
    /// If `rate` is outside the limits of [`signals::limits`].
    pub fn for_rate(rate: f64) -> Result<Self> {
        let frame = (rate * FRAME_SECONDS).log2().round().exp2() as usize;
        let frame = frame.clamp(*FRAMES.start(), *FRAMES.end());
        let recipe = Self {
            version: 1,
            rate,
            frame,
            bands: if frame >= 512 { 64 } else { 32 },
            segment: SEGMENT_HOPS.end() * frame / 4,
            source: None,
            channels: 1,
            families: first_families(),
        };
        recipe.check()?;
        Ok(recipe)
    }

    /// The recipe that training chooses for clips from `source`, usually of about `seconds`.
    ///
    /// ```
    /// use clip_features::{Recipe, Source};
    ///
    /// assert_eq!(Recipe::new(Source::Sensor, 50.0, 6, 2.56)?.channels(), 6);
    /// # Ok::<(), clip_features::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `rate` is outside the limits of [`signals::limits`], or `channels` is not 1 to 1024.
    pub fn new(source: Source, rate: f64, channels: usize, seconds: f64) -> Result<Self> {
        use Family::*;
        let general = Self::for_rate(rate)?;
        let mut families = vec![Levels];
        if source == Source::Sound {
            families.extend(SPECTROGRAM);
            families.extend([ClearOrder, Texture, Repetition, Motifs]);
        } else {
            families.extend([Spectrum, Offset, Loudness, Shape, Course, Relations]);
            let samples = seconds * rate;
            let has_spectrogram = samples >= 2.0 * general.frame as f64;
            if has_spectrogram {
                families.extend(SPECTROGRAM);
            }
            if !has_spectrogram || samples <= WAVEFORM_SAMPLES {
                families.push(Kernels);
            }
        }
        let recipe = Self {
            version: VERSION,
            source: Some(source),
            channels,
            families,
            ..general
        };
        recipe.check()?;
        Ok(recipe)
    }

    /// Cuts longer clips into segments of about `seconds`, so that they look like the examples.
    #[doc(hidden)]
    pub fn for_clips_of(mut self, seconds: f64) -> Self {
        let (shortest, longest) = (SEGMENT_HOPS.start(), SEGMENT_HOPS.end());
        let samples = (seconds * self.rate).round() as usize;
        self.segment = samples.clamp(shortest * self.hop(), longest * self.hop());
        self
    }

    /// The same features, under a version that releases up to the second recipe's refuse.
    #[doc(hidden)]
    pub fn of_latest_version(mut self) -> Self {
        self.version = LATEST_VERSION;
        self
    }

    /// The sample rate in Hz that every recording is brought to.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// What the recipe is made for; `None` for the general one.
    pub fn source(&self) -> Option<Source> {
        self.source
    }

    /// The number of channels that are kept apart.
    pub fn channels(&self) -> usize {
        self.channels
    }

    #[doc(hidden)]
    pub fn is_for_sound(&self) -> bool {
        self.source == Some(Source::Sound)
    }

    pub(crate) fn families(&self) -> &[Family] {
        &self.families
    }

    /// The named blocks of the features, and so the name of each.
    pub fn layout(&self) -> Layout {
        let blocks = |&family: &Family| {
            let (name, features) = (family.as_ref(), self.feature_names(family));
            let block = |channels: &[usize]| Block::new(name, channels.to_vec(), features.clone());
            match family {
                Family::Relations => {
                    Vec::from_iter(related_pairs(self.channels).map(|p| block(&p)))
                }
                _ => Vec::from_iter((0..self.channels).map(|channel| block(&[channel]))),
            }
        };
        Layout::new(self.families.iter().flat_map(blocks))
    }

    fn feature_names(&self, family: Family) -> Arc<[String]> {
        let in_hertz = |hertz: f64| {
            let decimals = (3.0 - hertz.log10().floor()).max(0.0) as usize;
            format!("{hertz:.decimals$}Hz")
        };
        let step = USED_BANDWIDTH * self.rate / 2.0 / self.spectrum_bands() as f64;
        let numbered = |&(name, count): &'static (&str, usize)| {
            (0..count).map(move |index| match count {
                1 => name.to_owned(),
                _ => format!("{name}.{index}"),
            })
        };
        match family {
            Family::Levels => self.band_centres().into_iter().map(in_hertz).collect(),
            Family::Spectrum => (0..self.spectrum_bands())
                .map(|band| in_hertz((band as f64 + 0.5) * step))
                .collect(),
            _ => family.parts().iter().flat_map(numbered).collect(),
        }
    }

    /// The columns of each family, as [`Layout::of`] gives them, without the cost of the names.
    fn columns(&self) -> impl Iterator<Item = (Family, Range<usize>)> {
        self.families.iter().scan(0, |end, &family| {
            let each: usize = family.parts().iter().map(|part| part.1).sum();
            let start = *end;
            *end += match family {
                Family::Levels => self.bands * self.channels,
                Family::Spectrum => self.spectrum_bands() * self.channels,
                Family::Relations => each * related_pairs(self.channels).count(),
                _ => each * self.channels,
            };
            Some((family, start..*end))
        })
    }

    pub(crate) fn spectrum_bands(&self) -> usize {
        (self.frame / 4).min(MOST_SPECTRUM_BANDS)
    }

    /// Turns a clip's features into those that it would have at another gain.
    #[doc(hidden)]
    pub fn amplify(&self, row: &mut [f32], decibels: f32) {
        for (family, columns) in self.columns() {
            for value in row.get_mut(columns).unwrap_or_default() {
                match family {
                    Family::Levels | Family::Spectrum | Family::Loudness => *value += decibels,
                    Family::Offset => *value *= 10_f32.powf(decibels / 20.0),
                    _ => {}
                }
            }
        }
    }

    /// The level in decibels of a clip's loudest band, from its features.
    #[doc(hidden)]
    pub fn level(&self, features: &[f32]) -> f64 {
        let found = self.columns().find(|(family, _)| *family == Family::Levels);
        let levels = found.and_then(|(_, columns)| features.get(columns));
        let levels = levels.unwrap_or_default().iter();
        levels.fold(SILENCE, |loudest, &level| loudest.max(level.into()))
    }

    /// Whether these are the features of a clip whose samples are all the same.
    #[doc(hidden)]
    pub fn is_silent(&self, features: &[f32]) -> bool {
        self.level(features) <= SILENCE
    }

    /// The samples in a frame.
    pub fn frame(&self) -> usize {
        self.frame
    }

    /// The samples from one frame to the next.
    pub fn hop(&self) -> usize {
        self.frame / 4
    }

    /// The number of mel bands.
    pub fn bands(&self) -> usize {
        self.bands
    }

    /// The samples in a segment. The features of a longer clip are an average over its segments.
    pub fn segment(&self) -> usize {
        self.segment
    }

    /// The centre of each band in Hz.
    pub fn band_centres(&self) -> Vec<f64> {
        let edges = self.band_edges();
        edges.windows(3).map(|corners| corners[1]).collect()
    }

    /// Band `i` rises from edge `i`, peaks at the next and ends at the one after.
    #[doc(hidden)]
    pub fn band_edges(&self) -> Vec<f64> {
        let mel = self
            .mel(self.frame, self.bands)
            .expect("the recipe was checked");
        let stretch = self.rate / self.layout_rate();
        mel.edges().iter().map(|edge| edge * stretch).collect()
    }

    #[doc(hidden)]
    pub fn frame_seconds(&self) -> f64 {
        self.frame as f64 / self.rate
    }

    /// The fewest seconds that a window can have.
    #[doc(hidden)]
    pub fn shortest_window(&self) -> f64 {
        if self.has_spectrogram() {
            self.frame_seconds()
        } else {
            FEWEST_SAMPLES / self.rate
        }
    }

    fn has_spectrogram(&self) -> bool {
        self.families.contains(&Family::Timbre)
    }

    /// The level of each channel in decibels, from a clip's features.
    #[doc(hidden)]
    pub fn loudness(&self, features: &[f32]) -> Vec<f64> {
        let of = |wanted| {
            self.columns()
                .find(|(family, _)| *family == wanted)
                .and_then(|(_, columns)| features.get(columns))
        };
        let mean_power = |bands: &[f32]| {
            let sum: f64 = bands
                .iter()
                .map(|&level| 10_f64.powf(f64::from(level) / 10.0))
                .sum();
            10.0 * (sum / bands.len() as f64).log10()
        };
        match of(Family::Loudness) {
            Some(levels) => levels.iter().map(|&level| level.into()).collect(),
            None => of(Family::Levels)
                .unwrap_or_default()
                .chunks(self.bands)
                .map(mean_power)
                .collect(),
        }
    }

    #[doc(hidden)]
    pub fn check_window(&self, seconds: f64) -> core_types::Result<()> {
        if seconds.is_finite() && seconds >= self.shortest_window() {
            return Ok(());
        }
        let shortest = (self.shortest_window() * 1e4).ceil() / 1e4;
        let unit = if self.has_spectrogram() {
            "a frame".into()
        } else {
            format!("{FEWEST_SAMPLES} samples")
        };
        let expected = format!("at least {unit}, which is {shortest} s");
        Err(Error::invalid(
            "the window",
            format!("{seconds} s"),
            expected,
        ))
    }

    pub(crate) fn short_frame(&self) -> usize {
        (self.frame / 16).max(32)
    }

    #[doc(hidden)]
    pub fn mel(&self, frame: usize, count: usize) -> core_types::Result<Mel> {
        Mel::params(self.layout_rate(), frame)
            .count(count)
            .range(0.0, USED_BANDWIDTH * self.layout_rate() / 2.0)
            .norm(MelNorm::UnitSum)
            .build()
    }

    pub(crate) fn resampler(&self, from: f64) -> Result<Resampler> {
        let from = if same_rate(from, self.rate) {
            self.rate
        } else {
            from
        };
        Ok(Resampler::new(from, self.rate)?)
    }

    /// Past the longest frame the bins grow wider than the lowest mel bands, so the bands stretch.
    fn layout_rate(&self) -> f64 {
        self.rate.min(500_000.0)
    }

    fn check(&self) -> core_types::Result<()> {
        if !(1..=LATEST_VERSION).contains(&self.version) {
            let expected = format!("at most {LATEST_VERSION}; {NEWER}");
            return Err(Error::invalid(
                "the feature recipe's version",
                self.version,
                expected,
            ));
        }
        if self.families.contains(&Family::Later) {
            let expected = format!("one that this release knows; {NEWER}");
            return Err(Error::invalid("a family of features", "new", expected));
        }
        if !(limits::MIN_RATE..=limits::MAX_RATE).contains(&self.rate) {
            let expected = format!("{} to {} Hz", limits::MIN_RATE, limits::MAX_RATE);
            return Err(Error::invalid("the sample rate", self.rate, expected));
        }
        if !(FRAMES.contains(&self.frame) && self.frame.is_power_of_two()) {
            let expected = format!("a power of two in {FRAMES:?}");
            return Err(Error::invalid("the frame", self.frame, expected));
        }
        if ![32, 64].contains(&self.bands) {
            return Err(Error::invalid("the band count", self.bands, "32 or 64"));
        }
        if !SEGMENT_HOPS.contains(&(self.segment / self.hop())) {
            let expected = format!("{SEGMENT_HOPS:?} hops");
            return Err(Error::invalid("the segment", self.segment, expected));
        }
        if !(1..=MOST_CHANNELS).contains(&self.channels) {
            let expected = format!("1 to {MOST_CHANNELS}");
            return Err(Error::invalid("the channel count", self.channels, expected));
        }
        let repeats = |index: usize| self.families[..index].contains(&self.families[index]);
        if self.families.first() != Some(&Family::Levels) || (0..self.families.len()).any(repeats) {
            let (found, expected) = (
                format!("{:?}", self.families),
                "levels first, and each once",
            );
            return Err(Error::invalid("the list of families", found, expected));
        }
        self.mel(self.frame, self.bands).map(drop)
    }
}

impl Serialize for Recipe {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Recipe {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let recipe = Stored::deserialize(deserializer)?;
        recipe.check().map_err(serde::de::Error::custom)?;
        Ok(recipe)
    }
}

/// Whether two rates differ by no more than rounding or a drifting clock.
pub fn same_rate(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < SAME_RATE
}
