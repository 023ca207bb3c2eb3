use std::collections::HashSet;

use proptest::prelude::*;
use sampling::{Folds, Generator, KFold, Result, TimeOrdered};

use crate::{assert_refused, seeded, sorted};

fn tests_of(folds: &Folds) -> Vec<Vec<usize>> {
    folds.iter().map(|split| split.test().to_vec()).collect()
}

/// The largest count less the smallest, over the test sets, of the rows that `counts` picks.
fn spread(folds: &Folds, counts: impl Fn(usize) -> bool) -> usize {
    let count = |test: &Vec<usize>| test.iter().filter(|&&row| counts(row)).count();
    let counts = sorted(tests_of(folds).iter().map(count).collect());
    counts[counts.len() - 1] - counts[0]
}

fn assert_partitions(folds: &Folds, per_repeat: usize) {
    let all = Vec::from_iter(0..folds.observations());
    for split in folds.iter() {
        assert!(!split.train().is_empty() && !split.test().is_empty());
        assert_eq!(sorted([split.train(), split.test()].concat()), all);
    }
    for repeat in tests_of(folds).chunks(per_repeat) {
        assert_eq!(sorted(repeat.concat()), all);
    }
}

fn assert_groups_whole(folds: &Folds, groups: &[usize]) {
    for split in folds.iter() {
        let tested: HashSet<usize> = split.test().iter().map(|&row| groups[row]).collect();
        assert!(
            split
                .train()
                .iter()
                .all(|&row| !tested.contains(&groups[row]))
        );
    }
}

#[test]
fn unshuffled_folds_match_scikit_learn() -> Result<()> {
    let three = KFold::new(3).shuffle(false);
    assert_eq!(
        tests_of(&three.split(7)?),
        [vec![0, 1, 2], vec![3, 4], vec![5, 6]]
    );
    let stratified = three.stratified(&[0, 0, 0, 0, 1, 1, 1, 1, 1])?;
    assert_eq!(tests_of(&stratified), [[0, 1, 4], [2, 5, 6], [3, 7, 8]]);
    assert_eq!(KFold::default().split(10)?.len(), 5);
    Ok(())
}

#[test]
fn small_classes_leave_no_fold_empty() -> Result<()> {
    let labels = [3, 3, -1, -1, 2, 2];
    for seed in 0..20 {
        let three = KFold::new(3).seed(seed);
        assert!(
            tests_of(&three.stratified(&labels)?)
                .iter()
                .all(|test| test.len() == 2)
        );
    }
    Ok(())
}

#[test]
fn as_many_groups_as_folds_leave_no_fold_empty() -> Result<()> {
    let groups = [3, 3, -1, -1, 2, 2];
    let three = KFold::new(3);
    for folds in [
        three.grouped(&groups)?,
        three.stratified_grouped(&groups, &groups)?,
    ] {
        assert_eq!(sorted(tests_of(&folds)), [[0, 1], [2, 3], [4, 5]]);
    }
    Ok(())
}

#[test]
fn repeats_differ_and_extend_one_another() -> Result<()> {
    let groups: Vec<usize> = (1..=12).flat_map(|size| vec![size; size]).collect();
    let (once, twice) = (KFold::new(3), KFold::new(3).repeats(2));
    for (once, twice) in [
        (once.split(30)?, twice.split(30)?),
        (once.grouped(&groups)?, twice.grouped(&groups)?),
    ] {
        let twice = tests_of(&twice);
        assert_eq!(tests_of(&once), twice[..3]);
        assert_ne!(sorted(twice[..3].to_vec()), sorted(twice[3..].to_vec()));
    }
    Ok(())
}

#[test]
fn a_hundred_thousand_groups_are_stratified() -> Result<()> {
    let mut rng = Generator::fixed();
    let (mut labels, mut groups) = (Vec::new(), Vec::new());
    for group in 0..100_000 {
        let usual = rng.below(10).min(rng.below(10));
        for _ in 0..=rng.below(4) {
            labels.push(if rng.below(5) == 0 {
                rng.below(10)
            } else {
                usual
            });
            groups.push(group);
        }
    }
    let folds = KFold::new(5).stratified_grouped(&labels, &groups)?;
    assert_groups_whole(&folds, &groups);
    for class in 0..10 {
        assert!(spread(&folds, |row| labels[row] == class) <= 4);
    }
    let each = Folds::leave_one_group_out(&groups)?;
    assert_eq!(each.len(), 100_000);
    assert_eq!(groups[each.get(77_777).unwrap().test()[0]], 77_777);
    Ok(())
}

#[test]
fn predefined_folds_come_in_sorted_order() -> Result<()> {
    let folds = Folds::leave_one_group_out(&[10, 2, 10, 1])?;
    assert_eq!(tests_of(&folds), [vec![3], vec![1], vec![0, 2]]);
    assert_eq!(folds.get(3), None);
    Ok(())
}

