use approx::assert_relative_eq;
use core_types::{Matrix, Predict, row, rows};
use modelstore::{Bump, Episode, Handler, HistoryFilter, Mode, Scheme, Selector, Store};

use crate::{
    models::{Centre, Line, LineParams, Lookup},
    place::{Place, assert_fails, references},
};

on_both_backends!(
    a_resumed_model_equals_one_that_never_stopped,
    a_step_measures_before_it_learns,
    a_failed_call_changes_nothing,
    a_batch_model_refuses_partial_fit,
    reset_loads_the_latest_or_creates,
    a_backtest_goes_live,
    verify_finds_a_bad_set_up,
    default_metrics_equal_scikit_learn,
    monitor_saves_the_model_that_it_measured,
);

fn sample(index: u32) -> (Matrix<f64>, [f64; 1]) {
    let (a, b) = (f64::from(index).sin(), f64::from(3 * index).cos());
    (Matrix::from_row_slice(1, 2, &[a, b]), [2.0 * a - b + 0.5])
}

fn online(store: &Store) -> Handler<f64, f64, Line> {
    Handler::regressor(store, "pump", "line")
        .initial(Line::blank(1))
        .online()
        .open()
        .unwrap()
}

fn values(store: &Store, name: &str, filter: HistoryFilter) -> Vec<f64> {
    store
        .history(name, &filter.all_versions())
        .unwrap()
        .iter()
        .map(|point| point.value())
        .collect()
}

fn a_resumed_model_equals_one_that_never_stopped(place: &Place) {
    let open = |name| {
        let builder = Handler::regressor(&place.open(), name, "line").learner(LineParams);
        builder
            .online()
            .preprocess_online(Centre::default())
            .open()
            .unwrap()
    };
    let (mut steady, mut stopping) = (open("steady"), open("stopping"));
    for index in 0..40 {
        let (x, y) = sample(index);
        let step = steady.step(&x, &y).unwrap();
        assert_eq!(step.predictions().len(), usize::from(index > 0));
        assert_eq!(stopping.step(&x, &y).unwrap(), step);
        if index % 7 == 0 {
            stopping.save_all().unwrap();
            stopping = open("stopping");
        }
    }
    assert_eq!(
        (
            steady.model().unwrap().seen,
            steady.preprocessor().unwrap().count
        ),
        (40, 80)
    );
    let (a, b) = (steady.save_all().unwrap(), stopping.save_all().unwrap());
    assert_eq!((a.hash(), a.fingerprint()), (b.hash(), b.fingerprint()));
    let store = place.open();
    assert_eq!(
        values(&store, "steady", HistoryFilter::new()),
        values(&store, "stopping", HistoryFilter::new())
    );
    assert_fails(store.load::<Line>("steady"), "line+preprocessor");
}

fn a_step_measures_before_it_learns(place: &Place) {
    let mut handler = online(&place.open());
    // The first step moves weight and intercept to 0.25 × 4 = 1 each.
    assert_eq!(
        handler.step(&row(&[1.0]), &[4.0]).unwrap().predictions(),
        [0.0]
    );
    assert_eq!(
        handler.step(&row(&[1.0]), &[4.0]).unwrap().predictions(),
        [2.0]
    );
    assert_eq!(
        values(handler.store(), "pump", HistoryFilter::new().metric("mse")),
        [16.0, 4.0]
    );
}

