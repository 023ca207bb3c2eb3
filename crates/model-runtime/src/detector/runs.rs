//! The detector that training makes, and that updates add to.

use clip_features::Recipe;
use core_types::Result;
use serde::{Deserialize, Serialize};

use super::detection::Detection;
use super::run::Run;
use crate::measured::Measured;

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

    /// Whether some run has learned how its features follow the speed.
    pub fn knows_speed(&self) -> bool {
        self.runs().any(|run| run.speed.is_some())
    }

    fn runs(&self) -> impl Iterator<Item = &Run> {
        [&self.first].into_iter().chain(&self.later)
    }

    /// `channels` has the label of each, or none for averaged audio.
    pub fn detect(
        &self,
        clip: &Measured<'_>,
        recipe: &Recipe,
        channels: &[String],
    ) -> Result<Detection> {
        let (mut fits, mut rises, mut conditions) = (Vec::new(), Vec::new(), Vec::new());
        for run in self.runs() {
            let mut views = Vec::new();
            for features in run.views(clip.features, clip.rpm) {
                let (score, distances) = run.score(&features)?;
                views.push((
                    score * (self.threshold() / run.threshold),
                    distances,
                    run,
                    features,
                ));
            }
            let best = views.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((limits, best)) = run.limits().zip(best.as_ref()) {
                let levels = recipe.loudness(&best.3);
                rises.push(limits.rise(&levels));
                conditions.push(limits.condition(&levels, clip.clipped_share));
            }
            fits.extend(best);
        }
        let nearest = fits.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let (score, distances, run, features) = nearest.expect("there is a first run");
        let mut detection = Detection::new(score, self.threshold());
        // What is within the limits of any one run is within the machine's.
        detection.rise = rises.into_iter().reduce(f64::min);
        detection.condition =
            Option::<Vec<_>>::from_iter(conditions).and_then(|all| all.first().copied());
        if detection.anomalous {
            let channel = run.explain(&features, &distances, recipe, &mut detection)?;
            detection.channel = channels
                .get(channel)
                .filter(|_| channels.len() > 1)
                .cloned();
        }
        Ok(detection)
    }
}
