//! From clip features to an anomaly score, learned from normal recordings alone.

mod aspects;
mod departures;
mod first;
mod gauge;
mod run;
mod scale;

use serde::{Deserialize, Serialize};

pub(crate) use first::FirstDetector;
use run::Run;

use crate::training::Splits;
use crate::{DataOptions, Detection, Error, Examples, Recipe, Result};

/// Fewer examples say nothing about how normal ones vary.
const FEWEST_EXAMPLES: usize = 5;

/// A clip is normal if it fits any one run. Each keeps its own sense of what is usual, so that a
/// restless run does not blunt the detector for a calm one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Detector {
    first: Run,
    later: Vec<Run>,
    false_alarm_rate: f64,
}

impl Detector {
    /// Fits on everything, and gives the folds and each example's out-of-fold detection.
    pub fn train(
        examples: &Examples,
        false_alarm_rate: f64,
        seed: u64,
        options: &DataOptions,
    ) -> Result<(Self, Splits, Vec<Detection>)> {
        let distinct = examples.len() * examples.hashes().len() / examples.recordings();
        if distinct < FEWEST_EXAMPLES {
            return Err(Error::Unsuitable(format!(
                "an anomaly detector needs at least {FEWEST_EXAMPLES} distinct normal examples, and there are {distinct}: add recordings, or train with the `window` setting, which cuts long ones"
            )));
        }
        let needed = (1.0 / false_alarm_rate).ceil() - 1.0;
        if (examples.len() as f64) < needed {
            log::warn!(
                "a false-alarm rate of {false_alarm_rate} takes {needed} normal examples to measure, and there are {}: the threshold is extrapolated",
                examples.len()
            );
        }
        let splits = Splits::for_normals(examples, seed)?;
        let (first, scores) = Run::train(examples, &splits, false_alarm_rate, options)?;
        let detection = |score| Detection::new(score, first.threshold);
        let detections = scores.into_iter().map(detection).collect();
        let detector = Self {
            first,
            later: Vec::new(),
            false_alarm_rate,
        };
        Ok((detector, splits, detections))
    }

    /// The detector for which `examples` are normal too.
    pub fn updated(&self, examples: &Examples, seed: u64, options: &DataOptions) -> Result<Self> {
        let (new, ..) = Self::train(examples, self.false_alarm_rate, seed, options)?;
        if new.first.is_far_more_varied_than(&self.first) {
            log::warn!(
                "the new recordings vary far more than the first ones did, so faults may now pass as normal; evaluate the new version on known faults before you rely on it"
            );
        }
        let mut updated = self.clone();
        updated.later.push(new.first);
        Ok(updated)
    }

    pub fn threshold(&self) -> f64 {
        self.first.threshold
    }

    /// `channels` has the label of each, or none for averaged audio.
    pub fn detect(
        &self,
        features: &[f32],
        recipe: &Recipe,
        channels: &[String],
    ) -> Result<Detection> {
        let (mut score, mut distances) = self.first.score(features)?;
        let mut nearest = &self.first;
        for run in &self.later {
            let (own, own_distances) = run.score(features)?;
            let comparable = own * self.threshold() / run.threshold;
            if comparable < score {
                (score, distances, nearest) = (comparable, own_distances, run);
            }
        }
        let mut detection = Detection::new(score, self.threshold());
        if detection.anomalous {
            let channel = nearest.explain(features, &distances, recipe, &mut detection)?;
            detection.channel = channels
                .get(channel)
                .filter(|_| channels.len() > 1)
                .cloned();
        }
        Ok(detection)
    }
}
