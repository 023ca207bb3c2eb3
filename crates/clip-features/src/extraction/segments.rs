//! Cutting a clip into segments, and averaging their features.

use super::analyser::SegmentAnalyser;
use super::silence;
use crate::error::Result;
use crate::families::sketch::Mark;
use crate::families::waveform::is_steady;
use crate::recipe::Recipe;

/// A sound lasts if it is as loud in each of so many parts of its clip, as a clock's ticking is.
const LASTING_PARTS: usize = 4;

/// The channels of a segment.
type Channels = Vec<Vec<f32>>;

/// Makes changed copies of a segment, the same number of each.
pub trait Augment: Send + Sync {
    fn count(&self) -> usize;

    fn copies(&self, channels: &[&[f32]], recipe: &Recipe, holds_pitch: bool) -> Vec<Channels>;
}

/// A clip's features. The copies, the steadiness, the sounding share and the sketch are
/// filled in only for training.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Extracted {
    pub features: Vec<f32>,
    /// The features of each changed copy, row after row.
    pub copies: Vec<f32>,
    pub is_steady: bool,
    /// The share of the clip that stands out of its background.
    pub sounding_share: f32,
    pub sketch: Vec<Mark>,
    /// The share of the energy that lay above the recipe's rate.
    pub lost_share: f64,
    /// The share of a sensor's samples that sit at their highest or lowest value.
    pub clipped_share: f32,
}

impl AsRef<[f32]> for Extracted {
    fn as_ref(&self) -> &[f32] {
        &self.features
    }
}

pub(super) struct Segments {
    analyser: SegmentAnalyser,
    recipe: Recipe,
    /// Present in training, which also wants sketches.
    pub augment: Option<Box<dyn Augment>>,
    /// The samples of each channel that are in no segment yet.
    pending: Vec<Vec<f32>>,
    /// The weighted features of the clip, and then of each copy.
    sums: Vec<f64>,
    weight: f64,
    steady_weight: f64,
    sounding_weight: f64,
    sketch: Vec<Mark>,
}

impl Segments {
    pub fn new(recipe: &Recipe) -> Result<Self> {
        Ok(Self {
            analyser: SegmentAnalyser::new(recipe)?,
            recipe: recipe.clone(),
            augment: None,
            pending: vec![Vec::new(); recipe.channels()],
            sums: Vec::new(),
            weight: 0.0,
            steady_weight: 0.0,
            sounding_weight: 0.0,
            sketch: Vec::new(),
        })
    }

    /// Takes more samples of each channel from `append`.
    pub fn push(&mut self, append: impl FnOnce(&mut [Vec<f32>])) -> Result<()> {
        append(&mut self.pending);
        let length = self.recipe.segment();
        // Half a segment more is waited for, so that the last one is never a scrap.
        while self.pending[0].len() >= length + length / 2 {
            self.take(self.quietest_cut())?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<Extracted> {
        if self.pending[0].is_empty() {
            return Err(core_types::Error::Empty { what: "the clip" }.into());
        }
        self.take(self.pending[0].len())?;
        let means = |sums: &[f64]| sums.iter().map(|sum| (sum / self.weight) as f32).collect();
        let copies = self.augment.as_ref().map_or(0, |augment| augment.count());
        let (own, of_copies) = self.sums.split_at(self.sums.len() / (1 + copies));
        let extracted = Extracted {
            features: means(own),
            copies: means(of_copies),
            is_steady: self.steady_weight > self.weight / 2.0,
            sounding_share: (self.sounding_weight / self.weight) as f32,
            sketch: std::mem::take(&mut self.sketch),
            lost_share: 0.0,
            clipped_share: 0.0,
        };
        self.clear();
        Ok(extracted)
    }

    pub fn clear(&mut self) {
        self.pending.iter_mut().for_each(Vec::clear);
        self.sums.clear();
        self.sketch.clear();
        (self.weight, self.steady_weight, self.sounding_weight) = (0.0, 0.0, 0.0);
    }

    /// The quietest place within a quarter of the usual length, so that a word is not cut in two.
    fn quietest_cut(&self) -> usize {
        let step = self.recipe.segment() / 16;
        let motion = |&place: &usize| -> f64 {
            let around =
                |channel| Vec::as_slice(channel)[place - step / 2..place + step / 2].windows(2);
            let pairs = self.pending.iter().flat_map(around);
            pairs
                .map(|pair| (f64::from(pair[1]) - f64::from(pair[0])).abs())
                .sum()
        };
        let places = (12..=20)
            .map(|index| index * step)
            .map(|place| (motion(&place), place));
        places
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(self.recipe.segment(), |(_, place)| place)
    }

    fn take(&mut self, length: usize) -> Result<()> {
        let recipe = &self.recipe;
        let channels = sounding(recipe, self.pending.iter().map(|all| &all[..length]));
        let sketches = self.augment.is_some() && self.sketch.len() < Mark::ENOUGH;
        let mut analysis = self.analyser.analyse(&channels, sketches)?;
        // By power, a sound outweighs any length of faint background around it.
        let size = analysis.rms.powi(if recipe.is_for_sound() { 2 } else { 1 });
        let weight = channels[0].len() as f64 * (size + 1e-100);

        if let Some(augment) = &self.augment {
            for copy in augment.copies(&channels, recipe, analysis.holds_pitch) {
                let copy = Vec::from_iter(copy.iter().map(Vec::as_slice));
                let features = self.analyser.analyse(&copy, false)?.features;
                analysis.features.extend(features);
            }
            self.steady_weight +=
                weight * f64::from(is_steady(&self.pending[0][..length], LASTING_PARTS));
            self.sounding_weight += weight * f64::from(silence::sounding_share(channels[0]));
            self.sketch.extend(analysis.sketch);
        }
        self.sums.resize(analysis.features.len(), 0.0);
        for (sum, feature) in self.sums.iter_mut().zip(analysis.features) {
            *sum += weight * f64::from(feature);
        }
        self.weight += weight;
        for channel in &mut self.pending {
            channel.drain(..length);
        }
        Ok(())
    }
}

/// The part of each channel that the recipe looks at.
fn sounding<'a>(recipe: &Recipe, channels: impl Iterator<Item = &'a [f32]>) -> Vec<&'a [f32]> {
    let part = |samples| match recipe.is_for_sound() {
        true => silence::trimmed(samples, recipe.hop()),
        false => samples,
    };
    channels.map(part).collect()
}
