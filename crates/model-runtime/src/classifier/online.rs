//! A classifier that goes on learning, and ends the same in whatever order the recordings come.

use core_types::{Error, Result, check};
use serde::{Deserialize, Serialize};

use super::blend::{self, Blend, Scores};
use super::classification::Classification;
use super::discriminant::Discriminant;
use super::linear::{Design, Linear, View, without_first};
use super::novelty::Novelty;
use super::sample::{Sample, sample_signs};

/// Linear discriminant analysis from moments, which add up exactly.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Online {
    pub memory: Memory,
    pub linears: Linear<String>,
    pub blend: Blend,
    /// The weight of each column in distances to the sample, and the limit of the familiar.
    #[serde(rename = "unknown")]
    pub novelty: Option<(Vec<f32>, Novelty)>,
}

/// All that has been learned. The rest follows from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Memory {
    pub design: Design,
    /// Absent in a model of the first recipe, which calls nothing unknown.
    #[serde(rename = "manner")]
    pub rule: Option<DecisionRule>,
    /// One for each view.
    pub moments: Vec<Moments>,
    /// The rows that each example gave: itself and its copies.
    pub versions: u64,
    pub sample: Sample,
    /// Each length in seconds that examples had, rising, with their count. The window is their median.
    #[serde(default)]
    pub lengths: Vec<(f64, u64)>,
}

/// How a classifier turns scores into answers.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct DecisionRule {
    pub balance: bool,
    pub unknown_rate: f64,
}

/// `spectrop`'s class moments as they are stored. Only an update computes with them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Moments {
    classes: Vec<String>,
    sums: Sums,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Sums {
    width: usize,
    counts: Vec<u64>,
    means: Vec<f64>,
    scatter: Vec<f64>,
}

impl Moments {
    fn check(&self) -> Result<()> {
        let (sums, classes) = (&self.sums, self.classes.len());
        let triangle = sums.width.saturating_mul(sums.width.saturating_add(1)) / 2;
        check::count("counts of classes", classes, sums.counts.len())?;
        check::count(
            "means",
            classes.saturating_mul(sums.width),
            sums.means.len(),
        )?;
        check::count("scatter values", triangle, sums.scatter.len())?;
        check::finite_values("the list of means", &sums.means)?;
        check::finite_values("the scatter", &sums.scatter)?;
        let total = sums
            .counts
            .iter()
            .try_fold(0, |sum, &n| u64::checked_add(sum, n));
        let overflow = || Error::Numerical("the count of rows overflowed".into());
        total.map(drop).ok_or_else(overflow)
    }
}

/// Models of the first recipe have one set of `moments` and one `linear` member, on every column.
#[derive(Deserialize)]
struct Stored {
    memory: Option<Memory>,
    #[serde(default)]
    linears: Linear<String>,
    blend: Blend,
    unknown: Option<(Vec<f32>, Novelty)>,
    moments: Option<Moments>,
    linear: Option<Discriminant<String>>,
    #[serde(default)]
    sample: Sample,
}

impl TryFrom<Stored> for Online {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        let first = stored.moments.map(|moments| Memory {
            design: Design {
                skipped: 0,
                linear_only: 0,
                views: vec![View::whole(moments.sums.width)],
                blanks: Vec::new(),
            },
            rule: None,
            moments: vec![moments],
            versions: 1,
            sample: stored.sample,
            lengths: Vec::new(),
        });
        let memory = stored.memory.or(first).filter(|m| !m.moments.is_empty());
        let what = "the online classifier's list of moments";
        let memory = memory.ok_or(Error::Empty { what })?;
        memory.moments.iter().try_for_each(Moments::check)?;
        Ok(Self {
            memory,
            linears: stored.linear.map_or(stored.linears, Linear::whole),
            blend: stored.blend,
            novelty: stored.unknown,
        })
    }
}

impl Online {
    pub fn classes(&self) -> &[String] {
        self.linears.classes()
    }

    /// `features` holds rows that are `whole` long. Telling which are unknown takes most of the time.
    pub fn classify(
        &self,
        features: &[f32],
        whole: usize,
        tells_unknown: bool,
    ) -> Result<Vec<Classification>> {
        let Memory { design, sample, .. } = &self.memory;
        let skipped = design.skipped.min(whole - 1);
        let (x, width) = (without_first(skipped, whole, features), whole - skipped);
        let blanks = without_first(skipped, whole, &design.blanks);
        let (priors, novelty) = (self.memory.priors(), self.novelty.as_ref());
        let answer = |(scores, row): (Scores, &[f32])| {
            let probabilities = self.blend.probabilities(&scores, &priors)?;
            let unknown = tells_unknown
                && novelty.is_some_and(|(weights, novelty)| {
                    novelty.refuses(&sample_signs(row, sample.iter(), &blanks, weights))
                });
            Classification::new(self.classes(), probabilities, unknown)
        };
        let scores = blend::by_row(&self.linears.scores(&x, width)?, self.classes().len())?;
        scores
            .into_iter()
            .zip(x.chunks(width))
            .map(answer)
            .collect()
    }
}

impl Memory {
    /// How many examples were learned.
    pub fn examples(&self) -> u64 {
        self.moments[0].sums.counts.iter().sum::<u64>() / self.versions.max(1)
    }

    fn priors(&self) -> Vec<f64> {
        let counts = self.moments[0].sums.counts.iter();
        let examples: Vec<u64> = counts.map(|rows| rows / self.versions.max(1)).collect();
        // Linear members favour no class, so even priors are all that balance needs.
        match self.rule.is_some_and(|rule| rule.balance) {
            true => vec![1.0 / examples.len() as f64; examples.len()],
            false => blend::priors(&examples),
        }
    }
}
