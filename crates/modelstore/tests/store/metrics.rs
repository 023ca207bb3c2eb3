use modelstore::{Episode, HistoryFilter, Mode, Version};

use crate::place::{Place, assert_fails, number};

on_both_backends!(
    history_is_kept_by_version_episode_and_mode,
    any_float_is_kept,
    a_batch_is_all_or_nothing
);

fn history_is_kept_by_version_episode_and_mode(place: &Place) {
    let store = place.open();
    let (march, april, field) = (
        Episode::backtest("march"),
        Episode::backtest("april"),
        Episode::live("field"),
    );
    store
        .save("pump", &number(1).metric(&march, "accuracy", 1.0))
        .unwrap();
    store
        .save("pump", &number(2).metric(&march, "accuracy", 2.0))
        .unwrap();
    store
        .save("fan", &number(3).metric(&march, "accuracy", 9.0))
        .unwrap();
    store
        .log_metrics(
            "pump@1",
            &april,
            [("accuracy", 3.0), ("loss", 4.0), ("accuracy", 5.0)],
        )
        .unwrap();
    store.log_metric("pump@1", &field, "accuracy", 6.0).unwrap();

    let values = |filter: HistoryFilter| -> Vec<f64> {
        store
            .history("pump@1", &filter)
            .unwrap()
            .iter()
            .map(|point| point.value())
            .collect()
    };
    let all = HistoryFilter::new;
    assert_eq!(values(all()), [1.0, 3.0, 4.0, 5.0, 6.0]);
    assert_eq!(
        values(all().metric("accuracy").mode(Mode::Backtest)),
        [1.0, 3.0, 5.0]
    );
    assert_eq!(values(all().mode(Mode::Live)), [6.0]);
    assert_eq!(values(all().all_versions().episode("march")), [1.0, 2.0]);

    let record = store.record("pump@1").unwrap();
    assert_eq!(
        [Mode::Backtest, Mode::Live].map(|mode| record.metric("accuracy", mode)),
        [Some(5.0), Some(6.0)]
    );
    let last = store
        .history("pump", &all().all_versions())
        .unwrap()
        .pop()
        .unwrap();
    assert_eq!(
        (last.version(), last.metric(), last.episode(), last.mode()),
        (Version::Counter(1), "accuracy", "field", Mode::Live)
    );
    assert!(last.time() >= record.created());
}

fn any_float_is_kept(place: &Place) {
    let store = place.open();
    let values = [-0.0, f64::NEG_INFINITY, 5e-324, 0.1 + 0.2, -f64::NAN];
    store.save("pump", &number(1)).unwrap();
    store
        .log_metrics(
            "pump",
            &Episode::new(Mode::Live),
            values.map(|value| ("loss", value)),
        )
        .unwrap();
    let history = store.history("pump", &HistoryFilter::new()).unwrap();
    assert_eq!(
        history
            .iter()
            .map(|point| point.value().to_bits())
            .collect::<Vec<_>>(),
        values.map(f64::to_bits)
    );
    assert!(
        store
            .record("pump")
            .unwrap()
            .metric("loss", Mode::Live)
            .unwrap()
            .is_nan()
    );
}

fn a_batch_is_all_or_nothing(place: &Place) {
    let store = place.open();
    store.save("pump", &number(1)).unwrap();
    assert_fails(
        store.log_metrics("pump", &Episode::live("e"), [("a", 1.0), ("b\0", 2.0)]),
        "metric name",
    );
    assert_fails(
        store.log_metric("pump", &Episode::live(""), "a", 1.0),
        "episode name",
    );
    assert_eq!(store.history("pump", &HistoryFilter::new()).unwrap(), []);
}

#[test]
fn fresh_episodes_differ() {
    assert_ne!(Episode::new(Mode::Live), Episode::new(Mode::Live));
}
