use crate::workspace::Workspace;

fn assert_self_contained(page: &str) {
    for outside in ["http:", "https:", "<script", "<link", "src=", "NaN"] {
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
    here.tones("one", 400, 50..51);
    here.ok("evaluate watch one --report one.html");
    for (name, charts) in [("trained.html", 3), ("both.html", 4), ("one.html", 4)] {
        assert_self_contained(&here.read(name));
        assert_eq!(here.read(name).matches("<svg").count(), charts, "{name}");
    }
    assert!(here.read("both.html").contains("Area under the ROC curve"));
}
