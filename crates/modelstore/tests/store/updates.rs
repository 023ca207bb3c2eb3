//! Several writers teach one model, and the latest version has the work of all.

use std::{
    sync::{
        Arc, Barrier,
        atomic::{AtomicBool, Ordering},
    },
    thread,
};

use core_types::{AsMatrix, Fit, Matrix, PartialFit, Predict, row};
use modelstore::{Error, Export, Handler, NewVersion, Record, Selector, Store, Tagged};
use serde::{Deserialize, Serialize};

use crate::place::{Place, assert_fails, load_number, number};

on_both_backends!(
    an_overtaken_update_is_refused,
    an_older_version_can_be_updated_on_purpose,
    racing_updates_are_all_in_the_latest_version,
    racing_handlers_lose_no_row,
    an_overtaken_handler_measures_the_model_that_it_saves,
    a_handler_that_cannot_catch_up_says_so,
    the_check_for_writing_changes_nothing,
    a_cancelled_write_changes_nothing,
);

/// Remembers every target, and predicts how many it has.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Diary(Vec<f64>);

impl Tagged for Diary {
    const TYPE_TAG: &str = "diary";
}

impl Predict<f64> for Diary {
    type Output = f64;
    fn predict(&self, x: &dyn AsMatrix<f64>) -> core_types::Result<Vec<f64>> {
        Ok(vec![self.0.len() as f64; x.as_matrix().nrows()])
    }
}

impl PartialFit<f64, f64> for Diary {
    fn partial_fit(&mut self, _: &dyn AsMatrix<f64>, y: &[f64]) -> core_types::Result<()> {
        self.0.extend(y);
        Ok(())
    }
}

impl Fit<f64, f64> for Diary {
    type Model = Self;
    fn fit(&self, _: &dyn AsMatrix<f64>, y: &[f64]) -> core_types::Result<Self> {
        Ok(Self(y.to_vec()))
    }
}

fn handler(store: &Store, name: &str) -> Handler<f64, f64, Diary> {
    let builder = Handler::regressor(store, name, "diary");
    let builder = match name {
        "fitted" => builder.learner(Diary::default()),
        _ => builder.initial(Diary::default()),
    };
    builder.online().open().unwrap()
}

fn update(parent: &Record, latest: &Record) -> NewVersion {
    number(0).updates(parent, latest.version())
}

fn an_overtaken_update_is_refused(place: &Place) {
    let store = place.open();
    let first = store.save("pump", &number(1)).unwrap();
    store.save("pump", &number(2)).unwrap();
    let error = assert_fails(store.save("pump", &update(&first, &first)), "pump@2");
    assert!(matches!(error, Error::Superseded { .. }));
    assert_eq!(load_number(&store, "pump"), 2);
    // Another name has no work to hide, and neither has a version that is gone.
    store.save("fan", &number(1)).unwrap();
    store.save("fan", &number(2)).unwrap();
    store.save("fan", &update(&first, &first)).unwrap();
    store.remove("pump@2").unwrap();
    let saved = store.save("pump", &update(&first, &first)).unwrap();
    assert_eq!(store.latest_version("pump").unwrap(), saved.version());
}

fn an_older_version_can_be_updated_on_purpose(place: &Place) {
    let store = place.open();
    let good = store.save("pump", &number(1)).unwrap();
    let bad = store.save("pump", &update(&good, &good)).unwrap();
    let worse = store.save("pump", &update(&bad, &bad)).unwrap();
    let mended = store.save("pump", &update(&good, &bad)).unwrap();
    assert_eq!(mended.parent(), Some(&good.reference()));
    // A second update of the same version, begun before the first was saved, would hide it.
    assert_fails(store.save("pump", &update(&good, &worse)), "pump@4");
    store.save("pump", &update(&mended, &mended)).unwrap();
    assert_fails(store.save("pump", &update(&good, &worse)), "pump@5");
}

