//! Features with what else a clip shows: clipping, and for training its augmented copies and a sketch
//! to find near copies by.

use super::extractor::Extractor;
use super::rails::Rails;
use super::segments::{Augment, Extracted};
use crate::error::Result;
use crate::feature_source::FeatureSource;
use crate::layout::Layout;
use crate::recipe::Recipe;

pub struct DetailedExtractor {
    extractor: Extractor,
    /// Only a sensor is watched for clipping.
    rails: Option<Rails>,
}

impl DetailedExtractor {
    /// Without `augment` it gives the features alone.
    pub fn new(recipe: &Recipe, augment: Option<Box<dyn Augment>>) -> Result<Self> {
        let rails = (!recipe.is_for_sound()).then(|| Rails::new(recipe.channels()));
        Ok(Self {
            extractor: Extractor::new(recipe, recipe.rate())?.augmented(augment),
            rails,
        })
    }

    /// Forgets the clip so far, and prepares for one at `rate` Hz.
    pub fn restart(&mut self, rate: f64) -> Result<()> {
        self.take_clipped_share();
        self.extractor.restart(rate)
    }

    /// An extractor for samples at `rate` Hz, without copies.
    pub fn at(recipe: &Recipe, rate: f64) -> Result<Self> {
        let mut extractor = Self::new(recipe, None)?;
        extractor.restart(rate).map(|()| extractor)
    }

    fn take_clipped_share(&mut self) -> f32 {
        let fresh = Rails::new(self.channels());
        self.rails
            .as_mut()
            .map_or(0.0, |rails| std::mem::replace(rails, fresh).share())
    }
}

impl FeatureSource for DetailedExtractor {
    type Row = Extracted;

    fn layout(&self) -> Layout {
        self.extractor.layout()
    }

    fn channels(&self) -> usize {
        self.extractor.channels()
    }

    fn push(&mut self, frames: &[f32]) -> Result<()> {
        self.extractor.push(frames)?;
        self.rails.iter_mut().for_each(|rails| rails.push(frames));
        Ok(())
    }

    fn finish(&mut self) -> Result<Extracted> {
        Ok(Extracted {
            clipped_share: self.take_clipped_share(),
            ..self.extractor.finish_clip()?
        })
    }
}

impl std::fmt::Debug for DetailedExtractor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.extractor.fmt(f)
    }
}
