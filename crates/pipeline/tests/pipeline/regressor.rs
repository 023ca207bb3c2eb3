//! Estimating a number.

use pipeline::recordings::{Entry, Samples};
use pipeline::{DataOptions, DataSet, EventOptions, Kind, Model, Signal};

use crate::sounds::{RATE, Recordings, tone};

/// Tones in memory, each labelled with its pitch, in eight groups.
fn pitches(seeds: std::ops::Range<u64>) -> DataSet {
    let entry = |seed: u64| {
        let hertz = 500.0 + (seed * 37 % 100) as f64 * 5.0;
        let samples = Samples::new(tone(hertz, seed), Signal::new(RATE, 1)).unwrap();
        Entry::from_samples(format!("tone {seed}"), samples)
            .with_number(hertz)
            .with_group((seed % 8).to_string())
    };
    DataSet::new(seeds.map(entry)).unwrap()
}

#[test]
fn a_pitch_is_estimated_within_an_interval_that_holds() {
    let (model, evaluation) = Model::params()
        .regress(true)
        .train(&pitches(0..160), &DataOptions::new())
        .unwrap();
    let model: Model = serde_json::from_str(&serde_json::to_string(&model).unwrap()).unwrap();
    assert_eq!(model.kind(), Kind::Regressor);

    // The pitches are even over 500 Hz, so their median is off by 125 Hz, and each tone by 2% of its own.
    for evaluation in [
        evaluation,
        model
            .evaluate(&pitches(200..400), &DataOptions::new())
            .unwrap(),
    ] {
        let scores = evaluation.regressor().unwrap();
        assert!((scores.constant_error - 125.0).abs() < 10.0, "{scores:?}");
        assert!(
            scores.mean_absolute_error < 20.0 && scores.r2 > Some(0.95),
            "{scores:?}"
        );
        assert!(
            (0.87..0.995).contains(&scores.interval_coverage),
            "{scores:?}"
        );
    }
    let answer = model.predict(&tone(700.0, 999), RATE).unwrap();
    assert!(answer.regression().unwrap().covers(700.0), "{answer}");
    assert!(
        model
            .find_events(&Signal::new(RATE, 1), &EventOptions::new())
            .is_err()
    );
}

#[test]
fn what_is_no_number_is_named() {
    let mut recordings = Recordings::of_tones(&[400], 3, 0);
    let params = Model::params().regress(true);
    assert!(
        recordings
            .refusal(&params)
            .contains("every recording has the number 400")
    );
    recordings.add(&tone(500.0, 9), "inf");
    assert!(
        recordings
            .refusal(&params)
            .contains("(line 5) has the label \"inf\"")
    );
}