fn racing_updates_are_all_in_the_latest_version(place: &Place) {
    let store = place.open();
    for (name, wanted) in [("pump", "pump"), ("fan", "fan@1")] {
        let empty = NewVersion::new(&Diary::default()).unwrap();
        store.save(name, &empty).unwrap();
        let loaded = &Barrier::new(4);
        thread::scope(|scope| {
            for writer in 0..4 {
                scope.spawn(move || {
                    let mut barrier = Some(loaded);
                    let learn = |mut diary: Diary, _: &Record| {
                        barrier.take().map(Barrier::wait);
                        diary.0.push(f64::from(writer));
                        NewVersion::new(&diary)
                    };
                    place.open().update(wanted, learn).unwrap();
                });
            }
        });
        let (Diary(mut learned), record) = store.load(name).unwrap();
        learned.sort_by(f64::total_cmp);
        assert_eq!(learned, [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(record.version().to_string(), "5");
    }
}

fn racing_handlers_lose_no_row(place: &Place) {
    for name in ["fitted", "initial"] {
        let opened = Barrier::new(4);
        thread::scope(|scope| {
            for writer in 0..4 {
                let opened = &opened;
                scope.spawn(move || {
                    let mut handler = handler(&place.open(), name);
                    opened.wait();
                    for index in 0..6 {
                        let target = f64::from(6 * writer + index);
                        handler.step(&row(&[0.0]), &[target]).unwrap();
                        if index % 2 == 1 {
                            handler.save_all().unwrap();
                        }
                    }
                });
            }
        });
        let mut learned = handler(&place.open(), name).latest_model().unwrap().0;
        learned.sort_by(f64::total_cmp);
        assert_eq!(learned, Vec::from_iter((0..24).map(f64::from)), "{name}");
    }
}

fn an_overtaken_handler_measures_the_model_that_it_saves(place: &Place) {
    let (store, x) = (place.open(), row(&[0.0]));
    let [mut early, mut late, mut idle] = [(); 3].map(|()| handler(&store, "pump"));
    late.partial_fit(&x, &[2.0]).unwrap();
    early.partial_fit(&x, &[1.0]).unwrap();
    early.save_all().unwrap();
    assert_eq!(late.monitor(&x, &[0.0]).unwrap()["mae"], 2.0);
    assert_eq!(late.model().unwrap().0, [1.0, 2.0]);
    idle.upgrade().unwrap();
    assert_eq!(idle.latest_model().unwrap().0, [1.0, 2.0]);

    let second = early.record().unwrap().version();
    idle.load_all(Selector::Version(second)).unwrap();
    idle.upgrade().unwrap();
    assert_eq!(idle.latest_model().unwrap().0, [1.0]);
}

fn a_handler_that_cannot_catch_up_says_so(place: &Place) {
    let store = place.open();
    let [mut early, mut late] = [(); 2].map(|()| handler(&store, "pump"));
    late.partial_fit(&Matrix::zeros(1, 3 << 20), &[2.0])
        .unwrap();
    early.partial_fit(&row(&[0.0]), &[1.0]).unwrap();
    early.save_all().unwrap();
    assert_fails(late.save_all(), "pump@2 was saved meanwhile");
    assert_eq!(late.model().unwrap().0, [2.0]);
    assert_eq!(late.latest_model().unwrap().0, [1.0]);
}

fn the_check_for_writing_changes_nothing(place: &Place) {
    Store::check_writable(&place.location).unwrap();
    assert_fails(Store::open_existing(&place.location), "no model store");
    assert_eq!(place.scratch().read_dir().unwrap().count(), 0);

    let store = place.open();
    let kept = Export::of("pump", &number(7)).unwrap();
    store.import(&kept).unwrap();
    Store::check_writable(&place.location).unwrap();
    assert_eq!(store.search(&modelstore::Search::new()).unwrap().len(), 1);
    assert_eq!(load_number(&store, "pump@1"), 7);

    place.sql("DROP TABLE earmark_metrics");
    assert_fails(Store::check_writable(&place.location), "earmark_metrics");
}

fn a_cancelled_write_changes_nothing(place: &Place) {
    let flag = Arc::new(AtomicBool::new(false));
    let store = place.open().cancelled_by(flag.clone());
    store.save("pump", &number(1)).unwrap();
    flag.store(true, Ordering::SeqCst);
    assert_fails(store.save("pump", &number(2)), "cancelled");
    assert_eq!(load_number(&store, "pump"), 1);
}

#[test]
fn a_folder_that_cannot_be_created_is_not_writable() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_fails(Store::check_writable(file.path().join("a/b")), "a/b");
}
