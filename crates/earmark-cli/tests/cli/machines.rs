//! Detectors and the store, as an operator uses them.

use pipeline::simulation::{Bearing, Condition};

use crate::workspace::{Workspace, number, tone};

#[test]
fn a_bad_normal_clip_is_named_and_blinds_nothing() {
    let here = Workspace::new();
    here.tones("healthy", 400, 0..30);
    here.tones("test/abnormal", 440, 0..10);
    let mut wild = tone(400, 0.25, 31);
    wild[900] = 500.0;
    let rows = |samples: &[f32]| {
        samples
            .iter()
            .map(|sample| format!("{sample}\n"))
            .collect::<String>()
    };
    here.write("healthy/wild.csv", rows(&wild));
    here.wav("healthy/dead.wav", &[0.0; 2000]);
    let stderr = here.run("train healthy --name fan --anomaly --rate 8000").2;
    assert!(
        stderr.contains("wild.csv\" was left out") && stderr.contains("dead.wav\" was left out"),
        "{stderr}"
    );
    assert_eq!(here.json("evaluate fan test")["detection_rate"], 1.0);

    here.fails("update fan test", "is marked \"abnormal\"");
    here.fails("update fan test/abnormal", "is marked \"abnormal\"");
    let stderr = here.run("events fan test/abnormal/0.wav").2;
    assert!(stderr.contains("too short to hold an event"), "{stderr}");

    let clipped = Vec::from_iter(
        tone(400, 0.25, 40)
            .iter()
            .map(|sample| (5.0 * sample).clamp(-0.9, 0.9)),
    );
    here.wav("clipped.wav", &clipped);
    assert_eq!(
        here.json("predict fan clipped.wav")["condition"],
        "clipped_sensor"
    );
}

#[test]
fn field_data_leaves_the_stated_rate_and_updates_that_meet_are_all_kept() {
    let here = Workspace::new();
    here.tones("healthy", 400, 0..30);
    here.ok("train healthy --name fan --anomaly --false-alarm-rate 0.3");
    here.ok("train healthy --name fan --anomaly");
    here.tones("field", 900, 2..10);
    here.tones("field", 400, 0..2);
    here.ok("evaluate fan field");
    assert!(
        here.ok("models history fan")
            .contains("evaluation, 2 of 10 learned, on field  ")
    );
    assert_eq!(
        here.json("models list --best false_alarm_rate")[0]["version"],
        2
    );

    let pitches = [700, 1200, 1900];
    pitches
        .iter()
        .for_each(|pitch| here.tones(&pitch.to_string(), *pitch, 0..20));
    let updates = pitches.map(|pitch| {
        here.command(&format!("update fan {pitch}"))
            .stdout(std::process::Stdio::null())
            .spawn()
            .unwrap()
    });
    updates
        .into_iter()
        .for_each(|mut update| assert!(update.wait().unwrap().success()));
    for pitch in pitches {
        assert!(
            number(&here.json(&format!("predict fan {pitch}/3.wav"))["score"]) < 1.5,
            "{pitch}"
        );
    }
}

#[test]
fn a_detector_allows_for_speed() {
    let here = Workspace::new();
    // Noise whose level follows the square of the speed. A fault is 2 dB louder.
    let write = |name: &str, rpm: f32, gain: f32, seed: u32| {
        let scale = gain * (rpm / 1000.0).powi(2);
        here.wav(
            name,
            &Vec::from_iter(tone(0, 0.25, 7 * seed).iter().map(|sample| scale * sample)),
        );
    };
    let mut manifest = String::from("path,rpm\n");
    for (seed, rpm) in (0..).zip([800.0, 1000.0, 1400.0].repeat(15)) {
        write(&format!("{seed}.wav"), rpm, 1.0, seed);
        manifest += &format!("{seed}.wav,{rpm}\n");
    }
    here.write("speeds.csv", manifest);
    assert_eq!(
        here.json("train speeds.csv --name fan --anomaly")["cv"]["split_by"],
        "speed"
    );
    (50..70).for_each(|seed| write(&format!("test/normal/{seed}.wav"), 1200.0, 1.0, seed));
    (70..80).for_each(|seed| write(&format!("test/worn/{seed}.wav"), 1200.0, 1.26, seed));
    let scores = here.json("evaluate fan test --rpm 1200");
    assert!(
        number(&scores["false_alarm_rate"]) <= 0.15 && scores["detection_rate"] == 1.0,
        "{scores}"
    );
}

