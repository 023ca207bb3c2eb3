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
        .join("tests/format-1")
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
fn a_store_of_format_1_gives_the_same_answers_and_goes_on_learning() {
    let here = with_clips();
    here.write(".earmark/store.db", fixture("store.db.gz"));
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
    here.write("batch.earmark", fixture("batch.earmark.gz"));
    here.ok("models import batch.earmark");
    here.ok("models promote batch");
    assert_answers(&here, "batch@live");
}
