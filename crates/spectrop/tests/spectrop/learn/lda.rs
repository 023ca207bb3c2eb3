use core_types::nalgebra::{self, dmatrix};
use core_types::{Fit, Matrix, Predict, PredictProba, Transform};
use spectrop::learn::{Lda, Priors, Shrinkage};

use super::data::*;

pub const SHRINKAGES: [Shrinkage; 4] = [
    Shrinkage::None,
    Shrinkage::Diagonal(0.5),
    Shrinkage::Spherical(0.3),
    Shrinkage::LedoitWolf,
];

#[test]
fn agrees_with_scikit_learn() {
    let shrunk = |shrinkage| Lda::params().shrinkage(shrinkage);
    let cases = [
        ("tall", "lda", Lda::params()),
        (
            "tall",
            "lda_priors",
            Lda::params().priors(Priors::Given(vec![1.0, 2.0, 3.0, 4.0])),
        ),
        ("tall", "lda_uniform", Lda::params().priors(Priors::Uniform)),
        ("tall", "lda_diagonal", shrunk(Shrinkage::Diagonal(0.5))),
        ("wide", "lda_diagonal", shrunk(Shrinkage::Diagonal(0.5))),
        ("tall", "lda_spherical", shrunk(Shrinkage::Spherical(0.3))),
        ("wide", "lda_spherical", shrunk(Shrinkage::Spherical(0.3))),
        ("tall", "lda_ledoit_wolf", shrunk(Shrinkage::LedoitWolf)),
        ("wide", "lda_ledoit_wolf", shrunk(Shrinkage::LedoitWolf)),
    ];
    // Scores are defined up to a constant in each row.
    let against_first = |s: Matrix<f64>| Matrix::from_fn(6, 4, |i, j| s[(i, j)] - s[(i, 0)]);
    for (shape, name, params) in cases {
        let (data, expected) = (&SKLEARN[shape], &SKLEARN[shape][name]);
        let (x, labels) = (matrix(&data["x"]), list::<u8>(&data["labels"]));
        let (lda, probes) = (params.fit(&x, &labels).unwrap(), x.rows(0, 6));
        assert_eq!(lda.predict(&x).unwrap(), list::<u8>(&expected["predicted"]));
        let probabilities = lda.predict_proba(&probes).unwrap();
        assert_close(&probabilities, &matrix(&expected["probabilities"]), 1e-10);
        let scores = against_first(lda.decision_scores(&probes).unwrap());
        assert_close(
            &scores,
            &against_first(matrix(&expected["log_odds"])),
            1e-10,
        );
        if let Some(scores) = expected.get("scores") {
            assert_close_up_to_sign(&lda.transform(&probes).unwrap(), &matrix(scores), 1e-10);
            let ratio = column(&list(&expected["ratio"]));
            assert_close(&column(lda.explained_variance_ratio()), &ratio, 1e-10);
        }
    }
}

#[test]
fn classes_without_spread_are_told_apart() {
    for shrinkage in SHRINKAGES {
        let params = Lda::params().shrinkage(shrinkage);
        let x = dmatrix![0.0_f64; 1.0; 1.0];
        let lda = params.fit(&x, &[0, 1, 1]).unwrap();
        assert_eq!(
            lda.predict(&dmatrix![0.0; 0.4; 0.6; 1.0]).unwrap(),
            [0, 0, 1, 1]
        );
        let scores = lda.transform(&x).unwrap();
        assert!(scores[0] < 0.0 && scores[1] > 0.0 && scores[1] == scores[2]);

        let one_row_each = noise(1, 3, 10);
        let lda = params.fit(&one_row_each, &["c", "a", "b"]).unwrap();
        assert_eq!(lda.predict(&one_row_each).unwrap(), ["c", "a", "b"]);
    }
}

