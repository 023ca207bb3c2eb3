use std::fs;

use modelstore::{Error, NewVersion, Store};

use crate::place::{Place, assert_fails, load_number, number, references};

on_both_backends!(
    one_damaged_blob_is_named_and_the_rest_load,
    a_damaged_record_hides_no_other
);

fn subjects(store: &Store) -> Vec<String> {
    store
        .verify()
        .unwrap()
        .problems()
        .iter()
        .map(|problem| problem.subject().to_owned())
        .collect()
}

fn one_damaged_blob_is_named_and_the_rest_load(place: &Place) {
    let store = place.open();
    for (name, value) in [("pump", 1), ("pump", 2), ("fan", 3)] {
        store.save(name, &number(value)).unwrap();
        store.put_blob("runs", name, b"data").unwrap();
    }
    let report = store.verify().unwrap();
    assert_eq!(
        (report.is_ok(), report.versions(), report.blobs()),
        (true, 3, 2)
    );
    let export = store.export("pump@2").unwrap();

    place.sql("UPDATE earmark_contents SET content = 'x' WHERE version_id = 2");
    place.sql("UPDATE earmark_blobs SET content = hash WHERE name = 'fan'");
    assert_eq!(
        subjects(&store),
        ["pump@2", r#"blob "fan" of group "runs""#]
    );
    assert!(matches!(
        assert_fails(store.load_bytes("pump"), "pump@2 is damaged"),
        Error::Damaged { .. }
    ));
    assert_fails(store.export("pump"), "pump@2 is damaged");
    assert_fails(store.promote("pump"), "pump@2 is damaged");
    assert_eq!(
        references(&store.list().unwrap()),
        ["fan@1", "pump@1", "pump@2"]
    );
    assert_eq!(
        (load_number(&store, "pump@1"), load_number(&store, "fan")),
        (1, 3)
    );

    store.import(&export).unwrap();
    store.remove("pump@2").unwrap();
    store.remove_blob("runs", "fan").unwrap();
    assert_eq!(
        (load_number(&store, "pump"), subjects(&store).len()),
        (2, 0)
    );
}

fn a_damaged_record_hides_no_other(place: &Place) {
    let store = place.open();
    for value in 1..=3 {
        store.save("pump", &number(value)).unwrap();
    }
    place.sql("UPDATE earmark_versions SET manifest = substr(manifest, 2) WHERE version = '1'");
    place.sql("DELETE FROM earmark_contents WHERE version_id = 2");
    assert_eq!(subjects(&store), ["pump@1", "pump@2"]);
    assert_eq!(references(&store.list().unwrap()), ["pump@2", "pump@3"]);
    assert_eq!(load_number(&store, "pump"), 3);
}

#[test]
fn damage_to_the_file_under_one_model_names_that_model() {
    // One flipped byte, and then a whole page with its link to the next.
    for length in [1, 4096] {
        let place = Place::folder();
        for (name, filler) in [("a", 1), ("b", 2), ("c", 3)] {
            place
                .open()
                .save(name, &NewVersion::bytes("raw", vec![filler; 50_000]))
                .unwrap();
        }
        let mut bytes = fs::read(place.database_file()).unwrap();
        let page = bytes
            .chunks_mut(4096)
            .find(|page| page[4..].iter().all(|&byte| byte == 2))
            .unwrap();
        page[4096 - length..].fill(0xff);
        fs::write(place.database_file(), bytes).unwrap();

        let store = Store::open_existing(&place.location).unwrap();
        assert_eq!(subjects(&store)[0], "b@1");
        assert_fails(store.load_bytes("b"), "b@1");
        assert_eq!(store.list().unwrap().len(), 3);
        assert!(store.load_bytes("a").is_ok() && store.load_bytes("c").is_ok());
    }
}

#[test]
fn damage_anywhere_in_the_file_never_gives_a_wrong_model() {
    let place = Place::folder();
    for value in 1..=3 {
        place.open().save("pump", &number(1000 + value)).unwrap();
    }
    let sound = fs::read(place.database_file()).unwrap();
    // Past the table definitions, most bytes are the zeros of unused space.
    for index in (4096..sound.len())
        .filter(|&index| sound[index] != 0)
        .step_by(3)
    {
        let mut bytes = sound.clone();
        bytes[index] ^= 1;
        fs::write(place.database_file(), bytes).unwrap();
        let Ok(store) = Store::open_existing(&place.location) else {
            continue;
        };
        for value in 1..=3 {
            if let Ok((loaded, _)) = store.load_tagged::<u64>(format!("pump@{value}"), "number") {
                assert_eq!(loaded, 1000 + value, "byte {index}");
            }
        }
    }
}
