//! Summaries of the examples, for people to look at.

use std::collections::BTreeMap;

use core_types::{FitUnsupervised, Transform, rows};
use spectrop::learn::Pca;

use super::Examples;
use crate::{Result, features::Standardiser};

impl Examples {
    /// For each label, the mean level in decibels of each of the recipe's
    /// [bands](crate::Recipe::band_centres). White noise of unit power is 0 dB in every band.
    /// Several channels are averaged in decibels.
    pub fn mean_spectra(&self) -> BTreeMap<Option<&str>, Vec<f64>> {
        let (bands, channels) = (self.recipe.bands(), self.recipe.channels());
        let mut sums = BTreeMap::new();
        for (index, example) in self.examples.iter().enumerate() {
            let (count, sum) = sums
                .entry(example.label())
                .or_insert((0.0, vec![0.0; bands]));
            *count += 1.0;
            for (band, &level) in self.row(index)[..bands * channels].iter().enumerate() {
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
        if self.len() < 2 {
            return Ok(vec![[0.0; 2]]);
        }
        let standardised =
            Standardiser::fit(&self.features, self.width())?.clipped(self.features.clone())?;
        let x = rows(&standardised, self.width())?;
        let places = Pca::params().components(2).fit(&x)?.transform(&x)?;
        Ok(places
            .row_iter()
            .map(|row| [row[0].into(), row[1].into()])
            .collect())
    }
}
