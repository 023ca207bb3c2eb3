//! Annotations as other programs write them, and tracks that depend on one another.

use recordings::{DataSet, WarningKind};

use crate::annotations::listed;
use crate::build::{chunk, format, riff};
use crate::data_sets::tree;

const CALLS: &str = "0.5-1.25 wren, 2-3 owl";
const RAVEN: &str = "Selection\tChannel\tBegin Time (s)\tEnd Time (s)";

/// The events of `a.wav` and `b.wav` and the warnings, for the data set `name` with these files.
fn loaded(name: &str, files: &[(&str, &str)]) -> (Vec<String>, Vec<WarningKind>) {
    let wav = riff(&[&format(1, 1, 2, 16), &chunk(b"data", &[0; 16])]);
    let mut all = vec![("a.wav", &wav[..]), ("b.wav", &wav[..])];
    all.extend(files.iter().map(|(name, text)| (*name, text.as_bytes())));
    let root = tree(&all);
    let set = DataSet::load(root.path().join(name)).unwrap();
    let events = set.entries().iter().filter_map(|entry| entry.annotations());
    let kinds = set.warnings().iter().map(|warning| warning.kind());
    (events.map(listed).collect(), kinds.collect())
}

#[test]
fn each_programs_track_gives_the_same_events() {
    let short_grid = "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\n0\n3\n<exists>\n1\n\"IntervalTier\"\n\"calls\"\n0\n3\n4\n\
        0\n0.5\n\"\"\n0.5\n1.25\n\"wren\"\n1.25\n2\n\"\"\n2\n3\n\"owl\"\n";
    let long_grid = "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\nxmin = 0\nxmax = 3\ntiers? <exists>\nsize = 1\nitem []:\n\
        item [1]:\nclass = \"IntervalTier\"\nname = \"a \"\"b\"\" 2\"\nxmin = 0\nxmax = 3\nintervals: size = 2\n\
        intervals [1]:\nxmin = 0.5\nxmax = 1.25\ntext = \"wren\"\nintervals [2]:\nxmin = 2\nxmax = 3\ntext = \"owl\"\n";
    for track in [
        ("a.TextGrid", short_grid),
        ("a.TextGrid", long_grid),
        (
            "a.txt",
            "0.500000000\t5\t0.750000000\twren\n2.000000000\t6\t1.000000000\towl\n",
        ),
        (
            "a.csv",
            "name,start_seconds,stop_seconds\nwren,0.5,1.25\nowl,2,3\n",
        ),
        (
            "a.csv",
            "onset_s,labels,offset_s\n0,,0.5\n0.5,wren,1.25\n1.25,,2\n2,owl,3\n",
        ),
        (
            "a.txt",
            "audio/a.wav\tpark\t0.5\t1.25\twren\naudio/a.wav\tpark\t2\t3\towl\n",
        ),
    ] {
        let expected = (vec![CALLS.into(), String::new()], vec![]);
        assert_eq!(loaded("", &[track, ("b.txt", "")]), expected, "{track:?}");
    }
}

#[test]
fn each_programs_manifest_gives_the_same_events() {
    for text in [
        "file,start_time,end_time,label\na.wav,0.5,1.25,wren\na.wav,2,3,owl\n",
        "a.wav\t0.5\t1.25\twren\na.wav\t2\t3\towl\n",
        r#"annotation_id,audio,label
1,/data/upload/1/0a1b2c30-a.wav,"[{""start"": 0.5, ""end"": 1.25, ""labels"": [""wren""]}, {""start"": 2, ""end"": 3, ""labels"": [""owl""]}]"
"#,
    ] {
        assert_eq!(
            loaded("all.csv", &[("all.csv", text)]),
            (vec![CALLS.into()], vec![]),
            "{text}"
        );
    }
    let clips = "file,start,end,label\na.wav,0.5,1.25,wren\nb.wav,2,3,owl\n";
    assert_eq!(loaded("all.csv", &[("all.csv", clips)]), (vec![], vec![]));
}

#[test]
fn selections_go_to_the_recording_that_they_name() {
    let table = format!(
        "{RAVEN}\tBegin File\tFile Offset (s)\tAnnotation\n1\t1\t1\t2\ta.wav\t1\towl\n2\t1\t12\t13\tb.wav\t2\twren\n"
    );
    for name in ["a.Table.1.selections.txt", "night.selections.txt"] {
        assert_eq!(
            loaded("", &[(name, &table)]),
            (vec!["1-2 owl".into(), "2-3 wren".into()], vec![])
        );
    }
}

#[test]
fn one_column_labels_all_the_tables_and_no_call_is_background() {
    let header = format!("{RAVEN}\tCommon Name\tAnnotation\n");
    let a = format!("{header}1\t1\t0.5\t1.25\twren\tfaint\n2\t1\t2\t3\towl\tloud\n");
    let b = format!("{header}1\t1\t0\t3\tnocall\t\n");
    assert_eq!(
        loaded("", &[("a.txt", &a), ("b.txt", &b)]),
        (vec![CALLS.into(), String::new()], vec![])
    );
}

#[test]
fn a_track_that_is_not_understood_and_selections_on_another_channel_are_named() {
    assert_eq!(
        loaded("", &[("a.txt", "a wren, at dawn")]).1,
        [WarningKind::Skipped]
    );
    let table = format!("{RAVEN}\tAnnotation\n1\t2\t1\t2\towl\n");
    assert_eq!(
        loaded("", &[("a.txt", &table), ("b.txt", "")]).1,
        [WarningKind::Assumed]
    );
}
