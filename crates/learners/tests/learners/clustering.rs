use std::collections::HashMap;

use approx::assert_relative_eq;
use learners::{
    AffinityPropagation, Agglomerative, Birch, Cluster, FitUnsupervised, KMeans, Linkage, Matrix,
    MeanShift, Predict, SpectralClustering, rows,
};
use proptest::prelude::*;

use crate::fixture::{SCIKIT_LEARN, assert_close, blobs, cases, matrix, read, seeded};

fn adjusted_rand(a: &[usize], b: &[usize]) -> f64 {
    assert_eq!(a.len(), b.len());
    let pairs = |a: &[usize], b: &[usize]| {
        let mut counts = HashMap::new();
        a.iter()
            .zip(b)
            .for_each(|key| *counts.entry(key).or_insert(0.0) += 1.0);
        counts.values().map(|n| n * (n - 1.0) / 2.0).sum::<f64>()
    };
    let chance = pairs(a, a) * pairs(b, b) / (a.len() * (a.len() - 1) / 2) as f64;
    (pairs(a, b) - chance) / ((pairs(a, a) + pairs(b, b)) / 2.0 - chance)
}

#[track_caller]
fn assert_matches(name: &str, found: &[usize], expected: &[usize]) {
    let index = adjusted_rand(found, expected);
    println!("{name}: adjusted Rand {index:.3}");
    assert!(index >= 0.95, "{name}: {index}");
}

