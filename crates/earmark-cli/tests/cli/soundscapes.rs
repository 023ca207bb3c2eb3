//! Overlapping calls, several labels, and the round from detections to a better model.

use std::f32::consts::TAU;
use std::fs;

use serde_json::Value;

use crate::report::assert_self_contained;
use crate::workspace::{Workspace, number, parse_lines, tone};

/// The start, end and label of each call. The second and third overlap, and the last two repeat.
const CALLS: [(f64, f64, &str); 5] = [
    (0.5, 0.7, "high"),
    (1.2, 1.6, "low"),
    (1.3, 1.5, "high"),
    (2.2, 2.4, "low"),
    (2.5, 2.7, "low"),
];

/// Faint noise with `calls` in it, each `delay` seconds late.
fn scene(calls: &[(f64, f64, &str)], delay: f64, seed: u32) -> Vec<f32> {
    let mut samples = Vec::from_iter(tone(3900, 4.0, seed).iter().map(|sample| 0.02 * sample));
    for &(start, end, label) in calls {
        let hertz = if label == "low" { 480 } else { 1900 } * (50 + seed % 7) / 50;
        let step = TAU * hertz as f32 / 8000.0;
        let during = ((start + delay) * 8000.0) as usize..((end + delay) * 8000.0) as usize;
        let length = during.len() as f32;
        for (index, sample) in samples[during].iter_mut().enumerate() {
            let swell = (TAU / 2.0 * index as f32 / length).sin();
            *sample += 0.1 * swell * swell * (step * index as f32).sin();
        }
    }
    samples
}

/// The folder `song`, with a Raven table beside each recording.
fn with_song() -> Workspace {
    let here = Workspace::new();
    for seed in 0..6 {
        let delay = 0.13 * f64::from(seed);
        here.wav(&format!("song/{seed}.wav"), &scene(&CALLS, delay, seed));
        let mut table = String::from(
            "Selection\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)\tAnnotation\n",
        );
        for (index, (start, end, label)) in CALLS.into_iter().enumerate() {
            let band = if label == "low" {
                "400\t600"
            } else {
                "1800\t2200"
            };
            table += &format!(
                "{index}\t{}\t{}\t{band}\t{label}\n",
                start + delay,
                end + delay
            );
        }
        here.write(&format!("song/{seed}.Table.1.selections.txt"), table);
    }
    here
}

fn spans(events: &[Value]) -> Vec<(f64, f64, &str)> {
    let mut spans = Vec::from_iter(events.iter().map(|event| {
        (
            number(&event["start"]),
            number(&event["end"]),
            event["label"].as_str().unwrap(),
        )
    }));
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    spans
}

#[test]
fn overlapping_and_repeated_calls_are_found_counted_and_cut() {
    let here = with_song();
    let scores = &here.json("train song --name song")["cv"]["events"];
    assert!(number(&scores["f1"]) > 0.9, "{scores}");
    assert!(
        number(&scores["classes"]["low"]["recall"]) > 0.9,
        "{scores}"
    );

    let file = "site/20240501_063000.wav";
    here.wav(file, &scene(&CALLS, 0.0, 9));
    let events = here.json_lines("events song site");
    assert_eq!(events.len(), CALLS.len(), "{events:?}");
    for (found, marked) in spans(&events).into_iter().zip(CALLS) {
        let error = (found.0 - marked.0).abs().max((found.1 - marked.1).abs());
        assert!(found.2 == marked.2 && error < 0.08, "{found:?}");
    }
    let streamed = parse_lines(&here.piped(file, "listen song --events --json").1);
    assert_eq!(spans(&streamed), spans(&events));
    assert!(here.json(&format!("predict song {file}"))["label"].is_string());
    assert!(
        here.ok(&format!("events song {file} --format raven"))
            .contains("\t1800")
    );

    let counts = here.json_lines("events song site --count hour --clips cut --report page.html");
    let count = |label: &str| {
        let row = counts.iter().find(|row| row["label"] == label).unwrap();
        assert!(
            row["time"]
                .as_str()
                .unwrap()
                .starts_with("2024-05-01T06:00"),
            "{row}"
        );
        let clips = fs::read_dir(here.path("cut").join(label)).unwrap().count();
        (number(&row["count"]), clips)
    };
    assert_eq!([count("high"), count("low")], [(2.0, 2), (3.0, 3)]);
    let page = here.read("page.html");
    assert_self_contained(&page);
    assert_eq!(page.matches("data-start=").count(), CALLS.len());

    let strict = here.json("evaluate song song --min-duration 0.3");
    assert_eq!(strict["events"]["hits"], 6);
}

#[test]
fn clips_with_several_labels_get_every_label_that_is_heard() {
    let here = Workspace::new();
    let mut manifest = String::from("path,labels\n");
    let lists = [(0..1, "high"), (3..4, "low"), (1..3, "\"low,high\"")];
    for (seed, (calls, labels)) in (0..18).zip(lists.iter().cycle()) {
        let samples = scene(&CALLS[calls.clone()], 0.03 * f64::from(seed), seed);
        here.wav(&format!("{seed}.wav"), &samples);
        manifest += &format!("{seed}.wav,{labels}\n");
    }
    here.write("clips.csv", manifest);
    let trained = here.json("train clips.csv --name tags --multi-label --report page.html");
    assert!(
        number(&trained["cv"]["mean_average_precision"]) > 0.9,
        "{trained}"
    );
    assert_self_contained(&here.read("page.html"));
    for (calls, labels) in [(1..3, &["high", "low"][..]), (3..4, &["low"])] {
        here.wav("new.wav", &scene(&CALLS[calls], 0.2, 40));
        let answer = here.json("predict tags new.wav");
        let mut heard: Vec<String> = serde_json::from_value(answer["labels"].clone()).unwrap();
        heard.sort();
        assert_eq!(heard, labels);
    }
}

#[test]
fn clips_with_room_around_their_calls_find_them_and_background_raises_no_events() {
    let here = Workspace::new();
    for seed in 0..8 {
        for label in ["high", "low"] {
            let samples = scene(
                &[(1.0, 1.2 + 0.03 * f64::from(seed), label)],
                0.15 * f64::from(seed),
                seed,
            );
            here.wav(&format!("clips/{label}/{seed}.wav"), &samples);
        }
    }
    let calls = [
        scene(&[(2.0, 2.3, "high")], 0.0, 20),
        scene(&[(2.0, 2.3, "low")], 0.0, 21),
    ];
    here.wav("long.wav", &calls.concat());
    for (flags, expected) in [("", &["high", "low"][..]), ("--background low", &["high"])] {
        here.ok(&format!("train clips --name calls --source sound {flags}"));
        let events = here.json_lines("events calls long.wav");
        assert_eq!(
            Vec::from_iter(spans(&events).iter().map(|span| span.2)),
            expected
        );
    }
}
