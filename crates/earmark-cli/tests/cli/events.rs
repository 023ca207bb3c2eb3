//! Learning from label tracks, `events` and `listen --events`.

use recordings::Track;
use serde_json::Value;

use crate::report::assert_self_contained;
use crate::workspace::{Workspace, number, tone};

const CALLS: [(f64, &str, u32); 4] = [
    (0.6, "low", 400),
    (1.7, "<high>", 2000),
    (2.9, "<high>", 2000),
    (4.0, "low", 400),
];

/// Five seconds of faint noise with the calls in it, each 0.3 s long.
fn song(seed: u32) -> Vec<f32> {
    let mut samples = Vec::from_iter(tone(0, 5.0, 7 * seed).iter().map(|sample| sample / 20.0));
    for (index, (start, _, hertz)) in (4 * seed..).zip(CALLS) {
        let place = samples.iter_mut().skip((start * 8000.0) as usize);
        place
            .zip(tone(hertz, 0.3, index))
            .for_each(|(sample, call)| *sample += call);
    }
    samples
}

/// With the model `song`, trained on label tracks, and `new.wav`. Also gives what training printed.
fn with_song() -> (Workspace, Value) {
    let here = Workspace::new();
    let track = CALLS.map(|(start, label, _)| format!("{start}\t{}\t{label}\n", start + 0.3));
    for seed in 0..5 {
        here.wav(&format!("data/{seed}.wav"), &song(seed));
        here.write(&format!("data/{seed}.txt"), track.concat());
    }
    here.wav("new.wav", &song(9));
    let trained = here.json("train data --name song --report trained.html");
    (here, trained)
}

#[test]
fn label_tracks_teach_a_model_to_find_the_calls() {
    let (here, trained) = with_song();
    assert!(number(&trained["cv"]["events"]["f1"]) > 0.9, "{trained}");
    assert!(here.read("trained.html").contains("Event F1"));
    assert_eq!(here.json("evaluate song data")["events"]["hits"], 20);
    let events = here.json_lines("events song new.wav");
    assert_eq!(events.len(), 4, "{events:?}");
    for (event, (start, label, _)) in events.iter().zip(CALLS) {
        let error =
            (number(&event["start"]) - start).abs() + (number(&event["end"]) - start - 0.3).abs();
        assert!(
            event["path"] == "new.wav" && event["label"] == label && error < 0.12,
            "{event}"
        );
    }
    let text = here.ok("events song new.wav");
    assert_eq!(
        here.ok("events song new.wav --csv"),
        format!(
            "path,start,end,label,probability\n{}",
            text.replace('\t', ",")
        )
    );
    assert_eq!(
        here.piped("new.wav", "listen song --events").1,
        text.replace("new.wav\t", "")
    );
    for flag in ["--min-duration 1", "--min-probability 1"] {
        assert_eq!(here.ok(&format!("events song new.wav {flag}")), "");
    }

    let (code, lines, error) = here.run("events song gone.wav new.wav");
    assert!(
        code == 1 && lines == text && error.contains("gone.wav"),
        "{error}"
    );
    assert_eq!(here.code_with_closed_pipe("events song data"), Some(0));
    assert_eq!(
        here.code_with_closed_pipe("events song gone.wav data"),
        Some(1)
    );
}

#[test]
fn tracks_read_back_and_replace_nothing() {
    let (here, _) = with_song();
    let labels = |name: &str| {
        let track = Track::read(here.path(name)).unwrap();
        Vec::from_iter(
            track
                .annotations()
                .iter()
                .map(|event| event.label().to_owned()),
        )
    };
    here.wav("more/new.wav", &song(10));
    here.ok("events song new.wav -o one.txt");
    here.ok("events song new.wav more --format raven -o out");
    for name in [
        "one.txt",
        "out/new.Table.1.selections.txt",
        "out/more/new.Table.1.selections.txt",
    ] {
        assert_eq!(labels(name), CALLS.map(|call| call.1), "{name}");
    }
    assert_eq!(
        here.ok("events song new.wav --format audacity"),
        here.read("one.txt")
    );
    assert_eq!(here.run("events song data --format audacity").0, 2);

    let own = here.read("data/0.txt");
    here.fails(
        "events song data --format audacity -o data",
        "0.txt: it exists",
    );
    here.fails("events song new.wav -o new.wav", "it exists");
    here.fails("events song new.wav --csv -o data/0.txt", "it exists");
    here.fails("events song data -o one.txt", "need a folder");
    assert_eq!(here.read("data/0.txt"), own);
    for _ in 0..2 {
        here.ok("events song data -o all.csv");
        assert_eq!(here.read("all.csv"), here.ok("events song data --csv"));
    }
}

#[test]
fn a_timeline_is_bounded_for_many_events_and_many_recordings() {
    let (here, _) = with_song();
    assert_eq!(
        here.code_with_closed_pipe("events song new.wav --report page.html"),
        Some(0)
    );
    let page = here.read("page.html");
    assert_self_contained(&page);
    let timelines = |page: &str| page.split_once("id=\"review\"").unwrap().0.to_owned();
    assert!(timelines(&page).matches("<b style").count() == 4 && !page.contains("<high>"));

    here.wav("many/long.wav", &song(9).repeat(130));
    (0..11).for_each(|index| here.wav(&format!("many/{index}.wav"), &[0.0; 100]));
    here.ok("events song many --report page.html");
    let page = here.read("page.html");
    assert!(page.len() < 20_000_000 && page.contains("300 of 520 detections"));
    let page = timelines(&page);
    assert_self_contained(&page);
    assert!(page.contains("520 events in 12 recordings") && page.contains("share a mark"));
    assert!(page.matches("<img").count() == 10 && page.matches("<i style").count() <= 500);
}

#[test]
fn one_fault_is_one_event_of_a_detector_and_a_stray_window_is_none() {
    let here = Workspace::new();
    here.tones("healthy", 400, 0..40);
    here.ok("train healthy --name watch --anomaly --false-alarm-rate 0.01");
    let window = |index: u32| {
        let is_faulty = index == 5 || (16..24).contains(&index);
        tone(if is_faulty { 2000 } else { 400 }, 0.25, 50 + index)
    };
    here.wav("night.wav", &Vec::from_iter((0..36).flat_map(window)));
    let event = here.json("events watch night.wav --report page.html");
    assert_eq!([&event["start"], &event["end"]], [4.0, 6.0]);
    assert!(event["label"] == "anomalous" && number(&event["score"]) > 1.0);
    assert_self_contained(&here.read("page.html"));
    assert!(here.read("page.html").contains("threshold"));
}

#[test]
fn the_demo_finds_its_two_faults() {
    let here = Workspace::new();
    let events = here.json("demo")["events"].clone();
    let times = events
        .as_array()
        .unwrap()
        .iter()
        .map(|event| ["start", "end"].map(|key| number(&event[key])));
    assert_eq!(Vec::from_iter(times), [[8.0, 13.0], [23.0, 30.0]]);
    assert_self_contained(&here.read("earmark-demo/events.html"));
}
