use std::fs;
use std::path::Path;

use recordings::WarningKind::{Assumed, Duplicate, SimilarLabels, Skipped};
use recordings::{DataSet, ErrorKind, WarningKind, find_recordings};
use tempfile::TempDir;

use crate::annotations::listed;
use crate::outcome::{fixture, plain};

pub fn tree(files: &[(&str, &[u8])]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    root
}

/// Each entry as `path label group fold [events]`, and the warnings.
pub fn summary(root: &Path, name: &str) -> recordings::Result<(Vec<String>, Vec<WarningKind>)> {
    let set = DataSet::load(root.join(name))?;
    let entries = set.entries().iter().map(|entry| {
        let path = entry
            .path()
            .strip_prefix(root)
            .unwrap()
            .to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/");
        let events = entry.annotations().map(|all| format!("[{}]", listed(all)));
        [
            Some(path.as_str()),
            entry.label(),
            entry.group(),
            entry.fold(),
            events.as_deref(),
        ]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
    });
    Ok((
        entries.collect(),
        set.warnings()
            .iter()
            .map(|warning| warning.kind())
            .collect(),
    ))
}

pub fn manifest(text: impl AsRef<[u8]>) -> recordings::Result<(Vec<String>, Vec<WarningKind>)> {
    summary(
        tree(&[("list.csv", text.as_ref()), ("b/é.wav", b"")]).path(),
        "list.csv",
    )
}

const CLEAN: &str = "path,label,group,fold\na/1.wav,rain,x,1\nb/é.wav,café,y,2\n";

#[test]
fn every_way_of_saving_a_manifest_gives_the_same_entries() {
    let expected = vec!["a/1.wav rain x 1".to_owned(), "b/é.wav café y 2".to_owned()];
    for text in [
        CLEAN.to_owned(),
        CLEAN.replace("path,label", "File Name,CLASS "),
        CLEAN.replace('/', "\\").replace('\n', "\r\n"),
        CLEAN.replace(',', ";").replace('\n', ";\n;;;\n"),
        CLEAN.replace(',', ", "),
        CLEAN.replace('é', "e\u{301}"),
        CLEAN.replace(",1\n", ",1.0\n"),
        CLEAN
            .replace("fold\n", "fold,notes\n# checked\n")
            .replace(",1\n", ",1,\"two\nlines\"\n"),
        format!("\u{feff}Field trip\nFile,list.csv\n\n{CLEAN}"),
        CLEAN
            .lines()
            .map(|line| line.rsplit(',').collect::<Vec<_>>().join("\t") + "\n")
            .collect(),
    ] {
        assert_eq!(
            manifest(&text).unwrap(),
            (expected.clone(), vec![]),
            "{text}"
        );
    }
    assert_eq!(
        manifest(CLEAN.chars().map(|c| c as u8).collect::<Vec<_>>()).unwrap(),
        (expected, vec![Assumed])
    );
    assert_eq!(manifest("a.wav,rain\n").unwrap().0, ["a.wav rain"]);
}

#[test]
fn near_labels_and_repeats_are_pointed_out() {
    let entries = |second: &str| {
        (
            vec!["a.wav rain".to_owned(), format!("b.wav {second}")],
            vec![SimilarLabels],
        )
    };
    assert_eq!(
        manifest("path,label\na.wav,rain\nb.wav,Rain\n").unwrap(),
        entries("Rain")
    );
    assert_eq!(
        manifest("path,label\na.wav,rain\nb.wav,rain \n").unwrap(),
        entries("rain")
    );
    assert_eq!(manifest("path\na.wav\n./a.wav\n").unwrap().1, [Duplicate]);
}

