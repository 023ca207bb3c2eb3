//! The crate as its users see it.

mod confusion;
mod counting;
mod events;
mod numbers;
mod predictions;
mod report;
mod scikit_learn;

use std::fmt::Debug;

use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

#[track_caller]
fn assert_refused<T: Debug>(result: measures::Result<T>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message:?} lacks {cause:?}");
}

/// Equal to twelve digits, or both undefined.
#[track_caller]
fn assert_close(found: impl Into<Option<f64>>, expected: impl Into<Option<f64>>) {
    match (found.into(), expected.into()) {
        (Some(found), Some(expected)) => {
            approx::assert_relative_eq!(found, expected, max_relative = 1e-12, epsilon = 1e-15);
        }
        (found, expected) => assert_eq!(found, expected),
    }
}
