//! The sample files in `../shared`, beside the checkout.

use std::path::{Path, PathBuf};

use recordings::DataSet;

use crate::outcome::{plain, read_path};

fn shared(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../../shared")
        .join(name)
}

#[test]
#[ignore = "needs ../shared"]
fn each_input_reads_as_expected() {
    let table = std::fs::read_to_string(shared("inputs/expected.csv")).unwrap();
    for line in table.lines().skip(1) {
        let [file, arguments, expected, rate, frames, rms] =
            line.split(',').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let arguments: Vec<&str> = arguments.split_whitespace().collect();
        let options = arguments
            .chunks(2)
            .fold(plain(), |options, pair| match pair[0] {
                "--rate" => options.rate(pair[1].parse().unwrap()),
                _ => options.channel(pair[1]),
            });
        let Ok(outcome) = read_path(&shared("inputs").join(file), &options) else {
            assert_eq!(expected, "refused", "{file}");
            continue;
        };
        assert_eq!(
            expected,
            if outcome.warnings.is_empty() {
                "reads"
            } else {
                "warns"
            },
            "{file}"
        );
        assert_eq!(
            (outcome.rate, outcome.samples.len()),
            (rate.parse().unwrap(), frames.parse().unwrap()),
            "{file}"
        );
        let level = (outcome.samples.iter().map(|x| x * x).sum::<f32>()
            / outcome.samples.len() as f32)
            .sqrt();
        assert!(
            (level / rms.parse::<f32>().unwrap() - 1.0).abs() < 0.03,
            "{file}"
        );
    }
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
