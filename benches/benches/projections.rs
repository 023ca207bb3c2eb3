//! Fitting PCA, LDA and NCA. `peers/projections.py` sets these times beside those of the peers.

use std::time::Duration;

use benches::labelled_rows::{COLUMNS, COMPONENTS, ROWS, generate};
use core_types::{Fit, FitUnsupervised, PartialFit, PartialFitUnsupervised, rows};
use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use spectrop::learn::{Lda, Nca, Pca, Shrinkage};

/// The batch that scikit-learn's incremental PCA takes by default.
const BATCH: usize = 5 * COLUMNS;

fn fits(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("fit");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(1));
    group.measurement_time(Duration::from_secs(1));
    let (values, labels) = generate(ROWS, COLUMNS);
    let x = rows(&values, COLUMNS).unwrap();
    let (pca, lda) = (Pca::params().components(COMPONENTS), Lda::params());

    for (size, height) in [("", ROWS), (" tenth", ROWS / 10)] {
        let (x, labels) = (x.rows(0, height), &labels[..height]);
        let batches = || {
            values[..height * COLUMNS]
                .chunks(BATCH * COLUMNS)
                .map(|batch| rows(batch, COLUMNS).unwrap())
        };
        group.bench_function(format!("pca{size}"), |b| b.iter(|| pca.fit(&x).unwrap()));
        group.bench_function(format!("lda{size}"), |b| {
            b.iter(|| lda.fit(&x, labels).unwrap())
        });
        group.bench_function(format!("incremental pca{size}"), |b| {
            b.iter(|| {
                let mut model = pca.incremental(COLUMNS).unwrap();
                batches().for_each(|batch| model.partial_fit(&batch).unwrap());
                model.model().unwrap().clone()
            });
        });
        group.bench_function(format!("incremental lda{size}"), |b| {
            b.iter(|| {
                let mut model = lda.incremental(COLUMNS).unwrap();
                for (batch, labels) in batches().zip(labels.chunks(BATCH)) {
                    model.partial_fit(&batch, labels).unwrap();
                }
                model.model().unwrap().clone()
            });
        });
    }

    let by_column = x.into_owned();
    group.bench_function("pca column-major", |b| {
        b.iter(|| pca.fit(&by_column).unwrap())
    });
    let wide = x.rows(0, 320);
    group.bench_function("pca wide", |b| b.iter(|| pca.fit(&wide).unwrap()));
    let shrunk = lda.shrinkage(Shrinkage::LedoitWolf);
    group.bench_function("lda wide", |b| {
        b.iter(|| shrunk.fit(&wide, &labels[..320]).unwrap())
    });

    // Few columns, so that the classes overlap and the fit has a long way to climb.
    let (values, labels) = generate(1000, 50);
    let (x, nca) = (rows(&values, 50).unwrap(), Nca::params().components(9));
    group.bench_function("nca", |b| b.iter(|| nca.fit(&x, &labels).unwrap()));
}

criterion_group!(benches, fits);
criterion_main!(benches);
