//! The names under which a model store keeps these types. Stores hold them, so they never change.

use core_types::Tagged;

use crate::cluster::{
    AffinityPropagation, Agglomerative, Birch, KMeans, MeanShift, SpectralClustering,
};
use crate::linear::{OnlineLinearRegression, OnlineLogisticRegression, Ridge};
use crate::neighbours::{KnnClassifier, KnnRegressor};
use crate::{anomaly::KnnScorer, kernel::KernelClassifier};

impl Tagged for AffinityPropagation {
    const TYPE_TAG: &'static str = "learners.affinity-propagation";
}

impl Tagged for Agglomerative {
    const TYPE_TAG: &'static str = "learners.agglomerative";
}

impl Tagged for Birch {
    const TYPE_TAG: &'static str = "learners.birch";
}

impl Tagged for KMeans {
    const TYPE_TAG: &'static str = "learners.kmeans";
}

impl<L> Tagged for KernelClassifier<L> {
    const TYPE_TAG: &'static str = "learners.kernel-classifier";
}

impl<L> Tagged for KnnClassifier<L> {
    const TYPE_TAG: &'static str = "learners.knn-classifier";
}

impl Tagged for KnnRegressor {
    const TYPE_TAG: &'static str = "learners.knn-regressor";
}

impl Tagged for KnnScorer {
    const TYPE_TAG: &'static str = "learners.knn-scorer";
}

impl Tagged for MeanShift {
    const TYPE_TAG: &'static str = "learners.mean-shift";
}

impl Tagged for OnlineLinearRegression {
    const TYPE_TAG: &'static str = "learners.online-linear-regression";
}

impl<L> Tagged for OnlineLogisticRegression<L> {
    const TYPE_TAG: &'static str = "learners.online-logistic-regression";
}

impl Tagged for Ridge {
    const TYPE_TAG: &'static str = "learners.ridge";
}

impl Tagged for SpectralClustering {
    const TYPE_TAG: &'static str = "learners.spectral-clustering";
}
