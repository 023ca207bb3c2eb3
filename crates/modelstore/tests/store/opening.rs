use std::fs;

use modelstore::{Error, Store};

use crate::place::{Place, assert_fails, files, load_number, number};

on_both_backends!(
    opening_an_existing_store_creates_nothing,
    a_newer_store_is_refused_by_name_and_untouched
);

fn opening_an_existing_store_creates_nothing(place: &Place) {
    for _ in 0..2 {
        assert!(matches!(
            assert_fails(Store::open_existing(&place.location), "no model store"),
            Error::NoStore { .. }
        ));
    }
    assert!(files(place.scratch()).is_empty());

    place.open().save("pump", &number(1)).unwrap();
    let before = files(place.scratch());
    let store = Store::open_existing(&place.location).unwrap();
    assert_fails(store.record("fan"), "fan");
    assert_fails(store.promote("fan"), "fan");
    assert_eq!(load_number(&store, "pump"), 1);
    drop(store);
    assert!(files(place.scratch()) == before);
}

fn a_newer_store_is_refused_by_name_and_untouched(place: &Place) {
    let opened_earlier = place.open();
    place.sql("UPDATE earmark_store SET format = 2; DROP TABLE earmark_blobs");
    assert_fails(opened_earlier.save("pump", &number(1)), "has format 2");
    drop(opened_earlier);

    let before = files(place.scratch());
    assert!(matches!(
        assert_fails(Store::open(&place.location), "has format 2"),
        Error::NewerFormat { .. }
    ));
    assert_fails(Store::open_existing(&place.location), "newer than format 1");
    assert!(files(place.scratch()) == before);
    // This would fail had the missing table been made again.
    place.sql("CREATE TABLE earmark_blobs (x TEXT)");
}

#[test]
fn what_is_not_a_store_is_left_alone() {
    let place = Place::folder();
    fs::create_dir(&place.location).unwrap();
    fs::write(place.database_file(), "notes ".repeat(100)).unwrap();
    let before = files(place.scratch());
    assert_fails(Store::open(&place.location), "not a database");
    assert_fails(Store::open(place.database_file()), "is a file");
    assert!(files(place.scratch()) == before);
}

#[test]
fn a_mistyped_url_is_neither_a_folder_nor_echoed() {
    for location in [
        "",
        "mysql://me:secret@db/m",
        "postgres:/me:secret@db/m",
        "host=db password=secret",
    ] {
        let error = assert_fails(Store::open(location), "starts with postgres://");
        assert!(!format!("{error:?}").contains("secret"));
    }
}

#[cfg(not(feature = "postgres"))]
#[test]
fn a_url_needs_the_feature() {
    assert_eq!(crate::place::server_url(), None);
    let error = assert_fails(
        Store::open("postgres://me:secret@db/m"),
        "the feature `postgres`",
    );
    assert!(!format!("{error:?}").contains("secret"));
}
