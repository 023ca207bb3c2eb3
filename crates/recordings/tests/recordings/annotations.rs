use std::path::Path;

use recordings::WarningKind::{Assumed, Overlap, Skipped};
use recordings::{
    Annotation, DataSet, Entry, ErrorKind, Track, TrackWriter, WarningKind, find_recordings,
};

use crate::data_sets::{summary, tree};
use crate::outcome::{at_100_hz, read, refused};

const TRACK: &str = "0.500000\t1.250000\twren\n2.000000\t3.000000\tbarn owl\n";
const EVENTS: &str = "0.5-1.25 wren, 2-3 barn owl";
const RAVEN: &str = "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tSpecies\r\n\
    1\tWaveform 1\t1\t0.5\t1.25\t900.0\twren\r\n\
    1\tSpectrogram 1\t1\t0.5\t1.25\t900.0\twren\r\n\
    2\tWaveform 1\t1\t2.0\t3.0\t400.0\tbarn owl\r\n\
    2\tSpectrogram 1\t1\t2.0\t3.0\t400.0\tbarn owl\r\n";

pub fn listed(events: &[Annotation]) -> String {
    let each = |event: &Annotation| format!("{}-{} {}", event.start(), event.end(), event.label());
    Vec::from_iter(events.iter().map(each)).join(", ")
}

fn track(text: impl AsRef<[u8]>) -> recordings::Result<Track> {
    Track::read(tree(&[("a.txt", text.as_ref())]).path().join("a.txt"))
}

fn outcome(text: impl AsRef<[u8]>) -> (String, Vec<WarningKind>) {
    let track = track(text).unwrap();
    let kinds = track.warnings().iter().map(|warning| warning.kind());
    (listed(track.annotations()), kinds.collect())
}

#[test]
fn every_way_of_saving_a_track_gives_the_same_events() {
    for text in [
        TRACK.to_owned(),
        TRACK.replace('.', ",").replace('\n', "\r\n"),
        TRACK.replace('\n', "\n\\\t100.0\t900.0\n"),
        TRACK.replace('\t', " "),
        TRACK.replace('\t', ";").replace('.', ","),
        TRACK.replace("wren", " \"wren\"\t\t"),
        TRACK
            .lines()
            .rev()
            .map(|row| format!("{row}\n\n"))
            .collect(),
        format!(
            "\u{feff}Dawn, site 4\nonset_s,offset_s,label\n{}",
            TRACK.replace('\t', ",")
        ),
        RAVEN.to_owned(),
        RAVEN.replace("Waveform 1", "\"Wave\tform\""),
        RAVEN.replace('\t', ","),
        RAVEN.replace("Species", "Who"),
        RAVEN
            .replace("Species", "Common Name\tNotes")
            .replace("wren", "wren\tfaint"),
        RAVEN.replace("\t2.0\t3.0", "\t0:02.0\t0:03.0"),
    ] {
        assert_eq!(outcome(&text), (EVENTS.into(), vec![]), "{text}");
    }
    let wide = TRACK.encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(outcome(Vec::from_iter(wide)).0, EVENTS);
    for empty in ["", "\u{feff}", "\r\n", RAVEN.lines().next().unwrap()] {
        assert_eq!(outcome(empty), (String::new(), vec![]));
    }
}

#[test]
fn a_faulty_row_is_an_error_with_its_line() {
    for (row, cause) in [
        ("5\t4\twren", "ends before it starts"),
        ("-1\t4\twren", "starts before the recording"),
        ("5\tsoon\twren", "\"soon\" is not a time"),
        ("5\tNaN\twren", "\"NaN\" is not a time"),
        ("#DIV/0!\t4\twren", "is not a time"),
        ("5", "has no end"),
    ] {
        for (text, line) in [
            (format!("{TRACK}{row}\n"), 3),
            (format!("{row}\n{TRACK}"), 1),
        ] {
            let root = tree(&[("a.wav", b""), ("a.txt", text.as_bytes())]);
            let error = DataSet::load(root.path()).unwrap_err();
            assert!(error.message().contains(cause), "{error}");
            assert_eq!(error.path(), Some(&*root.path().join("a.txt")));
            assert_eq!(error.line(), Some(line));
        }
    }
    assert_eq!(track("1\t1\twren\n").unwrap_err().line(), Some(1));
    assert_eq!(
        track(format!("{RAVEN}3\t1\t1\t1\t5\t6\t0\towl\n"))
            .unwrap_err()
            .line(),
        Some(6)
    );
    let two_files = RAVEN.replace("Low Freq (Hz)", "Begin File");
    assert_eq!(track(two_files).unwrap_err().line(), Some(4));
}

#[test]
fn a_doubtful_row_is_a_warning_with_its_line() {
    for (row, kind, added) in [
        ("4\t4\twren", Skipped, ""),
        ("2.5\t4\twren", Overlap, ", 2.5-4 wren"),
        ("3\t4\t", Assumed, ", 3-4 event"),
    ] {
        let text = format!("{TRACK}{row}\n");
        assert_eq!(outcome(&text), (format!("{EVENTS}{added}"), vec![kind]));
        assert!(
            track(text).unwrap().warnings()[0]
                .message()
                .starts_with("line 3: ")
        );
    }
}

