//! The crate, through its public interface.

mod allocation;
mod bands;
mod chunks;
mod decibels;
#[cfg(feature = "learn")]
mod learn;
mod librosa;
mod projectors;
mod streaming;

use core_types::{Float, Result};
use proptest::test_runner::{Config, RngSeed};
use serde::{Serialize, de::DeserializeOwned};

fn seeded() -> Config {
    Config {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Values from −0.5 to 0.5.
fn noise<T: Float>(count: usize) -> Vec<T> {
    let mut state = 1_u32;
    let next = |_| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        T::cast(f64::from(state) / 2_f64.powi(32) - 0.5)
    };
    (0..count).map(next).collect()
}

#[track_caller]
fn assert_refused<V>(result: Result<V>, cause: &str) {
    let message = result.err().expect("an error").to_string();
    assert!(message.contains(cause), "{message:?} lacks {cause:?}");
}

fn reloaded<V: Serialize + DeserializeOwned>(value: &V) -> V {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}
