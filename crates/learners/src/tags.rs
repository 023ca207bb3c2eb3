//! The names under which a model store keeps these types. Stores hold them, so they never change.

use core_types::Tagged;

impl Tagged for crate::AffinityPropagation {
    const TYPE_TAG: &'static str = "learners.affinity-propagation";
}

impl Tagged for crate::Agglomerative {
    const TYPE_TAG: &'static str = "learners.agglomerative";
}

impl Tagged for crate::Birch {
    const TYPE_TAG: &'static str = "learners.birch";
}

impl Tagged for crate::KMeans {
    const TYPE_TAG: &'static str = "learners.kmeans";
}

impl<L> Tagged for crate::KernelClassifier<L> {
    const TYPE_TAG: &'static str = "learners.kernel-classifier";
}

impl<L> Tagged for crate::KnnClassifier<L> {
    const TYPE_TAG: &'static str = "learners.knn-classifier";
}

impl Tagged for crate::KnnRegressor {
    const TYPE_TAG: &'static str = "learners.knn-regressor";
}

impl Tagged for crate::KnnScorer {
    const TYPE_TAG: &'static str = "learners.knn-scorer";
}

impl Tagged for crate::MeanShift {
    const TYPE_TAG: &'static str = "learners.mean-shift";
}

impl Tagged for crate::OnlineLinearRegression {
    const TYPE_TAG: &'static str = "learners.online-linear-regression";
}

impl<L> Tagged for crate::OnlineLogisticRegression<L> {
    const TYPE_TAG: &'static str = "learners.online-logistic-regression";
}

impl Tagged for crate::Ridge {
    const TYPE_TAG: &'static str = "learners.ridge";
}

impl Tagged for crate::SpectralClustering {
    const TYPE_TAG: &'static str = "learners.spectral-clustering";
}
