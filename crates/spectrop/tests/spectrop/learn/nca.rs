use core_types::{Fit, FitUnsupervised, Matrix, Transform};
use spectrop::learn::{Lda, Nca};

use super::data::*;

/// The objective, straight from its definition.
fn objective(points: &Matrix<f64>, labels: &[usize]) -> f64 {
    let chance = |i: usize| {
        let others = (0..labels.len()).filter(|&j| j != i);
        let distances: Vec<_> = others
            .map(|j| (labels[j], (points.row(i) - points.row(j)).norm_squared()))
            .collect();
        let nearest = distances
            .iter()
            .map(|pair| pair.1)
            .fold(f64::INFINITY, f64::min);
        let weight = |pair: &(usize, f64)| (nearest - pair.1).exp();
        let kin = distances.iter().filter(|pair| pair.0 == labels[i]);
        kin.map(weight).sum::<f64>() / distances.iter().map(weight).sum::<f64>()
    };
    (0..labels.len()).map(chance).sum::<f64>() / labels.len() as f64
}

#[test]
fn reaches_the_objective_of_scikit_learn() {
    for case in SKLEARN["nca"].as_array().unwrap() {
        let (x, labels) = (matrix(&case["x"]), list(&case["labels"]));
        let params = Nca::params().components(case["components"].as_u64().unwrap() as usize);
        let nca = params.fit(&x, &labels).unwrap();
        let reached = objective(&nca.transform(&x).unwrap(), &labels);
        assert!((reached - nca.objective()).abs() < 1e-9);
        let theirs = case["objective"].as_f64().unwrap();
        assert!(reached >= 0.98 * theirs, "{reached} against {theirs}");
    }
}

#[test]
fn finds_classes_that_no_mean_reveals() {
    // Two rings in the first two columns, among six of noise.
    let mut x = noise(1, 500, 8);
    let labels: Vec<usize> = (0..500).map(|i| i % 2).collect();
    for (i, &label) in labels.iter().enumerate() {
        let (radius, angle) = (1.0 + label as f64, 2.4 * i as f64);
        (x[(i, 0)], x[(i, 1)]) = (radius * angle.cos(), radius * angle.sin());
    }
    let nca = Nca::params().fit(&x.rows(0, 300), &labels[..300]).unwrap();
    assert!(neighbour_accuracy(&x, &labels, 300) < 0.85);
    assert!(neighbour_accuracy(&nca.transform(&x).unwrap(), &labels, 300) > 0.97);
}

#[test]
fn generalises_when_columns_outnumber_rows() {
    let (x, labels) = blobs(2, 400, 400, 5, 0.3);
    let nca = Nca::params()
        .components(7)
        .fit(&x.rows(0, 100), &labels[..100])
        .unwrap();
    let score = neighbour_accuracy(&nca.transform(&x).unwrap(), &labels, 100);
    assert!(score > 0.95, "{score}");
}

#[test]
fn thinning_keeps_every_class() {
    let (mut x, mut labels) = blobs(3, 3000, 4, 2, 3.0);
    for row in [5, 6, 2990] {
        labels[row] = 2;
        x[(row, 3)] += 30.0;
    }
    let nca = Nca::params()
        .components(2)
        .max_rows(100)
        .fit(&x, &labels)
        .unwrap();
    let points = nca.transform(&x.rows(0, 200)).unwrap();
    assert!(objective(&points, &labels[..200]) > 0.995);
}

#[test]
fn degenerate_rows_give_finite_results() {
    for x in [
        Matrix::from_element(4, 3, 0.1),
        column(&[0.0, 1.0, 1.0, 1.0]),
        noise(4, 4, 9),
    ] {
        for labels in [[0, 1, 1, 1], [0, 1, 2, 3]] {
            let nca = Nca::params().fit(&x, &labels).unwrap();
            assert_eq!(
                round_trip(&nca).transform(&x).unwrap().ncols(),
                x.ncols().min(4)
            );
        }
    }
}

#[test]
fn clusters_stand_in_for_labels() {
    let (x, labels) = blobs(5, 60, 5, 3, 2.0);
    let (nca, lda) = (Nca::params().components(2), Lda::params().components(2));
    assert_eq!(
        nca.clone().clustered(Turns(9)).fit(&x).unwrap(),
        nca.fit(&x, &labels).unwrap()
    );
    assert_eq!(
        lda.clone().clustered(Turns(9)).fit(&x).unwrap(),
        lda.fit(&x, &labels).unwrap()
    );
    assert_eq!(
        Lda::params()
            .clustered(Turns(4))
            .fit(&x)
            .unwrap()
            .components(),
        3
    );
}

#[test]
fn bad_settings_and_input_are_refused() {
    let (mut x, labels) = blobs(6, 30, 4, 3, 1.0);
    assert_refused(Nca::params().components(5).fit(&x, &labels), "at most 4");
    assert_refused(Nca::params().alpha(-1.0).fit(&x, &labels), "alpha is -1");
    assert_refused(Nca::params().fit(&x, &[0; 30]), "classes is 1");
    x[(29, 1)] = f64::NAN;
    assert_refused(
        Nca::params().max_rows(10).fit(&x, &labels),
        "row 29, column 1",
    );
}

#[test]
fn a_penalty_keeps_the_basis_near_its_start() {
    let (x, labels) = blobs(7, 100, 30, 3, 0.2);
    let params = Nca::params().components(2);
    let start = params.clone().max_rounds(0).fit(&x, &labels).unwrap();
    let [free, held] =
        [0.0, 1.0].map(|weight| params.clone().alpha(weight).fit(&x, &labels).unwrap());
    assert!(start.objective() < held.objective() && held.objective() < free.objective());
    assert!((held.basis() - start.basis()).norm() < 0.1 * (free.basis() - start.basis()).norm());
}
