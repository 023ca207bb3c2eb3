use core_types::{Cluster, Fit, FitUnsupervised, Matrix, Predict, PredictProba, Transform};
use interop::{
    Clustering,
    linfa::{ClassifierParams, RegressorParams, UnsupervisedParams},
};
use linfa_clustering::KMeans;
use linfa_linear::LinearRegression;
use linfa_logistic::{LogisticRegression, MultiLogisticRegression};
use linfa_reduction::Pca;
use linfa_trees::DecisionTree;

use crate::{
    contract::{fit_checked, two_groups},
    fixtures::{answers, assert_close, assert_refused, column, list, matrix, reloaded},
};

#[test]
fn multinomial_regression_matches_scikit_learn() {
    let answers = answers("scikit-learn");
    let (x, expected) = (matrix(&answers["x"]), &answers["logistic_strings"]);
    let params = ClassifierParams::new(MultiLogisticRegression::default());
    let model = fit_checked(&params, &list::<String>(&expected["targets"]));
    assert_eq!(model.classes(), list::<String>(&expected["classes"]));
    assert_eq!(
        model.predict(&x).unwrap(),
        list::<String>(&expected["labels"])
    );
    assert_close(
        &model.predict_proba(&x).unwrap(),
        &matrix(&expected["output"]),
        2e-3,
    );
    assert_eq!(model.predict_proba(&x.rows(0, 0)).unwrap().shape(), (0, 3));
}

#[test]
fn binary_probabilities_follow_the_classes_whichever_is_more_frequent() {
    let answers = answers("scikit-learn");
    let (x, expected) = (matrix(&answers["x"]), &answers["logistic_binary"]);
    let params = ClassifierParams::new(LogisticRegression::default());
    for (label, column) in [("worn", 1), ("sound", 0)] {
        let y: Vec<bool> = list::<String>(&expected["targets"])
            .iter()
            .map(|y| y == label)
            .collect();
        let found = fit_checked(&params, &y).predict_proba(&x).unwrap();
        let expected = matrix(&expected["output"]);
        assert_close(
            &found.columns(1, 1).into(),
            &expected.columns(column, 1).into(),
            2e-3,
        );
    }
}

#[test]
fn least_squares_recovers_a_plane() {
    let answers = answers("scikit-learn");
    let params = RegressorParams::new(LinearRegression::new());
    let mut y: Vec<f64> = list(&answers["ridge"]["targets"]);
    let model = fit_checked(&params, &y);
    let weights = column(model.inner().params().to_vec());
    assert_close(&weights, &column(vec![1.0, -2.0, 0.5, 0.1]), 1e-9);
    y[3] = f64::INFINITY;
    assert_refused(
        params.fit(&matrix(&answers["training"]), &y),
        "inf at row 3",
    );
}

#[test]
fn a_tree_learns_in_single_precision() {
    let (x, groups) = two_groups();
    let x = x.cast::<f32>();
    let model = ClassifierParams::new(DecisionTree::params())
        .fit(&x, &groups)
        .unwrap();
    assert_eq!(reloaded(&model).predict(&x).unwrap(), groups);
}

#[test]
fn pca_measures_along_a_line() {
    let x = Matrix::from_fn(20, 5, |row, column| {
        [3.0, 4.0, 0.0, 0.0, 0.0][column] * row as f64
    });
    let model = reloaded(&UnsupervisedParams::new(Pca::params(1)).fit(&x).unwrap());
    let expected = Matrix::from_fn(20, 1, |row, _| 5.0 * (row as f64 - 9.5).abs());
    assert_close(&model.transform(&x).unwrap().abs(), &expected, 1e-6);
}

#[test]
fn k_means_clusters_with_any_count() {
    let (x, groups) = two_groups();
    let clustering = Clustering::new(2, |count| UnsupervisedParams::new(KMeans::params(count)));
    assert_eq!(clustering.cluster(&x).unwrap(), groups);
    assert_eq!(clustering.cluster_with_count(&x, 1).unwrap(), [0; 6]);
    assert_refused(clustering.cluster_with_count(&x, 7), "clusters is 7");
}

#[test]
fn linfa_s_errors_come_through() {
    let (x, _) = two_groups();
    let params = ClassifierParams::new(LogisticRegression::default());
    assert_refused(params.fit(&x, &[0, 1, 2, 0, 1, 2]), "two classes");
}

#[test]
fn a_panic_becomes_an_error() {
    let (x, _) = two_groups();
    let params = RegressorParams::new(linfa_linear::IsotonicRegression::new());
    assert_refused(params.fit(&x, &[0.0; 6]), "linfa panicked");
}
