//! Whole feature vectors as the released recipes give them. Stored models depend on every value,
//! so the files in `pinned/` are never rewritten.

use std::f64::consts::TAU;

use clip_features::{Extractor, Recipe, Source};

/// Processors differ in the last bits of a transform, and logarithms of small values show it.
const TOLERANCE: f32 = 2e-3;

/// Frames of a pulsing glide over noise, with another pitch and offset in each channel.
fn frames(rate: f64, seconds: f64, channels: usize) -> Vec<f32> {
    let mut state = 1_u32;
    let sample = |index: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let noise = f64::from(state >> 8) / f64::from(1 << 24) - 0.5;
        let (step, channel) = ((index / channels) as f64, (index % channels) as f64);
        let along = step / (seconds * rate);
        let glide = (TAU * step * (0.04 + 0.01 * channel + 0.02 * along)).sin();
        let pulse = (TAU * 2.3 * along).sin().powi(4) * (1.2 - along);
        (0.4 * pulse * glide + 0.02 * noise + 0.1 * channel) as f32
    };
    let length = (seconds * rate) as usize * channels;
    (0..length).map(sample).collect()
}

fn check(recipe: &Recipe, rate: f64, seconds: f64, pinned: &str) {
    let mut extractor = Extractor::new(recipe, rate).unwrap();
    let clip = frames(rate, seconds, recipe.channels());
    extractor.push(&clip).unwrap();
    let found = extractor.finish().unwrap();
    let pinned: Vec<f32> = pinned.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(found.len(), pinned.len());
    for (column, (found, pinned)) in found.into_iter().zip(pinned).enumerate() {
        assert!(
            (found - pinned).abs() <= TOLERANCE,
            "column {column} is {found}, and was {pinned}"
        );
    }
}

#[test]
fn the_first_recipe_gives_its_released_features() {
    let recipe = Recipe::for_rate(16_000.0).unwrap();
    check(&recipe, 16_000.0, 1.0, include_str!("pinned/1.txt"));
}

#[test]
fn the_second_recipe_gives_its_released_features_for_a_sound() {
    let recipe = Recipe::new(Source::Sound, 16_000.0, 1, 1.0).unwrap();
    check(&recipe, 16_000.0, 1.0, include_str!("pinned/2-sound.txt"));
}

#[test]
fn a_long_sound_at_another_rate_gives_its_released_features() {
    let recipe = Recipe::new(Source::Sound, 8000.0, 1, 1.0).unwrap();
    let pinned = include_str!("pinned/2-resampled.txt");
    check(&recipe, 11_025.0, 14.0, pinned);
}

#[test]
fn the_second_recipe_gives_its_released_features_for_a_sensor() {
    let long = Recipe::new(Source::Sensor, 12_000.0, 2, 0.5).unwrap();
    check(&long, 12_000.0, 0.5, include_str!("pinned/2-sensor.txt"));
    let short = Recipe::new(Source::Sensor, 50.0, 3, 2.56).unwrap();
    check(&short, 50.0, 2.56, include_str!("pinned/2-short.txt"));
}