#[test]
fn a_slow_sensor_takes_short_windows_and_its_gaps_are_told() {
    let here = Workspace::new();
    let rows = |seed: u32, times: &mut dyn Iterator<Item = usize>| {
        let values = tone(900, 0.01, seed);
        times
            .zip(values)
            .fold("time,x\n".to_owned(), |text, (time, x)| {
                text + &format!("{time},{x}\n")
            })
    };
    (0..30).for_each(|seed| here.write(&format!("slow/{seed}.csv"), rows(seed, &mut (0..40))));
    here.ok("train slow --name tank --anomaly --window 10 --rate 1");
    here.write("gap.csv", rows(50, &mut (0..20).chain(60..80)));
    let (code, stdout, stderr) = here.piped("gap.csv", "listen tank --rate 1");
    assert!(
        (code, stdout.lines().count()) == (0, 4) && stderr.contains("a gap of 41 steps"),
        "{stderr}"
    );
}

#[test]
fn the_recorders_time_is_told() {
    let here = Workspace::with_model();
    here.wav("a_20240501_053000.wav", &tone(400, 1.0, 1));
    let plain = std::fs::read(here.path("a_20240501_053000.wav")).unwrap();
    let with_chunk = |id: &[u8], content: &[u8]| {
        [
            &plain[..],
            id,
            &(content.len() as u32).to_le_bytes(),
            content,
        ]
        .concat()
    };
    here.write(
        "guano_20200101.wav",
        with_chunk(
            b"guan",
            b"GUANO|Version: 1.0\nTimestamp: 2017-04-05T21:03:07-07:00\n",
        ),
    );
    here.write(
        "bext.wav",
        with_chunk(
            b"bext",
            &[&[0; 320][..], b"2019_06_3023 59 58", &[0; 264]].concat(),
        ),
    );
    here.write(
        "table.csv",
        "stamp,x\n2022-02-03 04:05:06.0,1\n2022-02-03 04:05:06.5,3\n2022-02-03 04:05:07.0,2\n",
    );
    for (file, time, source) in [
        ("a_20240501_053000.wav", "2024-05-01T05:30:00", "name"),
        ("guano_20200101.wav", "2017-04-05T21:03:07-07:00", "guano"),
        ("bext.wav", "2019-06-30T23:59:58", "broadcast_wav"),
        ("table.csv", "2022-02-03T04:05:06", "table"),
    ] {
        let facts = here.json(&format!("inspect {file}"));
        assert_eq!([&facts["time"], &facts["time_source"]], [time, source]);
    }
    let windows = here.json_lines("predict tones a_20240501_053000.wav --window 0.25");
    assert_eq!(windows[3]["time"], "2024-05-01T05:30:00.750");
}

#[test]
fn a_bearing_is_diagnosed_from_its_geometry() {
    let here = Workspace::new();
    for (condition, likeliest) in [
        (Condition::InnerRace, Some("inner")),
        (Condition::OuterRace, Some("outer")),
        (Condition::Normal, None),
    ] {
        recordings::write_wav(
            here.path("a.wav"),
            &Bearing::new(condition).record(4.0, 3),
            12_000,
        )
        .unwrap();
        let found = here.json(
            "diagnose a.wav --rpm 1797 --geometry balls=9,ball=7.94,pitch=39.04 --report a.html",
        );
        assert_eq!(found["likeliest"].as_str(), likeliest, "{found}");
    }
    assert!(here.read("a.html").contains("<h2>outer</h2>"));
    assert_eq!(here.run("diagnose a.wav --rpm 1797").0, 2);
}
