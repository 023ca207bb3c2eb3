use modelstore::{
    Episode,
    Mode::{Backtest, Live},
    NewVersion, Search,
};

use crate::place::{Place, number, references};

on_both_backends!(
    the_best_accuracy_among_models_of_a_site,
    the_best_of_an_error_is_the_lowest,
    every_result_has_its_own_metrics,
    a_result_equals_its_record_and_its_export
);

fn the_best_accuracy_among_models_of_a_site(place: &Place) {
    let (store, episode) = (place.open(), Episode::backtest("cv"));
    for (name, site, accuracy) in [
        ("pump", "north", 0.99),
        ("pump", "north", 0.8),
        ("fan", "south", 0.95),
        ("fan", "north", 0.8),
        ("fan", "north", f64::NAN),
    ] {
        let new = number(0).metadata("site", site).metadata("kind", name);
        store
            .save(name, &new.metric(&episode, "accuracy", accuracy))
            .unwrap();
    }
    store
        .save(
            "drill",
            &NewVersion::bytes("onnx", []).metadata("site", "north"),
        )
        .unwrap();
    // Only the latest value counts, and live figures stay apart.
    store
        .log_metric("pump@1", &episode, "accuracy", 0.5)
        .unwrap();
    store
        .log_metric("pump@1", &Episode::live("field"), "accuracy", 1.0)
        .unwrap();

    let found = |search: Search| references(&store.search(&search).unwrap());
    let north = || Search::new().metadata("site", "north");
    assert_eq!(
        found(north().highest("accuracy", Backtest)),
        ["fan@2", "pump@2", "pump@1"]
    );
    assert_eq!(
        found(north().lowest("accuracy", Backtest).limit(1)),
        ["pump@1"]
    );
    assert_eq!(found(north().highest("accuracy", Live)), ["pump@1"]);
    assert_eq!(found(north().metadata("kind", "fan")), ["fan@2", "fan@3"]);
    assert_eq!(found(north().type_tag("onnx")), ["drill@1"]);
    assert_eq!(
        found(
            Search::new()
                .name("fan")
                .at_least("accuracy", Backtest, 0.8)
        ),
        ["fan@1", "fan@2"]
    );
    assert_eq!(
        found(
            north()
                .at_least("accuracy", Backtest, 0.6)
                .at_most("accuracy", Backtest, 0.8)
        ),
        ["pump@2", "fan@2"]
    );
    for nothing in [
        Search::new().metadata("siten", "orth"),
        north().limit(0),
        north().at_most("accuracy", Backtest, f64::NAN),
    ] {
        assert_eq!(found(nothing), [""; 0]);
    }
    assert_eq!(
        references(&store.list().unwrap()),
        ["drill@1", "fan@1", "fan@2", "fan@3", "pump@1", "pump@2"]
    );
}

fn the_best_of_an_error_is_the_lowest(place: &Place) {
    let low = "false_alarm_rate false_events_an_hour_before_update calibration_error rmse RMSE \
        mean_absolute_error mae accuracy_deviation val/loss errors";
    let high = "accuracy auc r2 detection_rate known_kept neg_log_loss lossless";
    let (store, episode) = (place.open(), Episode::backtest("cv"));
    for value in [0.1, 0.9, 0.5] {
        let metrics = low.split_whitespace().chain(high.split(' '));
        let new = metrics.fold(number(0), |new, name| new.metric(&episode, name, value));
        store.save("m", &new).unwrap();
    }
    for (metrics, order) in [(low, ["m@1", "m@3", "m@2"]), (high, ["m@2", "m@3", "m@1"])] {
        for metric in metrics.split_whitespace() {
            let found = store.search(&Search::new().best(metric, Backtest));
            assert_eq!(references(&found.unwrap()), order, "{metric}");
        }
    }
}

fn every_result_has_its_own_metrics(place: &Place) {
    let store = place.open();
    for index in 0..70 {
        store
            .save(
                "pump",
                &number(0).metric(&Episode::live("e"), "index", index.into()),
            )
            .unwrap();
    }
    let records = store.search(&Search::new().highest("index", Live)).unwrap();
    let values: Vec<_> = records
        .iter()
        .map(|record| record.metric("index", Live).unwrap())
        .collect();
    assert_eq!(values, (0..70).rev().map(f64::from).collect::<Vec<_>>());
}

fn a_result_equals_its_record_and_its_export(place: &Place) {
    let store = place.open();
    let (past, field) = (Episode::backtest("cv"), Episode::live("field"));
    let sites = ["north", "south", "north"];
    for site in sites {
        let new = number(0)
            .metadata("site", site)
            .metric(&field, "recall", 0.1)
            .metric(&past, "recall", 0.2)
            .metric(&past, "accuracy", 0.3)
            .metric(&past, "recall", 0.4);
        store.save("pump", &new).unwrap();
    }
    let found = store.search(&Search::new()).unwrap();
    assert_eq!(found.len(), sites.len());
    for (record, site) in found.iter().zip(sites) {
        assert_eq!(record.metadata()["site"], site);
        let backtest = [("accuracy".to_owned(), 0.3), ("recall".to_owned(), 0.4)];
        assert_eq!(record.metrics(Backtest), &backtest.into());
        assert_eq!(record.metric("recall", Live), Some(0.1));
        assert_eq!(record.metric("accuracy", Live), None);
        assert_eq!(record, &store.record(record.reference()).unwrap());
        assert_eq!(record, store.export(record.reference()).unwrap().record());
    }
}
