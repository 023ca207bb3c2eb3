use std::fs;

use serde_json::{Value, json};

use crate::workspace::Workspace;

fn listed(here: &Workspace, options: &str) -> Vec<String> {
    let name =
        |record: &Value| format!("{}@{}", record["name"].as_str().unwrap(), record["version"]);
    here.json(&format!("models list {options}"))
        .as_array()
        .unwrap()
        .iter()
        .map(name)
        .collect()
}

#[test]
fn versions_are_promoted_rolled_back_and_removed() {
    let here = Workspace::with_model();
    here.ok("train data --name tones");
    here.fails("predict tones@live data", "live");
    here.fails("predict tones@7 data", "7");
    here.ok("models promote tones@1");
    assert_eq!(
        here.ok("models promote tones"),
        "tones@2 is live, in place of version 1\n"
    );
    here.ok("models rollback tones");
    assert_eq!(here.json("models show tones@live")["version"], 1);
    here.fails("models remove tones@1", "live");
    here.fails("models remove tones@2 --all", "without a version");
    here.ok("models remove tones@2");
    assert_eq!(here.json("train data --name tones")["version"], 3);
    assert_eq!(
        here.json("models remove tones --all")["removed"],
        json!([1, 3])
    );
    assert!(listed(&here, "").is_empty());
}

#[test]
fn evaluation_adds_to_the_history_and_decides_the_ranking() {
    let here = Workspace::with_data();
    for (name, site) in [("a", "north"), ("b", "north"), ("c", "south")] {
        here.ok(&format!("train data --name {name} --tag site={site}"));
    }
    here.tones("half/low", 400, 50..52);
    here.tones("half/high", 400, 52..54);
    assert_eq!(here.json("evaluate b half")["accuracy"], 0.5);
    let history = here.json("models history b");
    let accuracies = history["metrics"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|point| point["metric"] == "accuracy");
    assert_eq!(
        accuracies.map(|point| &point["value"]).collect::<Vec<_>>(),
        [1.0, 0.5]
    );
    assert!(here.ok("models history b").contains("evaluation on half"));
    assert_eq!(
        listed(&here, "--tag site=north --best accuracy"),
        ["a@1", "b@1"]
    );
}

#[test]
fn an_export_carries_a_model_to_another_store_and_a_cut_one_is_refused() {
    let here = Workspace::with_model();
    here.ok("models export tones tones.earmark");
    let bytes = fs::read(here.path("tones.earmark")).unwrap();
    here.write("cut.earmark", &bytes[..bytes.len() - 1]);
    here.fails("models import cut.earmark --store device", "cut.earmark");
    assert!(!here.path("device").exists());

    here.ok("models import tones.earmark --store device --name copy");
    let on_device = here
        .command("predict copy data --json")
        .env("EARMARK_STORE", "device")
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8(on_device.stdout).unwrap(),
        here.ok("predict tones data --json")
    );
}

#[test]
fn verify_names_a_damaged_version_and_the_others_still_work() {
    let here = Workspace::with_model();
    assert_eq!(here.json("models verify")["ok"], true);
    let mut database = fs::read(here.path(".earmark/store.db")).unwrap();
    let inside_the_model = database
        .windows(9)
        .rposition(|bytes| bytes == b"relevance")
        .unwrap();
    database[inside_the_model] ^= 1;
    here.write(".earmark/store.db", database);
    here.ok("train data --name tones");

    let (code, _, errors) = here.run("models verify");
    assert!(
        code == 1 && errors.contains("tones@1") && !errors.contains("tones@2"),
        "{errors}"
    );
    assert_eq!(here.code_with_closed_pipe("models verify"), Some(1));
    here.fails("predict tones@1 data", "damaged");
    assert_eq!(listed(&here, ""), ["tones@1", "tones@2"]);
    here.ok("predict tones data");
}

#[test]
fn looking_creates_no_store_and_help_shows_no_password() {
    let here = Workspace::new();
    assert!(listed(&here, "").is_empty());
    here.fails("models verify", "no model store");
    assert!(!here.path(".earmark").exists());
    let help = here
        .command("train --help")
        .env("EARMARK_STORE", "postgres://me:secret@localhost/x")
        .output();
    assert!(
        !String::from_utf8(help.unwrap().stdout)
            .unwrap()
            .contains("secret")
    );
}

#[cfg(feature = "postgres")]
#[test]
#[ignore = "needs the server of .ci/postgres"]
fn the_commands_work_on_postgresql() {
    let here = Workspace::with_data();
    let url = std::env::var("EARMARK_TEST_POSTGRES").unwrap();
    let (store, name) = (
        format!("--store {url}"),
        format!("tones-{}", std::process::id()),
    );
    here.ok(&format!("train data --name {name} {store}"));
    here.ok(&format!("models promote {name} {store}"));
    assert_eq!(
        here.json(&format!("evaluate {name}@live data {store}"))["accuracy"],
        1.0
    );
    here.ok(&format!("models remove {name} --all {store}"));
    assert!(!here.path(".earmark").exists());
}
