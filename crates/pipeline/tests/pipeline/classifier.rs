use pipeline::simulation::{Bearing, Condition};
use pipeline::{DataOptions, Error, Model};

use crate::sounds::{RATE, Recordings, accuracy, label, tone, tone_at};

#[test]
fn tones_are_told_apart_at_any_rate_and_after_a_round_trip() {
    let (model, evaluation) = Recordings::of_tones(&[400, 900, 2000], 8, 0).train(&Model::params());
    assert_eq!(accuracy(&evaluation), 1.0);
    assert_eq!(model.classes(), ["2000", "400", "900"]);
    assert_eq!(
        label(&model, &tone_at(44_100.0, 900.0, 0.25, 77), 44_100.0),
        "900"
    );

    let loaded: Model = serde_json::from_str(&serde_json::to_string(&model).unwrap()).unwrap();
    let clip = tone(400.0, 78);
    assert_eq!(
        loaded.predict(&clip, RATE).unwrap(),
        model.predict(&clip, RATE).unwrap()
    );
}

#[test]
fn a_model_whose_parts_do_not_fit_is_refused_on_loading() {
    let (model, _) = Recordings::of_tones(&[400, 900], 3, 0).train(&Model::params());
    for list in [
        "/head/batch/classes",
        "/head/batch/priors",
        "/head/batch/members/relevance",
    ] {
        let mut stored = serde_json::to_value(&model).unwrap();
        stored
            .pointer_mut(list)
            .unwrap()
            .as_array_mut()
            .unwrap()
            .pop();
        assert!(serde_json::from_value::<Model>(stored).is_err(), "{list}");
    }
}

#[test]
fn bearing_faults_are_recognised_at_a_load_that_was_left_out() {
    let mut recordings = Recordings::new("label,group");
    let mut seeds = 0..;
    for load in [0.0, 0.33, 0.67, 1.0] {
        for &condition in Condition::ALL {
            for seed in seeds.by_ref().take(6) {
                let samples = Bearing::new(condition).load(load).record(1.0, seed);
                recordings.add_at(
                    Bearing::RATE,
                    &samples,
                    &format!("{},{load}", condition.label()),
                );
            }
        }
    }
    let accuracy = accuracy(&recordings.train(&Model::params()).1);
    assert!(accuracy >= 0.9, "{accuracy}");
}

#[test]
fn meaningless_labels_give_chance_accuracy_and_say_so() {
    let mut recordings = Recordings::new("label");
    for seed in 0..200 {
        recordings.add(&tone(600.0, seed), &(seed % 4).to_string());
    }
    for params in [
        Model::params(),
        Model::params().online(true),
        Model::params().projection("lda:3".parse().ok()),
    ] {
        let evaluation = recordings.train(&params).1;
        let scores = evaluation.classifier().unwrap();
        // Three standard errors of a share of 0.25 in 200.
        assert!(
            (scores.accuracy - 0.25).abs() < 0.095,
            "{}",
            scores.accuracy
        );
        assert!(
            scores.calibration_error < 0.1,
            "{}",
            scores.calibration_error
        );
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let recordings = Recordings::of_tones(&[500, 520], 10, 0);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let (model, evaluation) = pool.install(|| recordings.train(&Model::params()));
        (
            serde_json::to_string(&model).unwrap(),
            evaluation.answers().to_vec(),
        )
    };
    assert!(on(1) == on(3));
}

#[test]
fn projections_fit_inside_the_folds_and_state_their_limit() {
    let recordings = Recordings::of_tones(&[400, 900, 2000], 8, 0);
    let params = |spec: &str| Model::params().projection(Some(spec.parse().unwrap()));
    for spec in ["pca:4", "lda:2", "nca:3", "lda:2+pca:2"] {
        assert_eq!(accuracy(&recordings.train(&params(spec)).1), 1.0, "{spec}");
    }
    assert!(recordings.refusal(&params("lda:3")).contains('2'));
    assert!(
        recordings
            .refusal(&params("pca:2").online(true))
            .contains("online and projection")
    );
}

