//! Features with what only training needs: augmented copies, and a sketch to find near copies by.

use super::extractor::Extractor;
use super::segments::{Augment, Extracted};
use crate::error::Result;
use crate::feature_source::FeatureSource;
use crate::layout::Layout;
use crate::recipe::Recipe;

pub struct TrainingExtractor(Extractor);

impl TrainingExtractor {
    /// Without `augment` it gives the features alone.
    pub fn new(recipe: &Recipe, augment: Option<Box<dyn Augment>>) -> Result<Self> {
        Ok(Self(
            Extractor::new(recipe, recipe.rate())?.augmented(augment),
        ))
    }

    /// Forgets the clip so far, and prepares for one at `rate` Hz.
    pub fn restart(&mut self, rate: f64) -> Result<()> {
        self.0.restart(rate)
    }
}

impl FeatureSource for TrainingExtractor {
    type Row = Extracted;

    fn layout(&self) -> Layout {
        self.0.layout()
    }

    fn channels(&self) -> usize {
        self.0.channels()
    }

    fn push(&mut self, frames: &[f32]) -> Result<()> {
        self.0.push(frames)
    }

    fn finish(&mut self) -> Result<Extracted> {
        self.0.finish_clip()
    }
}