#[test]
fn tracks_beside_recordings_annotate_a_folder_or_a_manifest() {
    let root = tree(&[
        ("site/a.wav", b""),
        ("site/a.txt", TRACK.as_bytes()),
        ("site/b.1.WAV", b""),
        ("site/b.1.Table.1.selections.txt", RAVEN.as_bytes()),
        ("site/c.csv", b"time,x\n0.0,1\n0.1,2\n"),
        ("site/c_labels.txt", b""),
        ("site/d.wav", b""),
        ("site/d.txt", b"a transcript"),
        ("list.csv", b"path,fold\nsite/a.wav,1\nsite/c.csv,2\n"),
    ]);
    let all = vec![
        format!("site/a.wav [{EVENTS}]"),
        format!("site/b.1.WAV [{EVENTS}]"),
        "site/c.csv []".into(),
    ];
    // Where no folder gives labels, the transcript is named too.
    for (folder, warnings) in [("", 1), ("site", 2)] {
        assert_eq!(
            summary(root.path(), folder).unwrap(),
            (all.clone(), vec![Skipped; warnings])
        );
    }
    assert_eq!(
        summary(root.path(), "list.csv").unwrap().0,
        [format!("site/a.wav 1 [{EVENTS}]"), "site/c.csv 2 []".into()]
    );
}

#[test]
fn a_stray_track_leaves_label_folders_as_they_are() {
    let root = tree(&[
        ("x/a.wav", b""),
        ("x/a.txt", TRACK.as_bytes()),
        ("y/b.wav", b""),
    ]);
    let expected = vec!["x/a.wav x".into(), "y/b.wav y".into()];
    assert_eq!(summary(root.path(), "").unwrap(), (expected, vec![Skipped]));
}

#[test]
fn a_track_is_never_a_sensor_table_and_a_table_is_no_track() {
    let rows = |row: fn(f64) -> String| String::from_iter((0..40).map(f64::from).map(row));
    let numbered = rows(|i| format!("{:.6}\t{:.6}\t{}\n", i, i + 0.5, i % 3.0));
    let sensor = rows(|i| format!("{:.6}\t{:.6}\t{:.6}\n", i / 100.0, 9.8 + i / 90.0, i.sin()));
    let unnamed = TRACK.replace("wren", "").replace("barn owl", "");
    let crowded = "0.1\t9\twren\n0.4\t0.4\towl\n2\t7\t\"owl\n2.1\t8\towl\n";
    assert!(outcome(crowded).0.contains("2-7 \"owl"));
    for text in [TRACK, RAVEN, &numbered, &unnamed, crowded] {
        refused(
            text,
            &at_100_hz(),
            ErrorKind::Unsupported,
            "is a label track",
        );
    }
    assert_eq!(read(&sensor, &at_100_hz().channel("1")).samples.len(), 40);
    let stated = rows(|i| format!("{:.6}\t{:.6}\trunning\n", i / 100.0, 9.8 + i.sin()));
    assert_eq!(read(stated, &at_100_hz()).samples.len(), 40);
    let root = tree(&[
        ("alone.txt", numbered.as_bytes()),
        ("a.wav", b""),
        ("a.txt", sensor.as_bytes()),
    ]);
    assert_eq!(find_recordings([root.path()]).unwrap().len(), 2);
    assert!(!DataSet::load(root.path()).unwrap().is_annotated());
}

#[test]
fn the_rows_of_one_recording_are_joined() {
    let text = "filename,onset,offset,event_label,fold\n\
        a.wav,2,3,barn owl,1\nb.wav,,,,2\n./a.wav,0.5,1.25,wren,1\n";
    let load = |text: &str| summary(tree(&[("l.csv", text.as_bytes())]).path(), "l.csv");
    let expected = vec![format!("a.wav 1 [{EVENTS}]"), "b.wav 2 []".into()];
    assert_eq!(load(text).unwrap(), (expected, vec![]));
    for row in ["a.wav,4,5,wren,2", "a.wav,5,4,wren,1", "a.wav,,,wren,1"] {
        assert_eq!(load(&format!("{text}{row}\n")).unwrap_err().line(), Some(5));
    }
    let cut_from = "path,start,end,label\na.wav,7,9,wren\n";
    assert_eq!(load(cut_from).unwrap().0, ["a.wav wren"]);
}

#[test]
fn times_past_the_end_are_named_by_their_line() {
    let root = tree(&[("a.wav", b""), ("a.txt", TRACK.as_bytes())]);
    let set = DataSet::load(root.path()).unwrap();
    set.entries()[0].check_annotations(2.99).unwrap();
    let error = set.entries()[0]
        .check_annotations(2.5)
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("a.txt: line 2: ") && error.contains("lasts 2.500 s"),
        "{error}"
    );
}

#[test]
fn written_tracks_read_back() {
    let events = [(0.5, 1.25, "\"wren"), (2.0, 3.0, "barn\towl")]
        .map(|(start, end, label)| Annotation::new(start, end, label).unwrap());
    let raven = TrackWriter::raven(Vec::new(), 8000.0).unwrap();
    for mut writer in [TrackWriter::audacity(Vec::new()), raven] {
        writer.write(&events[0], Some(0.9)).unwrap();
        writer.write(&events[1], None).unwrap();
        let expected = EVENTS.replace("wren", "\"wren");
        assert_eq!(outcome(writer.into_inner()), (expected, vec![]));
    }
}

#[test]
fn a_data_set_from_code_is_checked_and_can_be_narrowed() {
    let entry = |name: &str| Entry::new(name).with_label("x").with_fold(name);
    let set = DataSet::new([entry("1"), entry("2")]).unwrap();
    let second = set.subset(|entry| entry.fold() == Some("2")).unwrap();
    assert_eq!(second.entries(), [entry("2")]);
    assert_eq!(set.subset(|_| false).unwrap_err().kind(), ErrorKind::Empty);
    let mixed = DataSet::new([entry("1"), entry("2").with_annotations([])]);
    assert_eq!(mixed.unwrap_err().path(), Some(Path::new("1")));
}
