//! What a model of frames has learned, and its answers.

use std::fmt;

use convnet::Network;
use core_types::{Result, check};
use serde::{Deserialize, Serialize};

use super::grid::Grid;
use super::runs::Rule;
use crate::classifier::Classification;

/// Every label that is heard in a clip.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Labels {
    /// Those that pass their thresholds, the most confident first. There may be none.
    pub labels: Vec<String>,
    /// The confidence, from 0 to 1, in each of the model's [classes](crate::Model::classes).
    pub probabilities: Vec<f64>,
}

impl fmt::Display for Labels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.labels.join(";"))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FrameModel {
    pub grid: Grid,
    /// Their probabilities are averaged. Each gives two logits a class: it sounds, and it starts.
    pub networks: Vec<Network>,
    /// Sorted. Unless it learned from labels without times, the background is among them.
    pub classes: Vec<String>,
    /// For each class that the networks score: its place among those, its rule, and its usual band in Hz.
    pub scored: Vec<(usize, Rule, Option<[f64; 2]>)>,
}

impl FrameModel {
    /// The place of the background among the classes.
    pub fn background(&self) -> Option<usize> {
        (0..self.classes.len()).find(|&class| self.scored.iter().all(|scored| scored.0 != class))
    }

    pub(super) fn check(&self, channels: usize) -> Result<()> {
        check::count("networks", self.networks.len().max(1), self.networks.len())?;
        for shape in self.networks.iter().map(Network::shape) {
            check::count(
                "cells",
                self.grid.width(channels),
                shape.bands * shape.channels,
            )?;
            check::count("outputs", 2 * self.scored.len(), shape.outputs)?;
        }
        let most = self
            .scored
            .iter()
            .map(|scored| scored.0.saturating_add(1))
            .max()
            .unwrap_or(1);
        check::count("classes", most.max(self.classes.len()), self.classes.len())
    }

    /// The labels of a clip, from the confidence of each scored class's best run in it.
    pub fn labels(&self, peaks: &[f32]) -> Labels {
        let mut present = Vec::from_iter(
            self.scored
                .iter()
                .zip(peaks)
                .filter(|(scored, peak)| **peak >= scored.1.threshold),
        );
        present.sort_by(|a, b| b.1.total_cmp(a.1));
        Labels {
            labels: present
                .iter()
                .map(|(scored, _)| self.classes[scored.0].clone())
                .collect(),
            probabilities: peaks.iter().map(|&peak| peak.into()).collect(),
        }
    }

    /// The likeliest class of such a clip. Each class's threshold counts as even odds with the background.
    pub fn classification(&self, peaks: &[f32]) -> Result<Classification> {
        let odds = |chance: f32| f64::from(chance) / (1.0 - f64::from(chance)).max(1e-6);
        let mut shares = vec![1.0; self.classes.len()];
        for ((class, rule, _), &peak) in self.scored.iter().zip(peaks) {
            shares[*class] = odds(peak) / odds(rule.threshold).max(1e-6);
        }
        let total: f64 = shares.iter().sum();
        Classification::new(
            &self.classes,
            shares
                .iter()
                .map(|share| share / total.max(1e-30))
                .collect(),
            false,
        )
    }

    /// The answer of one event, of a scored class. What is not its confidence is the background's.
    pub fn event_answer(&self, scored: usize, confidence: f32) -> Classification {
        let (class, probability) = (self.scored[scored].0, f64::from(confidence));
        let mut probabilities = vec![0.0; self.classes.len()];
        probabilities[class] = probability;
        self.background()
            .into_iter()
            .for_each(|background| probabilities[background] = 1.0 - probability);
        Classification {
            label: self.classes[class].clone(),
            probability,
            probabilities,
            unknown: false,
        }
    }
}
