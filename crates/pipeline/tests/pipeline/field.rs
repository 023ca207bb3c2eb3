//! Changed, unknown and copied recordings.

use std::f32::consts::TAU;

use approx::assert_abs_diff_eq;
use pipeline::simulation::{Bearing, Condition};
use pipeline::{Change, Classification, DataOptions, Model, Source};

use crate::sounds::{CALLS, RATE, Recordings, accuracy, call, noise, tone};

fn heard(model: &Model, samples: &[f32]) -> Classification {
    let answer = model.predict(samples, RATE).unwrap();
    answer.classification().unwrap().clone()
}

fn scaled(samples: &[f32], gain: f32) -> Vec<f32> {
    samples.iter().map(|sample| gain * sample).collect()
}

#[test]
fn a_sound_is_recognised_at_another_gain_in_silence_and_in_noise() {
    let (model, evaluation) = Recordings::of_calls(&CALLS, 0..10).train(&Model::params());
    assert_eq!(model.recipe().source(), Some(Source::Sound));
    let changes: Vec<Change> = evaluation.robustness().iter().map(|row| row.0).collect();
    assert_eq!(
        changes,
        [
            Change::Quieter,
            Change::Silence,
            Change::Noise,
            Change::Room
        ]
    );
    assert!(evaluation.robustness().iter().all(|row| row.1 > 0.9));
    for kind in CALLS {
        let clip = call(kind, 50);
        let plain = heard(&model, &clip).probabilities;
        let quieter = heard(&model, &scaled(&clip, 0.1)).probabilities;
        assert_abs_diff_eq!(quieter[..], plain[..], epsilon = 1e-3);
        let faint = scaled(&noise(8000, 1), 1e-3);
        assert_eq!(
            heard(&model, &[&faint[..], &clip, &faint].concat()).label,
            kind
        );
        let noisy: Vec<f32> = clip
            .iter()
            .zip(noise(8000, 2))
            .map(|(a, b)| a + b)
            .collect();
        assert_eq!(heard(&model, &noisy).label, kind);
    }
}

#[test]
fn a_sensor_keeps_its_level_unless_it_is_called_a_sound() {
    let mut recordings = Recordings::new("label");
    for seed in 0..40 {
        let gain = [0.1, 1.0][seed as usize % 2];
        recordings.add(&scaled(&noise(2000, seed), gain), &gain.to_string());
    }
    let (model, evaluation) = recordings.train(&Model::params());
    assert_eq!(model.recipe().source(), Some(Source::Sensor));
    assert_eq!(accuracy(&evaluation), 1.0);
    assert_eq!(evaluation.robustness()[0], (Change::Quieter, 0.5));
    assert!(accuracy(&recordings.train(&Model::params().source(Source::Sound)).1) < 0.75);
}

#[test]
fn blank_and_foreign_sounds_are_unknown_and_known_ones_are_kept() {
    let sine = |hertz: f32| {
        Vec::from_iter((0..4000).map(|i| 0.1 * (TAU * hertz * i as f32 / 8000.0).sin()))
    };
    let blanks = [
        vec![0.0; 4000],
        scaled(&noise(4000, 1), 0.01),
        noise(4000, 2),
        sine(50.0),
        sine(1000.0),
    ];
    for online in [false, true] {
        let (model, _) = Recordings::of_calls(&CALLS, 0..20).train(&Model::params().online(online));
        for (index, blank) in blanks.iter().enumerate() {
            assert!(heard(&model, blank).unknown, "blank {index}");
        }
        let evaluation =
            Recordings::of_calls(&["rise", "trill", "buzz"], 100..130).evaluate(&model);
        let scores = evaluation.classifier().unwrap();
        assert!(scores.known_kept.unwrap() > 0.8, "{:?}", scores.known_kept);
        assert_eq!(scores.unknown_refused, Some(1.0));
    }
}

#[test]
fn the_unknown_rate_is_the_share_refused_and_hiss_can_be_a_class() {
    let mut recordings = Recordings::of_calls(&CALLS[..2], 0..20);
    (0..20).for_each(|seed| drop(recordings.add(&noise(2400, seed), "hiss")));
    let (model, _) = recordings.train(&Model::params().unknown_rate(0.0));
    let hiss = heard(&model, &noise(2400, 99));
    assert_eq!((&hiss.label[..], hiss.unknown), ("hiss", false));
    assert!(!heard(&model, &call("trill", 0)).unknown);
    assert!(
        recordings
            .refusal(&Model::params().unknown_rate(1.0))
            .contains("unknown rate")
    );
}

#[test]
fn an_update_of_a_sound_model_equals_training_on_everything() {
    let params = Model::params().online(true);
    let (first, _) = Recordings::of_calls(&CALLS[..2], 0..6).train(&params);
    let more = Recordings::of_calls(&CALLS[2..], 0..6);
    let (updated, _) = first.update(&more.data(), &DataOptions::new()).unwrap();
    let (whole, _) = Recordings::of_calls(&CALLS, 0..6).train(&params);
    for kind in ["rise", "trill", "buzz"] {
        let [updated, whole] = [&updated, &whole].map(|model| heard(model, &call(kind, 70)));
        assert_abs_diff_eq!(
            updated.probabilities[..],
            whole.probabilities[..],
            epsilon = 1e-4
        );
        assert_eq!(updated.unknown, whole.unknown);
    }
}

#[test]
fn balance_answers_a_rare_class_that_overlaps_a_common_one() {
    let mut recordings = Recordings::of_tones(&[500], 180, 0);
    (0..20).for_each(|seed| drop(recordings.add(&tone(502.0, seed), "rare")));
    for online in [false, true] {
        let neglected = |balance| {
            let evaluation = recordings
                .train(&Model::params().online(online).balance(balance))
                .1;
            evaluation
                .classifier()
                .unwrap()
                .neglected_classes()
                .join(" ")
        };
        assert_eq!([neglected(false), neglected(true)], ["rare", ""]);
    }
}

#[test]
fn near_copies_share_a_fold_and_give_random_labels_no_score() {
    let mut recordings = Recordings::new("label");
    for seed in 0..40 {
        let (clip, label) = (noise(6000, seed), (seed % 4).to_string());
        recordings.add(&clip, &label);
        recordings.add(&scaled(&clip[17 * seed as usize + 1..], 0.3), &label);
    }
    let evaluation = recordings.train(&Model::params()).1;
    let sets = evaluation.examples().near_copies();
    assert_eq!(Vec::from_iter(sets.iter().map(Vec::len)), [2; 40]);
    assert!(
        evaluation
            .cross_validation()
            .unwrap()
            .folds
            .chunks(2)
            .all(|pair| pair[0] == pair[1])
    );
    assert!(accuracy(&evaluation) < 0.5);
}

#[test]
fn clips_of_one_steady_machine_are_no_copies() {
    let bearing = Bearing::new(Condition::OuterRace).record(15.0, 1);
    // This one repeats exactly, but for a trace of noise.
    let cycle = noise(997, 1);
    let clock = cycle
        .iter()
        .cycle()
        .zip(noise(180_000, 2))
        .map(|(a, b)| a + 0.01 * b);
    let mut recordings = Recordings::new("label");
    for (run, label) in [(bearing, "bearing"), (clock.collect(), "clock")] {
        run.chunks(6000)
            .for_each(|clip| drop(recordings.add_at(Bearing::RATE, clip, label)));
    }
    assert!(
        recordings
            .train(&Model::params())
            .1
            .examples()
            .near_copies()
            .is_empty()
    );
}