#[test]
fn two_recordings_a_class_are_enough_and_silence_is_a_class() {
    let mut recordings = Recordings::of_tones(&[400], 2, 0);
    recordings.add(&[0.0; 2000], "silence");
    recordings.add(&[0.0; 10], "silence");
    for params in [Model::params(), Model::params().online(true)] {
        let (model, _) = recordings.train(&params);
        assert_eq!(label(&model, &[0.0; 500], RATE), "silence");
        assert_eq!(label(&model, &tone(400.0, 9), RATE), "400");
    }
}

#[test]
fn a_rare_class_is_found_and_shows_in_balanced_accuracy() {
    let mut recordings = Recordings::of_tones(&[400], 60, 0);
    recordings.add_tones(&[900], 4, 0);
    let evaluation = recordings.train(&Model::params()).1;
    let scores = evaluation.classifier().unwrap();
    assert!(scores.is_unbalanced());
    assert_eq!(scores.balanced_accuracy, 1.0);
}

#[test]
fn the_rate_comes_from_all_the_recordings_not_the_first_few() {
    let mut recordings = Recordings::new("label");
    for seed in 0..24 {
        let rate = if seed % 2 == 0 { 16_000.0 } else { RATE };
        recordings.add_at(
            rate,
            &tone_at(rate, 500.0, 0.25, seed),
            &(seed % 2).to_string(),
        );
    }
    assert_eq!(recordings.train(&Model::params()).0.recipe().rate(), RATE);
}

#[test]
fn every_unreadable_recording_is_listed_or_skipped() {
    let mut recordings = Recordings::of_tones(&[400, 900], 3, 0);
    std::fs::write(recordings.add(&[0.0], "400"), "<html>").unwrap();
    std::fs::remove_file(recordings.add(&[0.0], "900")).unwrap();
    recordings.add_at(1.0, &[0.0, 1.0], "900");
    recordings.add_tones(&[400, 900], 5, 10);
    let Err(Error::Unreadable(errors)) = recordings.try_train(&Model::params()) else {
        panic!("training went on");
    };
    let names: Vec<_> = errors
        .iter()
        .map(|error| error.path().unwrap().file_name().unwrap())
        .collect();
    assert_eq!(names, ["6.wav", "7.wav", "8.wav"]);

    let (_, evaluation) = Model::params()
        .train(&recordings.data(), &DataOptions::new().skip_bad(true))
        .unwrap();
    assert_eq!(
        (
            evaluation.examples().recordings(),
            evaluation.examples().skipped()
        ),
        (16, 3)
    );
}

#[test]
fn labels_that_the_model_lacks_count_as_wrong() {
    let (model, _) = Recordings::of_tones(&[400, 900], 5, 0).train(&Model::params());
    let evaluation = Recordings::of_tones(&[400, 2000], 2, 50).evaluate(&model);
    assert_eq!(
        (accuracy(&evaluation), evaluation.mistakes().len()),
        (0.5, 2)
    );
    let strangers = Recordings::of_tones(&[2000], 2, 50);
    let error = model
        .evaluate(&strangers.data(), &DataOptions::new())
        .unwrap_err();
    assert!(error.to_string().contains("knows none of the labels"));
}

#[test]
fn the_roll_off_of_a_resampler_gives_no_class_away() {
    let mut recordings = Recordings::new("label");
    for seed in 0..80 {
        let rate = if seed % 2 == 0 { 32_000.0 } else { RATE };
        let mut rng = sampling::Generator::new(seed);
        let gain = (rate / RATE).sqrt();
        let noise: Vec<f32> = (0..rate as usize / 2)
            .map(|_| (gain * rng.normal()) as f32)
            .collect();
        recordings.add_at(rate, &noise, &(seed % 2).to_string());
    }
    let accuracy = accuracy(&recordings.train(&Model::params()).1);
    assert!(accuracy < 0.7, "{accuracy}");
}

#[test]
fn two_recordings_a_class_are_scored_fairly() {
    let (_, evaluation) = Recordings::of_tones(&[400, 900], 2, 0).train(&Model::params());
    assert_eq!(accuracy(&evaluation), 1.0);
}
