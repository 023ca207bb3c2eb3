//! Map addition, construction excluded. Each iteration makes the sum and drops it.

use std::{collections::HashMap, hash::Hash, hint::black_box, time::Duration};

use arithmedict::ArithmeDict;
use criterion::{Criterion, criterion_group, criterion_main};

fn compare<K: Hash + Eq + Clone>(
    c: &mut Criterion,
    name: &str,
    left: &[(K, i64)],
    right: &[(K, i64)],
) {
    let mut group = c.benchmark_group(name);
    let [a, b] = [left, right].map(|pairs| ArithmeDict::from_iter(pairs.to_vec()));
    group.bench_function("add", |bencher| {
        bencher.iter(|| black_box(&a) + black_box(&b))
    });
    // A large sum builds its index at the first look-up, which this case includes.
    group.bench_function("add_then_get", |bencher| {
        bencher.iter(|| {
            (black_box(&a) + black_box(&b))
                .get(black_box(&right[0].0))
                .copied()
        });
    });
    let [a, b] = [left, right].map(|pairs| HashMap::<_, _>::from_iter(pairs.to_vec()));
    group.bench_function("std", |bencher| {
        bencher.iter(|| {
            let mut sum = black_box(&a).clone();
            for (key, value) in black_box(&b) {
                *sum.entry(key.clone()).or_insert(0) += value;
            }
            sum
        });
    });
}

fn addition(c: &mut Criterion) {
    let (left, right) = ([("a", 1), ("b", 2)], [("b", 3), ("c", 4)]);
    compare(c, "small", &left, &right);
    let owned = |(key, value): (&str, i64)| (key.to_owned(), value);
    compare(c, "small_string", &left.map(owned), &right.map(owned));

    let left = Vec::from_iter((0..10_000).map(|key| (key, key)));
    let right = Vec::from_iter((5_000..15_000).map(|key| (key, key)));
    compare(c, "large", &left, &right);
    let scattered = Vec::from_iter((0..10_000).map(|at| right[at * 3_571 % 10_000]));
    compare(c, "large_scattered", &left, &scattered);
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(30)
        .nresamples(2_000)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800));
    targets = addition
}
criterion_main!(benches);
