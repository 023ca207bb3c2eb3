//! What a released earmark stored must open, and answer the same, in every later one.
//!
//! The fixtures are never written again. A new format adds its own beside them.

use std::io::Read;
use std::{fs, path::Path};

use approx::assert_relative_eq;
use serde_json::Value;

use crate::workspace::{Workspace, number, tone};

fn fixture(name: &str) -> Vec<u8> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests")
        .join(name);
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(fs::File::open(path).unwrap())
        .read_to_end(&mut bytes)
        .unwrap();
    bytes
}

/// For each model, its answers for the clips that [`with_clips`] writes.
fn expected() -> Value {
    serde_json::from_str(include_str!("../format-1/answers.json")).unwrap()
}

fn with_clips() -> Workspace {
    let here = Workspace::new();
    here.wav("clips/low.wav", &tone(400, 0.25, 50));
    here.wav(
        "clips/mixed.wav",
        &[tone(400, 0.1, 51), tone(2000, 0.2, 52)].concat(),
    );
    here.wav("clips/long.wav", &tone(2000, 2.0, 53));
    here
}

fn assert_answers(here: &Workspace, model: &str) {
    let answers = here.json_lines(&format!("predict {model} clips"));
    assert_eq!(answers.len(), 3);
    for (answer, expected) in answers.iter().zip(expected()[model].as_array().unwrap()) {
        assert_eq!(
            [&answer["label"], &answer["anomalous"]],
            [&expected["label"], &expected["anomalous"]],
            "{model}"
        );
        let figure = |answer: &Value| number(answer.get("score").unwrap_or(&answer["probability"]));
        assert_relative_eq!(figure(answer), figure(expected), max_relative = 1e-3);
    }
}

#[test]
fn a_stored_regressor_and_network_give_the_same_answers() {
    let here = with_clips();
    here.write(".earmark/store.db", fixture("recipe-3/store.db.gz"));
    let expected: Value = serde_json::from_str(include_str!("../recipe-3/answers.json")).unwrap();
    for (model, figure) in [("regressor", "value"), ("network", "probability")] {
        let answers = here.json_lines(&format!("predict {model} clips"));
        assert_eq!(answers.len(), 3);
        for (answer, expected) in answers.iter().zip(expected[model].as_array().unwrap()) {
            assert_relative_eq!(
                number(&answer[figure]),
                number(expected),
                max_relative = 1e-3
            );
        }
    }
}

#[test]
fn a_store_of_format_1_gives_the_same_answers_and_goes_on_learning() {
    let here = with_clips();
    here.write(".earmark/store.db", fixture("format-1/store.db.gz"));
    here.ok("models verify");
    for model in ["batch@live", "projected", "detector", "online"] {
        assert_answers(&here, model);
    }
    assert_eq!(
        here.json("models show projected")["metrics"]["backtest"]["accuracy"],
        1.0
    );
    here.tones("more/middle", 1000, 0..3);
    assert_eq!(
        here.json("update online more")["classes"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn an_export_of_format_1_gives_the_same_answers() {
    let here = with_clips();
    here.write("batch.earmark", fixture("format-1/batch.earmark.gz"));
    here.ok("models import batch.earmark");
    here.ok("models promote batch");
    assert_answers(&here, "batch@live");
}

/// A quarter of a second that swells and fades, in faint noise that lasts twice as long.
fn call(hertz: u32, seed: u32) -> Vec<f32> {
    let swell = |(index, sample): (usize, f32)| {
        let along = (index as f32 - 1000.0) / 2000.0;
        sample * (4.0 * along * (1.0 - along)).max(0.002)
    };
    tone(hertz, 0.5, seed)
        .into_iter()
        .enumerate()
        .map(swell)
        .collect()
}

/// Two axes, the second with an offset.
fn table(hertz: u32, seconds: f64, seed: u32) -> String {
    let pairs = tone(hertz, seconds, seed)
        .into_iter()
        .zip(tone(900, seconds, seed + 1));
    let rows = pairs.map(|(x, z)| format!("{x},{}\n", z + 1.0));
    format!("x,z\n{}", rows.collect::<String>())
}

fn with_calls_and_tables() -> Workspace {
    let here = Workspace::new();
    here.wav("calls/low.wav", &call(400, 50));
    here.wav(
        "calls/both.wav",
        &[call(2000, 51), call(400, 52), call(2000, 53)].concat(),
    );
    here.write("tables/low.csv", table(400, 0.1, 50));
    here.write("tables/high.csv", table(2000, 0.5, 52));
    here
}

/// Texts are equal, and numbers nearly.
fn assert_alike(found: &Value, expected: &Value, command: &str) {
    match expected {
        Value::Number(_) => {
            let (found, expected) = (number(found), number(expected));
            assert!(
                (found - expected).abs() <= 2e-3 * expected.abs().max(1.0),
                "{command}: {found}"
            );
        }
        Value::Array(items) => {
            assert_eq!(found.as_array().unwrap().len(), items.len(), "{command}");
            (0..items.len()).for_each(|index| assert_alike(&found[index], &items[index], command));
        }
        Value::Object(fields) => fields
            .keys()
            .for_each(|key| assert_alike(&found[key], &expected[key], command)),
        _ => assert_eq!(found, expected, "{command}"),
    }
}

#[test]
fn each_kind_of_model_of_recipe_2_gives_the_same_answers_and_events() {
    let here = with_calls_and_tables();
    here.write(".earmark/store.db", fixture("recipe-2/store.db.gz"));
    here.ok("models verify");
    let expected: Value = serde_json::from_slice(&fixture("recipe-2/answers.json.gz")).unwrap();
    assert_eq!(expected.as_object().unwrap().len(), 14);
    for (command, lines) in expected.as_object().unwrap() {
        assert_alike(&here.json_lines(command).into(), lines, command);
    }
    for seed in 0..5 {
        here.write(
            &format!("more/middle/{seed}.csv"),
            table(1000, 0.1, 2 * seed),
        );
    }
    assert_eq!(
        here.json("update online-sensor more --rate 8000")["classes"][2],
        "middle"
    );
    assert_eq!(here.json("update detector more --rate 8000")["version"], 3);
}
