use pipeline::{DataOptions, Model, ModelParams, SplitBy};

use crate::sounds::{RATE, Recordings, noise, tone, tone_at};

fn params() -> ModelParams {
    Model::params().anomaly(true)
}

fn hum(seeds: std::ops::Range<u64>) -> Recordings {
    let mut recordings = Recordings::new("label");
    seeds.for_each(|seed| drop(recordings.add(&tone(300.0, seed), "normal")));
    recordings
}

fn whistling(seed: u64) -> Vec<f32> {
    let whistle =
        (0..).map(|i| 0.05 * (i as f32 * std::f32::consts::TAU * 2500.0 / RATE as f32).sin());
    tone(300.0, seed)
        .iter()
        .zip(whistle)
        .map(|(hum, whistle)| hum + whistle)
        .collect()
}

#[test]
fn fresh_normal_clips_raise_alarms_at_the_rate_asked_for() {
    let (training, fresh) = (hum(0..300), hum(1000..2000));
    for rate in [0.02, 0.1, 0.3] {
        let (model, _) = training.train(&params().false_alarm_rate(rate));
        let measured = fresh
            .evaluate(&model)
            .detector()
            .unwrap()
            .false_alarm_rate
            .unwrap();
        // Both the threshold and the measurement are estimates.
        let error = (rate * (1.0 - rate) * (1.0 / 300.0 + 1.0 / 1000.0)).sqrt();
        assert!(
            (measured - rate).abs() < 3.0 * error,
            "{measured} for {rate}"
        );
    }
}

#[test]
fn an_alarm_names_the_range_of_a_new_whistle() {
    let (model, _) = hum(0..40).train(&params());
    let answer = model.predict(&whistling(500), RATE).unwrap();
    let detection = answer.detection().unwrap();
    assert!(detection.anomalous);
    let range = detection.departures[0];
    assert!(
        range.low < 2500.0 && 2500.0 < range.high && range.high - range.low < 900.0,
        "{range}"
    );
    assert!(range.decibels > 6.0, "{range}");
}

#[test]
fn only_normal_recordings_are_learned_and_the_others_give_an_auc() {
    let mut recordings = hum(0..30);
    (100..110).for_each(|seed| drop(recordings.add(&whistling(seed), "whistle")));
    let (model, validation) = recordings.train(&params());
    assert_eq!(validation.examples().recordings(), 30);

    let mut fresh = hum(200..220);
    (300..310).for_each(|seed| drop(fresh.add(&whistling(seed), "whistle")));
    let evaluation = fresh.evaluate(&model);
    let scores = evaluation.detector().unwrap();
    assert!(
        scores.auc().unwrap() > 0.95 && scores.partial_auc().unwrap() > 0.8,
        "{:?}",
        evaluation.metrics()
    );
}

#[test]
fn one_long_recording_is_enough_once_it_is_cut() {
    let mut recordings = Recordings::new("label");
    recordings.add(&tone_at(RATE, 300.0, 10.0, 1), "normal");
    assert!(recordings.refusal(&params()).contains("`window` setting"));
    let (model, evaluation) = recordings.train(&params().window(0.25));
    assert_eq!(
        evaluation.cross_validation().unwrap().split_by,
        SplitBy::Time
    );
    assert!(
        model
            .predict(&[0.0; 2000], RATE)
            .unwrap()
            .detection()
            .unwrap()
            .anomalous
    );
}

#[test]
fn a_rate_that_is_no_share_is_refused() {
    for rate in [0.0, 1.0, 5.0, f64::NAN] {
        assert!(
            hum(0..5)
                .refusal(&params().false_alarm_rate(rate))
                .contains("false-alarm rate")
        );
    }
}

#[test]
fn a_small_change_of_level_alone_is_not_drowned() {
    let hiss = |gain: f32, seed| Vec::from_iter(noise(8000, seed).iter().map(|s| gain * s));
    let (mut normal, mut fresh) = (Recordings::new("label"), Recordings::new("label"));
    for seed in 0..40 {
        normal.add(&hiss(1.0, seed), "normal");
        fresh.add(&hiss(1.0, seed + 100), "normal");
        fresh.add(&hiss(1.1, seed + 200), "louder");
    }
    let evaluation = fresh.evaluate(&normal.train(&params()).0);
    assert_eq!(evaluation.detector().unwrap().auc(), Some(1.0));
}

#[test]
fn neighbours_in_time_are_held_out_together() {
    let (_, evaluation) = hum(0..20).train(&params());
    let folds = &evaluation.cross_validation().unwrap().folds;
    assert_eq!(*folds, Vec::from_iter((0..20).map(|place| place / 4)));
}

#[test]
fn an_update_makes_another_run_normal_and_keeps_the_first() {
    let run = |seeds: std::ops::Range<u64>| {
        let mut recordings = Recordings::new("label");
        seeds.for_each(|seed| drop(recordings.add(&tone(1500.0, seed), "normal")));
        recordings
    };
    let alarms = |recordings: &Recordings, model: &Model| {
        let evaluation = recordings.evaluate(model);
        evaluation.detector().unwrap().false_alarm_rate.unwrap()
    };
    let (model, _) = hum(0..60).train(&params());
    let (updated, before) = model
        .update(&run(100..160).data(), &DataOptions::new())
        .unwrap();
    assert_eq!(before.detector().unwrap().false_alarm_rate, Some(1.0));
    assert!(alarms(&run(200..300), &updated) < 0.12);
    assert_eq!(
        alarms(&hum(300..360), &updated),
        alarms(&hum(300..360), &model)
    );
    let answer = updated.predict(&whistling(500), RATE).unwrap();
    assert!(answer.detection().unwrap().anomalous);
}

#[test]
fn gain_copies_of_one_clip_are_named_as_such() {
    let (mut recordings, clip) = (Recordings::new("label"), crate::sounds::noise(16_000, 1));
    for step in 1..=8_u8 {
        recordings.add(
            &Vec::from_iter(clip.iter().map(|sample| sample * f32::from(step) / 4.0)),
            "normal",
        );
    }
    let error = recordings
        .try_train(&Model::params().anomaly(true))
        .unwrap_err();
    assert!(error.to_string().contains("copies of one clip"), "{error}");
    assert_eq!(
        error.setting().map(|setting| setting.name()),
        Some("window")
    );
}
