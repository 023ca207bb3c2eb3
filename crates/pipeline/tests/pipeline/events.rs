use std::sync::LazyLock;

use pipeline::recordings::{Annotation, Entry, write_wav};
use pipeline::{BACKGROUND, DataOptions, DataSet, Event, EventOptions, Model, Signal};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

use crate::sounds::{CALLS, RATE, Recordings, call, noise, tone, tone_at};

static FROM_CLIPS: LazyLock<Model> = LazyLock::new(|| {
    let params = Model::params().unknown_rate(0.0);
    Recordings::of_calls(&CALLS, 0..10).train(&params).0
});

/// A call each second, over noise that grows by 12 dB, and where each call is.
fn scene(kinds: &[&str], seed: u64) -> (Vec<f32>, Vec<Annotation>) {
    let mut samples = noise((kinds.len() + 1) * 8000, seed);
    let length = samples.len() as f32;
    for (index, sample) in samples.iter_mut().enumerate() {
        *sample *= 0.03 * 4_f32.powf(index as f32 / length);
    }
    let mut annotations = Vec::new();
    for (index, kind) in kinds.iter().enumerate() {
        let (clip, start) = (call(kind, 100 * seed + index as u64), 4000 + 8000 * index);
        samples[start..]
            .iter_mut()
            .zip(&clip)
            .for_each(|(sum, sample)| *sum += sample);
        let seconds = [start, start + clip.len()].map(|place| place as f64 / RATE);
        annotations.push(Annotation::new(seconds[0], seconds[1], *kind).unwrap());
    }
    (samples, annotations)
}

/// Each event, and the seconds of the stream that had passed when it was given.
fn timed(
    model: &Model,
    samples: &[f32],
    block: usize,
    options: &EventOptions,
) -> Vec<(Event, f64)> {
    let mut finder = model.find_events(&Signal::new(RATE, 1), options).unwrap();
    let (mut found, mut seconds) = (Vec::new(), 0.0);
    for block in samples.chunks(block) {
        seconds += block.len() as f64 / RATE;
        found.extend(
            finder
                .push(block)
                .unwrap()
                .into_iter()
                .map(|event| (event, seconds)),
        );
    }
    found.extend(
        finder
            .finish()
            .unwrap()
            .into_iter()
            .map(|event| (event, seconds)),
    );
    found
}

fn events(model: &Model, samples: &[f32], block: usize) -> Vec<Event> {
    let found = timed(model, samples, block, &EventOptions::new());
    found.into_iter().map(|(event, _)| event).collect()
}

fn labels(events: &[Event]) -> Vec<&str> {
    events.iter().map(Event::label).collect()
}

fn annotated(scenes: impl IntoIterator<Item = (Vec<f32>, Vec<Annotation>)>) -> (TempDir, DataSet) {
    let folder = tempfile::tempdir().unwrap();
    let entry = |(number, (samples, annotations)): (usize, (Vec<f32>, Vec<Annotation>))| {
        let path = folder.path().join(format!("{number}.wav"));
        write_wav(&path, &samples, RATE as u32).unwrap();
        Entry::new(path).with_annotations(annotations)
    };
    let data = DataSet::new(
        scenes
            .into_iter()
            .enumerate()
            .map(entry)
            .collect::<Vec<_>>(),
    )
    .unwrap();
    (folder, data)
}

#[test]
fn a_model_of_clips_finds_them_in_rising_noise_and_in_time() {
    let (samples, annotations) = scene(&CALLS.repeat(3), 7);
    let found = timed(&FROM_CLIPS, &samples, 80, &EventOptions::new());
    let finder = FROM_CLIPS.find_events(&Signal::new(RATE, 1), &EventOptions::new());
    let delay = finder.unwrap().delay();
    assert!(delay < 1.0, "{delay}");
    assert_eq!(found.len(), annotations.len());
    for ((event, given_at), actual) in found.iter().zip(&annotations) {
        assert_eq!(event.label(), actual.label());
        assert!(
            (event.start - actual.start()).abs() < 0.06 && (event.end - actual.end()).abs() < 0.06
        );
        assert!(given_at - event.end <= delay + 0.01);
    }
    assert!(events(&FROM_CLIPS, &noise(160_000, 1), 4096).is_empty());
    assert!(events(&FROM_CLIPS, &[], 1).is_empty());
    assert!(
        timed(
            &FROM_CLIPS,
            &samples,
            999,
            &EventOptions::new().min_duration(0.5)
        )
        .is_empty()
    );
    assert!(
        timed(
            &FROM_CLIPS,
            &samples,
            999,
            &EventOptions::new().min_probability(1.0)
        )
        .is_empty()
    );
}

