//! From clip features to an anomaly score, learned from normal recordings alone.

mod departures;
mod normality;
mod threshold;

use serde::{Deserialize, Serialize};

use crate::splits::Splits;
use crate::{DataOptions, Detection, Error, Examples, Recipe, Result, Stage, features};
use normality::Normality;

/// Fewer examples say nothing about how normal ones vary.
const FEWEST_EXAMPLES: usize = 5;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Detector {
    normality: Normality,
    threshold: f64,
}

impl Detector {
    pub fn check_size(examples: &Examples) -> Result<()> {
        let distinct = examples.len() * examples.hashes().len() / examples.recordings();
        if distinct >= FEWEST_EXAMPLES {
            return Ok(());
        }
        Err(Error::Unsuitable(format!(
            "an anomaly detector needs at least {FEWEST_EXAMPLES} distinct normal examples, and there are {distinct}: add recordings, or cut long ones with --window"
        )))
    }

    /// Fits on everything, and gives each example's out-of-fold detection.
    pub fn train(
        examples: &Examples,
        splits: &Splits,
        false_alarm_rate: f64,
        options: &DataOptions,
    ) -> Result<(Self, Vec<Detection>)> {
        let (layout, width) = (features::layout(&examples.recipe)?, examples.width());
        let step = options.start(Stage::Fitting, splits.count + 1);
        let held_out = splits.out_of_fold(|train, test| {
            let normality = Normality::fit(&examples.select(train), width, &layout)?;
            let scores = test
                .iter()
                .map(|&row| Ok(normality.score(examples.row(row))?));
            let scores: Result<Vec<f64>> = scores.collect();
            step();
            scores
        })?;

        let needed = (1.0 / false_alarm_rate).ceil() - 1.0;
        if (held_out.len() as f64) < needed {
            log::warn!(
                "a false-alarm rate of {false_alarm_rate} takes {needed} normal examples to measure, and there are {}: the threshold is extrapolated",
                held_out.len()
            );
        }
        let detector = Self {
            normality: Normality::fit(examples.features(), width, &layout)?,
            threshold: threshold::threshold(&held_out, false_alarm_rate),
        };
        step();
        let detections = held_out
            .into_iter()
            .map(|score| Detection::new(score, detector.threshold))
            .collect();
        Ok((detector, detections))
    }

    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    pub fn detect(&self, features: &[f32], recipe: &Recipe) -> Result<Detection> {
        let mut detection = Detection::new(self.normality.score(features)?, self.threshold);
        if detection.anomalous {
            let (gaps, scales) = self.normality.level_gaps(features)?;
            core_types::check::count("bands", recipe.bands(), gaps.len())?;
            detection.departures = departures::departures(&gaps, &scales, &recipe.band_edges());
        }
        Ok(detection)
    }
}
