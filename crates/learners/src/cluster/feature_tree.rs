//! Birch's tree of clustering features.

use core_types::{QuantileMethod, quantile};

use crate::distance::{Points, squared_distance};

/// A summary of some rows. It is centred, so it stays precise far from the origin.
#[derive(Clone)]
pub(super) struct Feature {
    pub count: f64,
    pub mean: Vec<f64>,
    /// The sum of squared distances from the rows to their mean.
    scatter: f64,
}

impl Feature {
    pub fn of_row(row: &[f64]) -> Self {
        Self {
            count: 1.0,
            mean: row.to_vec(),
            scatter: 0.0,
        }
    }

    fn scatter_with(&self, other: &Self) -> f64 {
        let weight = self.count * other.count / (self.count + other.count);
        self.scatter + other.scatter + weight * squared_distance(&self.mean, &other.mean)
    }

    /// The root mean square distance from the rows of both to their joint mean.
    fn radius_with(&self, other: &Self) -> f64 {
        (self.scatter_with(other) / (self.count + other.count)).sqrt()
    }

    fn absorb(&mut self, other: &Self) {
        self.scatter = self.scatter_with(other);
        self.count += other.count;
        let share = other.count / self.count;
        for (mean, value) in self.mean.iter_mut().zip(&other.mean) {
            *mean += (value - *mean) * share;
        }
    }
}

struct Node {
    features: Vec<Feature>,
    /// The features' means, laid out for the search.
    means: Points,
    /// One a feature, or none in a leaf.
    children: Vec<Node>,
}

impl Node {
    fn empty(width: usize) -> Self {
        Self {
            features: Vec::new(),
            means: Points::empty(width),
            children: Vec::new(),
        }
    }

    fn push(&mut self, feature: Feature, child: Option<Node>) {
        self.means.push(&feature.mean);
        self.features.push(feature);
        self.children.extend(child);
    }

    fn summary(&self) -> Feature {
        let mut summary = self.features[0].clone();
        self.features[1..].iter().for_each(|f| summary.absorb(f));
        summary
    }

    /// Whether the feature became a new subcluster.
    fn insert(&mut self, feature: &Feature, threshold: f64, branching: usize) -> bool {
        let nearest = self.means.nearest(&feature.mean).0;
        let added = match (self.children.get_mut(nearest), self.features.get(nearest)) {
            (Some(child), _) => child.insert(feature, threshold, branching),
            (None, Some(subcluster)) if subcluster.radius_with(feature) <= threshold => false,
            (None, _) => {
                self.push(feature.clone(), None);
                return true;
            }
        };
        match self.children.get_mut(nearest) {
            Some(child) if child.features.len() > branching => {
                let sibling = child.split();
                self.features[nearest] = child.summary();
                self.push(sibling.summary(), Some(sibling));
            }
            _ => self.features[nearest].absorb(feature),
        }
        self.means.set(nearest, &self.features[nearest].mean);
        added
    }

    /// Divides the features between the two that are farthest apart, and returns one side.
    fn split(&mut self) -> Node {
        let count = self.features.len();
        let mut squared = vec![vec![0.0; count]; count];
        for (feature, row) in self.features.iter().zip(&mut squared) {
            self.means.distances_into(&feature.mean, row);
        }
        let pairs = (1..count).flat_map(|b| (0..b).map(move |a| (a, b)));
        let (a, b) = pairs.fold((0, 1), |far, (a, b)| {
            if squared[a][b] > squared[far.0][far.1] {
                (a, b)
            } else {
                far
            }
        });
        let width = self.means.width();
        let whole = std::mem::replace(self, Node::empty(width));
        let mut sibling = Node::empty(width);
        let mut children = whole.children.into_iter();
        for (index, feature) in whole.features.into_iter().enumerate() {
            let moves = index == b || squared[b][index] < squared[a][index];
            let side = if moves { &mut sibling } else { &mut *self };
            side.push(feature, children.next());
        }
        sibling
    }

    fn collect_leaves<'a>(&'a self, leaves: &mut Vec<&'a Node>) {
        if self.children.is_empty() {
            leaves.push(self);
        }
        self.children.iter().for_each(|c| c.collect_leaves(leaves));
    }
}

pub(super) struct FeatureTree {
    root: Node,
    branching: usize,
    pub threshold: f64,
    pub subcluster_count: usize,
}

impl FeatureTree {
    pub fn new(width: usize, threshold: f64, branching: usize) -> Self {
        Self {
            root: Node::empty(width),
            branching,
            threshold,
            subcluster_count: 0,
        }
    }

    pub fn insert(&mut self, feature: &Feature) {
        let added = self.root.insert(feature, self.threshold, self.branching);
        self.subcluster_count += usize::from(added);
        if self.root.features.len() > self.branching {
            let (sibling, empty) = (self.root.split(), Node::empty(feature.mean.len()));
            for half in [std::mem::replace(&mut self.root, empty), sibling] {
                self.root.push(half.summary(), Some(half));
            }
        }
    }

    fn leaves(&self) -> Vec<&Node> {
        let mut leaves = Vec::new();
        self.root.collect_leaves(&mut leaves);
        leaves
    }

    pub fn subclusters(&self) -> Vec<&Feature> {
        self.leaves()
            .iter()
            .flat_map(|leaf| &leaf.features)
            .collect()
    }

    /// The same rows under a threshold at which about half the subclusters can join a neighbour.
    pub fn coarsened(&self) -> Self {
        let subclusters = self.subclusters();
        let mut means = Points::empty(self.root.means.width());
        subclusters.iter().for_each(|s| means.push(&s.mean));
        let mut radii = means.k_nearest(&means.clone().into(), 2, |pair| {
            subclusters[pair[0].0].radius_with(subclusters[pair[1].0])
        });
        let median = quantile(&mut radii, 0.5, QuantileMethod::Floor).unwrap_or_default();
        // The floor guarantees progress when the neighbours sit in different leaves.
        let threshold = median.max(1.02 * self.threshold);
        let mut tree = Self::new(means.width(), threshold, self.branching);
        subclusters.iter().for_each(|s| tree.insert(s));
        tree
    }
}