fn a_failed_call_changes_nothing(place: &Place) {
    let store = place.open();
    let builder = Handler::regressor(&store, "pump", "line")
        .initial(Line::blank(1))
        .online();
    let mut handler = builder.preprocess_online(Centre::default()).open().unwrap();
    assert_fails(
        handler.predict(&row(&[1.0])),
        "preprocessor that has not been fitted",
    );
    handler.step(&row(&[1.0]), &[2.0]).unwrap();
    let before = (handler.model().cloned(), handler.preprocessor().cloned());

    assert_fails(handler.step(&row(&[1.0, 2.0]), &[2.0]), "columns");
    assert_fails(handler.step(&row(&[1.0]), &[2.0, 3.0]), "targets");
    assert_fails(handler.partial_fit(&row(&[5.0]), &[f64::NAN]), "NaN");
    assert_fails(handler.fit(&row(&[5.0]), &[f64::NAN]), "NaN");
    assert_eq!(values(&store, "pump", HistoryFilter::new()), [0.0; 0]);
    store.remove("pump").unwrap();
    assert_fails(handler.step(&row(&[5.0]), &[2.0]), "no model named");
    assert_eq!(
        (handler.model().cloned(), handler.preprocessor().cloned()),
        before
    );
}

fn a_batch_model_refuses_partial_fit(place: &Place) {
    let builder = Handler::regressor(&place.open(), "pump", "line").learner(LineParams);
    let mut handler = builder.preprocess(Centre::default()).open().unwrap();
    let x = rows(&[1.0, 3.0], 1).unwrap();
    assert_fails(handler.step(&x, &[1.0, 2.0]), "has not been fitted");
    handler.fit(&x, &[1.0, 2.0]).unwrap();
    let fitted = handler.model().unwrap().clone();
    assert_eq!(
        handler.predict(&row(&[5.0])).unwrap(),
        fitted.predict(&row(&[3.0])).unwrap()
    );
    assert_fails(handler.partial_fit(&x, &[1.0, 2.0]), "is a batch model");
    assert_eq!(handler.step(&x, &[7.0, 9.0]).unwrap().metrics().len(), 3);
    assert_eq!(
        (handler.model(), handler.latest_model().unwrap()),
        (Some(&fitted), fitted.clone())
    );
}

fn reset_loads_the_latest_or_creates(place: &Place) {
    let store = place.open();
    let builder = Handler::regressor(&store, "pump", "line")
        .initial(Line::blank(1))
        .online();
    let builder = builder
        .scheme(Scheme::Semantic(Bump::Patch))
        .metadata("site", "north");
    let mut creator = builder.settings(&0.25).unwrap().open().unwrap();
    creator.save_all().unwrap();
    assert_eq!(references(&store.list().unwrap()), ["pump@1.0.0"]);

    let mut other = online(&store);
    other.partial_fit(&row(&[1.0]), &[4.0]).unwrap();
    let saved = other.save_all().unwrap();
    assert_eq!(
        (saved.settings().unwrap(), &*saved.metadata()["site"]),
        (Some(0.25), "north")
    );
    assert_eq!(saved.parent().unwrap().to_string(), "pump@1.0.0");

    assert_eq!(
        (
            creator.latest_model().unwrap().seen,
            creator.model().unwrap().seen
        ),
        (1, 0)
    );
    creator.reset().unwrap();
    assert_eq!(creator.model(), other.model());
    assert_eq!(creator.upgrade().unwrap().version().to_string(), "1.1.1");
    creator
        .load_all(Selector::Version("1.0.0".parse().unwrap()))
        .unwrap();
    assert_eq!(creator.model(), Some(&Line::blank(1)));
    assert_eq!(store.load::<Line>("pump").unwrap().0.seen, 1);
}

fn a_backtest_goes_live(place: &Place) {
    let store = place.open();
    let mut handler = online(&store);
    handler.set_episode(Episode::backtest("march"));
    handler.step(&row(&[1.0]), &[4.0]).unwrap();
    handler.go_live("field").unwrap();
    handler.step(&row(&[1.0]), &[4.0]).unwrap();
    let mse = |mode| {
        values(
            &store,
            "pump",
            HistoryFilter::new().metric("mse").mode(mode),
        )
    };
    assert_eq!(
        (mse(Mode::Backtest), mse(Mode::Live)),
        (vec![16.0], vec![4.0])
    );
    assert_eq!(
        handler
            .load_all(Selector::Live)
            .unwrap()
            .reference()
            .to_string(),
        "pump@2"
    );
    assert_eq!(handler.model().unwrap().seen, 1);
}

