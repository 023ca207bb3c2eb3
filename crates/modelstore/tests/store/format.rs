//! The committed store and export of format 1, which every later release must open.

use std::{
    fs,
    path::{Path, PathBuf},
};

use core_types::{Predict, rows};
use modelstore::{
    Bump, Episode, Export, Fingerprint, HistoryFilter, Mode, NewVersion, Record, Scheme, Search,
    Store,
};

use crate::{
    models::Line,
    place::{Place, references},
};

on_both_backends!(the_committed_export_imports_and_predicts);

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1")
}

fn fingerprint() -> String {
    Fingerprint::new()
        .matrix(&rows(&[1.0, 2.0], 1).unwrap())
        .value(&["a", "b"])
        .unwrap()
        .finish()
}

/// How the fixtures were made.
fn write(folder: &Path) -> modelstore::Result<()> {
    let store = Store::open(folder.join("store"))?;
    let first = store.save("pump", &NewVersion::new(&Line::blank(2))?)?;
    let second = NewVersion::new(&Line {
        weights: vec![0.5, -1.25],
        intercept: 0.125,
        seen: 40,
    })?
    .settings(&("rate", 0.25))?
    .metadata("site", "north")
    .parent(&first)
    .fingerprint(fingerprint())
    .metric(&Episode::backtest("march"), "mse", 0.1);
    store.promote(first)?;
    store.promote(store.save("pump", &second)?)?;
    store.log_metric("pump", &Episode::live("field"), "mse", 0.2)?;
    store.save(
        "net",
        &NewVersion::bytes("onnx", *b"raw").scheme(Scheme::Semantic(Bump::Major)),
    )?;
    store.put_blob("runs", "seed", b"7")?;
    store.export("pump")?.write(folder.join("pump.earmark"))
}

fn assert_is_the_pump((line, record): (Line, Record)) {
    assert_eq!(
        line.predict(&rows(&[1.0, 2.0, 4.0, 0.0], 2).unwrap())
            .unwrap(),
        [-1.875, 2.125]
    );
    assert_eq!(record.reference().to_string(), "pump@2");
    assert_eq!(record.parent().unwrap().to_string(), "pump@1");
    assert_eq!(record.settings().unwrap(), Some(("rate".to_owned(), 0.25)));
    assert_eq!(record.fingerprint(), Some(&*fingerprint()));
    assert_eq!(
        [Mode::Backtest, Mode::Live].map(|mode| record.metric("mse", mode)),
        [Some(0.1), Some(0.2)]
    );
}

fn assert_store_opens(folder: &Path) {
    let copy = Place::folder();
    fs::create_dir(&copy.location).unwrap();
    fs::copy(folder.join("store/store.db"), copy.database_file()).unwrap();
    let store = Store::open_existing(&copy.location).unwrap();
    assert!(store.verify().unwrap().is_ok());
    assert_is_the_pump(store.load("pump@live").unwrap());
    let best = Search::new()
        .metadata("site", "north")
        .lowest("mse", Mode::Live);
    assert_eq!(references(&store.search(&best).unwrap()), ["pump@2"]);
    assert_eq!(
        store
            .history("pump", &HistoryFilter::new().episode("march"))
            .unwrap()
            .len(),
        1
    );
    assert_eq!(store.load_bytes("net@1.0.0").unwrap().0, b"raw");
    assert_eq!(store.blob("runs", "seed").unwrap(), b"7");
    assert_eq!(
        store
            .rollback("pump")
            .unwrap()
            .version()
            .unwrap()
            .to_string(),
        "1"
    );
    assert_eq!(
        store
            .save("pump", &NewVersion::bytes("raw", []))
            .unwrap()
            .version()
            .to_string(),
        "3"
    );
}

#[test]
fn the_committed_store_opens_and_predicts() {
    assert_store_opens(&fixtures());
}

fn the_committed_export_imports_and_predicts(place: &Place) {
    let (store, export) = (
        place.open(),
        Export::read(fixtures().join("pump.earmark")).unwrap(),
    );
    assert_is_the_pump((export.load().unwrap(), export.record().clone()));
    assert_is_the_pump(store.load(store.import(&export).unwrap()).unwrap());
}

/// With `MODELSTORE_FIXTURES` set to a new folder, this leaves there the fixtures of today's format.
#[test]
fn a_store_written_today_reads_the_same() {
    let scratch = tempfile::tempdir().unwrap();
    let folder =
        std::env::var_os("MODELSTORE_FIXTURES").map_or(scratch.path().to_owned(), PathBuf::from);
    write(&folder).unwrap();
    assert_store_opens(&folder);
}
