//! What each seed gives. These values are released: a change to one is a breaking change.

use std::fmt::Debug;

use sampling::*;

fn rng() -> Generator {
    Generator::fixed()
}

#[track_caller]
fn assert_pinned(found: impl Debug, pinned: &str) {
    assert_eq!(format!("{found:?}"), pinned);
}

fn tests_of(folds: Folds) -> Vec<Vec<usize>> {
    folds.iter().map(|split| split.test().to_vec()).collect()
}

#[test]
fn generators() {
    assert_pinned(rng().next_u64(), "15743780927533230995");
    assert_pinned(rng().below(1000), "853");
    assert_pinned(rng().uniform(), "0.8534720742383689");
    assert_pinned(rng().normal() as f32, "0.25232482");
    assert_pinned(Generator::for_task(7, 3).next_u64(), "18244131744192737788");
    assert_pinned(rng().spawn(2)[1].next_u64(), "553824071940903558");
}

#[test]
fn draws() -> Result<()> {
    let (data, four) = (0..6, Choice::new(4));
    let weighted = four.weights(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_pinned(choice(&[1, 2, 3, 4, 5], &mut rng())?, "5");
    assert_pinned(four.sample(&data, &mut rng())?, "[5, 1, 2, 4]");
    assert_pinned(
        four.replace(false).sample(&data, &mut rng())?,
        "[5, 1, 3, 0]",
    );
    assert_pinned(weighted.sample(&data, &mut rng())?, "[5, 2, 3, 5]");
    assert_pinned(
        weighted.replace(false).sample(&data, &mut rng())?,
        "[3, 5, 0, 4]",
    );
    assert_pinned(
        random_balanced_sample(&data, [0, 1, 0, 1, 0, 1], 2, &mut rng())?,
        "[2, 0, 1, 5]",
    );
    Ok(())
}

#[test]
fn shuffles() -> Result<()> {
    let data = 0..6;
    assert_pinned(permutation(6, &mut rng()), "[3, 4, 2, 1, 0, 5]");
    assert_pinned(shuffled(&data, &mut rng())?, "[3, 4, 2, 1, 0, 5]");
    assert_pinned(
        partition(&data, &[0.5, 0.25, 0.25], &mut rng())?,
        "[[3, 4, 2], [1, 0], [5]]",
    );
    assert_pinned(
        train_test_split(&data, 0.3, &mut rng())?,
        "([3, 4, 2, 1], [0, 5])",
    );
    assert_pinned(
        Vec::from_iter(Batches::new(4).shuffled(&data, &mut rng())?),
        "[[3, 4, 2, 1], [0, 5]]",
    );
    Ok(())
}

#[test]
fn folds() -> Result<()> {
    let (labels, groups) = ([0, 0, 0, 1, 1, 1, 1, 0], [0, 1, 1, 2, 3, 3, 4, 5]);
    let settings = KFold::new(2).repeats(2);
    assert_pinned(
        tests_of(settings.split(6)?),
        "[[0, 1, 4], [2, 3, 5], [0, 2, 5], [1, 3, 4]]",
    );
    assert_pinned(
        tests_of(settings.stratified(&labels)?),
        "[[0, 1, 4, 6], [2, 3, 5, 7], [0, 3, 5, 7], [1, 2, 4, 6]]",
    );
    assert_pinned(
        tests_of(settings.grouped(&groups)?),
        "[[0, 4, 5, 7], [1, 2, 3, 6], [0, 1, 2, 6], [3, 4, 5, 7]]",
    );
    assert_pinned(
        tests_of(settings.stratified_grouped(&labels, &groups)?),
        "[[0, 4, 5, 7], [1, 2, 3, 6], [1, 2, 3, 6], [0, 4, 5, 7]]",
    );
    let draw = |_, _, rng: &mut Generator| Ok::<_, Error>(rng.below(1000));
    assert_pinned(
        cross_validate(&(0..6), &settings.split(6)?, draw, &mut rng())?,
        "[677, 30, 927, 576]",
    );
    Ok(())
}