fn verify_finds_a_bad_set_up(place: &Place) {
    let store = place.open();
    let builder = |name, tag| Handler::<f64, f64, Line>::regressor(&store, name, tag);
    assert_fails(builder("pump", "line").open(), "no model named");
    assert_fails(
        builder("../x", "line").learner(LineParams).open(),
        "model name",
    );
    assert_fails(
        builder("pump", "line")
            .learner(LineParams)
            .metric("", |_, _| Ok(0.0))
            .open(),
        "metric name",
    );
    let handler = online(&store);
    assert_fails(builder("pump", "tree").open(), r#"not "tree""#);
    assert_fails(
        builder("pump", "line")
            .scheme(Scheme::Semantic(Bump::Major))
            .open(),
        "scheme",
    );
    assert_fails(
        builder("pump", "line")
            .open()
            .unwrap()
            .fit(&row(&[1.0]), &[1.0]),
        "no learner",
    );
    handler.verify().unwrap();
    place.sql("UPDATE earmark_contents SET content = 'x'");
    assert_fails(handler.verify(), "pump@1 is damaged");
}

/// The data and values are those of the examples in scikit-learn's documentation of each metric.
fn default_metrics_equal_scikit_learn(place: &Place) {
    let store = place.open();
    let identity = Line {
        weights: vec![1.0],
        ..Line::blank(1)
    };
    let mut regressor = Handler::regressor(&store, "r", "line")
        .initial(identity)
        .open()
        .unwrap();
    let metrics = regressor
        .monitor(
            &rows(&[2.5, 0.0, 2.0, 8.0], 1).unwrap(),
            &[3.0, -0.5, 2.0, 7.0],
        )
        .unwrap();
    assert_eq!((metrics["mse"], metrics["mae"]), (0.375, 0.5));
    assert_relative_eq!(metrics["r2"], 0.948_608_137_044_967_9, epsilon = 1e-15);

    let mut classifier = Handler::classifier(&store, "c", "lookup")
        .initial(Lookup(vec!['a', 'b', 'c']))
        .open()
        .unwrap();
    let x = rows(&[0.0, 2.0, 1.0, 0.0, 0.0, 1.0], 1).unwrap();
    let metrics = classifier
        .monitor(&x, &['a', 'b', 'c', 'a', 'b', 'c'])
        .unwrap();
    assert_relative_eq!(metrics["accuracy"], 1.0 / 3.0);
    assert_relative_eq!(metrics["macro_f1"], 0.266_666_666_666_666_66);
    assert_eq!(store.record("c").unwrap().metrics(Mode::Backtest), &metrics);
    assert_eq!(
        classifier.predict_proba(&row(&[1.0])).unwrap().as_slice(),
        [0.0, 1.0, 0.0]
    );
    classifier.replace(Lookup(vec!['z'])).unwrap();
    assert_eq!(classifier.latest_model().unwrap(), Lookup(vec!['z']));
}

fn monitor_saves_the_model_that_it_measured(place: &Place) {
    let store = place.open();
    let builder = Handler::regressor(&store, "pump", "line")
        .initial(Line::blank(1))
        .online();
    let builder = builder
        .without_default_metrics()
        .metric("bias", |predicted, actual| Ok(predicted[0] - actual[0]));
    let mut handler = builder
        .preprocess_with(Centre { sum: 1.0, count: 1 })
        .open()
        .unwrap();
    handler.partial_fit(&row(&[2.0]), &[4.0]).unwrap();
    assert_eq!(
        Vec::from_iter(handler.monitor(&row(&[2.0]), &[5.0]).unwrap()),
        [("bias".to_owned(), -3.0)]
    );
    let bias = |model| store.record(model).unwrap().metric("bias", Mode::Backtest);
    assert_eq!((bias("pump@1"), bias("pump@2")), (None, Some(-3.0)));
}
