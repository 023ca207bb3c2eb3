use clip_features::{Extractor, Recipe, Source};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sampling::Generator;

const RATE: f64 = 8000.0;

fn tone_in_noise(hertz: f64, seconds: f64) -> Vec<f32> {
    let mut rng = Generator::new(1);
    let step = std::f64::consts::TAU * hertz / RATE;
    let sample = |i: usize| (0.25 * (step * i as f64).sin() + 0.03 * rng.normal()) as f32;
    (0..(seconds * RATE) as usize).map(sample).collect()
}

fn recipes(rate: f64) -> [Recipe; 4] {
    let new = |source, samples: f64| Recipe::new(source, rate, 1, samples / rate).unwrap();
    let (short, long) = (new(Source::Sensor, 100.0), new(Source::Sensor, 1e6));
    [
        new(Source::Sound, 1e4),
        short,
        long,
        Recipe::for_rate(rate).unwrap(),
    ]
}

fn by(recipe: &Recipe, samples: &[f32], block: usize) -> Vec<f32> {
    let mut extractor = Extractor::new(recipe, recipe.rate()).unwrap();
    samples
        .chunks(block)
        .for_each(|block| extractor.push(block).unwrap());
    extractor.finish().unwrap()
}

#[test]
fn the_frame_follows_the_rate() {
    let frame = |rate| Recipe::for_rate(rate).unwrap().frame();
    let rates = [100.0, 8000.0, 12_000.0, 16_000.0, 48_000.0, 1e7];
    assert_eq!(rates.map(frame), [128, 256, 512, 512, 2048, 16384]);
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(Recipe::for_rate(bad).is_err(), "{bad}");
    }
}

#[test]
fn odd_clips_give_finite_features_at_every_rate() {
    let click: Vec<f32> = (0..3000).map(|i| f32::from(i == 0)).collect();
    let extremes = [f32::MAX, f32::MIN].repeat(900);
    let clips = [
        vec![0.0; 5000],
        vec![9.81; 5000],
        vec![0.5],
        vec![0.1, -0.3, 0.2],
        click,
        extremes,
        vec![1e-44, 0.0, 1e-45],
    ];
    for rate in [0.5, 100.0, 2500.0, 8000.0, 9100.0, 44_100.0, 192_000.0, 1e9] {
        for (index, clip) in clips.iter().enumerate() {
            let features = recipes(rate).map(|recipe| by(&recipe, clip, 1000)).concat();
            assert!(
                features.iter().all(|f| f.is_finite()),
                "clip {index} at {rate} Hz"
            );
        }
    }
}

#[test]
fn white_noise_of_unit_power_is_0_db_in_every_band() {
    let mut rng = Generator::new(2);
    let noise: Vec<f32> = (0..80_000).map(|_| rng.normal() as f32).collect();
    for recipe in recipes(RATE) {
        let levels = &by(&recipe, &noise, 4096)[recipe.layout().of("levels").unwrap()];
        assert!(levels.iter().all(|level| level.abs() < 0.5), "{levels:?}");
    }
}

#[test]
fn gain_and_offset_change_only_the_levels() {
    let clip = tone_in_noise(700.0, 0.25);
    let louder: Vec<f32> = clip.iter().map(|sample| 100.0 * sample + 981.0).collect();
    for recipe in recipes(RATE) {
        let (plain, changed) = (by(&recipe, &clip, 999), by(&recipe, &louder, 999));
        for block in recipe.layout().blocks() {
            for column in block.columns() {
                let (plain, changed) = (plain[column], changed[column]);
                let expected = match block.name() {
                    "levels" | "spectrum" | "loudness" => plain + 40.0,
                    "offset" => 100.0 * plain + 981.0,
                    _ => plain,
                };
                assert!(
                    (changed - expected).abs() < 0.01,
                    "feature {column}: {plain} and {changed}"
                );
            }
        }
    }
}

#[test]
fn no_samples_and_nan_are_errors() {
    let mut extractor = Extractor::new(&Recipe::for_rate(RATE).unwrap(), RATE).unwrap();
    assert_eq!(
        extractor.finish().unwrap_err().to_string(),
        "the clip is empty"
    );
    let error = extractor.push(&[0.0, f32::NAN]).unwrap_err().to_string();
    assert!(error.contains("NaN at row 1"), "{error}");
}

#[test]
fn a_recipe_of_a_later_version_or_with_a_later_family_is_refused_by_name() {
    let text = serde_json::to_string(&Recipe::for_rate(RATE).unwrap()).unwrap();
    let version = text.replace("\"version\":1", "\"version\":99");
    let with_family = |text: &str| text.replace("rhythm", "harmony");
    for later in [with_family(&text), with_family(&version), version] {
        let error = serde_json::from_str::<Recipe>(&later).unwrap_err();
        assert!(error.to_string().contains("a newer earmark"), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// The longer clips span several segments.
    #[test]
    fn the_blocks_change_no_bit(seconds in 0.01..25.0_f64, block in 1..20_000_usize) {
        let clip = tone_in_noise(440.0, seconds);
        for recipe in recipes(RATE) {
            prop_assert_eq!(by(&recipe, &clip, block), by(&recipe, &clip, clip.len()));
        }
    }

    #[test]
    fn silence_around_a_sound_changes_no_bit(before in 0..100_000_usize, after in 0..100_000_usize, block in 1..5000_usize) {
        let (clip, [recipe, ..]) = (tone_in_noise(900.0, 0.3), recipes(RATE));
        let padded = [vec![0.0; before], clip.clone(), vec![0.0; after]].concat();
        prop_assert_eq!(by(&recipe, &padded, block), by(&recipe, &clip, block));
    }
}
