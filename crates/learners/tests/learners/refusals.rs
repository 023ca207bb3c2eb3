//! Refusals that are this crate's own. The checks that every estimator passes are in `earmark`.

use learners::{Agglomerative, FitUnsupervised, KMeans, Matrix, SpectralClustering};

#[test]
fn a_value_too_large_to_square_is_named() {
    let mut x = Matrix::<f64>::identity(10, 3);
    x[(7, 2)] = 1e200;
    let error = KMeans::params().fit(&x).unwrap_err().to_string();
    assert!(error.contains("1e200 at row 7, column 2"), "{error}");
}

#[test]
fn a_damaged_tree_or_labelling_is_refused() {
    let tree = Agglomerative::params().fit(&Matrix::<f64>::identity(3, 3));
    let mut stored = serde_json::to_value(tree.unwrap()).unwrap();
    stored["merges"][0]["rows"][1] = 9.into();
    assert!(serde_json::from_value::<Agglomerative>(stored).is_err());
    assert!(serde_json::from_str::<SpectralClustering>(r#"{"labels":[0,2]}"#).is_err());
}
