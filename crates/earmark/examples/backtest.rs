//! Backtests an online model on past data, promotes it, and lets it go on learning live.

use std::error::Error;

use earmark::learners::OnlineLinearRegression;
use earmark::modelstore::{HistoryFilter, Mode};
use earmark::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let store = Store::open(folder.path())?;
    backtest_and_go_live(&store)?;
    for mode in [Mode::Backtest, Mode::Live] {
        println!(
            "{mode}: mean absolute error by day {:.2?}",
            errors(&store, mode)?
        );
    }
    Ok(())
}

fn backtest_and_go_live(store: &Store) -> Result<(), Box<dyn Error>> {
    let rng = &mut Generator::new(3);
    let mut handler = Handler::regressor(store, "temperature", "online-linear")
        .learner(OnlineLinearRegression::params())
        .online()
        .episode(Episode::backtest("last fortnight"))
        .open()?;

    // Each step records the error of the prediction, and only then learns.
    for _ in 0..14 {
        let (x, y) = day(rng);
        handler.step(&x, &y)?;
    }
    if errors(store, Mode::Backtest)?
        .last()
        .is_none_or(|&error| error > 1.0)
    {
        return Err("the backtest is not good enough to go live".into());
    }

    handler.go_live("north plant")?;
    for _ in 0..3 {
        let (x, y) = day(rng);
        handler.step(&x, &y)?;
    }
    handler.save_all()?;
    Ok(())
}

/// Hourly readings of speed and load, and the temperature that they cause.
fn day(rng: &mut Generator) -> (Matrix<f64>, Vec<f64>) {
    let x = Matrix::from_fn(24, 2, |_, column| [1800.0, 1.0][column] * rng.uniform());
    let y = x
        .row_iter()
        .map(|hour| 20.0 + 0.01 * hour[0] + 15.0 * hour[1] + 0.5 * rng.normal());
    let y = y.collect();
    (x, y)
}

fn errors(store: &Store, mode: Mode) -> Result<Vec<f64>, Box<dyn Error>> {
    let filter = HistoryFilter::new().all_versions().metric("mae").mode(mode);
    Ok(store
        .history("temperature", &filter)?
        .iter()
        .map(|point| point.value())
        .collect())
}

#[test]
fn live_and_backtest_metrics_stay_apart() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    backtest_and_go_live(&store).unwrap();
    // The first day has no model yet to measure.
    assert_eq!(errors(&store, Mode::Backtest).unwrap().len(), 13);
    assert_eq!(errors(&store, Mode::Live).unwrap().len(), 3);
    assert!(store.record("temperature@live").is_ok());
}
