//! What a model ignores, what it refuses, and how it weighs its classes.

use crate::workspace::{Workspace, number, tone};

#[test]
fn the_source_is_decided_and_can_be_overruled() {
    let here = Workspace::with_data();
    assert!(here.ok("train data --name m").contains("--source"));
    for source in ["sound", "sensor"] {
        let trained = here.json(&format!("train data --name {source} --source {source}"));
        assert_eq!(trained["source"], source);
        assert_eq!(trained["cv"]["robustness"][0]["change"], "quieter");
    }
    let loud = tone(400, 0.25, 50);
    here.wav("new/loud.wav", &loud);
    here.wav(
        "new/quiet.wav",
        &Vec::from_iter(loud.iter().map(|sample| sample / 10.0)),
    );
    let answers = here.json_lines("predict sound new");
    let [loud, quiet] = [0, 1].map(|index| number(&answers[index]["probabilities"]["low"]));
    assert!(loud > 0.8 && (loud - quiet).abs() < 0.02, "{loud} {quiet}");
    assert_eq!(here.run("train data --name m --source radio").0, 2);
}

#[test]
fn balance_gives_a_rare_class_its_share_of_like_sounds() {
    let here = Workspace::new();
    here.tones("data/common", 400, 0..30);
    here.tones("data/rare", 400, 30..35);
    here.tones("new", 400, 50..70);
    let warnings = here.run("train data --name plain").2;
    assert!(
        warnings.contains("rare") && warnings.contains("--balance"),
        "{warnings}"
    );
    here.ok("train data --name even --balance");
    let [plain, even] = ["plain", "even"].map(|model| {
        let answers = here.json_lines(&format!("predict {model} new"));
        answers
            .iter()
            .map(|answer| number(&answer["probabilities"]["rare"]))
            .sum::<f64>()
            / 20.0
    });
    assert!(even > plain + 0.1, "{plain} {even}");
}

#[test]
fn silence_is_unknown_in_every_form_and_evaluate_gives_both_shares() {
    let here = Workspace::with_model();
    here.wav("test/silence/0.wav", &[0.0; 2000]);
    assert_eq!(here.json("predict tones test/silence")["unknown"], true);
    assert!(
        here.ok("predict tones test/silence")
            .ends_with("\tunknown\n")
    );
    assert!(
        here.ok("predict tones test/silence --csv")
            .ends_with(",true\n")
    );
    here.tones("test/low", 400, 50..60);
    let scores = here.json("evaluate tones test");
    assert!(
        scores["unknown_refused"] == 1.0 && number(&scores["known_kept"]) >= 0.7,
        "{scores}"
    );
    assert!(
        here.ok("evaluate tones test --report page.html")
            .contains("unknown refused")
    );
    assert!(here.read("page.html").contains("Unknown refused"));
}

#[test]
fn the_unknown_rate_sets_how_many_known_sounds_are_refused() {
    let here = Workspace::new();
    for (folder, seeds) in [("data", 0..20), ("test", 50..70)] {
        here.tones(&format!("{folder}/low"), 400, seeds.clone());
        here.tones(&format!("{folder}/high"), 2000, seeds);
    }
    let [lenient, strict] = [0.0, 0.6].map(|rate| {
        here.ok(&format!("train data --name m --unknown-rate {rate}"));
        number(&here.json("evaluate m test")["known_kept"])
    });
    // The rate is the most that may be refused, and clips this alike stay far below it.
    assert!(
        lenient == 1.0 && (0.4..1.0).contains(&strict),
        "{lenient} {strict}"
    );
    assert_eq!(here.run("train data --name m --unknown-rate 1").0, 2);
}
