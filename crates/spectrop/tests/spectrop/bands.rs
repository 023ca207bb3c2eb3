//! Geometric sequences, buckets and band matrices.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use core_types::nalgebra::{self, dmatrix};
use proptest::{collection::vec, prelude::*};
use spectrop::{Bands, Buckets, Mel, MelNorm, Transform, geometric_sequence};

use crate::{assert_refused, noise, reloaded, seeded};

#[test]
fn geometric_sequences_have_their_known_terms() {
    let terms = |start, ratio| geometric_sequence(start, ratio).unwrap();
    assert_eq!(terms(128, 0.5), [128, 64, 32, 16, 8, 4, 2, 1]);
    assert_eq!(terms(10, 0.3), [10, 3, 1]);
    assert_eq!(terms(10, 0.7), [10, 7, 5, 3, 2, 1]);
    assert_eq!(terms(10, 0.9999), [10, 9, 8, 7, 6, 5, 4, 3, 2, 1]);
    assert_eq!(terms(3, 1.0 - f64::EPSILON), [3, 2, 1]);
    assert_eq!(terms(1025, 0.5)[..3], [1025, 512, 256]);
    assert_eq!(terms(4, 0.1), [4, 1]);
    assert_eq!(terms(1, 0.5), [1]);
    for ratio in [0.0, 1.0, -0.5, f64::NAN] {
        assert_refused(geometric_sequence(10, ratio), "the ratio");
    }
    assert_refused(geometric_sequence(0, 0.5), "start");
}

#[test]
fn logarithmic_bands_have_their_known_matrices() {
    let expected = dmatrix![
        0.125, 0.125, 0.125, 0.125, 0.125, 0.125, 0.125, 0.125;
        0.25, 0.25, 0.25, 0.25, 0.0, 0.0, 0.0, 0.0;
        0.5, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0;
        1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    ];
    assert_eq!(Bands::logarithmic(8, 2.0).unwrap().to_matrix(), expected);
    let mut expected = expected.insert_row(1, 0.0);
    expected.view_mut((1, 0), (1, 5)).fill(0.2);
    let finer = Bands::logarithmic(8, 1.5).unwrap();
    assert_eq!(finer.to_matrix(), expected);
    assert_eq!(finer.first(3).unwrap().to_matrix(), expected.rows(0, 3));

    let default = Bands::<f64>::default().to_matrix();
    assert_eq!(default.shape(), (11, 1025));
    assert_abs_diff_eq!(default[(0, 1024)], 9.75609756e-4, epsilon = 1e-12);
    assert_eq!(default[(1, 0)], 1.953125e-3);
}

#[test]
fn logarithmically_weighted_buckets_give_their_known_matrix() {
    let weight = |bin: usize| (bin as f64 + 0.001).ln();
    let buckets = Buckets::new(15, 200..1000).split_by(weight).unwrap();
    assert_eq!((buckets.len(), buckets[14].end), (15, 1000));
    assert_eq!(buckets[0], 200..262);

    let bands = Bands::<f64>::flat(1025, &buckets).unwrap();
    assert_eq!(bands.to_matrix().shape(), (15, 1025));
    let mut spectrum = vec![0.0; 1025];
    spectrum[..200].fill(1.0);
    assert_eq!(bands.transform_one(&spectrum).unwrap(), [0.0; 15]);
    spectrum[200] = 1.0;
    let means = bands.transform_one(&spectrum).unwrap();
    assert_abs_diff_eq!(means[0], 0.01612903, epsilon = 1e-8);
    assert_eq!(means[1..], [0.0; 14]);
}

#[test]
fn buckets_can_be_empty_or_filled_from_the_top() {
    let (buckets, weights) = (Buckets::new(3, 0..4), [1.0, 1.0, 1.0, 30.0]);
    assert_eq!(buckets.split(&weights).unwrap(), [0..2, 2..3, 3..4]);
    let reversed = buckets.clone().reverse(true).split(&weights).unwrap();
    assert_eq!(reversed, [0..2, 2..3, 3..4]);
    let sparse = buckets.allow_empty(true).split(&weights).unwrap();
    assert_eq!(sparse, [0..3, 3..4, 4..4]);

    let odd = Buckets::new(2, 0..3);
    assert_eq!(odd.split_by(|_| 1.0).unwrap(), [0..2, 2..3]);
    assert_eq!(odd.reverse(true).split_by(|_| 1.0).unwrap(), [0..1, 1..3]);
}

#[test]
fn lists_of_indices_are_averaged_or_kept() {
    let means = Bands::from_indices(5, &[vec![3], vec![0, 3], vec![]]).unwrap();
    let expected = dmatrix![
        0.0, 0.0, 0.0, 1.0, 0.0;
        0.5, 0.0, 0.0, 0.5, 0.0;
        0.0, 0.0, 0.0, 0.0, 0.0
    ];
    assert_eq!(means.to_matrix(), expected);
    assert_eq!(Bands::from_matrix(&expected).unwrap(), means);

    let spectrum = noise::<f32>(20);
    let kept = Bands::keep(20, &[19, 0, 7]).unwrap();
    let expected = [spectrum[19], spectrum[0], spectrum[7]];
    assert_eq!(kept.transform_one(&spectrum).unwrap(), expected);
}

fn every_kind() -> [Bands<f32>; 4] {
    let buckets = Buckets::default().split_by(|bin| bin as f64).unwrap();
    [
        Bands::default(),
        Bands::logarithmic(1025, 1.1).unwrap().first(20).unwrap(),
        Bands::flat(1025, &buckets).unwrap(),
        Mel::params(44_100.0, 2048).build().unwrap().bands(),
    ]
}

