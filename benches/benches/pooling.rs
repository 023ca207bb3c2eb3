//! A closure passed to `pool1d`, beside the same loop written inline.

use std::{hint::black_box, time::Duration};

use criterion::{Criterion, criterion_group, criterion_main};
use preprocess::{pool1d, pool1d_into};

/// Small enough to stay in the cache, so that memory cannot hide the cost of a call.
const LENGTH: usize = 4096;

/// Times one expression of a window both ways, allocating and into a buffer.
macro_rules! compare {
    ($criterion:ident, $name:literal, $size:literal, |$window:ident| $body:expr) => {{
        let values: Vec<f64> = (0..LENGTH).map(|i| (i as f64 * 0.37).sin()).collect();
        let input = || (black_box(values.as_slice()), black_box::<usize>($size));
        let mut out = vec![0.0; LENGTH - $size + 1];
        let mut group = $criterion.benchmark_group(concat!("pooling/", $name));
        group.bench_function("closure", |b| {
            b.iter(|| {
                let (values, size) = input();
                pool1d(values, size, |$window| $body).unwrap()
            })
        });
        group.bench_function("inline", |b| {
            b.iter(|| {
                let (values, size) = input();
                let mut out = Vec::with_capacity(values.len() - size + 1);
                for $window in values.windows(size) {
                    out.push($body);
                }
                out
            })
        });
        group.bench_function("closure_into", |b| {
            b.iter(|| {
                let (values, size) = input();
                pool1d_into(values, size, black_box(&mut out[..]), |$window| $body).unwrap();
            })
        });
        group.bench_function("inline_into", |b| {
            b.iter(|| {
                let (values, size) = input();
                for (out, $window) in black_box(&mut out[..]).iter_mut().zip(values.windows(size)) {
                    *out = $body;
                }
            })
        });
        group.finish();
    }};
}

fn pooling(c: &mut Criterion) {
    compare!(c, "mean of 4", 4, |w| w.iter().sum::<f64>()
        / w.len() as f64);
    compare!(c, "maximum of 16", 16, |w| w
        .iter()
        .copied()
        .fold(f64::MIN, f64::max));
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_millis(1500))
        .nresamples(2000);
    targets = pooling
}
criterion_main!(benches);
