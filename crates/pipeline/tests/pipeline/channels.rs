//! Sensors with several axes.

use pipeline::{Answer, DataOptions, Model, ModelParams, ReadOptions, Signal, Source};

use crate::sounds::{Recordings, accuracy, noise};

const RATE: f64 = 50.0;

fn read() -> ReadOptions {
    ReadOptions::new().rate(RATE)
}

/// A sensor at rest, with gravity along z, or tilted along x. To "turn" is to circle in x and y,
/// and to "sway" is to move along their diagonal: each axis alone looks the same in both.
fn axes(state: &str, seed: u64) -> [Vec<f32>; 3] {
    let mut axes = [0, 1, 2].map(|axis| noise(128, 3 * seed + axis));
    for step in 0..128 {
        let phase = 0.4 * step as f32 + seed as f32;
        let [x, y] = match state {
            "tilt" => [0.3, 0.0],
            "turn" => [phase.sin(), phase.cos()],
            "sway" => [phase.sin(), phase.sin()],
            _ => [0.0, 0.0],
        };
        for (axis, value) in axes.iter_mut().zip([x, y, 1.0]) {
            axis[step] += value;
        }
    }
    axes
}

fn train(states: &[&str], params: &ModelParams) -> (Model, pipeline::Evaluation) {
    let mut recordings = Recordings::new("label");
    for (seed, state) in (0..).zip(states.repeat(20)) {
        let [x, y, z] = axes(state, seed);
        recordings.add_table(&[("x", &x), ("y", &y), ("z", &z)], state);
    }
    params
        .train(&recordings.data(), &DataOptions::new().read(read()))
        .unwrap()
}

fn answer(model: &Model, columns: &[(&str, &[f32])]) -> pipeline::Result<Answer> {
    let mut recordings = Recordings::new("label");
    model.predict_recording(&mut model.open(recordings.add_table(columns, ""), &read())?)
}

#[test]
fn offset_and_the_relation_of_axes_tell_classes_apart() {
    for params in [Model::params(), Model::params().online(true)] {
        let (model, evaluation) = train(&["normal", "tilt", "turn", "sway"], &params);
        assert_eq!(accuracy(&evaluation), 1.0);
        assert_eq!(model.channels(), ["x", "y", "z"]);
        assert_eq!(model.recipe().source(), Some(Source::Sensor));
    }
}

#[test]
fn channels_are_found_by_name_and_a_missing_one_is_named() {
    let (model, _) = train(&["turn", "sway"], &Model::params());
    let model: Model = serde_json::from_str(&serde_json::to_string(&model).unwrap()).unwrap();
    let [x, y, z] = axes("turn", 500);
    let plain = answer(&model, &[("x", &x), ("y", &y), ("z", &z)]).unwrap();
    assert_eq!(plain.label(), "turn");
    assert_eq!(
        answer(&model, &[("z", &z), ("heat", &z), ("Y", &y), ("x", &x)]).unwrap(),
        plain
    );
    for columns in [
        &[("x", &x[..]), ("z", &z)][..],
        &[("x", &x), ("w", &y), ("z", &z)],
    ] {
        let error = answer(&model, columns).unwrap_err().to_string();
        assert!(
            error.contains("0.csv") && error.contains("channel \"y\""),
            "{error}"
        );
    }

    let frames: Vec<f32> = (0..128)
        .flat_map(|step| [x[step], y[step], z[step]])
        .collect();
    let signal = Signal::new(RATE, 3);
    assert_eq!(model.predict_frames(&frames, &signal).unwrap(), plain);
    assert!(model.predict_frames(&frames[1..], &signal).is_err());
    let error = model.predict(&frames, RATE).unwrap_err().to_string();
    assert!(error.contains("takes 3: x, y, z"), "{error}");
}

#[test]
fn an_alarm_names_the_channel_and_its_offset() {
    let (model, _) = train(&["normal"; 3], &Model::params().anomaly(true));
    let [x, y, z] = axes("tilt", 500);
    let tilted = answer(&model, &[("x", &x), ("y", &y), ("z", &z)]).unwrap();
    let detection = tilted.detection().unwrap();
    assert_eq!(detection.channel.as_deref(), Some("x"));
    approx::assert_abs_diff_eq!(detection.offset.unwrap(), 0.3, epsilon = 0.03);

    let [x, y, z] = axes("normal", 501);
    let y: Vec<f32> = y.iter().map(|value| 4.0 * value).collect();
    let shaken = answer(&model, &[("x", &x), ("y", &y), ("z", &z)]).unwrap();
    assert_eq!(shaken.detection().unwrap().channel.as_deref(), Some("y"));
}

#[test]
fn frames_with_other_names_are_never_taken_by_position() {
    let (model, _) = train(&["turn", "sway"], &Model::params());
    for names in [["y", "z", "w"], ["temp", "rpm", "load"]] {
        let (signal, frames) = (Signal::named(RATE, names), noise(3 * 128, 0));
        let samples = pipeline::recordings::Samples::new(frames.clone(), signal.clone()).unwrap();
        let mut reader =
            pipeline::Reader::from_samples("r", &samples, &read().all_signals()).unwrap();
        let errors = [
            model.predict_frames(&frames, &signal).err(),
            model.predict_recording(&mut reader).err(),
            model.listen_to(&signal, 2.56, 2.56).err(),
            model.find_events(&signal, &Default::default()).err(),
        ];
        for error in errors {
            assert!(error.unwrap().to_string().contains("\"x\""));
        }
    }
}
