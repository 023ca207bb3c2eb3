//! Fills the holes of a table with smartcore's decision trees, through two closures and no adapter.

use std::error::Error;

use earmark::core_types::MatrixView;
use earmark::prelude::*;
use earmark::preprocess::FnEstimator;
use smartcore::linalg::basic::matrix::DenseMatrix;
use smartcore::tree::decision_tree_regressor::DecisionTreeRegressor;

fn main() -> Result<(), Box<dyn Error>> {
    let (trees, means) = errors()?;
    println!(
        "error of the filled values: {trees:.2} with trees, {means:.2} with the column's mean"
    );
    Ok(())
}

/// The mean absolute error of the imputer, and of filling in the mean.
fn errors() -> Result<(f64, f64), Box<dyn Error>> {
    // Speed, temperature and vibration of a motor. Every fifth temperature is lost.
    let mut rng = Generator::new(1);
    let speeds: Vec<f64> = (0..300).map(|_| 10.0 * rng.uniform()).collect();
    let truth = Matrix::from_fn(300, 3, |row, column| {
        [speeds[row], 20.0 + speeds[row].powi(2), speeds[row].sin()][column] + 0.1 * rng.normal()
    });
    let holes = || (0..300).step_by(5).map(|row| (row, 1));
    let mut table = truth.clone();
    holes().for_each(|hole| table[hole] = f64::NAN);

    let dense = |x: MatrixView<'_, f64>| {
        DenseMatrix::new(x.nrows(), x.ncols(), x.iter().copied().collect(), true)
    };
    let trees = FnEstimator::new(
        move |x, y: &[f64]| {
            Ok(DecisionTreeRegressor::fit(
                &dense(x)?,
                &y.to_vec(),
                Default::default(),
            )?)
        },
        move |tree, x| Ok(tree.predict(&dense(x)?)?),
    );
    let filled = Imputer::params(trees).fit(&table)?.transform(&table)?;

    let mean = truth.column(1).mean();
    let error = |guess: &dyn Fn((usize, usize)) -> f64| {
        holes()
            .map(|hole| (guess(hole) - truth[hole]).abs())
            .sum::<f64>()
            / holes().count() as f64
    };
    Ok((error(&|hole| filled[hole]), error(&|_| mean)))
}

#[test]
fn trees_beat_the_mean_tenfold() {
    let (trees, means) = errors().unwrap();
    assert!(trees < means / 10.0, "{trees} against {means}");
}
