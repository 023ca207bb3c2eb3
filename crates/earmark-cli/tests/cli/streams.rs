//! `listen`, and `predict --window`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use crate::workspace::{Workspace, parse_lines, tone};

fn listen(here: &Workspace, options: &str) -> Child {
    let mut command = here.command(&format!("listen tones --rate 8000 {options}"));
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn s16le(samples: &[f32]) -> Vec<u8> {
    samples
        .iter()
        .flat_map(|sample| ((sample * 32768.0) as i16).to_le_bytes())
        .collect()
}

#[test]
fn a_stream_a_long_file_and_its_windows_as_files_get_the_same_answers() {
    let here = Workspace::with_model();
    let stream = [tone(400, 0.5, 20), tone(2000, 0.6, 21)].concat();
    here.wav("long.wav", &stream);
    let mut child = listen(&here, "--format f32le --json");
    let bytes: Vec<u8> = stream
        .iter()
        .flat_map(|sample| sample.to_le_bytes())
        .collect();
    child.stdin.take().unwrap().write_all(&bytes).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("the last 0.100 s"));

    let heard = parse_lines(&String::from_utf8(output.stdout).unwrap());
    let timeline = here.json_lines("predict tones long.wav --window 0.25");
    assert_eq!(
        heard.iter().map(|line| &line["label"]).collect::<Vec<_>>(),
        ["low", "low", "high", "high"]
    );
    assert_eq!(timeline.len(), 4);
    for ((heard, timed), window) in heard.iter().zip(&timeline).zip(stream.chunks(2000)) {
        here.wav("window.wav", window);
        assert_eq!(
            heard["probabilities"],
            here.json("predict tones window.wav")["probabilities"]
        );
        assert_eq!(
            [&heard["start"], &heard["probabilities"]],
            [&timed["start"], &timed["probabilities"]]
        );
    }
}

#[test]
fn each_line_comes_while_the_stream_is_open_and_a_closed_pipe_ends_it_quietly() {
    let here = Workspace::with_model();
    let mut child = listen(&here, "");
    let (mut input, mut output) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()),
    );
    let window = s16le(&tone(2000, 0.25, 20));
    input.write_all(&window).unwrap();
    let mut line = String::new();
    output.read_line(&mut line).unwrap();
    assert!(line.starts_with("0.000\t0.250\thigh\t0."), "{line}");

    drop(output);
    while input.write_all(&window).is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert_eq!(
        (
            ended.status.code(),
            &*String::from_utf8_lossy(&ended.stderr)
        ),
        (Some(0), "")
    );
}

#[test]
fn wav_stereo_frames_and_rows_get_the_answers_of_the_file() {
    let here = Workspace::with_model();
    let samples = [tone(400, 0.25, 20), tone(2000, 0.25, 21)].concat();
    here.wav("piped.wav", &samples);
    let stereo = samples.iter().flat_map(|&sample| [sample, 0.0]);
    here.write(
        "stereo.raw",
        Vec::from_iter(stereo.flat_map(f32::to_le_bytes)),
    );
    let mut rows = Vec::from_iter(samples.iter().map(|sample| format!("0.5,{sample}\r\n")));
    rows.insert(99, "0.5,0.1#\r\n".into());
    here.write("rows.txt", format!("hum,z\n{}", rows.concat()));
    let run = |options: &str, name: &str| here.piped(name, &format!("listen tones {options}"));
    let lines = here
        .ok("predict tones piped.wav --window 0.25")
        .replace("piped.wav\t", "");
    let clean = (0, lines.clone(), String::new());
    assert_eq!(run("", "piped.wav"), clean);
    assert_eq!(
        run(
            "--rate 8000 --format f32le --channels 2 --channel left",
            "stereo.raw"
        ),
        clean
    );
    let (_, stdout, stderr) = run("--rate 8000 --channel z", "rows.txt");
    assert!(
        stdout == lines && stderr.contains("line 101: skipped"),
        "{stderr}"
    );
    assert!(
        run("--rate 8000 --format f32le", "stereo.raw")
            .2
            .contains("give --channels 2")
    );
    let (code, _, stderr) = run("", "stereo.raw");
    assert!(code == 2 && stderr.contains("--rate"), "{stderr}");
}

#[test]
fn a_hop_makes_windows_overlap_in_a_file_and_in_a_stream() {
    let here = Workspace::with_model();
    here.wav("long.wav", &tone(400, 0.5, 20));
    let lines = here.ok("predict tones long.wav --window 0.25 --hop 0.125");
    let starts = Vec::from_iter(lines.lines().filter_map(|line| line.split('\t').nth(1)));
    assert_eq!(starts, ["0.000", "0.125", "0.250"]);
    assert_eq!(
        here.piped("long.wav", "listen tones --hop 0.125").1,
        lines.replace("long.wav\t", "")
    );
    assert_eq!(here.run("predict tones long.wav --hop 0.1").0, 2);
}

#[test]
fn the_lines_of_long_files_come_in_order_whatever_the_threads() {
    let here = Workspace::with_model();
    for (name, seconds) in [("a", 8.0), ("b", 6.0), ("c", 0.5), ("d", 1.0)] {
        here.wav(&format!("long/{name}.wav"), &tone(400, seconds, 20));
    }
    let lines = |threads| {
        here.ok(&format!(
            "predict tones long --window 0.25 --hop 0.01 --json --threads {threads}"
        ))
    };
    assert!(lines(1) == lines(4));
}
