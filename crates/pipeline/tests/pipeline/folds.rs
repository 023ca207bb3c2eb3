use std::collections::BTreeSet;

use pipeline::{Evaluation, Model, SplitBy};

use crate::sounds::{RATE, Recordings, accuracy, tone, tone_at};

fn folds(evaluation: &Evaluation) -> (SplitBy, Vec<usize>) {
    let validation = evaluation.cross_validation().unwrap();
    (validation.split_by, validation.folds.clone())
}

fn count(folds: &[usize]) -> usize {
    BTreeSet::from_iter(folds).len()
}

#[test]
fn the_fold_column_is_followed_but_for_copies() {
    let mut recordings = Recordings::new("label,fold");
    for seed in 0..12 {
        recordings.add(
            &tone([400.0, 900.0][seed % 2], seed as u64),
            &format!("{},{}", seed % 2, seed / 4),
        );
    }
    recordings.add(&tone(400.0, 0), "0,2");
    let evaluation = recordings.train(&Model::params()).1;
    assert_eq!(
        folds(&evaluation),
        (SplitBy::Fold, vec![0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 0])
    );
}

/// Each group has its own pitch and an arbitrary label, so only a leak could beat chance.
#[test]
fn groups_stay_whole() {
    let mut recordings = Recordings::new("label,group");
    for seed in 0..80 {
        let group = seed / 5;
        recordings.add(
            &tone(300.0 * 1.17_f64.powi(group), seed as u64),
            &format!("{},{group}", group % 2),
        );
    }
    let evaluation = recordings.train(&Model::params()).1;
    let (by, folds) = folds(&evaluation);
    assert_eq!((by, count(&folds)), (SplitBy::Group, 5));
    assert!(folds.chunks(5).all(|group| count(group) == 1));
    assert!(accuracy(&evaluation) < 0.7);
}

#[test]
fn two_groups_and_ten_folds_are_calibrated_too() {
    for (column, parts) in [("group", 2), ("fold", 10)] {
        let mut recordings = Recordings::new(&format!("label,{column}"));
        for seed in 0..60 {
            recordings.add(
                &tone([400.0, 900.0][seed % 2], seed as u64),
                &format!("{},{}", seed % 2, seed / 2 % parts),
            );
        }
        let evaluation = recordings.train(&Model::params()).1;
        assert_eq!(count(&folds(&evaluation).1), parts);
        assert!(evaluation.classifier().unwrap().calibration_error < 0.08);
    }
}

#[test]
fn identical_recordings_are_pointed_out_and_share_a_fold() {
    let mut recordings = Recordings::of_tones(&[400, 900], 10, 0);
    recordings.add_tones(&[400, 900], 10, 0);
    let evaluation = recordings.train(&Model::params()).1;
    let (by, folds) = folds(&evaluation);
    assert_eq!((by, &folds[..20]), (SplitBy::Recording, &folds[20..]));
    assert_eq!(evaluation.examples().duplicates().len(), 20);
}

#[test]
fn the_windows_of_a_recording_share_a_fold() {
    let mut recordings = Recordings::new("label");
    for seed in 0..10 {
        recordings.add(
            &tone_at(RATE, [400.0, 900.0][seed % 2], 1.1, seed as u64),
            &(seed % 2).to_string(),
        );
    }
    let (model, evaluation) = recordings.train(&Model::params().window(0.25));
    let folds = folds(&evaluation).1;
    assert_eq!((folds.len(), model.window()), (40, 0.25));
    assert!(folds.chunks(4).all(|recording| count(recording) == 1));
    assert_eq!(recordings.evaluate(&model).answers().len(), 40);
}

#[test]
fn data_that_cannot_be_split_is_refused_with_the_cause() {
    let params = &Model::params();
    let mut recordings = Recordings::of_tones(&[400], 5, 0);
    assert!(
        recordings
            .refusal(params)
            .starts_with("there is only one class, \"400\"")
    );
    // Two copies of one recording are still one.
    recordings.add_tones(&[900], 1, 0);
    recordings.add_tones(&[900], 1, 0);
    assert!(
        recordings
            .refusal(params)
            .starts_with("class \"900\" is too small to split")
    );

    let mut grouped = Recordings::new("label,group");
    for (seed, cells) in (0..).zip(["a,x", "a,x", "b,x", "b,x"]) {
        grouped.add(&tone(400.0, seed), cells);
    }
    assert!(
        grouped
            .refusal(params)
            .starts_with("all the recordings are in one group")
    );
    grouped.add(&tone(400.0, 9), "a,y");
    assert!(
        grouped
            .refusal(params)
            .contains("\"b\" is too small to split: all its recordings are in one group")
    );
    assert!(
        grouped
            .refusal(&Model::params().window(0.0001))
            .contains("expected at least")
    );
}
