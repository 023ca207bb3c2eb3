use std::{collections::BTreeMap, thread};

use core_types::{Matrix, rows};
use modelstore::{
    Bump, Episode, Error, Fingerprint, Mode, ModelRef, NewVersion, Scheme, Version, check_name,
};
use proptest::{
    prelude::*,
    test_runner::{Config, TestRng, TestRunner},
};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{
    models::Line,
    place::{Place, assert_fails, load_number, number, references},
};

on_both_backends!(
    a_version_comes_back_with_all_that_describes_it,
    floats_come_back_bit_for_bit,
    the_wrong_type_is_a_clear_error,
    a_field_can_be_added_later,
    raw_bytes_come_back,
    semantic_versions_follow_the_bump,
    numbers_are_not_reused_after_a_removal,
    what_is_missing_is_named,
    odd_text_stays_text,
    a_version_and_its_metrics_are_one_transaction,
    threads_get_distinct_versions,
    blobs_belong_to_groups,
);

fn a_version_comes_back_with_all_that_describes_it(place: &Place) {
    let line = Line {
        weights: vec![0.1, -2.0],
        intercept: 3.0,
        seen: 7,
    };
    let first = place
        .open()
        .save("pump", &NewVersion::new(&Line::blank(2)).unwrap())
        .unwrap();
    let settings = BTreeMap::from([((1, 2), 0.1_f32), ((3, 4), f32::INFINITY)]);
    let new = NewVersion::new(&line).unwrap().settings(&settings).unwrap();
    let new = new
        .metadata("site", "north")
        .parent(&first)
        .fingerprint("abc");
    let saved = place
        .open()
        .save("pump", &new.metric(&Episode::backtest("cv"), "mse", 0.5))
        .unwrap();

    let (loaded, record) = place.open().load::<Line>("pump").unwrap();
    assert_eq!((loaded, &record), (line, &saved));
    assert_eq!(record.settings().unwrap(), Some(settings));
    assert_eq!(first.settings::<u8>().unwrap(), None);
    assert_eq!(
        serde_json::to_value(&record).unwrap(),
        json!({
            "name": "pump", "version": 2, "live": false, "created": record.created().to_string(),
            "type_tag": "line", "size": 53, "hash": record.hash(), "parent": "pump@1", "origin": null,
            "fingerprint": "abc", "metadata": {"site": "north"},
            "settings": {"[1,2]": 0.1, "[3,4]": null},
            "metrics": {"backtest": {"mse": 0.5}, "live": {}},
        })
    );
    assert_eq!(place.open().load::<Line>(&first).unwrap().0, Line::blank(2));
}

fn floats_come_back_bit_for_bit(place: &Place) {
    let store = place.open();
    let config = Config {
        cases: 16,
        failure_persistence: None,
        ..Config::default()
    };
    let rng = TestRng::deterministic_rng(config.rng_algorithm);
    let property = |(mut wide, mut narrow): (Vec<u64>, Vec<u32>)| {
        // Minus zero, the smallest subnormal, infinity and a signalling NaN.
        wide.extend([1 << 63, 1, 0x7ff0 << 48, (0x7ff0 << 48) + 1]);
        narrow.extend([1 << 31, 1, 0x7f80_0000, 0x7f80_0001]);
        let model: (Vec<_>, Vec<_>) = (
            wide.iter().map(|&bits| f64::from_bits(bits)).collect(),
            narrow.iter().map(|&bits| f32::from_bits(bits)).collect(),
        );
        store.save("floats", &NewVersion::tagged("floats", &model)?)?;
        let ((doubles, singles), _) =
            store.load_tagged::<(Vec<f64>, Vec<f32>)>("floats", "floats")?;
        prop_assert_eq!(
            doubles.into_iter().map(f64::to_bits).collect::<Vec<_>>(),
            wide
        );
        prop_assert_eq!(
            singles.into_iter().map(f32::to_bits).collect::<Vec<_>>(),
            narrow
        );
        Ok(())
    };
    TestRunner::new_with_rng(config, rng)
        .run(&any::<(Vec<u64>, Vec<u32>)>(), property)
        .unwrap();
}

fn the_wrong_type_is_a_clear_error(place: &Place) {
    let store = place.open();
    store.save("pump", &number(1)).unwrap();
    let error = assert_fails(
        store.load::<Line>("pump"),
        r#"pump@1 holds a model of type "number", not "line""#,
    );
    assert!(matches!(error, Error::WrongType { .. }));
    assert_fails(
        store.load_tagged::<String>("pump", "number"),
        "does not decode as this type",
    );
}

