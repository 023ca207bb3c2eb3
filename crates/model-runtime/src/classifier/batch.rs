//! The default classifier: linear members and a kernel member, blended.

use core_types::Result;
use serde::{Deserialize, Serialize};

use super::blend::{Blend, Scores};
use super::classification::Classification;
use super::members::Members;
use super::novelty::{Novelty, Signs};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    pub classes: Vec<String>,
    pub priors: Vec<f64>,
    pub members: Members,
    pub blend: Blend,
    #[serde(default, rename = "unknown")]
    pub novelty: Option<Novelty>,
}

impl Batch {
    pub fn classify(&self, features: &[f32]) -> Result<Vec<Classification>> {
        let answer = |(scores, signs): (Scores, Signs)| {
            let probabilities = self.blend.probabilities(&scores, &self.priors)?;
            let unknown = self.novelty.as_ref().is_some_and(|n| n.refuses(&signs));
            Classification::new(&self.classes, probabilities, unknown)
        };
        let assessed = self.members.assess(features)?;
        assessed.into_iter().map(answer).collect()
    }
}
