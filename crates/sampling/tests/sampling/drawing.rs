use std::collections::HashSet;

use approx::assert_abs_diff_eq;
use rand::{RngExt, SeedableRng};
use sampling::*;

use crate::{assert_refused, sorted};

const WEIGHTS: [f64; 5] = [0.1, 0.0, 0.3, 0.6, 0.0];

fn shares(draws: impl IntoIterator<Item = usize>, outcomes: usize) -> Vec<f64> {
    let mut counts = vec![0.0; outcomes];
    draws.into_iter().for_each(|draw| counts[draw] += 1.0);
    let total: f64 = counts.iter().sum();
    counts.iter().map(|count| count / total).collect()
}

#[test]
fn a_copy_repeats_and_the_original_moves_on() {
    let mut rng = Generator::fixed();
    assert_eq!(rng, Generator::new(FIXED_SEED));
    assert_eq!(rng.clone().uniform(), rng.clone().uniform());
    assert_ne!(rng.uniform(), rng.uniform());
}

#[test]
fn parallel_streams_differ_and_ignore_the_task_count() {
    let mut parent = Generator::new(1);
    assert_eq!(parent.clone().spawn(2), parent.clone().spawn(50)[..2]);
    let mut all = [parent.spawn(50), parent.spawn(50), vec![Generator::new(1)]].concat();
    all.extend((0..50).map(|task| Generator::for_task(1, task)));
    all.extend((0..50).map(|task| Generator::for_task(2, task)));
    let firsts: HashSet<u64> = all.iter_mut().map(Rng::next_u64).collect();
    assert_eq!(firsts.len(), 201);
}

#[test]
fn generators_work_both_ways_with_rand() {
    assert!((5..9).contains(&Generator::fixed().random_range(5..9)));
    let mut foreign = rand::rngs::SmallRng::seed_from_u64(1);
    assert_eq!(sorted(permutation(4, &mut foreign)), [0, 1, 2, 3]);
}

#[test]
fn numbers_have_the_right_moments() {
    let mut rng = Generator::fixed();
    let normal = Summary::new(&Vec::from_iter((0..50_000).map(|_| rng.normal()))).unwrap();
    assert_abs_diff_eq!(normal.mean(), 0.0, epsilon = 0.02);
    assert_abs_diff_eq!(normal.deviation().unwrap(), 1.0, epsilon = 0.02);
    let thirds = shares((0..30_000).map(|_| (3.0 * rng.uniform()) as usize), 3);
    assert_abs_diff_eq!(thirds[..], [1.0 / 3.0; 3], epsilon = 0.015);
}

#[test]
fn every_order_is_equally_likely() {
    let mut rng = Generator::fixed();
    let sixth = 1.0 / 6.0;
    let expected = [0.0, sixth, sixth, sixth, 0.0, sixth, sixth, sixth, 0.0];
    let code = |order: Vec<usize>| 3 * order[0] + order[1];
    let shuffles = shares((0..30_000).map(|_| code(permutation(3, &mut rng))), 9);
    assert_abs_diff_eq!(shuffles[..], expected, epsilon = 0.01);
    let pair = Choice::new(2).replace(false);
    let draws = (0..30_000).map(|_| code(pair.sample(&(0..3), &mut rng).unwrap()));
    assert_abs_diff_eq!(shares(draws, 9)[..], expected, epsilon = 0.01);
}

#[test]
fn choice_examples() -> Result<()> {
    let (five, three, rng) = (&(0..5), Choice::new(3), &mut Generator::fixed());
    assert!(matches!(
        three.sample(five, rng)?[..],
        [0..=4, 0..=4, 0..=4]
    ));
    let weighted = three.weights(&WEIGHTS);
    assert!(
        weighted
            .sample(five, rng)?
            .iter()
            .all(|i| [0, 2, 3].contains(i))
    );
    assert_eq!(
        HashSet::<usize>::from_iter(three.replace(false).sample(five, rng)?).len(),
        3
    );
    assert_eq!(
        sorted(weighted.replace(false).sample(five, rng)?),
        [0, 2, 3]
    );
    let names = ["pooh", "rabbit", "piglet", "Christopher"];
    let drawn = Choice::new(5)
        .weights(&[0.5, 0.1, 0.1, 0.3])
        .sample(&names, rng)?;
    assert!(drawn.len() == 5 && drawn.iter().all(|name| names.contains(name)));
    assert!(names.contains(choice(&names, rng)?));
    Ok(())
}

