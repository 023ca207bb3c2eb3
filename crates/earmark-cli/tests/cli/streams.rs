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
