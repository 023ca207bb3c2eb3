//! The detector that training makes, and that updates add to.

use clip_features::Recipe;
use core_types::Result;
use serde::{Deserialize, Serialize};

use super::detection::Detection;
use super::run::Run;

/// A clip is normal if it fits any one run. Each keeps its own sense of what is usual, so that a
/// restless run does not blunt the detector for a calm one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Detector {
    pub first: Run,
    pub later: Vec<Run>,
    pub false_alarm_rate: f64,
}

impl Detector {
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
