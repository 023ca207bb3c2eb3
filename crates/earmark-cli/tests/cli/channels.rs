//! Models of several channels.

use std::ops::Range;

use serde_json::json;

use crate::workspace::{Workspace, number, tone};

/// A table with these columns. Every axis hums, and the one called `odd` whines instead.
fn table(columns: &str, odd: &str, seed: u32) -> String {
    let axis = |name: &str| {
        let hertz = if name == odd { 2000 } else { 400 };
        tone(hertz, 0.25, 3 * seed + u32::from(name.as_bytes()[0]))
    };
    let axes = Vec::from_iter(columns.split(',').map(axis));
    let row =
        |index: usize| Vec::from_iter(axes.iter().map(|axis| axis[index].to_string())).join(",");
    format!(
        "{columns}\n{}\n",
        Vec::from_iter((0..2000).map(row)).join("\n")
    )
}

fn tables(here: &Workspace, folder: &str, columns: &str, odd: &str, seeds: Range<u32>) {
    seeds.for_each(|seed| here.write(&format!("{folder}/{seed}.csv"), table(columns, odd, seed)));
}

/// With the folder `data`, whose classes differ only in the axis that whines.
fn with_axes() -> Workspace {
    let here = Workspace::new();
    tables(&here, "data/across", "x,y,z", "x", 0..6);
    tables(&here, "data/along", "x,y,z", "y", 6..12);
    here
}

#[test]
fn a_class_column_and_a_clock_in_several_columns_are_left_out() {
    let here = Workspace::new();
    for seed in 0..12 {
        let mut table = String::from("hour,tick,x,state\n");
        for (row, x) in crate::workspace::tone(400, 0.05, seed).iter().enumerate() {
            table += &format!("{seed},{},{x},{}\n", row % 100 * 10, seed % 2);
        }
        here.write(&format!("data/class{}/{seed}.csv", seed % 2), table);
    }
    let (code, _, warnings) = here.run("train data --name m --rate 100");
    assert!(
        code == 0 && warnings.contains("\"state\" is constant"),
        "{warnings}"
    );
    assert_eq!(here.json("models show m")["recipe"]["channels"], 1);
    here.ok("predict m data --rate 100");
    let (_, _, warnings) = here.run("train data --name m --rate 100 --channel x,state");
    assert!(warnings.contains("may give the labels away"), "{warnings}");
}

#[test]
fn all_channels_or_a_list_are_kept_apart() {
    let here = with_axes();
    for (flag, channels) in [
        ("", json!(["x", "y", "z"])),
        ("--channel all", json!(["x", "y", "z"])),
        ("--channel z,x", json!(["z", "x"])),
    ] {
        let trained = here.json(&format!("train data --name m --rate 8000 {flag}"));
        assert_eq!(
            [&trained["channels"], &trained["cv"]["accuracy"]],
            [&channels, &json!(1.0)]
        );
    }
    assert_eq!(
        here.json("predict m data/along/6.csv --rate 8000")["label"],
        "along"
    );
}

#[test]
fn columns_in_another_order_give_the_same_answers_in_every_command() {
    let here = with_axes();
    here.ok("train data --name m --rate 8000 --online");
    let results = [("same", "x,y,z"), ("mixed", "z,w,y,x")].map(|(folder, columns)| {
        tables(&here, &format!("{folder}/across"), columns, "x", 20..23);
        tables(&here, &format!("{folder}/along"), columns, "y", 23..26);
        let file = format!("{folder}/along/23.csv");
        let predict = |model| {
            here.json(&format!("predict {model} {file} --rate 8000"))["probabilities"].clone()
        };
        here.ok(&format!("update m@1 {folder} --rate 8000"));
        let scores = here.json(&format!("evaluate m@1 {folder} --rate 8000"));
        let heard = here.piped(&file, "listen m@1 --rate 8000");
        assert!(
            scores["accuracy"] == 1.0 && heard.1.contains("along"),
            "{scores} {heard:?}"
        );
        (predict("m@1"), predict("m"), scores, heard.1)
    });
    assert_eq!(results[0], results[1]);
}

#[test]
fn a_missing_channel_is_named_by_every_command() {
    let here = with_axes();
    here.ok("train data --name m --rate 8000 --online");
    tables(&here, "few/across", "x,z,w", "x", 20..21);
    for line in [
        "predict m few",
        "events m few",
        "evaluate m few",
        "update m few",
        "listen m",
    ] {
        let (code, lines, error) = here.piped("few/across/20.csv", &format!("{line} --rate 8000"));
        assert!(
            code == 1 && lines.is_empty() && error.contains("\"y\""),
            "{line}: {error}"
        );
    }
}

#[test]
fn an_alarm_names_its_channel() {
    let here = Workspace::new();
    tables(&here, "healthy", "x,y,z", "", 0..30);
    here.ok("train healthy --name watch --anomaly --rate 8000");
    for axis in ["x", "z"] {
        here.write("new.csv", table("z,y,x", axis, 40));
        let alarm = here.json("predict watch new.csv --rate 8000");
        assert!(
            alarm["anomalous"] == true && alarm["channel"] == axis,
            "{alarm}"
        );
        let table = here.ok("predict watch new.csv --rate 8000 --csv");
        assert!(table.starts_with("path,verdict,score,departures,channel\n"));
        assert!(table.ends_with(&format!(",{axis}\n")), "{table}");
    }
}

#[test]
fn a_detector_learns_another_normal_run_and_still_finds_faults() {
    let here = Workspace::new();
    here.tones("first", 400, 0..30);
    here.ok("train first --name watch --anomaly");
    std::fs::remove_dir_all(here.path("first")).unwrap();
    here.tones("second", 900, 0..30);
    here.tones("test/normal", 900, 50..70);
    here.tones("test/whine", 2000, 50..55);
    assert_eq!(here.json("evaluate watch test")["false_alarm_rate"], 1.0);
    assert_eq!(here.json("update watch second")["version"], 2);
    let scores = here.json("evaluate watch test");
    assert!(
        number(&scores["false_alarm_rate"]) <= 0.2 && scores["detection_rate"] == 1.0,
        "{scores}"
    );
}

#[test]
fn audio_is_averaged_with_one_warning_if_that_cancels_it() {
    let here = Workspace::with_model();
    for seed in 0..3 {
        let samples = tone(400, 0.25, seed).into_iter();
        let frames = samples.flat_map(|sample| [sample, -0.98 * sample]);
        let mut wav = b"RIFF\xa4\x3e\0\0WAVEfmt \x10\0\0\0\x03\0\x02\0".to_vec();
        wav.extend([8000_u32, 64_000].into_iter().flat_map(u32::to_le_bytes));
        wav.extend(b"\x08\0\x20\0data\x80\x3e\0\0");
        wav.extend(frames.flat_map(f32::to_le_bytes));
        here.write(&format!("stereo/{seed}.wav"), wav);
    }
    let (code, _, warnings) = here.run("predict tones stereo");
    assert_eq!(
        (code, warnings.matches("--channel all").count()),
        (0, 1),
        "{warnings}"
    );
    let apart = here.json("train stereo --name m --anomaly --window 0.05 --channel all");
    assert_eq!(apart["channels"].as_array().unwrap().len(), 2);
}