#[test]
fn time_ordered_folds_match_scikit_learn() -> Result<()> {
    let pairs = |folds: Folds| {
        Vec::from_iter(
            folds
                .iter()
                .map(|s| (s.train().to_vec(), s.test().to_vec())),
        )
    };
    let expected = [
        (vec![0, 1, 2], vec![3, 4]),
        (vec![0, 1, 2, 3, 4], vec![5, 6]),
    ];
    assert_eq!(pairs(TimeOrdered::new(2).split(7)?), expected);
    let windowed = TimeOrdered::new(3)
        .test_size(2)
        .gap(2)
        .max_train_size(5)
        .split(12)?;
    let expected = [(0..4, 6..8), (1..6, 8..10), (3..8, 10..12)];
    assert_eq!(
        pairs(windowed),
        expected.map(|(train, test)| (train.collect(), test.collect()))
    );
    Ok(())
}

#[test]
fn senseless_folds_are_refused() {
    let two = KFold::new(2);
    assert_refused(KFold::new(1).split(5), "the number of folds is 1");
    assert_refused(KFold::new(6).split(5), "observations, 5");
    assert_refused(two.split(0), "empty");
    assert_refused(two.repeats(0).split(5), "the number of repeats is 0");
    assert_refused(
        two.repeats(2).shuffle(false).split(5),
        "every repeat is the same",
    );
    assert_refused(two.grouped(&[1, 1, 1]), "groups, 1");
    assert_refused(
        two.stratified_grouped(&[1, 2, 3], &[1, 2]),
        "expected 3 groups",
    );
    assert_refused(Folds::leave_one_group_out(&["a", "a"]), "groups is 1");
    assert_refused(TimeOrdered::new(0).split(5), "the number of folds is 0");
    assert_refused(TimeOrdered::new(5).split(5), "more than 5");
    assert_refused(
        TimeOrdered::new(2).gap(usize::MAX).split(5),
        "observations is 5",
    );
    assert_refused(Folds::from_splits(3, []), "empty");
    assert_refused(
        Folds::from_splits(3, [(vec![0], vec![])]),
        "a test set is empty",
    );
    assert_refused(
        Folds::from_splits(3, [(vec![3, 0], vec![1])]),
        "an index is 3",
    );
    assert_refused(
        Folds::from_splits(3, [(vec![1, 0], vec![1])]),
        "a test index is 1",
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn stratified_folds_are_even(
        labels in prop::collection::vec(0..6, 6..80), k in 2..=6_usize, seed: u64,
    ) {
        let folds = KFold::new(k).repeats(2).seed(seed).stratified(&labels)?;
        assert_partitions(&folds, k);
        prop_assert!(spread(&folds, |_| true) <= 1);
        for class in 0..6 {
            prop_assert!(spread(&folds, |row| labels[row] == class) <= 1);
        }
    }

    #[test]
    fn grouped_folds_keep_groups_whole(
        sizes in prop::collection::vec(1..7_usize, 5..20), k in 2..=5_usize, seed: u64,
    ) {
        let groups: Vec<usize> = (0..).zip(&sizes).flat_map(|(group, &size)| vec![group; size]).collect();
        let mut rng = Generator::new(seed);
        let labels: Vec<usize> = groups.iter().map(|_| rng.below(3)).collect();
        let settings = KFold::new(k).repeats(2).seed(seed);
        let plain = settings.grouped(&groups)?;
        prop_assert!(spread(&plain, |_| true) <= *sizes.iter().max().unwrap());
        for folds in [plain, settings.stratified_grouped(&labels, &groups)?] {
            assert_partitions(&folds, k);
            assert_groups_whole(&folds, &groups);
        }
    }

    #[test]
    fn groups_of_one_are_stratified_exactly(labels in prop::collection::vec(0..4, 5..60), k in 2..=5_usize) {
        let folds = KFold::new(k).stratified_grouped(&labels, &Vec::from_iter(0..labels.len()))?;
        for class in 0..4 {
            prop_assert!(spread(&folds, |row| labels[row] == class) <= 1);
        }
    }
}

#[test]
fn folds_of_every_kind_are_iterated_and_survive_json() -> Result<()> {
    for folds in [
        KFold::new(3).repeats(2).split(7)?,
        TimeOrdered::new(2).split(7)?,
        Folds::from_splits(7, [(vec![0, 6], vec![1])])?,
    ] {
        let mut stored = serde_json::to_value(&folds).unwrap();
        let loaded: Folds = serde_json::from_value(stored.clone()).unwrap();
        assert_eq!(Vec::from_iter(loaded), Vec::from_iter(&folds));
        assert_eq!(Vec::from_iter(&folds).len(), folds.len());
        stored["observations"] = 6.into();
        assert!(serde_json::from_value::<Folds>(stored).is_err());
    }
    let settings = (KFold::new(4).seed(9), TimeOrdered::new(3));
    let stored = serde_json::to_string(&settings).unwrap();
    assert_eq!(
        serde_json::from_str::<(KFold, TimeOrdered)>(&stored).unwrap(),
        settings
    );
    Ok(())
}

#[cfg(feature = "ndarray")]
#[test]
fn an_ndarray_is_split_by_rows() -> Result<()> {
    let x = ndarray::array![[1, 2], [3, 4], [5, 6]];
    let folds = Folds::from_splits(3, [(vec![0, 2], vec![1])])?;
    let parts = (ndarray::array![[1, 2], [5, 6]], ndarray::array![[3, 4]]);
    assert_eq!(folds.bind(&x)?.next(), Some(parts));
    Ok(())
}
