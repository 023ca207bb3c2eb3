//! The targets on public data, which lies beside the checkout. `cargo test -- --ignored` runs them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::workspace::{Workspace, number};

fn shared(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../../shared")
        .join(name);
    path.canonicalize()
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The rows of a manifest as cells, with absolute paths.
fn manifest(name: &str) -> Vec<Vec<String>> {
    let row = |line: &str| {
        format!("{}/{line}", shared("data").display())
            .split(',')
            .map(String::from)
            .collect()
    };
    fs::read_to_string(shared("data").join(name))
        .unwrap()
        .lines()
        .skip(1)
        .map(row)
        .collect()
}

fn write<S: AsRef<str>>(
    here: &Workspace,
    name: &str,
    header: &str,
    rows: impl Iterator<Item = Vec<S>>,
) {
    let line = |row: Vec<S>| row.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(",") + "\n";
    here.write(
        name,
        format!("{header}\n{}", rows.map(line).collect::<String>()),
    );
}

fn assert_reaches(here: &Workspace, options: &str, accuracy: f64) {
    let scores = &here.json(&format!("train data.csv --name model {options}"))["cv"];
    assert!(
        number(&scores["accuracy"]) >= accuracy,
        "{options}: {scores}"
    );
    assert!(
        number(&scores["calibration_error"]) <= 0.08,
        "{options}: {scores}"
    );
}

#[test]
#[ignore = "needs ../shared"]
fn esc10_reaches_its_target() {
    let here = Workspace::new();
    write(
        &here,
        "data.csv",
        "path,label,group,fold",
        manifest("esc10.csv").into_iter(),
    );
    assert_reaches(&here, "", 0.93);
}

#[test]
#[ignore = "needs ../shared"]
fn digits_of_an_unheard_speaker_reach_their_target() {
    let here = Workspace::new();
    write(
        &here,
        "data.csv",
        "path,label,group",
        manifest("fsdd.csv").into_iter(),
    );
    assert_reaches(&here, "", 0.89);
    assert_reaches(&here, "--online", 0.8);
}

#[test]
#[ignore = "needs ../shared"]
fn each_projection_reaches_its_target_and_shuffled_labels_do_not() {
    let here = Workspace::new();
    let rows: Vec<Vec<String>> = manifest("fsdd.csv").into_iter().step_by(5).collect();
    write(
        &here,
        "data.csv",
        "path,label",
        rows.iter().map(|row| row[..2].to_vec()),
    );
    for spec in ["pca:16", "lda:9", "nca:12", "lda:9+pca:7"] {
        assert_reaches(&here, &format!("--projection {spec}"), 0.8);
    }
    // The rows are sorted by digit, so these labels spread evenly over the digits.
    let relabelled = rows
        .iter()
        .enumerate()
        .map(|(index, row)| vec![row[0].clone(), (index % 10).to_string()]);
    write(&here, "data.csv", "path,label", relabelled);
    assert!(number(&here.json("train data.csv --name model")["cv"]["accuracy"]) < 0.15);
}

#[test]
#[ignore = "needs ../shared"]
fn each_esc10_class_as_the_normal_sound_reaches_the_target_auc() {
    let here = Workspace::new();
    let (test, train): (Vec<_>, Vec<_>) = manifest("esc10.csv")
        .into_iter()
        .partition(|row| row[3] == "4");
    let classes = std::collections::BTreeSet::from_iter(test.iter().map(|row| &row[1]));
    let auc = |&class: &&String| {
        write(
            &here,
            "train.csv",
            "path,label,group,fold",
            train.iter().filter(|row| row[1] == *class).cloned(),
        );
        let marked = test
            .iter()
            .map(|row| vec![&*row[0], if row[1] == *class { "normal" } else { "other" }]);
        write(&here, "test.csv", "path,label", marked);
        here.ok("train train.csv --name watch --anomaly");
        number(&here.json("evaluate watch test.csv")["auc"])
    };
    let mean = classes.iter().map(auc).sum::<f64>() / classes.len() as f64;
    assert!(mean >= 0.945, "{mean}");
}

#[test]
#[ignore = "needs ../shared"]
fn sensors_reach_their_targets_with_every_channel() {
    let here = Workspace::new();
    for (name, accuracy) in [("hapt", 0.955), ("femto", 0.91), ("hit", 0.945)] {
        let data = shared("data").join(name);
        let trained = here.json(&format!(
            "train {}.csv --name m --channel all",
            data.display()
        ));
        assert_eq!(trained["source"], "sensor", "{name}");
        assert_eq!(trained["near_copies"], serde_json::json!([]), "{name}");
        assert!(
            number(&trained["cv"]["balanced_accuracy"]) >= accuracy,
            "{trained}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_false_alarm_rate_holds_on_the_later_half_of_the_fan_runs() {
    let here = Workspace::new();
    let (mut earlier, mut later) = (Vec::new(), Vec::new());
    for run in manifest("fan.csv").chunk_by(|a, b| a[1..] == b[1..]) {
        let learned = if run[0][1] == "normal" {
            run.len() / 2
        } else {
            0
        };
        earlier.extend(run[..learned].iter().map(|row| row[..2].to_vec()));
        later.extend(run[learned..].iter().map(|row| row[..2].to_vec()));
    }
    write(&here, "earlier.csv", "path,label", earlier.into_iter());
    write(&here, "later.csv", "path,label", later.into_iter());
    here.ok("train earlier.csv --name fan --anomaly --rate 200");
    let scores = here.json("evaluate fan later.csv --rate 200");
    assert!(number(&scores["false_alarm_rate"]) <= 0.08, "{scores}");
    assert!(number(&scores["detection_rate"]) >= 0.9, "{scores}");
}

#[test]
#[ignore = "needs ../shared"]
fn the_syllables_of_a_finch_are_found() {
    let command = format!("train {} --name song", shared("data/finch").display());
    let events = &Workspace::new().json(&command)["cv"]["events"];
    assert!(number(&events["f1"]) >= 0.98, "{events}");
}

#[test]
#[ignore = "needs ../shared"]
fn a_rate_that_removes_the_calls_of_bats_is_warned_of() {
    let command = format!(
        "train {} --name bats",
        shared("cases/layouts/bats").display()
    );
    let warnings = Workspace::new().run(&command).2;
    assert!(
        warnings.contains("of the energy of \"khz45\""),
        "{warnings}"
    );
    assert!(
        warnings.contains("leave out the 3 recordings"),
        "{warnings}"
    );
}

#[test]
#[ignore = "needs ../shared"]
fn inspect_reads_each_odd_input_as_expected() {
    let here = Workspace::new();
    for line in fs::read_to_string(shared("inputs/expected.csv"))
        .unwrap()
        .lines()
        .skip(1)
    {
        let [file, options, outcome, rate, frames, rms] = line.split(',').collect::<Vec<_>>()[..]
        else {
            panic!("{line}");
        };
        fs::copy(shared("inputs").join(file), here.path(file)).unwrap();
        let command = format!("inspect {file} {options}");
        if outcome == "refused" {
            here.fails(&command, file);
            continue;
        }
        let facts = here.json(&command);
        assert_eq!(
            [facts["rate"].to_string(), facts["frames"].to_string()],
            [rate, frames],
            "{file}"
        );
        approx::assert_relative_eq!(
            number(&facts["rms"]),
            rms.parse().unwrap(),
            max_relative = 0.03
        );
        assert_eq!(
            here.run(&command).2.contains("warning"),
            outcome == "warns",
            "{file}"
        );
    }
}
