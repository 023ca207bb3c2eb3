//! A classifier that goes on learning, and ends the same in whatever order the recordings come.

use std::collections::BTreeSet;

use core_types::{Error, PartialFit, check, rows};
use serde::{Deserialize, Serialize};
use spectrop::learn::{ClassMoments, Lda};

use super::blend::{self, Blend, Scores};
use super::linear::{Linear, View};
use super::queue::in_turn;
use super::sample::{Kept, Sample};
use super::{Design, Labelled, Manner, without_first};
use crate::features::Standardiser;
use crate::training::{Splits, spread};
use crate::unknown::{self, Signs, Unknown};
use crate::{Classification, DataOptions, Result, Stage};

/// Linear discriminant analysis from moments, which add up exactly.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub(crate) struct Online {
    memory: Memory,
    linears: Linear<String>,
    blend: Blend,
    /// The weight of each column in distances to the sample, and the limit of the familiar.
    unknown: Option<(Vec<f32>, Unknown)>,
}

/// All that has been learned. The rest follows from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Memory {
    design: Design,
    /// Absent in a model of the first recipe, which calls nothing unknown.
    manner: Option<Manner>,
    /// One for each view.
    moments: Vec<ClassMoments<String>>,
    /// The rows that each example gave: itself and its copies.
    versions: u64,
    sample: Sample,
}

/// Models of the first recipe have one set of `moments` and one `linear` member, on every column.
#[derive(Deserialize)]
struct Stored {
    memory: Option<Memory>,
    #[serde(default)]
    linears: Linear<String>,
    blend: Blend,
    unknown: Option<(Vec<f32>, Unknown)>,
    moments: Option<ClassMoments<String>>,
    linear: Option<Lda<String>>,
    #[serde(default)]
    sample: Sample,
}

impl TryFrom<Stored> for Online {
    type Error = Error;

    fn try_from(stored: Stored) -> core_types::Result<Self> {
        let first = stored.moments.map(|moments| Memory {
            design: Design {
                skipped: 0,
                linear_only: 0,
                views: vec![View::whole(moments.width())],
                blanks: Vec::new(),
            },
            manner: None,
            moments: vec![moments],
            versions: 1,
            sample: stored.sample,
        });
        let memory = stored.memory.or(first).filter(|m| !m.moments.is_empty());
        let what = "the online classifier's list of moments";
        Ok(Self {
            memory: memory.ok_or(Error::Empty { what })?,
            linears: stored.linear.map_or(stored.linears, Linear::whole),
            blend: stored.blend,
            unknown: stored.unknown,
        })
    }
}

impl Online {
    /// Fits on everything, and gives what `examine` finds in the model for each fold.
    pub fn train<R: Send>(
        data: &Labelled<'_>,
        splits: &Splits,
        manner: Manner,
        options: &DataOptions,
        examine: impl Fn(usize, Self) -> Result<R> + Sync,
    ) -> Result<(Self, Vec<R>)> {
        let design = Design::new(&data.examples.recipe)?;
        let moments = design
            .views
            .iter()
            .map(|v| ClassMoments::new(v.columns.len()));
        let empty = Memory {
            moments: moments.collect::<core_types::Result<_>>()?,
            design,
            manner: Some(manner),
            versions: 1 + data.examples.learned_copies() as u64,
            sample: Sample::default(),
        };
        let step = options.start(Stage::Fitting, splits.count + 1);
        let fit = |chosen: &[usize]| Self::learn(empty.clone(), data, chosen).inspect(|_| step());
        let try_fold = |fold| examine(fold, fit(&splits.train_and_test(fold).0)?);
        let findings = in_turn(splits.count, try_fold).into_iter();
        let findings = findings.collect::<Result<_>>()?;
        Ok((fit(&Vec::from_iter(0..data.targets.len()))?, findings))
    }

    pub fn updated(&self, data: &Labelled<'_>) -> Result<Self> {
        let everything = Vec::from_iter(0..data.targets.len());
        Self::learn(self.memory.clone(), data, &everything)
    }

    pub fn classes(&self) -> &[String] {
        self.linears.classes()
    }

    /// `features` holds rows that are `whole` long.
    pub fn classify(&self, features: &[f32], whole: usize) -> Result<Vec<Classification>> {
        let Memory { design, sample, .. } = &self.memory;
        let skipped = design.skipped.min(whole - 1);
        let (x, width) = (
            without_first(skipped, whole, features.to_vec()),
            whole - skipped,
        );
        let blanks = without_first(skipped, whole, design.blanks.clone());
        let priors = self.memory.priors();
        let answer = |(scores, row): (Scores, &[f32])| {
            let probabilities = self.blend.probabilities(&scores, &priors)?;
            let unknown = self.unknown.as_ref().is_some_and(|(weights, unknown)| {
                unknown.refuses(&signs(row, sample.iter(), &blanks, weights))
            });
            Ok(Classification::new(self.classes(), probabilities, unknown)?)
        };
        let scores = blend::by_row(&self.linears.scores(&x, width)?);
        scores
            .into_iter()
            .zip(x.chunks(width))
            .map(answer)
            .collect()
    }