#[test]
fn constant_and_collinear_columns_change_nothing() {
    let (x, labels) = blobs(2, 90, 4, 3, 1.0);
    let with = |extra: &dyn Fn(usize) -> f64| {
        Matrix::from_fn(90, 5, |i, j| if j < 4 { x[(i, j)] } else { extra(i) })
    };
    let probabilities = |x: &Matrix<f64>, shrinkage| {
        let lda = Lda::params().shrinkage(shrinkage).fit(x, &labels).unwrap();
        lda.predict_proba(x).unwrap()
    };
    for shrinkage in [
        Shrinkage::None,
        Shrinkage::Diagonal(0.5),
        Shrinkage::LedoitWolf,
    ] {
        let padded = probabilities(&with(&|_| 0.1), shrinkage);
        assert_close(&padded, &probabilities(&x, shrinkage), 1e-12);
    }
    let collinear = probabilities(&with(&|i| x[(i, 0)] - 3.0 * x[(i, 1)]), Shrinkage::None);
    assert_close(&collinear, &probabilities(&x, Shrinkage::None), 1e-5);
}

#[test]
fn identical_rows_give_the_priors() {
    let x = Matrix::from_element(4, 3, 0.1);
    let lda = Lda::params().fit(&x, &[0, 1, 1, 1]).unwrap();
    assert_close(
        &lda.predict_proba(&x.rows(0, 1)).unwrap(),
        &dmatrix![0.25, 0.75],
        1e-14,
    );
    assert_eq!(lda.transform(&x).unwrap().shape(), (4, 0));
}

#[test]
fn more_columns_than_rows_generalises() {
    let (x, labels) = blobs(3, 330, 200, 3, 0.6);
    for shrinkage in SHRINKAGES {
        let lda = Lda::params()
            .shrinkage(shrinkage)
            .fit(&x.rows(0, 30), &labels[..30])
            .unwrap();
        let score = accuracy(&lda.predict(&x.rows(30, 300)).unwrap(), &labels[30..]);
        assert!(score > 0.95, "{shrinkage:?}: {score}");
    }
}

/// Repeating the rows changes no moment, but wide data is solved in another way.
#[test]
fn wide_data_gives_what_the_same_rows_repeated_give() {
    let (wide, labels) = blobs(5, 30, 300, 3, 0.6);
    let tall = Matrix::from_fn(300, 300, |i, j| wide[(i % 30, j)]);
    let params = Lda::params().shrinkage(Shrinkage::Diagonal(0.5));
    let scores = |x: &Matrix<f64>| {
        let lda = params.fit(x, &labels.repeat(x.nrows() / 30)).unwrap();
        lda.decision_scores(&wide).unwrap()
    };
    assert_close(&scores(&wide), &scores(&tall), 1e-8);
}

#[test]
fn diagonal_shrinkage_ignores_the_scales_of_the_columns() {
    for height in [12, 60] {
        let (x, labels) = blobs(4, height, 20, 3, 0.2);
        let scaled = Matrix::from_fn(height, 20, |i, j| x[(i, j)] * 10.0_f64.powi(j as i32 - 10));
        let params = Lda::params().shrinkage(Shrinkage::Diagonal(0.5));
        let scores = |x: &Matrix<f64>| params.fit(x, &labels).unwrap().decision_scores(x).unwrap();
        assert_close(&scores(&scaled), &scores(&x), 1e-10);
    }
}

#[test]
fn bad_settings_and_input_are_refused() {
    let (mut x, labels) = blobs(5, 30, 4, 3, 1.0);
    let priors = |weights: &[f64]| Lda::params().priors(Priors::Given(weights.to_vec()));
    assert_refused(Lda::params().components(3).fit(&x, &labels), "at most 2");
    assert_refused(Lda::params().fit(&x, &[0; 30]), "classes is 1");
    assert_refused(Lda::params().fit(&x, &labels[1..]), "expected 30 labels");
    assert_refused(priors(&[0.5, 0.5]).fit(&x, &labels), "expected 3 priors");
    assert_refused(priors(&[0.5, 0.6, -0.1]).fit(&x, &labels), "prior is -0.1");
    let too_much = Lda::params().shrinkage(Shrinkage::Diagonal(1.5));
    assert_refused(too_much.fit(&x, &labels), "shrinkage is 1.5");
    x[(7, 3)] = f64::NAN;
    for shrinkage in SHRINKAGES {
        assert_refused(
            Lda::params().shrinkage(shrinkage).fit(&x, &labels),
            "row 7, column 3",
        );
    }
}