#[test]
fn draws_follow_the_weights_at_any_scale() -> Result<()> {
    let rng = &mut Generator::fixed();
    for weights in [
        WEIGHTS,
        WEIGHTS.map(|w| w * 1.5e308 * 1.9),
        WEIGHTS.map(|w| w * 1e-320),
    ] {
        let drawn = Choice::new(30_000).weights(&weights).sample(&(0..5), rng)?;
        assert_abs_diff_eq!(shares(drawn, 5)[..], WEIGHTS, epsilon = 0.01);

        let pair = Choice::new(2).replace(false).weights(&weights);
        let pairs: Vec<_> = (0..20_000)
            .flat_map(|_| pair.sample(&(0..5), rng))
            .collect();
        let draw = |turn: usize| shares(pairs.iter().map(|pair| pair[turn]), 5);
        assert_abs_diff_eq!(draw(0)[..], WEIGHTS, epsilon = 0.015);
        // The second is j with probability Σ wᵢ·wⱼ / (1 − wᵢ) over i ≠ j.
        assert_abs_diff_eq!(
            draw(1)[..],
            [0.1929, 0.0, 0.4833, 0.3238, 0.0],
            epsilon = 0.015
        );
    }
    Ok(())
}

#[test]
fn a_huge_population_is_not_listed() -> Result<()> {
    let drawn = Choice::new(3)
        .replace(false)
        .sample(&(0..usize::MAX), &mut Generator::fixed())?;
    assert_eq!(HashSet::<usize>::from_iter(drawn).len(), 3);
    Ok(())
}

#[test]
fn senseless_draws_are_refused() {
    let draw = |choice: Choice| choice.sample(&(0..2), &mut Generator::fixed());
    let two = Choice::new(2);
    assert_refused(draw(two.weights(&[1.0])), "expected 2 weights, found 1");
    assert_refused(draw(two.weights(&[1.0, -1.0])), "a weight is -1");
    assert_refused(draw(two.weights(&[1.0, f64::NAN])), "NaN at row 1");
    assert_refused(draw(two.weights(&[0.0, 0.0])), "every weight is 0");
    assert_refused(
        draw(two.weights(&[1.0, 0.0]).replace(false)),
        "at most the 1",
    );
    assert_refused(draw(Choice::new(3).replace(false)), "at most the 2");
    assert_refused(draw(Choice::new(usize::MAX)), "memory");
    assert_refused(two.sample(&(0..0), &mut Generator::fixed()), "empty");
    assert_refused(choice::<u8>(&[], &mut Generator::fixed()), "empty");
}

#[test]
fn balanced_sample_example() -> Result<()> {
    let keys = [
        "good/1", "bad/1", "good/2", "good/3", "good/4", "bad/2", "good/5", "bad/3",
    ];
    let tags = keys.map(|key| key.split('/').next());
    assert_eq!(
        balanced_sample(&keys, tags, 2)?,
        ["good/1", "good/2", "bad/1", "bad/2"]
    );

    let drawn = random_balanced_sample(&keys, tags, 7, &mut Generator::fixed())?;
    assert!(drawn[..3].iter().all(|key| key.starts_with("good")));
    assert_eq!(sorted(drawn[3..].to_vec()), ["bad/1", "bad/2", "bad/3"]);

    assert_refused(balanced_sample(&keys, &tags[1..], 2), "expected 8 labels");
    assert_refused(balanced_sample(&keys, tags, 0), "at least 1");
    Ok(())
}

#[test]
fn a_stored_generator_goes_on_where_it_was() {
    let mut rng = Generator::for_task(7, 3);
    for _ in 0..150 {
        let mut loaded: Generator =
            serde_json::from_value(serde_json::to_value(&rng).unwrap()).unwrap();
        assert_eq!(
            (loaded.next_u32(), loaded.uniform()),
            (rng.next_u32(), rng.uniform())
        );
    }
}

#[test]
fn a_shaped_choice_arranges_the_flat_one() -> Result<()> {
    let flat = Choice::new(24)
        .replace(false)
        .sample(&(0..30), &mut Generator::fixed())?;
    let choice = Choice::shaped(&[2, 3, 4]).replace(false);
    let shaped = choice.sample_shaped(&(0..30), &mut Generator::fixed())?;
    assert_eq!(shaped.get(&[1, 2, 1]), Some(&flat[21]));
    assert_eq!((shaped.get(&[0, 3, 0]), shaped.get(&[0])), (None, None));
    assert_eq!(shaped.into_vec(), flat);
    let huge = Choice::shaped(&[usize::MAX, 2]).sample_shaped(&(0..3), &mut Generator::fixed());
    assert_refused(huge, "fits in memory");
    Ok(())
}