#[test]
fn quiet_bands_keep_their_precision_beside_loud_ones() {
    for bands in every_kind() {
        for loud in [0, 600, 1024] {
            let mut spectrum: Vec<f32> = noise::<f32>(1025).iter().map(|x| x + 1.0).collect();
            spectrum[loud] = 1e20;
            let wide = core_types::row(&spectrum).map(f64::from);
            let expected = wide * bands.to_matrix().map(f64::from).transpose();
            let found = bands.transform_one(&spectrum).unwrap();
            for (&found, &expected) in found.iter().zip(&expected) {
                assert_relative_eq!(f64::from(found), expected, max_relative = 1e-6);
            }
        }
    }
}

#[test]
fn unit_sum_mel_bands_are_means() {
    let params = Mel::params(16_000.0, 512).count(40).norm(MelNorm::UnitSum);
    let bands = params.build().unwrap().bands::<f64>();
    let means = bands.transform_one(&[3.0; 257]).unwrap();
    assert_abs_diff_eq!(&means[..], &[3.0; 40][..], epsilon = 1e-12);
}

#[test]
fn stored_bands_reload_and_are_checked() {
    for bands in every_kind() {
        assert_eq!(reloaded(&bands), bands);
    }
    let load = serde_json::from_str::<Bands<f32>>;
    let nested = load(r#"{"nested":{"bins":4,"lengths":[4,2,1]}}"#).unwrap();
    assert_eq!(nested, Bands::logarithmic(4, 2.0).unwrap());
    let kept = load(r#"{"weighted":{"bins":9,"runs":[{"start":8,"weights":[1]}]}}"#).unwrap();
    assert_eq!(kept, Bands::keep(9, &[8]).unwrap());
    for damaged in [
        r#"{"nested":{"bins":4,"lengths":[2,4]}}"#,
        r#"{"nested":{"bins":4,"lengths":[5]}}"#,
        r#"{"nested":{"bins":4,"lengths":[]}}"#,
        r#"{"weighted":{"bins":9,"runs":[{"start":8,"weights":[1,1]}]}}"#,
    ] {
        assert!(load(damaged).is_err(), "{damaged}");
    }
}

#[test]
fn bad_bands_are_refused() {
    assert_refused(Bands::<f32>::logarithmic(8, 1.0), "factor is 1");
    assert_refused(Bands::<f32>::logarithmic(0, 2.0), "bins is 0");
    assert_refused(Bands::<f32>::default().first(12), "1 to 11");
    assert_refused(Bands::<f32>::flat(8, &[0..4, 4..9]), "4..9");
    assert_refused(Bands::<f32>::keep(8, &[8]), "0 to 7");
    assert_refused(Bands::<f32>::keep(8, &[]), "bands is 0");
    let bands = Bands::logarithmic(4, 2.0).unwrap();
    assert_refused(bands.apply_into(&[0.0; 5], &mut [0.0; 3]), "row width 4");
    assert_refused(bands.apply_into(&[0.0; 8], &mut [0.0; 3]), "expected 6");
    assert_refused(bands.transform_one(&[f64::NAN; 4]), "NaN");

    assert_refused(Buckets::new(5, 0..4).split_by(|_| 1.0), "1 to 4");
    assert_refused(Buckets::new(2, 3..6).split_by(|_| -1.0), "-1 for bin 3");
    assert_refused(Buckets::new(2, 0..4).split_by(|_| 0.0), "total weight");
    assert_refused(Buckets::new(2, 0..4).split(&[1.0]), "expected 4 weights");

    let mel = || Mel::params(8000.0, 256);
    assert_refused(Mel::params(f64::NAN, 256).build(), "sample rate");
    assert_refused(mel().count(0).build(), "mel bands is 0");
    assert_refused(mel().range(0.0, 5000.0).build(), "0 to 4000 Hz");
    assert_refused(mel().range(100.0, 100.0 + 1e-13).build(), "wide enough");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_geometric_sequence_is_its_definition(start in 1..3000_usize, ratio in 0.01..0.999_f64) {
        let cursors = std::iter::successors(Some(start as f64), |c| (*c > 1.0).then(|| c * ratio));
        let mut expected: Vec<_> = cursors.map(|c| c.round_ties_even().max(1.0) as usize).collect();
        expected.dedup();
        prop_assert_eq!(geometric_sequence(start, ratio).unwrap(), expected);
    }

    #[test]
    fn buckets_partition_their_range(
        mut weights in vec(prop_oneof![Just(0.0), 0.0..1.0, 0.0..1e4], 1..40),
        start in 0..100_usize,
        count in 1..50_usize,
        reverse: bool,
        allow_empty: bool,
    ) {
        weights[0] += 1.0;
        let count = if allow_empty { count } else { count.min(weights.len()) };
        let bins = start..start + weights.len();
        let settings = Buckets::new(count, bins.clone()).reverse(reverse).allow_empty(allow_empty);
        let buckets = settings.split(&weights).unwrap();
        prop_assert_eq!(buckets.len(), count);
        prop_assert!(allow_empty || buckets.iter().all(|bucket| !bucket.is_empty()));
        prop_assert!(buckets.into_iter().flatten().eq(bins));
    }
}

/// As librosa's `hz_to_mel(4000)`, without and with `htk=True`.
#[test]
fn mel_scales_agree_with_librosa_and_invert() {
    use spectrop::MelScale;

    for (scale, mels) in [
        (MelScale::Slaney, 35.163_760),
        (MelScale::Htk, 2_146.064_528),
    ] {
        approx::assert_relative_eq!(scale.to_mels(4000.0), mels, max_relative = 1e-7);
        approx::assert_relative_eq!(scale.to_hertz(mels), 4000.0, max_relative = 1e-6);
    }
}
