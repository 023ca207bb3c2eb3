//! The six clusterers, on the same blobs that `peers/clustering.py` gives scikit-learn.

use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use learners::{
    AffinityPropagation, Agglomerative, Birch, Cluster, KMeans, MeanShift, SpectralClustering, rows,
};

const CLUSTERS: usize = 10;

fn noise(index: usize) -> f64 {
    2.0 * benches::noise::uniform(index) - 1.0
}

/// Row-major blobs, close enough at a small width for their neighbour graphs to touch.
fn blobs(height: usize, width: usize) -> Vec<f64> {
    let centres = CLUSTERS * width;
    (0..height * width)
        .map(|at| noise(at % centres) + 0.6 * noise(centres + at))
        .collect()
}

fn clustering(c: &mut Criterion) {
    let kmeans = KMeans::params().clusters(CLUSTERS).starts(1);
    let cases: [(&str, usize, usize, &dyn Cluster<f64>); 7] = [
        ("k-means", 20_000, 1025, &kmeans),
        ("k-means", 100_000, 16, &kmeans),
        (
            "spectral",
            5_000,
            16,
            &SpectralClustering::params().clusters(CLUSTERS),
        ),
        (
            "affinity propagation",
            1_500,
            16,
            &AffinityPropagation::params(),
        ),
        (
            "agglomerative",
            5_000,
            16,
            &Agglomerative::params().clusters(CLUSTERS),
        ),
        (
            "Birch",
            20_000,
            16,
            &Birch::params().clusters(CLUSTERS).threshold(1.3),
        ),
        ("mean shift", 1_000, 16, &MeanShift::params().bandwidth(2.0)),
    ];
    let mut group = c.benchmark_group("clustering");
    group.sampling_mode(SamplingMode::Flat);
    for (name, height, width, method) in cases {
        let values = blobs(height, width);
        let x = rows(&values, width).unwrap();
        group.bench_function(format!("{name}/{height}x{width}"), |b| {
            b.iter(|| method.cluster(&x).unwrap())
        });
    }
    group.finish();
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .nresamples(2000);
    targets = clustering
}
criterion_main!(benches);
