//! A classifier that goes on learning, and ends the same in whatever order the recordings come.

use std::collections::{BTreeMap, BTreeSet};

use core_types::{Fit, PartialFit, check, rows};
use serde::{Deserialize, Serialize};
use spectrop::learn::{ClassMoments, Lda};
use xxhash_rust::xxh3::xxh3_64;

use super::blend::{self, Blend, Scores};
use super::members::linear_params;
use super::{Labelled, Probabilities};
use crate::splits::{self, Splits};
use crate::{DataOptions, Result, Stage};

/// About this many examples are kept, however many were learned from.
const SAMPLE_SIZE: usize = 512;

/// Linear discriminant analysis from moments, which add up exactly.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Online {
    moments: ClassMoments<String>,
    linear: Lda<String>,
    blend: Blend,
    /// Calibration needs examples to hold out, which moments cannot give back.
    sample: Sample,
}

/// For each class, the examples whose features have the lowest hashes: a random sample that does
/// not depend on the order of learning.
type Sample = BTreeMap<String, Vec<Kept>>;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Kept {
    key: u64,
    recording: u64,
    group: u64,
    features: Vec<f32>,
}

impl Online {
    /// Fits on everything, and gives each example's out-of-fold probabilities.
    pub fn train(
        data: &Labelled<'_>,
        splits: &Splits,
        options: &DataOptions,
    ) -> Result<(Self, Probabilities)> {
        let step = options.start(Stage::Fitting, splits.count + 1);
        let fit = |chosen: &[usize]| {
            let model = Self::learn(
                ClassMoments::new(data.examples.width())?,
                Sample::new(),
                data,
                chosen,
            );
            step();
            model
        };
        let out_of_fold = splits
            .out_of_fold(|train, test| fit(train)?.probabilities(&data.examples.select(test)))?;
        let model = fit(&Vec::from_iter(0..data.targets.len()))?;
        Ok((model, out_of_fold))
    }

    pub fn updated(&self, data: &Labelled<'_>) -> Result<Self> {
        let everything = Vec::from_iter(0..data.targets.len());
        Self::learn(self.moments.clone(), self.sample.clone(), data, &everything)
    }

    pub fn classes(&self) -> &[String] {
        self.linear.classes()
    }

    pub fn probabilities(&self, features: &[f32]) -> Result<Probabilities> {
        let scores = self
            .linear
            .decision_scores(&rows(features, self.linear.inputs())?)?;
        let priors = blend::priors(self.moments.counts());
        Ok(self
            .blend
            .probabilities(&Scores::linear_only(&scores), &priors)?)
    }

    fn learn(
        mut moments: ClassMoments<String>,
        mut sample: Sample,
        data: &Labelled<'_>,
        chosen: &[usize],
    ) -> Result<Self> {
        let labels: Vec<String> = chosen.iter().map(|&row| data.labels[row].clone()).collect();
        let features = data.examples.select(chosen);
        moments.partial_fit(&rows(&features, data.examples.width())?, &labels)?;

        let room = (SAMPLE_SIZE / moments.classes().len()).max(4);
        for (&row, label) in chosen.iter().zip(labels) {
            let (example, features) = (&data.examples.as_slice()[row], data.examples.row(row));
            let key = xxh3_64(bytemuck::cast_slice(features));
            let kept = sample.entry(label).or_default();
            if let Err(place) = kept.binary_search_by_key(&key, |kept| kept.key)
                && place < room
            {
                let group = example
                    .entry
                    .group()
                    .map_or(example.hash, |group| xxh3_64(group.as_bytes()));
                kept.insert(
                    place,
                    Kept {
                        key,
                        recording: example.hash,
                        group,
                        features: features.to_vec(),
                    },
                );
            }
        }
        sample.values_mut().for_each(|kept| kept.truncate(room));

        let linear = linear_params().fit_moments(&moments)?;
        Ok(Self {
            blend: calibrate(&sample, &linear)?,
            linear,
            moments,
            sample,
        })
    }
}

/// Fits the blend for `model` on a cross-validation within the sample.
fn calibrate(sample: &Sample, model: &Lda<String>) -> Result<Blend> {
    let width = model.inputs();
    let (mut targets, mut kept) = (Vec::new(), Vec::new());
    for (class, members) in sample.values().enumerate() {
        for member in members {
            check::count("features", width, member.features.len())?;
            targets.push(class);
            kept.push(member);
        }
    }
    let features = |chosen: &[usize]| -> Vec<f32> {
        chosen
            .iter()
            .flat_map(|&row| &kept[row].features)
            .copied()
            .collect()
    };
    let all = features(&Vec::from_iter(0..kept.len()));
    let (mut learned, mut held_out, mut held_out_targets) =
        (Scores::default(), Scores::default(), Vec::new());
    // Whole groups are held out where that leaves every class to learn from; else whole recordings.
    for unit in [|kept: &&Kept| kept.group, |kept: &&Kept| kept.recording] {
        let units: Vec<u64> = kept.iter().map(unit).collect();
        let fold_of = splits::spread(&targets, &units, 4, 0)?;
        for fold in BTreeSet::from_iter(&fold_of) {
            let (train, test): (Vec<usize>, Vec<usize>) =
                (0..kept.len()).partition(|&row| fold_of[row] != *fold);
            let labels: Vec<usize> = train.iter().map(|&row| targets[row]).collect();
            if BTreeSet::from_iter(&labels).len() < sample.len() || labels.len() == sample.len() {
                continue;
            }
            let linear = linear_params().fit(&rows(&features(&train), width)?, &labels)?;
            let scores = Scores::linear_only(&linear.decision_scores(&rows(&all, width)?)?);
            train.iter().for_each(|&row| learned.push_row(&scores, row));
            test.iter().for_each(|&row| held_out.push_row(&scores, row));
            held_out_targets.extend(test.iter().map(|&row| targets[row]));
        }
        if !held_out_targets.is_empty() {
            break;
        }
    }
    let priors = blend::priors(&blend::counts(&targets, sample.len()));
    let by_model = Scores::linear_only(&model.decision_scores(&rows(&all, width)?)?);
    Ok(Blend::fit(&held_out, &held_out_targets, &priors).carried_over(&learned, &by_model))
}
