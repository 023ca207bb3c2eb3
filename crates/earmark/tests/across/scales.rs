//! Columns of very different scale, and columns whose scale moves. The expected values were
//! computed with mpmath to 120 digits.

use std::fmt::Debug;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use earmark::core_types::Result;
use earmark::learners::{OnlineLinearRegression, OnlineLogisticRegression};
use earmark::prelude::*;
use earmark::spectrop::learn::LinearRegression;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{clouds, in_mixed_units, labels};

fn graded(rows: std::ops::Range<usize>) -> Vec<[f64; 8]> {
    let scales = [1.0, 1e12, 1e-6, 1.0, 1e6, 1e18, 1e-3, 1.0];
    let value = |i: usize, j: usize| ((i * i * (j + 2) + i * (j * j + 1) + j) % 11) as f64;
    rows.map(|i| std::array::from_fn(|j| value(i, j) * scales[j]))
        .collect()
}

fn targets(count: usize) -> Vec<f64> {
    (0..count).map(|i| (i * i % 5) as f64).collect()
}

#[test]
fn ridge_keeps_small_columns_beside_a_large_one() -> Result<()> {
    let x = [
        [1e6, 1., 0., 2., 1.],
        [3e6, 0., 1., 1., 3.],
        [4e6, 2., 2., 0., 1.],
        [8e6, 1., 3., 1., 0.],
    ];
    let found = Ridge::params()
        .fit(&x, &[1.0, 5.0, 2.0, 3.0])?
        .predict(&x)?;
    let expected = [1.248044179, 4.566958122, 2.107225035, 3.077772665];
    assert_abs_diff_eq!(&found[..], &expected[..], epsilon = 1e-8);
    Ok(())
}

#[test]
fn linear_models_are_right_on_wide_and_tall_rows() -> Result<()> {
    for (height, ridge, least_squares) in [
        (
            6,
            [-0.02945598, 3.13323563, 2.20489984],
            [-0.07317120, 3.14634092, 2.14634241],
        ),
        (
            11,
            [0.29508831, 3.63426321, 3.87047129],
            [0.45161290, 3.80645161, 3.82258065],
        ),
    ] {
        let (x, y, new) = (graded(0..height), targets(height), graded(6..9));
        for (found, expected) in [
            (Ridge::params().fit(&x, &y)?.predict(&new)?, ridge),
            (
                Ridge::params().alpha(0.0).fit(&x, &y)?.predict(&new)?,
                least_squares,
            ),
            (
                LinearRegression::params().fit(&x, &y)?.predict(&new)?,
                least_squares,
            ),
        ] {
            assert_abs_diff_eq!(&found[..], &expected[..], epsilon = 1e-6);
        }
    }
    Ok(())
}

#[test]
fn pca_finds_and_whitens_every_component() -> Result<()> {
    let clock = (0..12).map(|i| vec![1.7e9 + 1e8 * f64::from(i), 0.1 * f64::from(i * i % 7)]);
    let tall = [
        6.6e36,
        1.301666667e25,
        5205633803000.0,
        13.56109137,
        8.309370851,
        6.120611229,
        4.274905488e-6,
        1.073247248e-12,
    ];
    let cases: [(Vec<Vec<f64>>, &[f64]); 3] = [
        (clock.collect(), &[1.3e17, 0.02037401992]),
        (
            graded(0..6).to_rows(),
            &[
                6.4e36,
                1.074166667e25,
                6608533747000.0,
                11.27500022,
                3.025000605,
                0.0,
            ],
        ),
        (graded(0..11).to_rows(), &tall),
    ];
    for (x, expected) in cases {
        let params = Pca::params().whiten(true);
        let mut streamed = params.incremental(x[0].len())?;
        x.iter()
            .try_for_each(|values| streamed.partial_fit(&row(values)))?;
        for pca in [&params.fit(&x)?, streamed.model()?] {
            assert_relative_eq!(
                pca.explained_variance(),
                expected,
                max_relative = 1e-7,
                epsilon = 0.0
            );
            let loaded: Pca = serde_json::from_value(serde_json::to_value(pca).unwrap()).unwrap();
            for (scores, &variance) in loaded.transform(&x)?.column_iter().zip(expected) {
                let whitened = scores.norm_squared() / (x.len() - 1) as f64;
                assert_abs_diff_eq!(whitened, f64::from(variance > 0.0), epsilon = 1e-6);
            }
        }
    }
    Ok(())
}

