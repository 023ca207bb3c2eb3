//! `inspect` and `features`.

use std::fs;

use approx::assert_abs_diff_eq;

use crate::workspace::{Workspace, number, tone};

fn npy(here: &Workspace, name: &str) -> (String, Vec<f32>) {
    let bytes = fs::read(here.path(name)).unwrap();
    assert_eq!(bytes[..10], *b"\x93NUMPY\x01\x00\x76\x00");
    let values = bytes[128..]
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f32::from_le_bytes(bytes));
    (
        String::from_utf8_lossy(&bytes[10..128]).into(),
        values.collect(),
    )
}

#[test]
fn inspect_gives_the_rate_length_and_level() {
    let here = Workspace::new();
    here.wav("a.wav", &[0.3, -0.4].repeat(500));
    let facts = here.json("inspect a.wav");
    assert_eq!(
        [&facts["rate"], &facts["channels"], &facts["frames"]],
        [8000, 1, 1000]
    );
    assert_abs_diff_eq!(number(&facts["rms"]), 0.125_f64.sqrt(), epsilon = 1e-6);
    here.write("b.csv", "1\n2\n3\n");
    here.fails("inspect b.csv", "--rate");
}

#[test]
fn a_setting_is_shown_as_its_flag_and_users_text_is_left_alone() {
    let here = Workspace::new();
    let stderr = |name: &str, options: &str| {
        let mut command = here.command(&format!("inspect {options}"));
        String::from_utf8(command.arg(name).output().unwrap().stderr).unwrap()
    };
    for name in ["the `rate` setting", "at the `rate` setting 2.csv"] {
        assert!(stderr(name, "").starts_with(&format!("error: {name}: no such")));
        here.write(name, "a,is the `rate` setting on\n1,2\n3,1\n2,5\n");
        let asked = stderr(name, "--channel b");
        assert!(asked.starts_with(&format!("error: {name}: ")), "{asked}");
        assert!(asked.contains(r#"--channel: 0 "a", 1 "is the `rate` setting on""#));
    }
    here.write("timed.csv", "time_s,x\n0,1\n0.5,3\n1,2\n");
    let warnings = here.json("inspect timed.csv --rate 7")["warnings"].to_string();
    assert!(warnings.contains("--rate 7 is not used"), "{warnings}");
}

#[test]
fn inspect_describes_each_chosen_channel() {
    let here = Workspace::new();
    here.write("a.csv", "time_ms,x,y,z\n0,1,0,-3\n10,-1,0,-3\n");
    let facts = here.json("inspect a.csv --channel z,x");
    let expected = serde_json::json!([
        {"index": 2, "name": "z", "mean": -3.0, "rms": 3.0, "peak": 3.0},
        {"index": 0, "name": "x", "mean": 0.0, "rms": 1.0, "peak": 1.0},
    ]);
    assert_eq!(facts["chosen"], expected);
    assert_abs_diff_eq!(number(&facts["rms"]), 5_f64.sqrt(), epsilon = 1e-9);
    let text = here.ok("inspect a.csv --channel all");
    let last: Vec<&str> = text.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(last[..4], ["2", "z", "-3", "3"], "{text}");
    assert!(text.contains("0 (silence)"), "{text}");
    assert!(!here.ok("inspect a.csv --channel x").contains("mean"));
}

#[test]
fn mel_features_equal_librosas_in_both_formats() {
    let here = Workspace::new();
    here.wav("a.wav", &tone(400, 1.0, 0));
    here.ok("features a.wav -o a.npy --bands mel:4 --frame 512 --hop 100");
    let (header, values) = npy(&here, "a.npy");
    assert!(header.contains("'shape': (75, 4)"), "{header}");
    // The last column of librosa's power_to_db(melspectrogram(center=False), top_db=None).
    assert_abs_diff_eq!(
        values[74 * 4..],
        [6.1079, -20.4470, -19.8416, -19.3446][..],
        epsilon = 0.01
    );

    here.ok("features a.wav -o a.csv --bands mel:4 --frame 512 --hop 100");
    let cells: Vec<f32> = here
        .read("a.csv")
        .split([',', '\n'])
        .filter_map(|cell| cell.parse().ok())
        .collect();
    assert_eq!(cells, values);
}

#[test]
fn each_kind_of_bands_has_its_width_even_for_a_scrap_of_silence() {
    let here = Workspace::new();
    here.wav("a.wav", &[0.0; 10]);
    for (bands, width) in [
        ("mel:40", 40),
        ("log", 11),
        ("buckets:15", 15),
        ("none", 1025),
    ] {
        here.ok(&format!("features a.wav -o a.npy --bands {bands}"));
        assert_eq!(npy(&here, "a.npy").1, vec![-100.0; width]);
    }
    assert!(
        here.run("features a.wav -o a.npy --frame 64")
            .2
            .contains("mel bands")
    );
}

#[test]
fn a_projection_gives_centred_components_of_falling_variance() {
    let here = Workspace::new();
    here.wav("a.wav", &[tone(400, 3.0, 0), tone(2000, 3.0, 1)].concat());
    here.ok("features a.wav -o a.npy --bands none --frame 512 --projection pca:3");
    let values = npy(&here, "a.npy").1;
    let sum = |column: usize, power| {
        values[column..]
            .iter()
            .step_by(3)
            .map(|v| v.powi(power))
            .sum::<f32>()
    };
    assert!(sum(0, 2) > 5.0 * sum(1, 2) && sum(1, 2) > sum(2, 2));
    assert_abs_diff_eq!(sum(0, 1), 0.0, epsilon = 0.1);
}

#[test]
fn a_long_recording_gives_a_picture_of_bounded_width() {
    let here = Workspace::new();
    here.wav("a.wav", &tone(400, 5.0, 0));
    assert_eq!(
        here.json("features a.wav -o a.png --bands mel:20 --frame 256 --hop 8")["frames"],
        4969
    );
    let picture = png::Decoder::new(std::io::Cursor::new(fs::read(here.path("a.png")).unwrap()));
    assert_eq!(picture.read_info().unwrap().info().size(), (1243, 20));
}

#[test]
fn a_failure_leaves_the_old_output_and_the_recording_whole() {
    let here = Workspace::new();
    here.write("out.npy", "old");
    here.wav("huge.wav", &[3e38, -3e38].repeat(3000));
    here.fails("features huge.wav -o out.npy", "overflows");
    here.fails("features huge.wav -o out.txt", ".npy, .csv or .png");
    here.write("table.csv", "1\n2\n3\n");
    here.fails(
        "features table.csv -o ./table.csv --rate 100",
        "overwrite the recording",
    );
    assert_eq!(
        (&*here.read("out.npy"), &*here.read("table.csv")),
        ("old", "1\n2\n3\n")
    );
    assert_eq!(fs::read_dir(here.path("")).unwrap().count(), 3);
}
