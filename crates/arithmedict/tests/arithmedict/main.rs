//! The crate as its users see it.

mod collection;
mod failures;
mod operators;
mod values;

use arithmedict::ArithmeDict;
use proptest::test_runner::{Config, RngSeed};

type Dict<V = i64> = ArithmeDict<char, V>;

/// `dict("ab", [1, 2])` is `{a: 1, b: 2}`.
fn dict<V, const N: usize>(keys: &str, values: [V; N]) -> Dict<V> {
    assert_eq!(keys.len(), N);
    keys.chars().zip(values).collect()
}

fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
