//! A model of recordings in the store's handler, and from there on a device without files.

use earmark::model_runtime;
use earmark::modelstore::{Handler, Store};
use earmark::pipeline::simulation::{Bearing, Condition};
use earmark::pipeline::{Model, Signal};

#[test]
fn a_handler_fits_and_resumes_it_and_the_runtime_loads_its_export() {
    let conditions = [Condition::Normal, Condition::OuterRace].repeat(5);
    let record = |(seed, &condition)| Bearing::new(condition).record(0.5, seed);
    let clips: Vec<Vec<f32>> = (0..).zip(&conditions).map(record).collect();
    let labels: Vec<String> = conditions
        .iter()
        .map(|state| state.label().into())
        .collect();

    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    let estimator = Model::params()
        .online(true)
        .estimator(Signal::new(Bearing::RATE, 1));
    let open = || {
        Handler::tagged_classifier(&store, "pumps")
            .learner(estimator.clone())
            .online()
            .open()
            .unwrap()
    };
    open().fit(&clips, &labels).unwrap();
    assert_eq!(open().predict(&clips).unwrap(), labels);

    let path = folder.path().join("pumps.earmark");
    store.export("pumps").unwrap().write(&path).unwrap();
    let mut bytes = std::fs::read(path).unwrap();
    let light = model_runtime::Model::from_export(&bytes).unwrap();
    let (whole, _): (Model, _) = store.load("pumps").unwrap();
    assert_eq!(
        light.predict(&clips[1], Bearing::RATE).unwrap(),
        whole.predict(&clips[1], Bearing::RATE).unwrap()
    );

    bytes[100] ^= 1;
    let error = model_runtime::Model::from_export(&bytes).unwrap_err();
    assert!(error.to_string().contains("damaged"), "{error}");
}
