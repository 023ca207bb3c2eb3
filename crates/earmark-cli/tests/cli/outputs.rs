//! Links, FIFOs, devices and closed pipes as outputs.
#![cfg(unix)]

use std::fs;
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, symlink};
use std::process::{Command, Stdio};

use crate::workspace::{Workspace, tone};

fn make(here: &Workspace, program: &str, arguments: &str) -> bool {
    let mut command = Command::new(program);
    command
        .args(arguments.split(' '))
        .current_dir(here.path(""));
    command.output().is_ok_and(|output| output.status.success())
}

fn kind(here: &Workspace, name: &str) -> fs::FileType {
    here.path(name).symlink_metadata().unwrap().file_type()
}

#[test]
fn links_and_fifos_are_written_through() {
    let here = Workspace::with_model();
    here.write("kept/old.html", "old");
    for (command, name, start) in [
        ("features data/low/0.wav -o", "new.npy", &b"\x93NUMPY"[..]),
        ("evaluate tones data --report", "old.html", b"<!"),
        ("models export tones", "new.earmark", b"EARMARK"),
    ] {
        symlink(format!("kept/{name}"), here.path(name)).unwrap();
        here.ok(&format!("{command} {name}"));
        assert!(kind(&here, name).is_symlink());
        assert!(fs::read(here.path(name)).unwrap().starts_with(start));

        let fifo = format!("fifo-{name}");
        assert!(make(&here, "mkfifo", &fifo));
        let path = here.path(&fifo);
        let reader = std::thread::spawn(|| fs::read(path).unwrap());
        here.ok(&format!("{command} {fifo}"));
        assert!(kind(&here, &fifo).is_fifo());
        assert!(reader.join().unwrap().starts_with(start));
    }
    let mode = |name| here.path(name).metadata().unwrap().permissions();
    assert_eq!(mode("kept/new.npy"), mode("data/low/0.wav"));
    symlink("round.csv", here.path("round.csv")).unwrap();
    here.fails("features data/low/0.wav -o round.csv", "circle");
}

#[cfg(target_os = "linux")]
#[test]
fn a_device_stays_a_device() {
    let here = Workspace::with_model();
    if !make(&here, "mknod", "sink c 1 3") || fs::write(here.path("sink"), "x").is_err() {
        return eprintln!("SKIPPED: this user cannot make a device here");
    }
    here.ok("features data/low/0.wav -o sink");
    here.ok("evaluate tones data --report sink");
    assert!(kind(&here, "sink").is_char_device());
}

#[cfg(target_os = "linux")]
#[test]
fn standard_output_holds_the_file_and_nothing_else() {
    let here = Workspace::with_model();
    for (command, ending) in [
        ("models export tones", "earmark"),
        ("features data/low/0.wav -o", "npy"),
    ] {
        symlink("/proc/self/fd/1", here.path(&format!("stdout.{ending}"))).unwrap();
        here.ok(&format!("{command} file.{ending}"));
        let expected = fs::read(here.path(&format!("file.{ending}"))).unwrap();
        let mut command = here.command(&format!("{command} stdout.{ending}"));
        assert!(command.output().unwrap().stdout == expected);
        let redirected = fs::File::create(here.path("redirected")).unwrap();
        assert!(
            command
                .stdout(redirected)
                .output()
                .unwrap()
                .status
                .success()
        );
        assert!(fs::read(here.path("redirected")).unwrap() == expected);
    }
}

#[test]
fn a_killed_command_leaves_no_draft() {
    let here = Workspace::with_data();
    assert!(make(&here, "mkfifo", "slow.wav"));
    here.write(
        "list.csv",
        "path,label\nslow.wav,low\ndata/high/0.wav,high\n",
    );
    let mut train = here.command("train list.csv --name m --report out.html");
    let mut child = train.stderr(Stdio::null()).spawn().unwrap();
    // This opens once the command reads, which is after it has claimed its report.
    let _writer = fs::File::create(here.path("slow.wav")).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(fs::read_dir(here.path("")).unwrap().count(), 3);
}

#[test]
fn a_failure_keeps_its_code_when_the_pipe_is_closed() {
    let here = Workspace::with_model();
    here.write("bad.wav", "RIFF");
    for options in ["", "--csv", "--window 0.25"] {
        let code = |paths| here.code_with_closed_pipe(&format!("predict tones {paths} {options}"));
        assert_eq!((code("bad.wav data"), code("data")), (Some(1), Some(0)));
    }
    assert_eq!(here.code_with_closed_pipe("models verify"), Some(0));
}

#[test]
fn features_reads_a_pipe_into_a_new_file() {
    let here = Workspace::new();
    here.wav("a.wav", &tone(400, 1.0, 0));
    for (index, options) in ["", "--projection pca:2"].into_iter().enumerate() {
        let mut command = here.command(&format!("features /dev/stdin -o {index}.csv {options}"));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let recording = fs::read(here.path("a.wav")).unwrap();
        child.stdin.take().unwrap().write_all(&recording).unwrap();
        assert!(child.wait().unwrap().success());
        here.ok(&format!("features a.wav -o file.csv {options}"));
        assert_eq!(here.read(&format!("{index}.csv")), here.read("file.csv"));
    }
}

#[test]
fn csv_escapes_control_characters() {
    let here = Workspace::with_model();
    here.wav("odd/a\x1b[2J\n.wav", &tone(400, 0.25, 9));
    let csv = here.ok("predict tones odd --csv");
    assert!(csv.contains("odd/a\\u{1b}[2J\\n.wav,low,"), "{csv}");
}