#[test]
fn annotations_teach_the_events_and_that_the_rest_is_background() {
    // The buzzes are not annotated, and the last recording has no event at all.
    let partly = |seed| {
        let (samples, mut annotations) = scene(&["rise", "buzz", "fall"].repeat(3), seed);
        annotations.retain(|event| event.label() != "buzz");
        (samples, annotations)
    };
    let (_folder, data) = annotated((1..5).map(partly).chain([scene(&[], 5)]));
    for params in [Model::params(), Model::params().online(true)] {
        let (model, evaluation) = params.train(&data, &DataOptions::new()).unwrap();
        assert_eq!(model.classes(), [BACKGROUND, "fall", "rise"]);
        let scores = evaluation.events().unwrap();
        assert!(scores.counts.f1() > Some(0.9), "{scores:?}");
        assert_eq!(scores.seconds, 41.0);
        let (_folder, fresh) = annotated([partly(9)]);
        let evaluation = model.evaluate(&fresh, &DataOptions::new()).unwrap();
        assert_eq!(evaluation.events().unwrap().counts.f1(), Some(1.0));
    }
}

#[test]
fn an_annotation_past_the_end_is_refused() {
    let late = (
        noise(8000, 1),
        vec![Annotation::new(0.5, 3.0, "rise").unwrap()],
    );
    let (_folder, data) = annotated([scene(&CALLS, 1), scene(&CALLS, 2), late]);
    let error = Model::params()
        .train(&data, &DataOptions::new())
        .unwrap_err();
    assert!(error.to_string().contains("runs past the end"), "{error}");
}

#[test]
fn states_that_follow_each_other_give_one_event_each() {
    let run = |seed: u64| {
        let states = [400.0, 900.0, 400.0].into_iter().zip(0..);
        let part = |(hertz, index): (f64, u64)| {
            let annotation = Annotation::new(
                2.0 * index as f64,
                2.0 * (index + 1) as f64,
                hertz.to_string(),
            );
            (
                tone_at(RATE, hertz, 2.0, 10 * seed + index),
                annotation.unwrap(),
            )
        };
        let (parts, annotations): (Vec<_>, Vec<_>) = states.map(part).unzip();
        (parts.concat(), annotations)
    };
    let params = Model::params().unknown_rate(0.0);
    let from_clips = Recordings::of_tones(&[400, 900], 10, 0).train(&params).0;
    let (_folder, data) = annotated((1..5).map(run));
    let from_annotations = params.train(&data, &DataOptions::new()).unwrap().0;
    for model in [from_clips, from_annotations] {
        let found = events(&model, &run(50).0, 1000);
        assert_eq!(labels(&found), ["400", "900", "400"]);
        assert_eq!(
            (found[0].start, found[0].end, found[2].end),
            (0.0, found[1].start, 6.0)
        );
        assert!((found[1].start - 2.0).abs() < model.window() / 2.0);
        assert_eq!(found, events(&model, &run(50).0, 37));
    }
}

#[test]
fn a_lasting_alarm_is_one_event_and_a_stray_one_is_none() {
    let mut normal = Recordings::new("label");
    (0..100).for_each(|seed| drop(normal.add(&tone(300.0, seed), "normal")));
    let (model, _) = normal.train(&Model::params().anomaly(true).false_alarm_rate(0.01));
    let window = |(seed, state): (u64, char)| tone(if state == '!' { 2000.0 } else { 300.0 }, seed);
    let stream: Vec<f32> = (200..)
        .zip("....!......!!!!.!!!......".chars())
        .flat_map(window)
        .collect();
    let found = events(&model, &stream, 1234);
    assert_eq!(labels(&found), ["anomalous"]);
    assert_eq!((found[0].start, found[0].end), (2.75, 4.75));
    assert!(!found[0].answer.detection().unwrap().departures.is_empty());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_blocks_change_no_event(seed in 0..1000_u64, block in 1..20_000_usize) {
        let (samples, _) = scene(&CALLS, seed);
        let whole = events(&FROM_CLIPS, &samples, samples.len());
        prop_assert_eq!(labels(&whole), CALLS);
        prop_assert_eq!(events(&FROM_CLIPS, &samples, block), whole);
    }
}

#[test]
fn annotated_recordings_follow_the_rule_for_the_rate() {
    use pipeline::recordings::{Annotation, Entry, Samples};

    // The median rate is the higher one, but a third of the recordings do not reach it.
    let entry = |seed: u64| {
        let rate = if seed.is_multiple_of(3) {
            8000.0
        } else {
            16_000.0
        };
        let mut frames = crate::sounds::noise(rate as usize, seed);
        frames.extend(
            crate::sounds::tone_at(rate, 900.0, 0.3, seed)
                .iter()
                .map(|sample| 4.0 * sample),
        );
        frames.extend(crate::sounds::noise(rate as usize, seed + 100));
        let samples = Samples::new(frames, pipeline::Signal::new(rate, 1)).unwrap();
        Entry::from_samples(seed.to_string(), samples)
            .with_annotations([Annotation::new(1.0, 1.3, "beep").unwrap()])
    };
    let data = pipeline::DataSet::new((0..6).map(entry)).unwrap();
    let (model, _) = Model::params()
        .train(&data, &pipeline::DataOptions::new())
        .unwrap();
    assert_eq!(model.recipe().rate(), 8000.0);
}