fn a_field_can_be_added_later(place: &Place) {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Later {
        #[serde(default)]
        momentum: f64,
        seen: u64,
    }
    let store = place.open();
    store
        .save(
            "pump",
            &NewVersion::new(&Line {
                seen: 4,
                ..Line::blank(1)
            })
            .unwrap(),
        )
        .unwrap();
    assert_eq!(
        store.load_tagged::<Later>("pump", "line").unwrap().0,
        Later {
            momentum: 0.0,
            seen: 4
        }
    );
}

fn raw_bytes_come_back(place: &Place) {
    let store = place.open();
    for bytes in [vec![], vec![1], (0..=255).cycle().take(3_000_000).collect()] {
        store
            .save("net", &NewVersion::bytes("onnx", bytes.clone()))
            .unwrap();
        assert!(store.load_bytes("net").unwrap().0 == bytes);
    }
    // BLAKE3's published hash of no bytes.
    let empty = "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262";
    assert_eq!(store.record("net@1").unwrap().hash(), empty);
    assert_fails(store.load_tagged::<u8>("net@2", "onnx"), "raw bytes");
}

fn semantic_versions_follow_the_bump(place: &Place) {
    let store = place.open();
    for (index, bump) in [Bump::Patch, Bump::Patch, Bump::Minor, Bump::Major]
        .into_iter()
        .enumerate()
    {
        store
            .save("s", &number(index as u64).scheme(Scheme::Semantic(bump)))
            .unwrap();
    }
    store.save("s", &number(4)).unwrap();
    assert_eq!(
        references(&store.list().unwrap()),
        ["s@1.0.0", "s@1.0.1", "s@1.1.0", "s@2.0.0", "s@2.1.0"]
    );
    assert_eq!(
        (load_number(&store, "s@1.1.0"), load_number(&store, "s")),
        (2, 4)
    );
    assert_fails(
        store.save("s", &number(5).scheme(Scheme::Counter)),
        "versioning scheme",
    );
}

fn numbers_are_not_reused_after_a_removal(place: &Place) {
    let store = place.open();
    store.save("pump", &number(1)).unwrap();
    store
        .save(
            "pump",
            &number(2)
                .metadata("k", "v")
                .metric(&Episode::live("e"), "m", 1.0),
        )
        .unwrap();
    assert_eq!(store.remove("pump").unwrap(), Version::Counter(2));
    assert_eq!(load_number(&store, "pump"), 1);

    let third = store.save("pump", &number(3)).unwrap();
    assert_eq!(
        (third.version(), third.metric("m", Mode::Live)),
        (Version::Counter(3), None)
    );
    assert_eq!(store.history(&third, &Default::default()).unwrap(), []);
    assert_eq!(
        store
            .search(&modelstore::Search::new().metadata("k", "v"))
            .unwrap(),
        []
    );

    assert_eq!(
        store.remove_all("pump").unwrap(),
        [1, 3].map(Version::Counter)
    );
    assert_eq!(store.list().unwrap(), []);
    assert_eq!(
        store.save("pump", &number(4)).unwrap().version(),
        Version::Counter(4)
    );
}

