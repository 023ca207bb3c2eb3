//! The sample files in `../shared`, beside the checkout.

use std::path::{Path, PathBuf};

use recordings::{DataSet, WarningKind};

use crate::outcome::{plain, read_path};

fn shared(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../../shared")
        .join(name)
}

/// How the reading of a file differs from its row of `expected.csv`, if it does.
fn difference(folder: &Path, row: &str) -> Option<String> {
    let [file, arguments, expected, rate, frames, rms] = row.split(',').collect::<Vec<_>>()[..]
    else {
        panic!("{row}")
    };
    let arguments: Vec<&str> = arguments.split_whitespace().collect();
    let options = arguments
        .chunks(2)
        .fold(plain(), |options, pair| match pair[0] {
            "--rate" => options.rate(pair[1].parse().unwrap()),
            _ => options.channel(pair[1]),
        });
    let outcome = match read_path(&folder.join(file), &options) {
        Ok(outcome) => outcome,
        Err(_) if expected == "refused" => return None,
        Err(error) if expected == "reads_or_asks" && error.message().contains("` setting") => {
            return None;
        }
        Err(error) => return Some(error.to_string()),
    };
    let (count, warnings) = (outcome.samples.len(), &outcome.warnings);
    let level = (outcome.samples.iter().map(|x| x * x).sum::<f32>() / count as f32).sqrt();
    let right = rate.parse() == Ok(outcome.rate)
        && frames.parse() == Ok(count)
        && rms
            .parse()
            .is_ok_and(|rms: f32| (level / rms - 1.0).abs() < 0.03);
    let fits = match expected {
        "reads" => right && warnings.is_empty(),
        "warns" => right && !warnings.is_empty(),
        "reads_or_asks" => right || *warnings == [WarningKind::Averaged],
        _ => false,
    };
    (!fits).then(|| {
        format!(
            "{row}: {} Hz, {count} frames, rms {level}, {warnings:?}",
            outcome.rate
        )
    })
}

#[test]
#[ignore = "needs ../shared"]
fn each_input_reads_as_expected() {
    for folder in ["inputs", "cases/files"].map(shared) {
        let table = std::fs::read_to_string(folder.join("expected.csv")).unwrap();
        let rows = table.lines().skip(1);
        let differences: Vec<String> = rows.filter_map(|row| difference(&folder, row)).collect();
        assert!(differences.is_empty(), "{differences:#?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_files_of_recorders_read_as_expected() {
    let folder = shared("cases/recorders");
    let table = std::fs::read_to_string(folder.join("expected.csv")).unwrap();
    let differences = table
        .lines()
        .skip(1)
        .filter_map(|row| difference(&folder, row));
    assert_eq!(Vec::from_iter(differences), Vec::<String>::new());
}

#[test]
#[ignore = "needs ../shared"]
fn the_data_sets_read_without_a_warning() {
    for (name, count) in [
        ("esc10", 320),
        ("esc10.csv", 320),
        ("fsdd", 2000),
        ("fsdd.csv", 2000),
    ] {
        let set = DataSet::load(shared("data").join(name)).unwrap();
        assert_eq!(
            (set.entries().len(), set.warnings()),
            (count, &[][..]),
            "{name}"
        );
        for entry in set.entries().iter().step_by(8) {
            assert_eq!(
                read_path(entry.path(), &plain()).unwrap().warnings,
                [],
                "{entry:?}"
            );
        }
    }
}
