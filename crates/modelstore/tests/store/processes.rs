//! Tests that need other processes: each runs this binary again as a child.

use std::{
    collections::BTreeSet,
    env, fs,
    io::{self, BufRead, BufReader, Read},
    os::unix::{
        fs::{MetadataExt, PermissionsExt},
        process::{CommandExt, ExitStatusExt},
    },
    path::Path,
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

use modelstore::{Episode, Mode, NewVersion, Store};
use proptest::{
    strategy::{Strategy, ValueTree},
    test_runner::TestRunner,
};

use crate::place::{Place, assert_fails, files, load_number, number};

on_both_backends!(
    eight_processes_on_a_new_store_get_eight_versions,
    two_hundred_kills_lose_nothing
);

const LOCATION: &str = "MODELSTORE_TEST_CHILD_LOCATION";
const SAVES: &str = "MODELSTORE_TEST_CHILD_SAVES";

fn rerun(mut command: Command, test: &str, place: &Place) -> Command {
    command.args([&format!("processes::{test}"), "--exact", "--nocapture"]);
    command
        .env(LOCATION, &place.location)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    command
}

/// From a few bytes to many pages.
fn content(seed: u32) -> Vec<u8> {
    seed.to_le_bytes().repeat(1 + seed as usize * 7919 % 8000)
}

/// As a child: waits for its input to close, then saves, and acknowledges each version.
#[test]
fn writer() {
    let own = Place::folder();
    let location = env::var(LOCATION).unwrap_or(own.location.clone());
    let saves = env::var(SAVES).map_or(1, |count| count.parse().unwrap());
    if env::var(LOCATION).is_ok() {
        // A killed process could not remove it.
        drop(own);
        println!("\nready");
        io::stdin().read_to_end(&mut Vec::new()).unwrap();
    }
    for seed in (std::process::id()..).take(saves) {
        // Opened each time, so that kills also fall on recovery and on the checkpoint at closing.
        let store = Store::open(&location).unwrap();
        let new = NewVersion::bytes("raw", content(seed)).metric(
            &Episode::live("e"),
            "seed",
            seed.into(),
        );
        let record = store.save("pump", &new).unwrap();
        assert_eq!(record.metric("seed", Mode::Live), Some(seed.into()));
        println!("saved {} {seed} .", record.reference());
        store.promote(record).unwrap();
    }
}

fn waiting_writer(place: &Place, saves: usize) -> Child {
    let mut command = rerun(Command::new(env::current_exe().unwrap()), "writer", place);
    let mut child = command.env(SAVES, saves.to_string()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "ready"));
    child
}

fn acknowledged(stdout: &[u8]) -> Vec<(String, u32)> {
    let parse = |line: &str| {
        let (model, seed) = line
            .strip_prefix("saved ")?
            .strip_suffix(" .")?
            .split_once(' ')?;
        Some((model.to_owned(), seed.parse().unwrap()))
    };
    String::from_utf8_lossy(stdout)
        .lines()
        .filter_map(parse)
        .collect()
}

fn assert_all_load(store: &Store, saved: &[(String, u32)]) {
    assert_eq!(store.verify().unwrap().problems(), []);
    assert_eq!(
        saved
            .iter()
            .map(|(model, _)| model)
            .collect::<BTreeSet<_>>()
            .len(),
        saved.len()
    );
    for (model, seed) in saved {
        assert!(
            store.load_bytes(model).unwrap().0 == content(*seed),
            "{model}"
        );
    }
}

fn eight_processes_on_a_new_store_get_eight_versions(place: &Place) {
    let mut writers: Vec<_> = (0..8).map(|_| waiting_writer(place, 1)).collect();
    writers
        .iter_mut()
        .for_each(|writer| drop(writer.stdin.take()));
    let outputs: Vec<_> = writers
        .into_iter()
        .map(|writer| writer.wait_with_output().unwrap())
        .collect();
    assert!(outputs.iter().all(|output| output.status.success()));
    let mut saved: Vec<_> = outputs
        .iter()
        .flat_map(|output| acknowledged(&output.stdout))
        .collect();
    saved.sort();
    assert!(
        saved
            .iter()
            .map(|(model, _)| model.clone())
            .eq((1..=8).map(|count| format!("pump@{count}")))
    );
    assert_all_load(&place.open(), &saved);
}

