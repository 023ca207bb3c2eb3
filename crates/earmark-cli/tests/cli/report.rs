use base64::{Engine, prelude::BASE64_STANDARD};

use crate::workspace::{Workspace, number, tone};

pub fn assert_self_contained(page: &str) {
    assert!(page.len() < 5_000_000, "{} bytes", page.len());
    let mut parts = page.split("src=\"data:");
    let start = parts.next().unwrap();
    let rest = parts.map(|part| part.split_once('"').unwrap().1);
    let page = String::from_iter([start].into_iter().chain(rest));
    for outside in ["http:", "https:", "<script ", "<link", "src=", "NaN"] {
        assert!(!page.contains(outside), "{outside}");
    }
}

#[test]
fn a_classifiers_page_has_every_part_and_escapes_its_text() {
    let here = Workspace::new();
    here.tones("data/<b>&", 400, 0..8);
    here.tones("data/\"onload=x", 2000, 0..8);
    here.tones("data/<b>&", 2000, 20..21);
    here.ok("train data --name <i>m --report page.html");
    let page = here.read("page.html");
    assert_self_contained(&page);
    for part in [
        "Confusion",
        "Mean spectrum",
        "Projection",
        "Metric history",
        "20 dB quieter",
        "Known kept",
        "taken as",
        "<audio",
        "data:image/png",
        "&#60;b&#62;&#38;/20.wav",
    ] {
        assert!(page.contains(part), "{part}");
    }
    for raw in ["<b>&", "<i>m", "\"onload"] {
        assert!(!page.contains(raw), "{raw}");
    }
}

#[test]
fn fifty_classes_get_a_cell_and_a_spectrum_each() {
    let here = Workspace::new();
    (0..50).for_each(|class| here.tones(&format!("data/{class}"), 300 + 70 * class, 0..3));
    here.ok("train data --name many --report page.html");
    let page = here.read("page.html");
    assert_self_contained(&page);
    assert_eq!(
        [
            page.matches("scope=\"row\"").count(),
            page.matches("linear-gradient").count()
        ],
        [50, 50]
    );
}

#[test]
fn a_detectors_page_has_a_roc_curve_once_there_are_anomalies() {
    let here = Workspace::new();
    here.tones("data/normal", 400, 0..20);
    here.tones("data/whine", 2000, 0..3);
    here.ok("train data --name watch --anomaly --report trained.html");
    here.ok("evaluate watch data --report both.html");
    here.tones("one/normal", 400, 50..51);
    here.ok("evaluate watch one --report one.html");
    for (name, charts) in [("trained.html", 3), ("both.html", 4), ("one.html", 4)] {
        assert_self_contained(&here.read(name));
        assert_eq!(here.read(name).matches("<svg").count(), charts, "{name}");
    }
    assert!(here.read("both.html").contains("Area under the ROC curve"));
}

#[test]
fn mistakes_play_at_a_rate_that_can_be_heard_and_the_page_stays_small() {
    for (rate, seconds, played, remark) in [
        (50, 0.02, 8000.0, "160 times as fast, repeated"),
        (8000, 15.0, 8000.0, "its loudest part"),
        (384_000, 3.0, 38_400.0, "ten times slower"),
    ] {
        let here = Workspace::new();
        let write = |folder: &str, hertz, seed| {
            let name = format!("{folder}/{seed}.wav");
            here.write(&name, "");
            recordings::write_wav(here.path(&name), &tone(hertz, seconds, seed), rate).unwrap();
        };
        for seed in 0..3 {
            write("data/low", 400, seed);
            write("data/high", 2000, seed);
        }
        (10..23).for_each(|seed| write("wrong/low", 2000, seed));
        here.ok("train data --name m");
        here.ok("evaluate m wrong --report page.html");
        let page = here.read("page.html");
        assert_self_contained(&page);
        assert_eq!(
            [page.matches("<audio").count(), page.matches(remark).count()],
            [12, 12],
            "{rate}"
        );
        let sound = page
            .split("audio/wav;base64,")
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap();
        here.write("played.wav", BASE64_STANDARD.decode(sound).unwrap());
        let heard = here.json("inspect played.wav");
        assert_eq!(
            [number(&heard["rate"]), number(&heard["peak"])],
            [played, 0.5]
        );
    }
}
