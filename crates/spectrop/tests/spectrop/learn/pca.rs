use core_types::nalgebra::{self, dmatrix};
use core_types::{FitUnsupervised, Matrix, Transform};
use spectrop::learn::Pca;

use super::data::*;

#[test]
fn agrees_with_scikit_learn() {
    let settings = [
        ("pca", Pca::params().components(3)),
        ("pca_whitened", Pca::params().components(3).whiten(true)),
        ("pca_90", Pca::params().target_variance(0.9)),
    ];
    for shape in ["tall", "wide"] {
        let x = matrix(&SKLEARN[shape]["x"]);
        for (name, params) in &settings {
            let (pca, expected) = (params.fit(&x).unwrap(), &SKLEARN[shape][name]);
            assert_close(&pca.basis(), &matrix(&expected["basis"]), 1e-10);
            let (variance, ratio) = (list(&expected["variance"]), list(&expected["ratio"]));
            assert_close(&column(pca.explained_variance()), &column(&variance), 1e-10);
            assert_close(
                &column(&pca.explained_variance_ratio()),
                &column(&ratio),
                1e-10,
            );
            let scores = pca.transform(&x.rows(0, 6)).unwrap();
            assert_close(&scores, &matrix(&expected["scores"]), 1e-10);
            let restored = pca.inverse_transform(&scores).unwrap();
            assert_close(&restored, &matrix(&expected["restored"]), 1e-10);
        }
    }
}

#[test]
fn accepted_error_gives_the_worked_example() {
    let x = dmatrix![
        1.0, 10.0, 100.0; 1.1, 15.0, 120.0; 0.95, 23.0, 90.0;
        0.99, 17.0, 120.0; 1.05, 8.0, 90.0; 1.1, 12.0, 95.0
    ];
    let expected = dmatrix![
        100.449, 3.1783; 120.743, 6.80764; 91.3551, 16.8275;
        120.878, 8.80372; 90.3363, 1.86179; 95.5965, 5.51254
    ];
    let pca = Pca::params().accepted_error(0.05).fit(&x).unwrap();
    assert_close(&pca.transform_uncentred(&x).unwrap(), &expected, 5e-6);
    let cumulative = Pca::params().fit(&x).unwrap().cumulative_variance_ratio();
    assert!((cumulative[2] - 1.0).abs() < 1e-14);
    assert!((1.0 - cumulative[1] - pca.unexplained_variance_ratio()).abs() < 1e-14);
}

#[test]
fn minimum_and_maximum_bound_the_count() {
    let x = matrix(&SKLEARN["tall"]["x"]);
    let count = |params: spectrop::learn::PcaParams| params.fit(&x).unwrap().components();
    assert_eq!(count(Pca::params().target_variance(0.01)), 1);
    assert_eq!(
        count(Pca::params().target_variance(0.01).min_components(4)),
        4
    );
    assert_eq!(count(Pca::params().target_variance(1.0)), 7);
    assert_eq!(
        count(Pca::params().target_variance(1.0).max_components(2)),
        2
    );
    assert_eq!(count(Pca::params().max_components(99)), 7);
}

#[test]
fn a_large_offset_in_f32_costs_no_accuracy() {
    let x = dmatrix![10001.0_f32, 10000.0; 10000.0, 10001.0];
    let basis = Pca::params().components(1).fit(&x).unwrap().basis();
    assert_close(&basis, &(dmatrix![1.0, -1.0] / 2.0_f64.sqrt()), 1e-14);
}

#[test]
fn few_components_equal_the_first_of_all() {
    // A flat spectrum is the hard case for an iterative solver; a steep one tests its rounding.
    for (height, decay) in [(500, 1.0), (500, 0.7_f64), (200, 0.97)] {
        let mut x = noise(1, height, 300);
        for (j, mut column) in x.column_iter_mut().enumerate() {
            column *= decay.powi(j as i32);
        }
        let all = Pca::params().fit(&x).unwrap();
        let few = Pca::params().components(8).fit(&x).unwrap();
        assert_close(&few.basis(), &all.basis().rows(0, 8).into(), 1e-10);
        for target in [0.1, 0.5, 0.99] {
            let shares = all.cumulative_variance_ratio();
            let expected = shares.iter().position(|&share| share >= target).unwrap() + 1;
            let pca = Pca::params().target_variance(target).fit(&x).unwrap();
            assert_eq!(pca.components(), expected);
        }
    }
}

#[test]
fn repeated_variances_are_all_found() {
    let length = |j: usize| {
        if j < 6 {
            10.0
        } else {
            9.0 * 0.8_f64.powi(j as i32 - 6)
        }
    };
    let entry = |i: usize, j| {
        if i / 2 == j {
            length(j) * [1.0, -1.0][i % 2]
        } else {
            0.0
        }
    };
    let pca = Pca::params()
        .components(7)
        .fit(&Matrix::from_fn(240, 120, entry))
        .unwrap();
    let expected: Vec<f64> = (0..7).map(|j| 2.0 * length(j).powi(2) / 239.0).collect();
    assert_close(&column(pca.explained_variance()), &column(&expected), 1e-12);
}

#[test]
fn components_beyond_the_rank_are_orthonormal_and_whiten_to_zero() {
    for (height, width, rank) in [(300, 120, 2), (8, 120, 2), (20, 6, 0), (6, 20, 0)] {
        let x = (noise(2, height, rank) * noise(3, rank, width)).add_scalar(0.1);
        let pca = Pca::params().components(5).whiten(true).fit(&x).unwrap();
        assert_close(
            &(pca.basis() * pca.basis().transpose()),
            &Matrix::identity(5, 5),
            1e-12,
        );
        let scores = pca.transform(&x).unwrap();
        assert_eq!(scores.columns(rank, 5 - rank).amax(), 0.0);
        assert_close(&pca.inverse_transform(&scores).unwrap(), &x, 1e-10);
    }
}

#[test]
fn the_scale_of_the_data_does_not_matter() {
    let x = noise(4, 200, 100);
    let basis = |factor: f64| {
        Pca::params()
            .components(3)
            .fit(&(&x * factor))
            .unwrap()
            .basis()
    };
    assert_close(&basis(1e90), &basis(1.0), 1e-10);
    assert_close(&basis(1e-90), &basis(1.0), 1e-10);
}

#[test]
fn bad_settings_and_input_are_refused() {
    let mut x = noise(5, 5000, 4);
    assert_refused(Pca::params().components(5).fit(&x), "at most 4");
    assert_refused(Pca::params().components(3).fit(&x.rows(0, 2)), "at most 2");
    assert_refused(Pca::params().components(0).fit(&x), "at least 1");
    assert_refused(
        Pca::params().target_variance(f64::NAN).fit(&x),
        "target variance",
    );
    assert_refused(Pca::params().accepted_error(1.0).fit(&x), "accepted error");
    assert_refused(
        Pca::params().min_components(3).max_components(2).fit(&x),
        "at least 3",
    );
    assert_refused(Pca::params().fit(&Matrix::<f64>::zeros(0, 4)), "empty");
    let pca = Pca::params().fit(&x).unwrap();
    assert_refused(pca.transform_one(&[1.0]), "expected 4 columns");
    x[(4999, 0)] = 1e200;
    assert_refused(Pca::params().fit(&x), "row 4999, column 0");
    x[(3000, 2)] = f64::NAN;
    assert_refused(Pca::params().fit(&x), "NaN at row 3000, column 2");
    assert_refused(pca.transform(&x), "NaN at row 3000, column 2");
}
