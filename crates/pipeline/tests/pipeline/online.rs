use approx::assert_abs_diff_eq;
use pipeline::{DataOptions, Error, Model};

use crate::sounds::{RATE, Recordings, accuracy, tone, tone_at};

/// There are more recordings than the calibration sample holds, and the update brings a class.
#[test]
fn an_update_equals_training_on_everything() {
    let params = Model::params().online(true);
    let (first, _) = Recordings::of_tones(&[500, 515], 150, 0).train(&params);
    let first: Model = serde_json::from_str(&serde_json::to_string(&first).unwrap()).unwrap();
    let more = Recordings::of_tones(&[500, 515, 530], 40, 150);
    let (updated, before) = first.update(&more.data(), &DataOptions::new()).unwrap();
    assert!(accuracy(&before) <= 2.0 / 3.0);

    let mut all = Recordings::of_tones(&[530, 515, 500], 40, 150);
    all.add_tones(&[515, 500], 150, 0);
    let (whole, _) = all.train(&params);
    assert_eq!(updated.classes(), whole.classes());
    for (seed, hertz) in (9000..).zip([495.0, 508.0, 522.0, 540.0]) {
        let probabilities = |model: &Model| {
            let answer = model.predict(&tone(hertz, seed), RATE).unwrap();
            answer.classification().unwrap().probabilities.clone()
        };
        assert_abs_diff_eq!(
            probabilities(&updated)[..],
            probabilities(&whole)[..],
            epsilon = 1e-5
        );
    }
}

#[test]
fn a_batch_model_says_that_it_is_one() {
    let recordings = Recordings::of_tones(&[400, 900], 3, 0);
    let (model, _) = recordings.train(&Model::params());
    assert!(matches!(
        model.update(&recordings.data(), &DataOptions::new()),
        Err(Error::BatchModel)
    ));
}

#[test]
fn the_window_after_an_update_is_that_of_all_the_examples() {
    let (short, _) = Recordings::of_tones(&[400, 900], 3, 0).train(&Model::params().online(true));
    let mut long = Recordings::new("label");
    for seed in 0..10 {
        long.add(&tone_at(RATE, 400.0, 2.0, seed), "400");
    }
    let (updated, _) = short.update(&long.data(), &DataOptions::new()).unwrap();
    assert_eq!((short.window(), updated.window()), (0.25, 2.0));
}