    fn learn(mut memory: Memory, data: &Labelled<'_>, chosen: &[usize]) -> Result<Self> {
        let (whole, skipped) = (data.examples.width(), memory.design.skipped);
        let (features, labels) = data.lessons(chosen, &data.labels);
        let (x, width) = (without_first(skipped, whole, features), whole - skipped);
        let mut linears = Linear::default();
        for (view, moments) in memory.design.views.iter().zip(&mut memory.moments) {
            moments.partial_fit(&rows(&view.of(&x, width)?, view.columns.len())?, &labels)?;
            let lda = view.params().fit_moments(moments)?;
            linears.0.push((view.clone(), lda));
        }
        memory.sample.add(data, chosen, skipped);
        Self::calibrated(memory, linears, width)
    }

    /// Fits the blend and the limit of the familiar on a cross-validation within the sample.
    fn calibrated(memory: Memory, linears: Linear<String>, width: usize) -> Result<Self> {
        let (targets, kept): (Vec<usize>, Vec<&Kept>) = memory.sample.iter().unzip();
        let mut all = Vec::new();
        for kept in &kept {
            check::count("features", width, kept.features.len())?;
            all.extend(&kept.features);
        }
        let classes = linears.classes().len();
        let trials = trials(&targets, &kept, classes)?;
        let (mut learned, mut held_out) = (Vec::new(), Vec::new());
        for (train, test) in &trials {
            let features = train.iter().flat_map(|&row| &kept[row].features);
            let labels: Vec<usize> = train.iter().map(|&row| targets[row]).collect();
            let features: Vec<f32> = features.copied().collect();
            let linear = Linear::fit(&memory.design.views, &features, &labels)?;
            let scores = blend::by_row(&linear.scores(&all, width)?);
            learned.extend(train.iter().map(|&row| scores[row].clone()));
            held_out.extend(test.iter().map(|&row| (row, train, scores[row].clone())));
        }
        let priors = blend::priors(&blend::counts(&targets, classes));
        let (scores, right): (Vec<&Scores>, Vec<usize>) = held_out
            .iter()
            .map(|(row, _, s)| (s, targets[*row]))
            .unzip();
        let balance = memory.manner.is_some_and(|manner| manner.balance);
        let blend = Blend::fit(&scores, &right, &priors, balance);
        let blend = blend.unwrap_or_else(|| Blend::cautious(linears.members(), false));

        let mut unknown = None;
        if let Some(manner) = memory.manner {
            let scales = Standardiser::fit(&all, width)?.scales();
            let weights: Vec<f32> = scales.iter().map(|scale| scale.recip() as f32).collect();
            let signs = held_out.iter().map(|(row, train, _)| {
                let known = train.iter().map(|&row| (targets[row], kept[row]));
                signs(&kept[*row].features, known, &[], &weights)
            });
            let signs: Vec<Signs> = signs.collect();
            unknown = Some((weights, Unknown::fit(&signs, manner.unknown_rate)));
        }
        let by_model = blend::by_row(&linears.scores(&all, width)?);
        Ok(Self {
            blend: blend.carried_over(&Vec::from_iter(&learned), &Vec::from_iter(&by_model)),
            memory,
            linears,
            unknown,
        })
    }
}

impl Memory {
    fn priors(&self) -> Vec<f64> {
        let counts = self.moments[0].counts().iter();
        let examples: Vec<u64> = counts.map(|rows| rows / self.versions.max(1)).collect();
        // Linear members favour no class, so even priors are all that balance needs.
        match self.manner.is_some_and(|manner| manner.balance) {
            true => vec![1.0 / examples.len() as f64; examples.len()],
            false => blend::priors(&examples),
        }
    }
}

/// Rows of the sample to learn and to test. Whole groups are held out where that leaves every
/// class to learn from; else whole recordings.
fn trials(
    targets: &[usize],
    kept: &[&Kept],
    classes: usize,
) -> Result<Vec<(Vec<usize>, Vec<usize>)>> {
    let mut trials = Vec::new();
    for unit in [|kept: &&Kept| kept.group, |kept: &&Kept| kept.recording] {
        let fold_of = spread(targets, &Vec::from_iter(kept.iter().map(unit)), 4, 0)?;
        for fold in BTreeSet::from_iter(&fold_of) {
            let (train, test): (Vec<usize>, Vec<usize>) =
                (0..kept.len()).partition(|&row| fold_of[row] != *fold);
            let learned = BTreeSet::from_iter(train.iter().map(|&row| targets[row]));
            if learned.len() == classes && train.len() > classes {
                trials.push((train, test));
            }
        }
        if !trials.is_empty() {
            break;
        }
    }
    Ok(trials)
}

/// Both signs come from the sample alone. The linear scores change their scale with all that is
/// learned, so a limit on those of the cross-validation would not hold for the model.
fn signs<'a>(
    row: &[f32],
    known: impl Iterator<Item = (usize, &'a Kept)>,
    blanks: &[f32],
    weights: &[f32],
) -> Signs {
    let distance = |other: &[f32]| unknown::weighted_distance(row, other, weights);
    let mut by_class = Vec::new();
    for (class, kept) in known {
        by_class.resize(by_class.len().max(class + 1), f64::MAX);
        by_class[class] = distance(&kept.features).min(by_class[class]);
    }
    by_class.sort_by(f64::total_cmp);
    let [nearest, next] = [0, 1].map(|rank| by_class.get(rank).copied().unwrap_or(f64::MAX));
    let to_blanks = blanks.chunks(row.len()).map(distance);
    Signs::new(
        nearest / (next + 1e-9),
        nearest,
        row.len() as f64,
        to_blanks,
    )
}
