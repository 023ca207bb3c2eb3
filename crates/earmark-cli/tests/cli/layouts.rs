//! Data sets as they are published.

use crate::workspace::{Workspace, tone};

#[test]
fn a_detector_learns_only_the_normal_recordings_of_a_dcase_folder() {
    let here = Workspace::new();
    for seed in 0..12 {
        here.wav(
            &format!("fan/train/normal_id_00_{seed}.wav"),
            &tone(400, 0.25, seed),
        );
    }
    for (condition, hertz) in [("normal", 400), ("anomaly", 2000)] {
        here.wav(
            &format!("fan/test/{condition}_id_00_0.wav"),
            &tone(hertz, 0.25, 20),
        );
    }
    assert_eq!(
        here.json("train fan --name fan --anomaly")["cv"]["recordings"],
        13
    );
    assert_eq!(here.json("evaluate fan fan/test")["auc"], 1.0);
}

#[test]
fn a_root_folder_serves_every_command_that_takes_a_manifest() {
    let here = Workspace::new();
    let mut manifest = String::from("fname,labels\n");
    for (label, hertz) in [("low", 400), ("high", 2000)] {
        for seed in 0..4 {
            here.wav(
                &format!("audio/{seed}/{hertz}{seed}.wav"),
                &tone(hertz, 0.25, seed),
            );
            manifest += &format!("{hertz}{seed},{label}\n");
        }
    }
    here.write("meta/dev.csv", manifest);
    assert!(here.run("train meta/dev.csv --name m").2.contains("--root"));
    here.ok("train meta/dev.csv --root audio --name m --online");
    assert_eq!(
        here.json("evaluate m meta/dev.csv --root audio")["accuracy"],
        1.0
    );
    assert_eq!(
        here.json("update m meta/dev.csv --root audio")["version"],
        2
    );
    assert_eq!(
        here.json_lines("predict m meta/dev.csv --root audio").len(),
        8
    );
}
