//! The confusion matrix and the AUC of a million labels, and a distance beside the plain loop.

use std::{hint::black_box, time::Duration};

use criterion::{Criterion, criterion_group, criterion_main};
use measures::{ConfusionMatrix, accuracy_ignoring_labels, auc, l2_distance};
use sampling::Generator;

const LABELS: usize = 1_000_000;

/// Predictions that copy the actual label four times in five, and else are a guess.
fn labels(classes: usize, rng: &mut Generator) -> (Vec<i64>, Vec<i64>) {
    let pair = |_| {
        let actual = rng.below(classes);
        let predicted = if rng.uniform() < 0.8 {
            actual
        } else {
            rng.below(classes)
        };
        (predicted as i64, actual as i64)
    };
    (0..LABELS).map(pair).unzip()
}

fn classification(c: &mut Criterion) {
    let mut rng = Generator::fixed();
    for classes in [10, 100] {
        let (predicted, actual) = labels(classes, &mut rng);
        c.bench_function(&format!("confusion/{classes}"), |bencher| {
            bencher
                .iter(|| ConfusionMatrix::new(black_box(&predicted), black_box(&actual)).unwrap());
        });
    }
    let (predicted, actual) = labels(100, &mut rng);
    c.bench_function("ignoring_labels", |bencher| {
        bencher
            .iter(|| accuracy_ignoring_labels(black_box(&predicted), black_box(&actual)).unwrap());
    });

    let actual: Vec<bool> = (0..LABELS).map(|_| rng.uniform() < 0.5).collect();
    let scores: Vec<f64> = actual
        .iter()
        .map(|&a| f64::from(a) + rng.normal())
        .collect();
    c.bench_function("auc", |bencher| {
        bencher.iter(|| auc(black_box(&scores), black_box(&actual)).unwrap());
    });
}

fn distance(c: &mut Criterion) {
    let mut rng = Generator::fixed();
    let [a, b] = [(); 2].map(|()| Vec::from_iter((0..1024).map(|_| rng.normal() as f32)));
    c.bench_function("l2/earmark", |bencher| {
        bencher.iter(|| l2_distance(black_box(&a), black_box(&b)).unwrap());
    });
    c.bench_function("l2/loop", |bencher| {
        bencher.iter(|| {
            let pairs = black_box(&a).iter().zip(black_box(&b));
            pairs.map(|(a, b)| (a - b) * (a - b)).sum::<f32>().sqrt()
        });
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .nresamples(2_000)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_millis(1_500));
    targets = classification, distance
}
criterion_main!(benches);
