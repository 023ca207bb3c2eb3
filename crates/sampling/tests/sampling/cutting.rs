use proptest::prelude::*;
use sampling::nalgebra::{self, DMatrix, dmatrix};
use sampling::{
    Batches, Columns, Generator, Result, partition, partition_in_order, shuffled, train_test_split,
};

use crate::{assert_refused, seeded, sorted};

#[test]
fn partition_example() -> Result<()> {
    let x = DMatrix::from_iterator(10, 2, 1..=20);
    let y = Vec::from_iter(31..=40);
    let parts = partition(&(&x, &y), &[0.7, 0.3], &mut Generator::fixed())?;
    assert_eq!([parts[0].0.shape(), parts[1].0.shape()], [(7, 2), (3, 2)]);
    for (x, y) in &parts {
        assert_eq!(x.column(0).add_scalar(30).as_slice(), y);
        assert_eq!(x.column(1).add_scalar(20).as_slice(), y);
    }
    let (train, test) = train_test_split(&(&x, &y), 0.3, &mut Generator::fixed())?;
    assert_eq!(parts, [train, test]);
    Ok(())
}

#[test]
fn partition_along_columns() -> Result<()> {
    let x = dmatrix![1, 2, 3, 4; 5, 6, 7, 8];
    let parts = partition_in_order(&Columns(&x), &[0.75, 0.0, 0.25])?;
    assert_eq!(
        parts,
        [
            dmatrix![1, 2, 3; 5, 6, 7],
            DMatrix::zeros(2, 0),
            dmatrix![4; 8]
        ]
    );
    Ok(())
}

#[test]
fn joint_shuffle_example() -> Result<()> {
    let (a, b) = (dmatrix![1, 2, 30; 10, 20, 30], dmatrix![100, 200, 300]);
    let mut results = Vec::new();
    for seed in 0..40 {
        results.push(shuffled(
            &(Columns(&a), Columns(&b)),
            &mut Generator::new(seed),
        )?);
    }
    assert!(results.contains(&(dmatrix![1, 30, 2; 10, 30, 20], dmatrix![100, 300, 200])));
    for (a, b) in results {
        assert_eq!(a.row(1) * 10, b);
    }
    assert_refused(
        shuffled(&(&a, &b), &mut Generator::fixed()),
        "expected 2 observations",
    );
    Ok(())
}

#[test]
fn batch_example() -> Result<()> {
    let cut = |batches: Batches, count| batches.in_order(&(0..count)).map(Vec::from_iter);
    let pairs = Batches::new(2);
    assert_eq!(cut(pairs, 6)?, [[0, 1], [2, 3], [4, 5]]);
    assert_eq!(cut(pairs, 3)?, [vec![0, 1], vec![2]]);
    assert_eq!(cut(pairs.drop_last(true), 3)?, [[0, 1]]);
    assert_eq!(cut(Batches::new(usize::MAX), 3)?, [[0, 1, 2]]);
    assert_refused(cut(Batches::new(0), 3), "the batch size is 0");
    assert_refused(cut(pairs.drop_last(true), 1), "at most the 1");
    assert_refused(cut(pairs, 0), "empty");
    Ok(())
}

#[test]
fn senseless_shares_are_refused() {
    let cut = |shares: &[f64]| partition_in_order(&(0..10), shares);
    assert_refused(cut(&[0.5, 0.4]), "the sum of the shares is 0.9");
    assert_refused(cut(&[]), "the sum of the shares is 0");
    assert_refused(cut(&[-0.5, 1.5]), "a share is -0.5");
    assert_refused(cut(&[f64::NAN, 1.0]), "a share is NaN");
    assert_refused(partition_in_order(&(0..0), &[1.0]), "empty");
    for share in [0.0, 0.01, 1.0, 2.0, f64::NAN] {
        let split = train_test_split(&(0..10), share, &mut Generator::fixed());
        assert_refused(split, "the test share");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn partition_loses_no_row(count in 1..200_usize, sizes in prop::collection::vec(1..9_u32, 1..8)) {
        let total = f64::from(sizes.iter().sum::<u32>());
        let shares: Vec<f64> = sizes.iter().map(|&size| f64::from(size) / total).collect();
        let parts = partition(&(0..count), &shares, &mut Generator::fixed())?;
        for (part, share) in parts.iter().zip(shares) {
            prop_assert!((part.len() as f64 - share * count as f64).abs() < 1.0);
        }
        prop_assert_eq!(sorted(parts.concat()), Vec::from_iter(0..count));
    }

    #[test]
    fn shuffled_batches_cover_the_data(count in 1..100_usize, size in 1..20_usize) {
        let data = 0..count;
        let batches = Batches::new(size).shuffled(&data, &mut Generator::fixed())?;
        prop_assert_eq!(batches.len(), count.div_ceil(size));
        prop_assert_eq!(sorted(batches.flatten().collect()), Vec::from_iter(0..count));
    }
}
