use std::fs;

use serde_json::json;

use crate::workspace::{Workspace, number, parse_lines, tone};

#[test]
fn a_model_trained_in_one_process_predicts_in_another() {
    let here = Workspace::with_data();
    let text = here.ok("train data --name tones");
    assert!(
        text.contains("1.000 ± 0.000 (held out, 5 folds by recording)"),
        "{text}"
    );
    let trained = here.json("train data --name tones --threads 1 --seed 3");
    assert_eq!(
        [
            &trained["name"],
            &trained["version"],
            &trained["cv"]["accuracy"]
        ],
        [&json!("tones"), &json!(2), &json!(1.0)]
    );

    here.tones("new", 2000, 50..52);
    let answers = here.json_lines("predict tones@1 new");
    assert_eq!(answers.len(), 2);
    assert_eq!(
        [&answers[0]["path"], &answers[0]["label"]],
        ["new/50.wav", "high"]
    );
    assert!(number(&answers[0]["probability"]) > 0.8);
}

#[test]
fn bad_input_gives_one_line_and_leaves_no_store() {
    let here = Workspace::with_data();
    here.tones("single/low", 400, 0..6);
    here.fails("train single --name x", "only one class");
    here.tones("single/high", 2000, 0..1);
    here.fails("train single --name x", "\"high\" is too small to split");
    here.fails("train data/low --name x", "no labels");
    here.fails("train nowhere --name x", "nowhere");
    here.fails("train data --name ../x", "not a valid model name");
    here.fails(
        "train data --name x --report missing/x.html",
        "missing/x.html",
    );
    here.fails("train data --name x --projection lda:5", "5");
    here.fails("predict x data", "unknown model \"x\"");
    here.write("data/low/page.wav", "<html></html>");
    here.fails("train data --name x --report x.html", "page.wav");
    assert_eq!(
        fs::read_dir(here.path("")).unwrap().count(),
        2,
        "only the two data sets are there"
    );
}

#[test]
fn bad_usage_exits_with_2() {
    let here = Workspace::new();
    for line in [
        "train data",
        "train data --name x --projection ica:3",
        "train data --name x --anomaly --online",
        "train data --name x --anomaly --false-alarm-rate 5",
        "train data --name x --threads 0",
        "predict x a.wav --window 0",
        "features a.wav -o a.npy --bands mel:0",
        "listen x",
    ] {
        assert_eq!(here.run(line).0, 2, "{line}");
    }
}

#[test]
fn every_bad_file_is_named_and_the_good_ones_go_on() {
    let here = Workspace::with_model();
    here.write("data/low/empty.wav", "");
    here.write("data/high/page.wav", "<html></html>");
    let (code, _, errors) = here.run("train data --name tones");
    assert!(
        code == 1
            && ["empty.wav", "page.wav", "--skip-bad"]
                .iter()
                .all(|part| errors.contains(part)),
        "{errors}"
    );
    assert_eq!(here.json("models list").as_array().unwrap().len(), 1);
    assert_eq!(
        here.json("train data --name tones --skip-bad")["cv"]["skipped"],
        2
    );

    for window in ["", "--window 0.25"] {
        let (code, answers, errors) =
            here.run(&format!("predict tones data gone.wav --json {window}"));
        assert_eq!(
            (code, parse_lines(&answers).len(), errors.lines().count()),
            (1, 12, 3),
            "{errors}"
        );
    }
}

#[test]
fn copies_and_recordings_already_learned_are_pointed_out() {
    let here = Workspace::with_data();
    fs::copy(here.path("data/low/0.wav"), here.path("data/low/copy.wav")).unwrap();
    let warnings = here.run("train data --name tones").2;
    assert!(
        warnings.contains("identical recordings") && warnings.contains("copy.wav"),
        "{warnings}"
    );
    assert!(
        here.run("evaluate tones data")
            .2
            .contains("13 of the 13 recordings were in the model's training data")
    );
}

#[test]
fn unbalanced_classes_show_balanced_accuracy() {
    let here = Workspace::with_data();
    assert!(
        !here
            .ok("train data --name tones")
            .contains("balanced accuracy")
    );
    here.tones("data/low", 400, 6..20);
    assert!(
        here.ok("train data --name tones")
            .contains("balanced accuracy")
    );
}

#[test]
fn only_an_online_model_is_updated_and_it_needs_no_old_recordings() {
    let here = Workspace::with_model();
    here.ok("train data --name growing --online --tag site=north");
    fs::remove_dir_all(here.path("data")).unwrap();
    here.tones("more/middle", 1000, 0..6);
    here.fails("update tones more", "batch model");

    let updated = here.json("update growing more");
    assert_eq!(
        [&updated["version"], &updated["classes"]],
        [&json!(2), &json!(["high", "low", "middle"])]
    );
    let shown = here.json("models show growing");
    assert_eq!(
        [&shown["parent"], &shown["metadata"]["site"]],
        ["growing@1", "north"]
    );
    for (hertz, label) in [(400, "low"), (1000, "middle")] {
        here.wav("new.wav", &tone(hertz, 0.25, 50));
        assert_eq!(here.json("predict growing new.wav")["label"], label);
    }
}

