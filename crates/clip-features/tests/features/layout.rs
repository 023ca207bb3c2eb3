use std::collections::BTreeSet;

use clip_features::{Extractor, Recipe, Source, Windows};

fn features(recipe: &Recipe, frames: &[f32]) -> Vec<f32> {
    let mut extractor = Extractor::new(recipe, recipe.rate()).unwrap();
    extractor.push(frames).unwrap();
    extractor.finish().unwrap()
}

#[test]
fn every_feature_has_a_name_of_its_own() {
    for rate in [0.5, 50.0, 8000.0, 44_100.0, 1e7] {
        let mut recipes = vec![Recipe::for_rate(rate).unwrap()];
        for source in [Source::Sound, Source::Sensor] {
            for (channels, samples) in [(1, 100.0), (2, 1000.0), (4, 1e6)] {
                recipes.push(Recipe::new(source, rate, channels, samples / rate).unwrap());
            }
        }
        for recipe in recipes {
            let width = features(&recipe, &vec![0.0; recipe.channels()]).len();
            let names = BTreeSet::from_iter(recipe.layout().names(&[]));
            assert_eq!((recipe.layout().width(), names.len()), (width, width));
        }
    }
}

#[test]
fn the_names_say_what_the_columns_hold() {
    let recipe = Recipe::new(Source::Sensor, 1000.0, 2, 2.0).unwrap();
    let sine = |step: usize| (std::f32::consts::TAU * 0.2 * step as f32).sin();
    let frames = Vec::from_iter((0..2000).flat_map(|step| [sine(step), 3.0 - 0.1 * sine(step)]));
    let row = features(&recipe, &frames);
    let names = recipe.layout().names(&["x".into(), "y".into()]);
    let value = |name: &str| row[names.iter().position(|n| n == name).unwrap()];
    approx::assert_abs_diff_eq!(value("y.offset"), 3.0, epsilon = 1e-3);
    approx::assert_abs_diff_eq!(value("x.loudness"), -3.01, epsilon = 0.2);
    approx::assert_abs_diff_eq!(value("x.shape.kurtosis"), 1.6_f32.ln(), epsilon = 0.01);
    approx::assert_abs_diff_eq!(value("x~y.relations.correlation"), -1.0, epsilon = 1e-3);
    approx::assert_abs_diff_eq!(
        value("x~y.relations.level_difference"),
        20.0,
        epsilon = 0.01
    );

    let spectrum = recipe.layout().of("spectrum").unwrap();
    let peak = spectrum.max_by(|&a, &b| row[a].total_cmp(&row[b])).unwrap();
    assert_eq!(names[peak], "x.spectrum.203.9Hz");
}

#[test]
fn windows_refuse_lengths_that_make_no_sense_and_frames_that_are_not_whole() {
    for bad in [0.0, -1.0, f64::NAN] {
        assert!(Windows::new(100.0, bad, 1.0).is_err());
        assert!(Windows::new(100.0, 1.0, bad).is_err());
    }
    let recipe = Recipe::new(Source::Sensor, 100.0, 2, 2.0).unwrap();
    let extractor = &mut Extractor::new(&recipe, 100.0).unwrap();
    let mut windows = Windows::new(100.0, 2.0, 2.0).unwrap();
    assert!(windows.push(&[0.0; 3], extractor).is_err());
    assert_eq!(windows.push(&[0.0; 400], extractor).unwrap().len(), 1);
}
