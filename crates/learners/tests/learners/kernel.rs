use approx::assert_abs_diff_eq;
use learners::{Fit, KernelClassifier, Matrix, Predict, row, rows};

/// scikit-learn's `KernelRidge(alpha=0.1, kernel="rbf")` on the centred class indicators, with
/// `gamma = 1 / (2 * X.var(axis=0).sum())`.
#[test]
fn the_exact_fit_agrees_with_scikit_learn() {
    let values = [0.0, 0.0, 1.0, 0.5, 2.0, 2.0, 3.0, 1.0, 0.5, 3.0, 4.0, 4.0];
    let model = KernelClassifier::params().fit(&rows(&values, 2).unwrap(), &[0, 0, 1, 1, 2, 2]);
    let scores = model.unwrap().decision_scores(&row(&[1.5, 1.0])).unwrap();
    assert_abs_diff_eq!(
        scores.as_slice(),
        &[0.5539398439, 0.4794926835, -0.0334325274][..],
        epsilon = 1e-9
    );
}

/// As above, with more rows than the kernel takes at a time.
#[test]
fn an_exact_fit_of_many_rows_agrees_with_scikit_learn() {
    let x = Matrix::from_fn(700, 2, |row, column| match column {
        0 => (row as f64).sin(),
        _ => (3.0 * row as f64).cos(),
    });
    let labels = Vec::from_iter((0..700).map(|row| row % 3 == 0));
    let model = KernelClassifier::params()
        .landmarks(700)
        .fit(&x, &labels)
        .unwrap();
    let scores = model.decision_scores(&row(&[0.5, -0.25])).unwrap();
    let expected = [0.6684290209, 0.3315709791];
    assert_abs_diff_eq!(scores.as_slice(), &expected[..], epsilon = 1e-9);
}

#[test]
fn a_few_landmarks_separate_rings_far_from_the_origin() {
    let ring = |row: usize| usize::from(row.is_multiple_of(10));
    let x = Matrix::from_fn(3000, 2, |row, column| {
        let angle = row as f64 + column as f64 * std::f64::consts::FRAC_PI_2;
        1e9 + [1.0, 2.0][ring(row)] * angle.sin()
    });
    let labels: Vec<usize> = (0..3000).map(ring).collect();
    // With 400, many landmarks nearly coincide.
    for landmarks in [30, 400] {
        let model = KernelClassifier::params()
            .landmarks(landmarks)
            .fit(&x, &labels)
            .unwrap();
        assert_eq!(model.predict(&x).unwrap(), labels);
    }
}