#[test]
fn models_without_units_answer_alike_in_any() -> Result<()> {
    let answers = |x: &Matrix<f64>| -> Result<Vec<Vec<f64>>> {
        let (classes, numbers) = (labels(x), targets(x.nrows()));
        Ok(vec![
            Ridge::params().alpha(0.0).fit(x, &numbers)?.predict(x)?,
            LinearRegression::params().fit(x, &numbers)?.predict(x)?,
            OnlineLinearRegression::params()
                .fit(x, &numbers)?
                .predict(x)?,
            OnlineLogisticRegression::params()
                .fit(x, &classes)?
                .predict_proba(x)?
                .to_row_major(),
            Lda::params()
                .fit(x, &classes)?
                .predict_proba(x)?
                .to_row_major(),
            Scaler::params().fit_transform(x)?.1.to_row_major(),
        ])
    };
    for height in [9, 60] {
        let x = clouds(height, 12, 1);
        for (plain, mixed) in answers(&x)?.iter().zip(answers(&in_mixed_units(&x))?) {
            assert_abs_diff_eq!(&plain[..], &mixed[..], epsilon = 1e-6);
        }
    }
    Ok(())
}

/// Steps through y = 2x + 1 a row at a time, and predicts three points of it.
fn learn_a_line<S>(preprocessor: S) -> Vec<f64>
where
    S: FitUnsupervised<f64> + Send + Sync + 'static,
    S::Model: PartialFitUnsupervised<f64> + Transform<f64> + Clone + Serialize + DeserializeOwned,
{
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    let builder =
        Handler::tagged_regressor(&store, "line").learner(OnlineLinearRegression::params());
    let mut handler = builder
        .online()
        .preprocess_online(preprocessor)
        .open()
        .unwrap();
    for x in (0..50).map(f64::from) {
        handler.step(&[[x]], &[2.0 * x + 1.0]).unwrap();
    }
    handler.predict(&[[10.0], [25.0], [49.0]]).unwrap()
}

/// Subtracts the last value it has seen, and does not say how its output changes.
#[derive(Clone, Serialize, Deserialize)]
struct SinceLast(f64);

impl FitUnsupervised<f64> for SinceLast {
    type Model = Self;

    fn fit(&self, x: &dyn AsMatrix<f64>) -> Result<Self> {
        Ok(Self(x.to_row_major().pop().unwrap_or(self.0)))
    }
}

impl PartialFitUnsupervised<f64> for SinceLast {
    fn partial_fit(&mut self, x: &dyn AsMatrix<f64>) -> Result<()> {
        self.fit(x).map(|next| *self = next)
    }
}

impl Transform<f64> for SinceLast {
    fn transform(&self, x: &dyn AsMatrix<f64>) -> Result<Matrix<f64>> {
        Ok(x.dense()?.as_matrix().add_scalar(-self.0))
    }
}

#[test]
fn a_line_is_learned_behind_any_online_preprocessor() {
    for found in [learn_a_line(Scaler::params()), learn_a_line(SinceLast(0.0))] {
        assert_abs_diff_eq!(&found[..], &[21.0, 51.0, 99.0][..], epsilon = 0.01);
    }
}

#[test]
fn online_classifiers_learn_the_same_behind_a_moving_scaler() -> Result<()> {
    fn check<M>(mut bare: M, x: &Matrix<f64>, y: &[u8]) -> Result<()>
    where
        M: PartialFit<f64, u8> + PredictProba<f64, Output = u8> + Clone + Debug,
    {
        let (mut scaled, mut scaler) =
            (bare.clone(), Scaler::from_statistics(&[0.0; 3], &[1.0; 3])?);
        for (row, label) in x.row_iter().zip(y.chunks(1)) {
            let earlier = scaler.clone();
            scaler.partial_fit(&row)?;
            assert!(
                scaled.follow_columns(&PartialFitUnsupervised::<f64>::change_since(
                    &scaler, &earlier
                ))
            );
            scaled.partial_fit(&scaler.transform(&row)?, label)?;
            bare.partial_fit(&row, label)?;
        }
        let behind_scaler = scaled.predict_proba(&scaler.transform(x)?)?;
        assert_abs_diff_eq!(behind_scaler, bare.predict_proba(x)?, epsilon = 1e-7);
        Ok(())
    }
    let x = clouds(30, 3, 1).map_with_location(|row, _, value| value + 3.0 * row as f64);
    let y: Vec<u8> = targets(30).into_iter().map(|target| target as u8).collect();
    check(OnlineLogisticRegression::params().fit(&x, &y)?, &x, &y)?;
    check(Lda::params().incremental(3)?, &x, &y)
}
