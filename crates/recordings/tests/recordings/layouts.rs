//! Folders and manifests as public data sets lay them out.

use recordings::WarningKind::{Assumed, SimilarLabels, Skipped};
use recordings::{DataSet, ErrorKind, WarningKind};

use crate::data_sets::{manifest, summary, tree};

/// What follows the path of each of the empty `files`, and the warnings.
fn labels(files: &str) -> (String, Vec<WarningKind>) {
    let files = Vec::from_iter(files.split_whitespace().map(|name| (name, &b""[..])));
    let (entries, warnings) = summary(tree(&files).path(), "").unwrap();
    let rest = entries
        .iter()
        .map(|entry| entry.split_once(' ').map_or("-", |(_, rest)| rest));
    (Vec::from_iter(rest).join(", "), warnings)
}

#[test]
fn machine_conditions_are_read_from_folders_and_names() {
    for (files, expected, warnings) in [
        (
            "id_00/abnormal/1.wav id_00/Normal/1.wav",
            "normal, abnormal",
            &[][..],
        ),
        (
            "a/abnormal/1.wav b/normal/1.wav",
            "abnormal, normal",
            &[Assumed],
        ),
        (
            "anomaly_id_00_1.wav normal_id_00_1.wav",
            "anomaly, normal",
            &[],
        ),
        (
            "section_00_source_test_anomaly_1.wav section_00_source_test_normal_1.wav",
            "anomaly, normal",
            &[],
        ),
        (
            "fan/test/anomaly_1.wav fan/train/normal_1.wav",
            "anomaly, normal",
            &[Assumed],
        ),
        ("test/id_01_1.wav train/normal_1.wav", "normal", &[Skipped]),
        (
            "anomaly_1.wav normal_1.wav x.wav",
            "anomaly, normal",
            &[Skipped],
        ),
        ("anomaly_1.wav x.wav", "-, -", &[Assumed]),
        (
            "ball/anomaly_1.wav normal/normal_1.wav",
            "ball, normal",
            &[],
        ),
        ("fan/normal_1.wav pump/normal_1.wav", "fan, pump", &[]),
        ("murmur_1.wav normal_1.wav", "-, -", &[]),
    ] {
        assert_eq!(labels(files), (expected.into(), warnings.into()), "{files}");
    }
}

#[test]
fn splits_never_silently_become_classes() {
    for (files, expected, warnings) in [
        (
            "Test/cat/1.wav train_set/dog/1.wav",
            "cat, dog",
            &[Assumed][..],
        ),
        ("test/1.wav train/1.wav", "-, -", &[Assumed]),
        ("fold1/cat/1.wav fold_02/dog/1.wav", "cat 1, dog 2", &[]),
        ("fold1/1.wav fold2/1.wav", "1, 2", &[]),
        ("dog/1.wav train/1.wav", "dog, train", &[Assumed]),
        ("train/dog/1.wav train/rain/1.wav", "dog, rain", &[]),
    ] {
        assert_eq!(labels(files), (expected.into(), warnings.into()), "{files}");
    }
}

#[test]
fn metadata_labels_its_folder_and_each_split() {
    let root = tree(&[
        (
            "a/metadata.csv",
            b"file_name,label\ntrain/1.wav,dog\ntest/2.wav,cat\n",
        ),
        ("a/train/1.wav", b""),
        ("a/train/3.wav", b""),
        ("a/test/2.wav", b""),
        ("b/train/metadata.csv", b"file_name,label\n1.wav,dog\n"),
        ("b/train/clips/1.wav", b""),
        ("c/metadata.csv", b"file_name,text\ndog/1.wav,woof\n"),
        ("c/dog/1.wav", b""),
    ]);
    let load = |name| summary(root.path(), name).unwrap();
    assert_eq!(load("a").0, ["a/train/1.wav dog", "a/test/2.wav cat"]);
    assert_eq!(load("a").1, [Skipped, Assumed]);
    assert_eq!(load("a/test"), (vec!["a/test/2.wav cat".into()], vec![]));
    assert_eq!(load("b").0, ["b/train/clips/1.wav dog"]);
    assert_eq!(load("c").0, ["c/dog/1.wav dog"]);
}

#[test]
fn numbers_that_pandas_rewrote_get_a_message() {
    let warnings = |text| manifest(text).unwrap().1;
    assert_eq!(
        warnings("path,label\na.wav,1\nb.wav,1.0\n"),
        [SimilarLabels]
    );
    assert_eq!(warnings("path,label\na.wav,1\nb.wav,10\n"), []);
    assert_eq!(warnings("path,label\na.wav,1\nb.wav,NaN\n"), [Assumed]);
    for fold in ["NaN", "nan", "NA", "#N/A"] {
        let error = manifest(format!("path,fold\na.wav,1.0\nb.wav,{fold}\n")).unwrap_err();
        assert!(error.line() == Some(3) && error.message().contains(fold));
    }
}

#[test]
fn published_manifests_find_their_files_under_a_root() {
    let root = tree(&[
        ("audio/fold5/100.wav", b""),
        ("audio/x/7.1.wav", b""),
        ("audio/x/2.wav", b""),
        ("audio/y/2.wav", b""),
    ]);
    let (list, audio) = (root.path().join("list.csv"), root.path().join("audio"));
    let first = |text: &str| {
        std::fs::write(&list, text).unwrap();
        DataSet::load_under(&list, &audio).map(|set| set.entries()[0].clone())
    };
    for (text, file) in [
        (
            "filename,fold,target,category\n100.wav,1,0,dog\n",
            "fold5/100.wav",
        ),
        (
            "slice_file_name,fsID,start,end,salience,fold,classID,class\n100.wav,9,0.0,0.3,1,5,3,dog\n",
            "fold5/100.wav",
        ),
        (
            "fname,labels,mids,split\n100,\"dog,Animal\",\"/m/0bt9lr,/m/0jbk\",train\n",
            "fold5/100.wav",
        ),
        ("path,label\n7.1,dog\n", "x/7.1.wav"),
        ("path,label\ny\\2,dog\n", "y/2.wav"),
        ("path,label\nmissing,dog\n", "missing"),
    ] {
        let entry = first(text).unwrap();
        assert_eq!(
            (entry.path(), entry.label()),
            (&*audio.join(file), Some("dog"))
        );
    }
    let error = first("path,label\n100,dog\n2.wav,dog\n").unwrap_err();
    assert!(error.line() == Some(3) && error.message().contains("fits both"));
    let error = DataSet::load_under(&list, root.path().join("nowhere")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotFound);
}
