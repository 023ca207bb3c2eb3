use core_types::{Cluster, Fit, FitUnsupervised, Matrix, Predict, PredictProba, Result, Transform};
use interop::{
    Clustering,
    smartcore::{ClassifierParams, RegressorParams, UnsupervisedParams},
};
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use smartcore::{
    cluster::kmeans::{KMeans, KMeansParameters},
    decomposition::pca::{PCA, PCAParameters},
    ensemble::random_forest_classifier::{
        RandomForestClassifier, RandomForestClassifierParameters,
    },
    linear::ridge_regression::{RidgeRegression, RidgeRegressionParameters},
    naive_bayes::gaussian::GaussianNB,
    neighbors::knn_classifier::{KNNClassifier, KNNClassifierParameters},
    tree::{
        decision_tree_classifier::{DecisionTreeClassifier, DecisionTreeClassifierParameters},
        decision_tree_regressor::DecisionTreeRegressor,
    },
};

use crate::{
    contract::{fit_checked, two_groups},
    fixtures::{answers, assert_close, assert_refused, column, list, matrix, reloaded},
};

/// The fixtures' integer labels.
fn codes() -> Vec<i64> {
    [30, -1, 7].repeat(20)
}

fn parsed(labels: &Value) -> Vec<i64> {
    list::<String>(labels)
        .iter()
        .map(|label| label.parse().unwrap())
        .collect()
}

#[test]
fn nearest_neighbours_match_scikit_learn() {
    let answers = answers("scikit-learn");
    let (x, expected) = (matrix(&answers["x"]), &answers["neighbours"]);
    let params = ClassifierParams::new(KNNClassifier::fit, KNNClassifierParameters::default());
    let model = fit_checked(&params, &codes());
    assert_eq!(model.classes(), [-1, 7, 30]);
    assert_eq!(model.predict(&x).unwrap(), parsed(&expected["labels"]));
    assert_close(
        &model.predict_proba(&x).unwrap(),
        &matrix(&expected["output"]),
        1e-8,
    );
}

#[test]
fn naive_bayes_matches_scikit_learn() {
    let answers = answers("scikit-learn");
    let model = fit_checked(
        &ClassifierParams::new(GaussianNB::fit, Default::default()),
        &codes(),
    );
    let predicted = model.predict(&matrix(&answers["x"])).unwrap();
    assert_eq!(predicted, parsed(&answers["naive_bayes"]["labels"]));
}

#[test]
fn a_forest_and_a_regression_tree_keep_the_contract() {
    let settings = RandomForestClassifierParameters::default().with_n_trees(3);
    fit_checked(
        &ClassifierParams::new(RandomForestClassifier::fit, settings),
        &codes(),
    );
    let levels: Vec<f64> = list(&answers("scikit-learn")["ridge"]["targets"]);
    fit_checked(
        &RegressorParams::new(DecisionTreeRegressor::fit, Default::default()),
        &levels,
    );
}

#[test]
fn ridge_regression_recovers_a_plane() {
    let answers = answers("scikit-learn");
    let settings = RidgeRegressionParameters::default().with_alpha(1e-9);
    let y: Vec<f64> = list(&answers["ridge"]["targets"]);
    let model = fit_checked(&RegressorParams::new(RidgeRegression::fit, settings), &y);
    let expected = matrix(&answers["two_targets"]["output"])
        .columns(0, 1)
        .into();
    assert_close(
        &column(model.predict(&matrix(&answers["x"])).unwrap()),
        &expected,
        1e-7,
    );
}

#[test]
fn pca_measures_along_a_line() {
    let x = Matrix::from_fn(5, 2, |row, column| [3.0, 4.0][column] * row as f64);
    let params = UnsupervisedParams::new(PCA::fit, PCAParameters::default().with_n_components(1));
    let model = reloaded(&params.fit(&x).unwrap());
    assert_close(
        &model.transform(&x).unwrap().abs(),
        &column(vec![10.0, 5.0, 0.0, 5.0, 10.0]),
        1e-9,
    );
    assert_eq!(model.transform(&x.rows(0, 0)).unwrap().shape(), (0, 1));
}

#[test]
fn k_means_clusters() {
    let (x, groups) = two_groups();
    let clustering = Clustering::new(2, |count| {
        UnsupervisedParams::new(KMeans::fit, KMeansParameters::default().with_k(count))
    });
    assert_eq!(clustering.cluster(&x).unwrap(), groups);
}

#[test]
fn settings_serialise_as_smartcore_s_own() {
    let (x, groups) = two_groups();
    let settings = DecisionTreeClassifierParameters::default().with_max_depth(3);
    let params = ClassifierParams::new(DecisionTreeClassifier::fit, settings.clone());
    assert_eq!(json!(params.clone()), json!(settings));
    assert_eq!(
        params.fit(&x, &groups).unwrap().predict(&x).unwrap(),
        groups
    );
    assert_refused(params.fit(&x, &[0; 6]), "number of classes");
}

#[test]
fn a_damaged_model_is_an_error() {
    fn altered<M: serde::Serialize + DeserializeOwned>(
        model: &M,
        at: &str,
        to: Value,
    ) -> Result<M> {
        let mut stored = json!(model);
        *stored.pointer_mut(at).unwrap() = to;
        serde_json::from_value(stored).map_err(core_types::Error::foreign)
    }
    let (x, groups) = two_groups();
    let params = ClassifierParams::new(DecisionTreeClassifier::fit, Default::default());
    let model = params.fit(&x, &groups).unwrap();
    assert_refused(altered(&model, "/classes", json!([1, 1])), "repeats 1");
    assert_refused(altered(&model, "/estimator/width", json!(0)), "nonzero");
    let short = altered(&model, "/classes", json!([0])).unwrap();
    assert_refused(short.predict(&x), "predicted class is 1");
    let astray = altered(&model, "/estimator/model/nodes/0/split_feature", json!(9)).unwrap();
    assert_refused(astray.predict(&x), "smartcore panicked");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_labels_come_back(mut labels in vec("[ab';]{0,2}", 1..12)) {
        labels.push("other".to_owned());
        let x = Matrix::from_fn(labels.len(), 1, |row, _| row as f32);
        let settings = DecisionTreeClassifierParameters::default().with_min_samples_split(1);
        let model = ClassifierParams::new(DecisionTreeClassifier::fit, settings).fit(&x, &labels)?;
        prop_assert_eq!(&model.predict(&x)?, &labels);
        let probabilities = model.predict_proba(&x)?;
        for (row, label) in labels.iter().enumerate() {
            let class = model.classes().binary_search(label).unwrap();
            prop_assert_eq!(probabilities[(row, class)], 1.0);
        }
    }
}