fn all_six() -> [(&'static str, Box<dyn Cluster<f64>>); 6] {
    [
        ("kmeans", Box::new(KMeans::params())),
        ("spectral", Box::new(SpectralClustering::params())),
        ("ward", Box::new(Agglomerative::params())),
        ("birch", Box::new(Birch::params())),
        ("affinity", Box::new(AffinityPropagation::params())),
        ("mean_shift", Box::new(MeanShift::params())),
    ]
}

#[test]
fn the_adjusted_rand_index_is_scikit_learns() {
    assert_relative_eq!(
        adjusted_rand(&[0, 0, 1, 2], &[0, 0, 1, 1]),
        4.0 / 7.0,
        epsilon = 1e-12
    );
}

#[test]
fn the_defaults_match_scikit_learn_in_any_units() {
    for case in cases("blobs") {
        for (scale, shift) in [(1.0, 0.0), (1e-6, 0.0), (1e3, 1e12)] {
            let x = matrix(&case["x"]).map(|value| value * scale + shift);
            for (name, method) in all_six() {
                let found = method.cluster_with_count(&x, read(&case["count"])).unwrap();
                assert_matches(name, &found, &read::<Vec<_>>(&case[name]));
            }
        }
    }
}

#[test]
fn inertia_and_bandwidth_are_scikit_learns() {
    for case in cases("blobs") {
        let x = matrix(&case["x"]);
        let inertia = KMeans::params()
            .clusters(read(&case["count"]))
            .fit(&x)
            .unwrap()
            .inertia();
        assert_relative_eq!(inertia, read(&case["inertia"]), max_relative = 1e-9);
        let bandwidth = MeanShift::params().fit(&x).unwrap().bandwidth();
        assert_relative_eq!(bandwidth, read(&case["bandwidth"]), max_relative = 1e-9);
    }
}

#[test]
fn every_linkage_builds_scikit_learns_tree() {
    use Linkage::{Average, Complete, Single, Ward};
    for case in cases("blobs") {
        let (x, count) = (matrix(&case["x"]), read(&case["count"]));
        for linkage in [Ward, Complete, Average, Single] {
            let name = format!("{linkage:?}").to_lowercase();
            let params = Agglomerative::params().linkage(linkage).clusters(count);
            let tree = params.fit(&x).unwrap();
            assert_matches(&name, &tree.labels(), &read::<Vec<_>>(&case[&name]));
            let distances = tree.distances();
            assert_close(
                &distances[x.nrows() - 9..],
                &case[format!("{name}_last_distances")],
            );
            let by_distance = params.distance_threshold(distances[x.nrows() - count]);
            assert_eq!(by_distance.cluster(&x).unwrap(), tree.labels());
        }
    }
}

#[test]
fn a_set_threshold_or_gamma_matches_scikit_learn() {
    for case in cases("blobs") {
        let (x, count) = (matrix(&case["x"]), read(&case["count"]));
        let birch = Birch::params().threshold(0.5).cluster_with_count(&x, count);
        assert_matches("birch", &birch.unwrap(), &read::<Vec<_>>(&case["birch"]));
        let kernel = SpectralClustering::params()
            .gamma(0.5)
            .cluster_with_count(&x, count);
        assert_matches(
            "kernel",
            &kernel.unwrap(),
            &read::<Vec<_>>(&case["spectral_kernel"]),
        );
    }
}

#[test]
fn spectral_clustering_separates_rings() {
    let case = &SCIKIT_LEARN["rings"];
    let x = matrix(&case["x"]);
    let outer: Vec<usize> = x
        .row_iter()
        .map(|row| usize::from(row.norm() > 0.75))
        .collect();
    let params = || SpectralClustering::params().clusters(2);
    for (name, params) in [
        ("ten_neighbours", params()),
        ("fifteen_neighbours", params().neighbours(15)),
        ("kernel", params().gamma(50.0)),
    ] {
        let found = params.cluster(&x).unwrap();
        assert_matches(name, &found, &read::<Vec<_>>(&case[name]));
        assert_matches(name, &found, &outer);
    }
}

#[test]
fn spectral_clustering_groups_spare_components_by_position() {
    let x = rows(&[0.0, 0.1, 50.0, 50.1, 2.0, 2.1, 52.0, 52.1], 1).unwrap();
    let found = SpectralClustering::params()
        .clusters(2)
        .neighbours(2)
        .cluster(&x)
        .unwrap();
    assert_matches("components", &found, &[0, 0, 1, 1, 0, 0, 1, 1]);
}

#[test]
fn birch_finds_a_threshold_for_many_rows() {
    for (width, branching) in [(4, 3), (4, 50), (40, 50)] {
        let (x, y) = blobs(6000, width, 4);
        let model = Birch::params()
            .clusters(4)
            .branching(branching)
            .fit(&x)
            .unwrap();
        assert!(model.threshold() > 0.0 && model.subclusters().nrows() <= 1000);
        assert_matches("birch", &model.predict(&x).unwrap(), &y);
    }
}

#[test]
fn the_quadratic_methods_refuse_rows_past_their_limit() {
    let methods: [(&dyn Cluster<f32>, usize); 6] = [
        (&SpectralClustering::params(), 50_000),
        (&SpectralClustering::params().gamma(1.0), 5_000),
        (&AffinityPropagation::params(), 5_000),
        (&Agglomerative::params(), 10_000),
        (&Agglomerative::params().row_limit(5), 5),
        (&MeanShift::params(), 20_000),
    ];
    for (method, limit) in methods {
        let error = method
            .cluster(&Matrix::<f32>::zeros(limit + 1, 1))
            .unwrap_err();
        assert!(
            error.to_string().contains(&format!("at most {limit},")),
            "{error}"
        );
    }
}

#[test]
fn bad_settings_are_named() {
    let methods: [(&dyn Cluster<f64>, &str); 11] = [
        (&KMeans::params().clusters(0), "clusters is 0"),
        (&KMeans::params().clusters(11), "the number of rows, 10"),
        (&KMeans::params().starts(0), "starts is 0"),
        (
            &SpectralClustering::params().neighbours(1),
            "neighbours is 1",
        ),
        (
            &SpectralClustering::params().gamma(f64::NAN),
            "gamma is NaN",
        ),
        (&AffinityPropagation::params().damping(1.0), "damping is 1"),
        (
            &Agglomerative::params().distance_threshold(-1.0),
            "threshold is -1",
        ),
        (&Birch::params().branching(1), "branching is 1"),
        (&Birch::params().threshold(-1.0), "threshold is -1"),
        (&MeanShift::params().bandwidth(0.0), "bandwidth is 0"),
        (&MeanShift::params().quantile(2.0), "quantile is 2"),
    ];
    for (method, message) in methods {
        let error = method.cluster(&blobs(10, 2, 2).0).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn copies_of_a_few_rows_form_one_cluster_each() {
    let y: Vec<usize> = (0..60).map(|row| row % 3).collect();
    let x = Matrix::from_fn(60, 2, |row, column| f64::from(y[row] == column));
    for (name, method) in all_six() {
        assert_matches(name, &method.cluster_with_count(&x, 3).unwrap(), &y);
    }
}

#[test]
fn a_seed_keeps_its_k_means_result() {
    let labels = KMeans::params()
        .clusters(3)
        .starts(1)
        .seed(5)
        .cluster(&blobs(6, 3, 3).0);
    assert_eq!(labels.unwrap(), [2, 0, 1, 2, 0, 1]);
}

proptest! {
    #![proptest_config(seeded(150))]

    /// A coarse grid gives ties and repeated rows in plenty.
    #[test]
    fn labels_start_at_zero_and_leave_no_gaps(
        points in prop::collection::vec([0..4_u8, 0..3_u8], 1..30),
        count in 1..6_usize,
    ) {
        let x = Matrix::from_fn(points.len(), 2, |row, column| f64::from(points[row][column]));
        let count = count.min(points.len());
        for (name, method) in all_six() {
            let labels = method.cluster_with_count(&x, count).unwrap();
            let found = labels.iter().max().unwrap() + 1;
            prop_assert_eq!(labels.len(), points.len());
            prop_assert!((0..found).all(|cluster| labels.contains(&cluster)), "{}", name);
            prop_assert!(found <= count || ["affinity", "mean_shift"].contains(&name));
        }
    }

    #[test]
    fn k_means_ends_with_each_centre_at_the_mean_of_its_rows(seed: u64, count in 1..20_usize) {
        let (x, _) = blobs(120, 2, 1);
        let params = KMeans::params().clusters(count).starts(1).tolerance(0.0).seed(seed);
        let (model, labels) = (params.fit(&x).unwrap(), params.cluster(&x).unwrap());
        prop_assert_eq!(&model.predict(&x).unwrap(), &labels);
        for (cluster, centre) in model.centres().row_iter().enumerate() {
            let members: Vec<usize> = (0..120).filter(|&row| labels[row] == cluster).collect();
            prop_assert!((x.select_rows(&members).row_mean() - centre).norm() < 1e-12);
        }
    }
}
