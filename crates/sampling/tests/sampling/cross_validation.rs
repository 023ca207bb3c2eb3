use approx::assert_abs_diff_eq;
use sampling::nalgebra::DMatrix;
use sampling::{Error, Folds, Generator, KFold, Result, Summary, cross_validate};

use crate::assert_refused;

#[test]
fn cross_validation_example() -> Result<()> {
    let x = DMatrix::from_fn(9, 6, |row, column| (11 + row + 10 * column) as f64);
    let y: Vec<f64> = (1..=9).map(f64::from).collect();
    let errors = cross_validate(
        &(&x, &y),
        &KFold::new(3).shuffle(false).split(9)?,
        |(x_train, y_train), (x_test, y_test), _| {
            let mut error = 0.0;
            for (row, actual) in x_test.row_iter().zip(&y_test) {
                let distance = |other: &usize| (x_train.row(*other) - row).norm() as u32;
                error += (y_train[(0..6).min_by_key(distance).unwrap()] - actual).abs();
            }
            Ok::<_, Error>(error / y_test.iter().sum::<f64>())
        },
        &mut Generator::fixed(),
    )?;
    // The nearest neighbour's relative mean error, worked out by hand.
    assert_eq!(errors, [6.0 / 6.0, 4.0 / 15.0, 6.0 / 24.0]);
    let summary = Summary::new(&errors)?;
    assert_abs_diff_eq!(summary.mean(), 0.505_556, epsilon = 1e-6);
    assert_abs_diff_eq!(summary.deviation().unwrap(), 0.428_283, epsilon = 1e-6);
    Ok(())
}

#[test]
fn a_bound_sampler_yields_the_data() -> Result<()> {
    let folds = Folds::from_splits(3, [(vec![2, 0], vec![1]), (vec![1], vec![2])])?;
    let sampler = folds.bind(&["a", "b", "c"])?;
    assert_eq!(sampler.len(), 2);
    let expected = [(vec!["a", "c"], vec!["b"]), (vec!["b"], vec!["c"])];
    assert_eq!(Vec::from_iter(sampler), expected);
    assert_refused(folds.bind(&["a", "b"]), "expected 3 observations, found 2");
    Ok(())
}

#[test]
fn a_summary_needs_finite_scores() -> Result<()> {
    assert_eq!(Summary::new(&[0.5_f32])?.deviation(), None);
    assert_refused(Summary::new::<f64>(&[]), "empty");
    assert_refused(Summary::new(&[0.5, f64::NAN]), "NaN at row 1");
    Ok(())
}

#[cfg(feature = "parallel")]
#[test]
fn parallel_equals_serial_for_any_thread_count() -> Result<()> {
    let data = 0..40;
    let folds = KFold::new(8).repeats(2).split(40)?;
    let random = |_, test, rng: &mut Generator| Ok::<_, Error>((test, rng.uniform()));
    let failing = |_, test: Vec<usize>, _: &mut Generator| match test[0] {
        0 | 1 => Ok(()),
        first => Err(Error::invalid("the first index", first, "0 or 1")),
    };
    let rng = Generator::fixed;
    let scores = cross_validate(&data, &folds, random, &mut rng())?;
    assert_ne!(scores[0].1, scores[1].1);
    let failure = cross_validate(&data, &folds, failing, &mut rng()).unwrap_err();
    for threads in [1, 2, 5] {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let parallel =
            pool.install(|| sampling::par_cross_validate(&data, &folds, random, &mut rng()));
        assert_eq!(parallel?, scores);
        let failed =
            pool.install(|| sampling::par_cross_validate(&data, &folds, failing, &mut rng()));
        assert_refused(failed, &failure.to_string());
    }
    Ok(())
}
