use std::fs;

use modelstore::{Bump, Episode, Error, Export, HistoryFilter, NewVersion, Scheme};

use crate::{
    models::Line,
    place::{Place, assert_fails, files, load_number, number, references},
};

on_both_backends!(
    a_version_travels_as_one_file,
    an_import_never_replaces_a_version
);

fn a_version_travels_as_one_file(place: &Place) {
    let (source, device) = (place.open(), Place::folder());
    let line = Line {
        weights: vec![0.1],
        intercept: -0.2,
        seen: 3,
    };
    let first = source.save("pump", &number(1)).unwrap();
    let new = NewVersion::new(&line)
        .unwrap()
        .settings(&0.5)
        .unwrap()
        .metadata("site", "north")
        .parent(&first);
    let saved = source
        .save("pump", &new.metric(&Episode::backtest("cv"), "mse", 0.25))
        .unwrap();
    source
        .log_metric("pump", &Episode::live("field"), "mse", 0.5)
        .unwrap();
    let file = device.scratch().join("pump.earmark");
    source.export("pump").unwrap().write(&file).unwrap();
    assert_eq!(files(device.scratch()).len(), 1);

    let export = Export::read(&file).unwrap();
    assert_eq!(
        (export.load::<Line>().unwrap(), export.record()),
        (line.clone(), &source.record("pump").unwrap())
    );
    let device = device.open();
    let imported = device.import(&export).unwrap();
    assert_eq!(
        (imported.reference(), imported.origin()),
        (saved.reference(), Some(&saved.reference()))
    );
    assert_eq!(
        (imported.metadata(), imported.parent(), imported.created()),
        (saved.metadata(), saved.parent(), saved.created())
    );
    assert_eq!(
        (
            device.load::<Line>("pump").unwrap().0,
            imported.settings().unwrap()
        ),
        (line, Some(0.5))
    );
    let all = HistoryFilter::new();
    assert_eq!(
        device.history("pump", &all).unwrap(),
        source.history("pump", &all).unwrap()
    );

    assert_eq!(device.import(&export).unwrap(), imported);
    source.import(&device.export("pump").unwrap()).unwrap();
    assert_eq!(
        (device.list().unwrap().len(), source.list().unwrap().len()),
        (1, 2)
    );
}

fn an_import_never_replaces_a_version(place: &Place) {
    let (store, elsewhere) = (place.open(), Place::folder());
    store.save("pump", &number(1)).unwrap();
    store
        .save("fan", &number(2).scheme(Scheme::Semantic(Bump::Major)))
        .unwrap();
    elsewhere.open().save("pump", &number(3)).unwrap();
    let export = elsewhere.open().export("pump").unwrap();
    for name in ["pump", "fan", "drill", "pump"] {
        assert_eq!(
            store
                .import_as(&export, name)
                .unwrap()
                .origin()
                .unwrap()
                .to_string(),
            "pump@1"
        );
    }
    assert_eq!(
        references(&store.list().unwrap()),
        ["drill@1", "fan@1.0.0", "fan@1.1.0", "pump@1", "pump@2"]
    );
    assert_eq!(
        (load_number(&store, "pump@1"), load_number(&store, "pump@2")),
        (1, 3)
    );
    assert_fails(store.import_as(&export, "../x"), "model name");
}

fn exported(place: &Place) -> Vec<u8> {
    let (store, file) = (place.open(), place.scratch().join("sound"));
    store
        .save("pump", &number(7).metric(&Episode::live("e"), "m", 1.0))
        .unwrap();
    store.export("pump").unwrap().write(&file).unwrap();
    fs::read(file).unwrap()
}

fn read(place: &Place, bytes: &[u8]) -> Result<Export, Error> {
    let file = place.scratch().join("changed");
    fs::write(&file, bytes).unwrap();
    Export::read(file)
}

#[test]
fn every_cut_and_every_altered_byte_is_refused() {
    let place = Place::folder();
    let sound = exported(&place);
    assert!(read(&place, &sound).is_ok());
    for index in 0..sound.len() {
        assert_fails(
            read(&place, &sound[..index]),
            if index < 8 {
                "not an exported model"
            } else {
                "cut short"
            },
        );
        let mut altered = sound.clone();
        altered[index] ^= 1;
        assert_fails(read(&place, &altered), "changed");
    }
    assert_fails(
        read(&place, &[&sound[..], b"\n"].concat()),
        "bytes follow its end",
    );
}

#[test]
fn a_length_field_cannot_force_a_huge_allocation() {
    let place = Place::folder();
    // An attempt to allocate any of these would abort the test.
    for (offset, length) in [(12, u64::MAX), (12, 1 << 60), (20, u64::MAX), (20, 1 << 60)] {
        let mut bytes = exported(&place);
        bytes[offset..offset + 8].copy_from_slice(&length.to_le_bytes());
        assert_fails(read(&place, &bytes), "cut short");
    }
    // Lengths inside the header, under a checksum that is right: a list, text and a map of 2³² − 1.
    for header in [
        &b"\x81\xa7history\xdd\xff\xff\xff\xff"[..],
        b"\x81\xdb\xff\xff\xff\xff",
        b"\xdf\xff\xff\xff\xff",
    ] {
        let mut bytes = [
            &b"EARMARK\0\x01\0\0\0"[..],
            &(header.len() as u64).to_le_bytes(),
            &[0; 8],
            header,
        ]
        .concat();
        bytes.extend(*blake3::hash(&bytes).as_bytes());
        assert_fails(read(&place, &bytes), "is damaged");
    }
}

#[test]
fn a_newer_export_is_refused_by_name() {
    let place = Place::folder();
    let mut bytes = exported(&place);
    bytes[8] = 2;
    assert!(matches!(
        assert_fails(read(&place, &bytes), "has format 2"),
        Error::NewerFormat { .. }
    ));
}

#[test]
fn a_failed_write_names_the_file_and_leaves_nothing() {
    let place = Place::folder();
    exported(&place);
    let export = place.open().export("pump").unwrap();
    let before = files(place.scratch());
    assert_fails(export.write(place.scratch()), "cannot write");
    assert!(files(place.scratch()) == before);
}