fn two_hundred_kills_lose_nothing(place: &Place) {
    let mut runner = TestRunner::deterministic();
    let mut saved = Vec::new();
    for round in 0..200 {
        let mut writer = waiting_writer(place, usize::MAX);
        drop(writer.stdin.take());
        let mut stdout = BufReader::new(writer.stdout.take().unwrap());
        let mut output = Vec::new();
        // Every other writer gets as far as one save, however slow the machine.
        if round % 2 == 1 {
            stdout.read_until(b'\n', &mut output).unwrap();
        }
        thread::sleep(Duration::from_micros(
            (0..15_000_u64).new_tree(&mut runner).unwrap().current(),
        ));
        writer.kill().unwrap();
        assert_eq!(
            writer.wait().unwrap().signal(),
            Some(9),
            "the writer failed by itself"
        );
        stdout.read_to_end(&mut output).unwrap();
        saved.extend(acknowledged(&output));
    }
    assert!(saved.len() >= 100);
    let store = Store::open_existing(&place.location).unwrap();
    assert_all_load(&store, &saved);
    assert!(
        store
            .list()
            .unwrap()
            .iter()
            .all(|record| record.metric("seed", Mode::Live).is_some())
    );
    let last_promotion = store
        .promotions("pump")
        .unwrap()
        .pop()
        .and_then(|change| change.version());
    assert_eq!(
        store
            .record("pump@live")
            .ok()
            .map(|record| record.version()),
        last_promotion
    );
}

/// What a process that cannot write must find.
fn assert_readable_but_not_writable(location: &str) {
    for store in [
        Store::open_existing(location).unwrap(),
        Store::open(location).unwrap(),
    ] {
        assert_fails(
            store.save("pump", &NewVersion::bytes("raw", vec![1; 3_000_000])),
            location,
        );
        assert_eq!(load_number(&store, "pump"), 1);
        assert!(store.verify().unwrap().is_ok());
    }
}

fn assert_passes(command: &mut Command) {
    let output = command.output().unwrap();
    let report = [output.stdout, output.stderr].concat();
    let report = String::from_utf8_lossy(&report);
    assert!(
        output.status.success() && report.contains("1 passed"),
        "{report}"
    );
}

#[test]
fn a_full_disk_gives_an_error_and_damages_nothing() {
    if let Ok(location) = env::var(LOCATION) {
        return assert_readable_but_not_writable(&location);
    }
    // A limit on file sizes makes writes fail as a full disk does: at once, or part of the way.
    for blocks in [0, 8, 1000] {
        let place = Place::folder();
        place.open().save("pump", &number(1)).unwrap();
        let mut shell = Command::new("sh");
        shell
            .args([
                "-c",
                &format!(r#"trap '' XFSZ; ulimit -f {blocks}; exec "$0" "$@""#),
            ])
            .arg(env::current_exe().unwrap());
        assert_passes(&mut rerun(
            shell,
            "a_full_disk_gives_an_error_and_damages_nothing",
            &place,
        ));

        let store = place.open();
        assert_eq!(
            store
                .save("pump", &number(2))
                .unwrap()
                .reference()
                .to_string(),
            "pump@2"
        );
        assert!(store.verify().unwrap().is_ok());
    }
}

#[test]
fn a_read_only_store_reads_and_refuses_to_write() {
    if let Ok(location) = env::var(LOCATION) {
        return assert_readable_but_not_writable(&location);
    }
    let set_mode =
        |path: &Path, mode| fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
    // Root may write anywhere, so it runs a copy of this binary as the user `nobody`.
    let home = tempfile::tempdir().unwrap();
    let is_root = home.path().metadata().unwrap().uid() == 0;
    let mut program = env::current_exe().unwrap();
    if is_root {
        set_mode(home.path(), 0o755);
        assert!(
            Command::new("cp")
                .arg(program)
                .arg(home.path().join("tests"))
                .status()
                .unwrap()
                .success()
        );
        program = home.path().join("tests");
        set_mode(&program, 0o755);
    }
    // In the last case the only version is still in the log of a store that its owner has open.
    for (folder_mode, file_mode, kept_open) in [
        (0o555, 0o444, false),
        (0o555, 0o666, false),
        (0o777, 0o444, false),
        (0o555, 0o444, true),
    ] {
        let place = Place::folder();
        let owner = place.open();
        owner.save("pump", &number(1)).unwrap();
        let _owner = kept_open.then_some(owner);
        let folder = Path::new(&place.location);
        fs::read_dir(folder)
            .unwrap()
            .for_each(|entry| set_mode(&entry.unwrap().path(), file_mode));
        set_mode(folder, folder_mode);
        set_mode(place.scratch(), 0o755);
        // Reading the files here would release the owner's locks.
        let before = (!kept_open).then(|| files(folder));

        let mut command = rerun(
            Command::new(&program),
            "a_read_only_store_reads_and_refuses_to_write",
            &place,
        );
        if is_root {
            command.uid(65534).gid(65534);
        }
        assert_passes(&mut command);
        assert!(before.is_none_or(|before| before == files(folder)));
        set_mode(folder, 0o755);
    }
}
