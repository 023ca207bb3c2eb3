use modelstore::{Search, Store};

use crate::place::{Place, assert_fails, load_number, number, references};

on_both_backends!(
    rollback_walks_back_through_the_promotions,
    the_live_version_is_not_removed_by_accident
);

fn four_versions(place: &Place) -> Store {
    let store = place.open();
    for value in 1..=4 {
        store.save("pump", &number(value)).unwrap();
    }
    store
}

fn changes(store: &Store) -> Vec<String> {
    let promotions = store.promotions("pump").unwrap();
    let json = promotions
        .iter()
        .map(|change| serde_json::to_value(change).unwrap());
    json.map(|change| {
        format!(
            "{} {}>{}",
            change["kind"].as_str().unwrap(),
            change["previous"],
            change["version"]
        )
    })
    .collect()
}

fn rollback_walks_back_through_the_promotions(place: &Place) {
    let store = four_versions(place);
    assert_fails(store.rollback("pump"), "no live version");
    for model in ["pump@2", "pump@1", "pump@3", "pump@3"] {
        store.promote(model).unwrap();
    }
    assert_fails(store.promote("pump@9"), "no version 9");
    assert_eq!(
        (
            load_number(&store, "pump@live"),
            load_number(&store, "pump")
        ),
        (3, 4)
    );
    assert_eq!(
        references(&store.search(&Search::new().live()).unwrap()),
        ["pump@3"]
    );
    for expected in [1, 2] {
        store.rollback("pump").unwrap();
        assert_eq!(load_number(&store, "pump@live"), expected);
    }
    assert_fails(store.rollback("pump"), "no earlier live version");
    assert!(store.record("pump@2").unwrap().is_live());
    let expected = [
        "promote null>2",
        "promote 2>1",
        "promote 1>3",
        "promote 3>3",
        "rollback 3>1",
        "rollback 1>2",
    ];
    assert_eq!(changes(&store), expected);
}

fn the_live_version_is_not_removed_by_accident(place: &Place) {
    let store = four_versions(place);
    for model in ["pump@1", "pump@2", "pump@3"] {
        store.promote(model).unwrap();
    }
    assert_fails(store.remove("pump@3"), "pump@3 is live");
    store.remove("pump@2").unwrap();
    store.rollback("pump").unwrap();
    store.remove_all("pump").unwrap();
    assert_eq!(changes(&store)[3..], ["rollback 3>1", "remove 1>null"]);
    assert!(!store.save("pump", &number(5)).unwrap().is_live());
}