#[test]
fn an_update_that_blunts_a_detector_is_warned_of() {
    let here = Workspace::new();
    here.tones("healthy", 400, 0..30);
    here.ok("train healthy --name watch --anomaly");
    here.tones("calm", 600, 0..30);
    for seed in 0..30 {
        let gain = 0.9_f32.powi(seed as i32);
        let samples = tone(600, 0.25, seed).into_iter().map(|x| gain * x);
        here.wav(&format!("restless/{seed}.wav"), &Vec::from_iter(samples));
    }
    for (run, is_warned_of) in [("calm", false), ("restless", true)] {
        let (code, _, warnings) = here.run(&format!("update watch {run}"));
        assert_eq!(
            (code, warnings.contains("vary far more")),
            (0, is_warned_of)
        );
    }
}

#[test]
fn a_detector_learns_from_a_flat_folder() {
    let here = Workspace::new();
    here.tones("healthy", 400, 0..30);
    let trained = here.json("train healthy --name watch --anomaly");
    assert!(number(&trained["cv"]["accuracy"]) > 0.9);
    here.tones("test/normal", 400, 50..55);
    here.tones("test/whine", 2000, 50..55);
    let scores = here.json("evaluate watch test");
    assert_eq!([&scores["auc"], &scores["partial_auc"]], [1.0, 1.0]);
    let alarm = here.json("predict watch test/whine/50.wav");
    assert!(alarm["anomalous"] == true && number(&alarm["score"]) > number(&scores["threshold"]));
    let covers = |range: &serde_json::Value| {
        (number(&range["low_hz"])..number(&range["high_hz"])).contains(&2000.0)
    };
    assert!(
        alarm["departures"].as_array().unwrap().iter().any(covers),
        "{alarm}"
    );
}

#[test]
fn sensor_tables_train_with_a_channel_and_a_rate() {
    let here = Workspace::new();
    for (seed, hertz) in (0..8).zip([400, 2000].repeat(4)) {
        let rows: String = tone(hertz, 0.25, seed)
            .iter()
            .map(|z| format!("0.5,{}\n", 9.81 + z))
            .collect();
        here.write(
            &format!("data/{hertz}/{seed}.csv"),
            format!("acc_x,acc_z\n{rows}"),
        );
    }
    let all = here.json("train data --name shaker --rate 8000");
    assert_eq!(all["channels"], json!(["acc_x", "acc_z"]));
    assert_eq!(
        here.json("train data --name shaker --rate 8000 --channel z")["cv"]["accuracy"],
        1.0
    );
    here.wav("new.wav", &tone(400, 0.25, 50));
    assert_eq!(
        here.json("predict shaker data/400/0.csv --rate 8000")["label"],
        "400"
    );
    let (_, answer, warning) = here.run("predict shaker new.wav");
    assert!(
        answer.starts_with("new.wav\t400\t") && warning.contains("--channel z"),
        "{answer}{warning}"
    );
}

#[test]
fn labels_stay_text_in_csv_and_on_a_terminal() {
    let here = Workspace::new();
    here.tones("data/=SUM(1,2)", 400, 0..3);
    here.tones("data/\x1b[31m", 2000, 0..3);
    assert!(!here.ok("train data --name odd").contains('\x1b'));
    assert!(!here.ok("predict odd data").contains('\x1b'));
    here.wav("@new.wav", &tone(400, 0.25, 50));
    let table = here.ok("predict odd @new.wav --csv");
    assert!(
        table.starts_with("path,label,probability,unknown\n'@new.wav,\"'=SUM(1,2)\",0."),
        "{table}"
    );
}

#[test]
fn input_unlike_the_training_data_gets_a_warning() {
    let here = Workspace::with_model();
    here.wav("silence.wav", &[0.0; 2000]);
    recordings::write_wav(here.path("slow.wav"), &tone(800, 0.25, 1), 4000).unwrap();
    for (arguments, warning) in [
        ("silence.wav", "is silent"),
        ("slow.wav", "a rate of 4000 Hz"),
        ("data/low/0.wav --window 0.05", "examples of 0.250 s"),
    ] {
        let (code, _, warnings) = here.run(&format!("predict tones {arguments}"));
        assert!(code == 0 && warnings.contains(warning), "{warnings}");
    }
    assert_eq!(here.run("predict tones data").2, "");
}

#[test]
fn no_output_replaces_a_file_of_another_kind() {
    let here = Workspace::with_model();
    here.fails("models export tones .earmark/store.db", "not an export");
    here.fails(
        "evaluate tones data --report data/low/0.wav",
        "not an HTML page",
    );
    for _ in 0..2 {
        here.ok("models export tones tones.earmark");
        here.ok("evaluate tones data --report page.html");
    }
    assert!(
        here.ok("models history tones")
            .contains("evaluation on training data")
    );
}