fn what_is_missing_is_named(place: &Place) {
    let store = place.open();
    store.save("pump", &number(1)).unwrap();
    assert!(matches!(
        assert_fails(store.record("fan"), r#"no model named "fan""#),
        Error::NotFound(_)
    ));
    assert_fails(store.record("pump@7"), "no version 7; its latest is 1");
    assert_fails(store.record("pump@live"), "no live version");
    assert_fails(store.remove_all("fan"), "fan");
}

fn odd_text_stays_text(place: &Place) {
    let store = place.open();
    let names = [
        "a'; --",
        "a'; DROP TABLE earmark_versions; --",
        "%",
        "_",
        "$1",
        "?1",
        "\"",
        "Pump",
        "pump",
        "泵 7",
    ];
    let long = "a\0'\n".repeat(5000);
    for (index, name) in names.into_iter().enumerate() {
        let new = NewVersion::tagged(name, &index)
            .unwrap()
            .metadata(name, &long);
        store
            .save(name, &new.metric(&Episode::live(name), name, 1.0))
            .unwrap();
        store.promote(name).unwrap();
        store.put_blob(name, "../x", name.as_bytes()).unwrap();
    }
    for (index, name) in names.into_iter().enumerate() {
        let (value, record) = store
            .load_tagged::<usize>(format!("{name}@live"), name)
            .unwrap();
        assert_eq!(
            (value, record.name(), record.metric(name, Mode::Live)),
            (index, name, Some(1.0))
        );
        assert_eq!(
            store
                .search(&modelstore::Search::new().metadata(name, &long))
                .unwrap(),
            [record]
        );
        assert_eq!(store.blob(name, "../x").unwrap(), name.as_bytes());
    }
    for name in [
        "../x",
        "a\\b",
        "..",
        "",
        "a@b",
        " a",
        "a\0",
        "a\n",
        &"n".repeat(256),
    ] {
        assert_fails(check_name(name), "is not a valid model name");
        assert_fails(store.save(name, &number(1)), "is not a valid model name");
    }
    assert_eq!(store.list().unwrap().len(), names.len());
}

fn a_version_and_its_metrics_are_one_transaction(place: &Place) {
    let (store, episode) = (place.open(), Episode::backtest("cv"));
    let new = number(1)
        .metric(&episode, "good", 1.0)
        .metric(&episode, "", 2.0);
    assert_fails(store.save("pump", &new), "metric name");
    assert_eq!(store.list().unwrap(), []);
    assert_eq!(
        store.save("pump", &number(1)).unwrap().version(),
        Version::Counter(1)
    );
}

fn threads_get_distinct_versions(place: &Place) {
    let shared = place.open();
    thread::scope(|scope| {
        for store in [shared.clone(), shared.clone(), place.open(), place.open()] {
            scope.spawn(move || {
                for value in 0..5 {
                    store
                        .promote(store.save("pump", &number(value)).unwrap())
                        .unwrap();
                }
            });
        }
    });
    let versions: Vec<_> = shared
        .list()
        .unwrap()
        .iter()
        .map(|record| record.version())
        .collect();
    assert_eq!(versions, (1..=20).map(Version::Counter).collect::<Vec<_>>());
    let promotions = shared.promotions("pump").unwrap();
    assert_eq!(promotions.len(), 20);
    assert!(
        promotions
            .windows(2)
            .all(|pair| pair[1].previous() == pair[0].version())
    );
}

fn blobs_belong_to_groups(place: &Place) {
    let store = place.open();
    for (group, name, bytes) in [
        ("b", "seed", "1"),
        ("a", "z", "2"),
        ("a", "Z", ""),
        ("a", "z", "3"),
    ] {
        store.put_blob(group, name, bytes.as_bytes()).unwrap();
    }
    assert_eq!(store.blob_groups().unwrap(), ["a", "b"]);
    assert_eq!(store.blob_names("a").unwrap(), ["Z", "z"]);
    assert_eq!(
        (store.blob("a", "z").unwrap(), store.blob("a", "Z").unwrap()),
        (b"3".to_vec(), vec![])
    );
    store.remove_blob("b", "seed").unwrap();
    assert_fails(store.blob("b", "seed"), r#"no blob "seed" of group "b""#);
    assert_fails(store.remove_blob("b", "seed"), "no blob");
}

#[test]
fn references_parse_and_print() {
    for text in ["pump", "pump@3", "pump@1.2.0", "pump@live", "a'; --@1"] {
        assert_eq!(text.parse::<ModelRef>().unwrap().to_string(), text);
    }
    for text in [
        "",
        "@1",
        "pump@",
        "pump@1.2",
        "pump@-1",
        "pump@+1",
        "a@b@1",
        "pump@99999999999999999999",
    ] {
        assert_fails(text.parse::<ModelRef>(), "is not a valid");
    }
}

#[test]
fn a_model_too_deep_to_load_is_refused_when_saved() {
    #[derive(Serialize)]
    struct Chain {
        next: Option<Box<Chain>>,
    }
    let chain = |depth| {
        (0..depth).fold(Chain { next: None }, |next, _| Chain {
            next: Some(Box::new(next)),
        })
    };
    // An unoptimised build needs a main thread's stack for this, and tests get a quarter of that.
    let check = std::thread::Builder::new()
        .stack_size(8 << 20)
        .spawn(move || {
            assert!(NewVersion::tagged("chain", &chain(500)).is_ok());
            assert_fails(
                NewVersion::tagged("chain", &chain(1100)),
                "so that it loads again",
            );
        });
    check.unwrap().join().unwrap();
}

#[test]
fn a_fingerprint_follows_the_values_not_the_layout() {
    let values = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    let of_rows = |width| {
        Fingerprint::new()
            .matrix(&rows(&values, width).unwrap())
            .finish()
    };
    assert_eq!(
        of_rows(3),
        Fingerprint::new()
            .matrix(&Matrix::from_row_slice(2, 3, &values))
            .finish()
    );
    assert_ne!(of_rows(3), of_rows(2));
    assert_ne!(
        Fingerprint::new().bytes(b"ab").bytes(b"c").finish(),
        Fingerprint::new().bytes(b"a").bytes(b"bc").finish()
    );
}