#[test]
fn a_faulty_row_is_named_by_its_line() {
    for row in [
        "c.wav,,x,1",
        ",rain,x,1",
        "c.wav,rain, heavy,x,1",
        "c.wav,\"rain,x,1",
    ] {
        assert_eq!(
            manifest(format!("{CLEAN}\n{row}\n")).unwrap_err().line(),
            Some(5),
            "{row}"
        );
    }
    assert!(
        manifest("name,kind\na,b\n")
            .unwrap_err()
            .message()
            .contains("\"path\" column")
    );
    assert_eq!(
        manifest("path,label\n").unwrap_err().kind(),
        ErrorKind::Empty
    );
}

#[test]
fn a_missing_file_fails_only_when_opened() {
    let root = tree(&[("list.csv", CLEAN.as_bytes())]);
    let error = DataSet::load(root.path().join("list.csv"))
        .unwrap()
        .entries()[0]
        .open(&plain())
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotFound);
    assert!(
        error
            .to_string()
            .contains("1.wav: no such file, listed on line 2 of")
    );
}

#[test]
fn folders_give_labels_and_pass_over_notes() {
    let signal = "0.5\n".repeat(40);
    let credits = "clip 12 by someone, 2014\n".repeat(40);
    let root = tree(&[
        ("Regen ü/deep/er/A.WAV", b""),
        ("Regen ü/no_ending", &fixture("stereo.flac")),
        ("Regen ü/._A.WAV", b""),
        ("Regen ü/A.txt", b"0.5\t1.5\tdrip\n"),
        ("Regen ü/Thumbs.db", b"\xd0\xcf\x11\xe0"),
        ("pump/a.csv", b"time,x\n0.0,1\n0.1,2\n"),
        ("pump/b.txt", signal.as_bytes()),
        ("pump/visits.csv", b"who,what,hours\nAl,oiled,2\n"),
        ("list.csv", CLEAN.as_bytes()),
        ("CREDITS.txt", credits.as_bytes()),
        (".cache/x.wav", b""),
        ("__MACOSX/x.wav", b""),
    ]);
    let (entries, warnings) = summary(root.path(), "").unwrap();
    assert_eq!(
        entries,
        [
            "Regen ü/deep/er/A.WAV Regen ü",
            "Regen ü/no_ending Regen ü",
            "pump/a.csv pump",
            "pump/b.txt pump"
        ]
    );
    assert_eq!(warnings, []);
    assert_eq!(
        summary(root.path(), "pump").unwrap().0,
        ["pump/a.csv", "pump/b.txt"]
    );
}

#[test]
fn loose_files_and_empty_labels_are_pointed_out() {
    let root = tree(&[
        ("a/1.wav", b""),
        ("b/notes.txt", b"none yet"),
        ("2.wav", b""),
    ]);
    assert_eq!(
        summary(root.path(), "").unwrap(),
        (vec!["a/1.wav a".to_owned()], vec![Skipped, Skipped])
    );
    assert_eq!(
        summary(root.path(), "b").unwrap_err().kind(),
        ErrorKind::Empty
    );
}

#[test]
fn named_files_are_kept_and_sorted_in() {
    let root = tree(&[("b/1.wav", b"")]);
    let [missing, folder, file] = ["a.txt", "b", "b/1.wav"].map(|name| root.path().join(name));
    assert_eq!(
        find_recordings([&folder, &file, &missing]).unwrap(),
        [missing, file]
    );
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_not_round_in_circles() {
    let root = tree(&[
        ("set/b/1.wav", b""),
        ("set/c/2.wav", b""),
        ("elsewhere/3.wav", b""),
    ]);
    for (target, link) in [
        ("..", "set/b/up"),
        (".", "set/b/here"),
        ("../b", "set/c/twice"),
        ("../elsewhere", "set/d"),
        ("self", "set/c/self"),
    ] {
        std::os::unix::fs::symlink(target, root.path().join(link)).unwrap();
    }
    assert_eq!(
        summary(root.path(), "set").unwrap().0,
        ["set/b/1.wav b", "set/c/2.wav c", "set/d/3.wav d"]
    );
    assert_eq!(summary(root.path(), "set/b").unwrap().0, ["set/b/1.wav"]);
}
