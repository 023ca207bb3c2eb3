//! How a model turns samples into features.

use core_types::Error;
use recordings::{Resampler, limits};
use serde::{Deserialize, Serialize};
use spectrop::{Mel, MelNorm};

use crate::Result;

const VERSION: u32 = 1;
const FRAME_SECONDS: f64 = 0.04;
const FRAMES: std::ops::RangeInclusive<usize> = 128..=16384;
const SEGMENT_HOPS: std::ops::RangeInclusive<usize> = 8..=1024;

/// The share of the spectrum that features see. Above it each recorder and resampler rolls off in
/// its own way, by which a model would tell them apart.
pub(crate) const USED_BANDWIDTH: f64 = 0.9;

/// Rates closer than this are one rate, written with different rounding or by a drifting clock.
const SAME_RATE: f64 = 1e-3;

/// Everything that decides a clip's features. A model carries its own.
///
/// ```
/// let recipe = pipeline::Recipe::for_rate(44_100.0)?;
/// assert_eq!((recipe.frame(), recipe.hop(), recipe.bands()), (2048, 512, 64));
/// # Ok::<(), pipeline::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Recipe {
    version: u32,
    rate: f64,
    frame: usize,
    bands: usize,
    segment: usize,
}

impl Recipe {
    /// The recipe for recordings at `rate` Hz. The frame is the power of two nearest to 40 ms.
    ///
    /// # Errors
    /// If `rate` is outside the limits of [`recordings::limits`].
    pub fn for_rate(rate: f64) -> Result<Self> {
        let frame = (rate * FRAME_SECONDS).log2().round().exp2() as usize;
        let frame = frame.clamp(*FRAMES.start(), *FRAMES.end());
        let recipe = Self {
            version: VERSION,
            rate,
            frame,
            bands: if frame >= 512 { 64 } else { 32 },
            segment: SEGMENT_HOPS.end() * frame / 4,
        };
        recipe.check()?;
        Ok(recipe)
    }

    /// Cuts longer clips into segments of about `seconds`, so that they look like the examples.
    pub(crate) fn for_clips_of(mut self, seconds: f64) -> Self {
        let (shortest, longest) = (SEGMENT_HOPS.start(), SEGMENT_HOPS.end());
        let samples = (seconds * self.rate).round() as usize;
        self.segment = samples.clamp(shortest * self.hop(), longest * self.hop());
        self
    }

    /// The sample rate in Hz that every recording is brought to.
    pub fn rate(&self) -> f64 {
        self.rate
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
    pub(crate) fn band_edges(&self) -> Vec<f64> {
        let mel = self
            .mel(self.frame, self.bands)
            .expect("the recipe was checked");
        let stretch = self.rate / self.layout_rate();
        mel.edges().iter().map(|edge| edge * stretch).collect()
    }

    pub(crate) fn frame_seconds(&self) -> f64 {
        self.frame as f64 / self.rate
    }

    pub(crate) fn check_window(&self, seconds: f64) -> core_types::Result<()> {
        if seconds.is_finite() && seconds >= self.frame_seconds() {
            return Ok(());
        }
        let shortest = (self.frame_seconds() * 1e4).ceil() / 1e4;
        let expected = format!("at least a frame, which is {shortest} s");
        Err(Error::invalid(
            "the window",
            format!("{seconds} s"),
            expected,
        ))
    }

    pub(crate) fn short_frame(&self) -> usize {
        (self.frame / 16).max(32)
    }

    pub(crate) fn mel(&self, frame: usize, count: usize) -> core_types::Result<Mel> {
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
        if self.version != VERSION {
            let expected = format!("{VERSION}; a newer earmark trained this model");
            return Err(Error::invalid(
                "the feature recipe's version",
                self.version,
                expected,
            ));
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
        self.mel(self.frame, self.bands).map(drop)
    }
}

#[derive(Deserialize)]
struct Stored {
    version: u32,
    rate: f64,
    frame: usize,
    bands: usize,
    segment: usize,
}

impl TryFrom<Stored> for Recipe {
    type Error = Error;

    fn try_from(stored: Stored) -> core_types::Result<Self> {
        let Stored {
            version,
            rate,
            frame,
            bands,
            segment,
        } = stored;
        let recipe = Self {
            version,
            rate,
            frame,
            bands,
            segment,
        };
        recipe.check()?;
        Ok(recipe)
    }
}

pub(crate) fn same_rate(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < SAME_RATE
}
