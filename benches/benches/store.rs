//! The model store on SQLite, with every commit synced. `peers/store.py` gives MLflow the same work.

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use modelstore::{Episode, Mode, NewVersion, Search, Store};
use tempfile::TempDir;

const MODEL_BYTES: usize = 100_000;
/// About the size of a trained sound classifier.
const REAL_BYTES: usize = 2_000_000;
const SMALL_BYTES: usize = 1_000;
const POINTS_PER_VERSION: usize = 100;
const SITES: [&str; 4] = ["north", "east", "south", "west"];

/// Under the target folder, because the system's temporary folder may be in memory.
fn empty_store() -> (TempDir, Store) {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let store = Store::open(folder.path()).unwrap();
    (folder, store)
}

/// Versions of ten models, at four sites, each with a history of accuracies.
fn filled_store(versions: usize) -> (TempDir, Store) {
    let (folder, store) = empty_store();
    let episode = Episode::backtest("bench");
    for index in 0..versions {
        let mut new =
            NewVersion::bytes("raw", [0; 100]).metadata("site", SITES[index % SITES.len()]);
        for point in (0..POINTS_PER_VERSION).rev() {
            new = new.metric(
                &episode,
                "accuracy",
                ((index + point) * 7919 % 10_007) as f64 / 10_007.0,
            );
        }
        store.save(&format!("model-{}", index % 10), &new).unwrap();
    }
    (folder, store)
}

fn one_version(criterion: &mut Criterion) {
    let (_folder, store) = empty_store();
    let content: Vec<u8> = (0..=255).cycle().take(REAL_BYTES).collect();
    let save = |size: usize| {
        store
            .save(
                "pump",
                &NewVersion::bytes("raw", &content[..size]).metadata("site", "north"),
            )
            .unwrap()
    };
    save(MODEL_BYTES);
    let episode = Episode::live("bench");
    let mut value = 0.0;
    criterion.bench_function("store/log", |bencher| {
        bencher.iter(|| {
            value += 1.0;
            store
                .log_metric("pump@1", &episode, "accuracy", value)
                .unwrap();
        });
    });
    for (case, size) in [
        ("store/save", MODEL_BYTES),
        ("store/save-small", SMALL_BYTES),
        ("store/save-real", REAL_BYTES),
    ] {
        criterion.bench_function(case, |bencher| bencher.iter(|| save(size)));
    }
    criterion.bench_function("store/load", |bencher| {
        bencher.iter(|| store.load_bytes("pump@1").unwrap())
    });
}

fn searches(criterion: &mut Criterion) {
    let by_site = Search::new().metadata("site", "north");
    let best = by_site.clone().highest("accuracy", Mode::Backtest).limit(1);
    for versions in [1_000, 10_000] {
        let (_folder, store) = filled_store(versions);
        for (name, search, hits) in [
            ("site", &by_site, versions / SITES.len()),
            ("best", &best, 1),
        ] {
            assert_eq!(store.search(search).unwrap().len(), hits);
            criterion.bench_function(&format!("store/search-{name}/{versions}"), |bencher| {
                bencher.iter(|| store.search(search).unwrap());
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(1));
    targets = one_version, searches
}
criterion_main!(benches);
