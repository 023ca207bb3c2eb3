//! Summaries of the examples, for people to look at.

use std::collections::BTreeMap;

use clip_features::{Result, internal::Family};
use core_types::{FitUnsupervised, Transform, rows};
use spectrop::learn::Pca;

use super::set::Examples;
use super::spacing::some_of;
use crate::standardising::{BLOCK_ROWS, standardiser};

/// The components of a picture are fitted on at most so many examples. More would not move them.
const MOST_FITTED_EXAMPLES: usize = 4096;

impl Examples {
    /// For each label, the mean level in decibels of each of the recipe's
    /// [bands](crate::Recipe::band_centres). White noise of unit power is 0 dB in every band.
    /// Several channels are averaged in decibels.
    pub fn mean_spectra(&self) -> BTreeMap<Option<&str>, Vec<f64>> {
        let (bands, channels) = (self.recipe.bands(), self.recipe.channels());
        let levels = self.recipe.layout().of(Family::Levels).unwrap_or_default();
        let mut sums = BTreeMap::new();
        for (index, example) in self.examples.iter().enumerate().take(self.features.len()) {
            let (count, sum) = sums
                .entry(example.label())
                .or_insert((0.0, vec![0.0; bands]));
            *count += 1.0;
            for (band, &level) in self.row(index)[levels.clone()].iter().enumerate() {
                sum[band % bands] += f64::from(level) / channels as f64;
            }
        }
        let mean = |(count, sum): (f64, Vec<f64>)| sum.iter().map(|sum| sum / count).collect();
        sums.into_iter()
            .map(|(label, sum)| (label, mean(sum)))
            .collect()
    }

    /// Each example's place on the first two principal components of the standardised features.
    /// The labels play no part, so classes that lie apart here really do.
    ///
    /// # Errors
    /// If the decomposition fails.
    pub fn projection_2d(&self) -> Result<Vec<[f64; 2]>> {
        if self.features.len() < 2 {
            return Ok(vec![[0.0; 2]; self.len()]);
        }
        let all = Vec::from_iter(self.features.iter().map(Vec::as_slice));
        let standardiser = standardiser(&all)?;
        let fitted = standardiser.clipped(some_of(&all, MOST_FITTED_EXAMPLES).concat())?;
        let pca = Pca::params()
            .components(2)
            .fit(&rows(&fitted, self.width())?)?;
        let mut places = Vec::with_capacity(all.len());
        for block in all.chunks(BLOCK_ROWS) {
            let block =
                pca.transform(&rows(&standardiser.clipped(block.concat())?, self.width())?)?;
            places.extend(block.row_iter().map(|row| [row[0], row[1]].map(f64::from)));
        }
        Ok(places)
    }
}
