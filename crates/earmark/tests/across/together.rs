//! The crates know only the core traits of each other. These tests put them together.

use earmark::core_types::Error;
use earmark::learners::{
    AffinityPropagation, Agglomerative, Birch, MeanShift, OnlineLogisticRegression,
    SpectralClustering,
};
use earmark::measures::accuracy;
use earmark::prelude::*;
use earmark::sampling::{cross_validate, par_cross_validate};
use earmark::spectrop::learn::{LinearRegression, Nca};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{clouds, labels};

#[test]
fn every_clusterer_drives_the_unsupervised_lda_and_nca() {
    fn check(clusterer: impl Cluster<f64> + Clone) {
        let (x, fresh) = (clouds(90, 6, 1), clouds(30, 6, 2));
        let lda = Lda::params()
            .components(2)
            .clustered(clusterer.clone())
            .fit(&x)
            .unwrap();
        let nca = Nca::params()
            .components(2)
            .clustered(clusterer)
            .fit(&x)
            .unwrap();
        for projection in [&lda as &dyn Transform<f64>, &nca] {
            let neighbours =
                KnnClassifier::params().fit(&projection.transform(&x).unwrap(), &labels(&x));
            let predicted = neighbours
                .unwrap()
                .predict(&projection.transform(&fresh).unwrap());
            assert_eq!(predicted.unwrap(), labels(&fresh));
        }
    }
    check(KMeans::params());
    check(SpectralClustering::params());
    check(AffinityPropagation::params());
    check(Agglomerative::params());
    check(Birch::params());
    check(MeanShift::params());
}

#[test]
fn the_imputer_takes_the_estimators_of_spectrop() {
    let mut x = clouds(60, 4, 3);
    for row in 0..60 {
        (x[(row, 2)], x[(row, 3)]) = (2.0 * x[(row, 0)] - x[(row, 1)], (row % 3) as f64);
    }
    let mut holed = x.clone();
    (holed[(5, 2)], holed[(10, 3)]) = (f64::NAN, f64::NAN);
    let imputer = Imputer::params(LinearRegression::params()).categorical([3], Lda::params());
    let filled = imputer.fit(&holed).unwrap().transform(&holed).unwrap();
    approx::assert_abs_diff_eq!(filled.as_slice(), x.as_slice(), epsilon = 1e-6);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn serial_and_parallel_cross_validation_agree(seed: u64, folds in 2..6_usize) {
        let x = clouds(45, 5, seed);
        let y = labels(&x);
        let folds = KFold::new(folds).seed(seed).stratified(&y).unwrap();
        type Part = (Matrix<f64>, Vec<u8>);
        let score = |(x, y): Part, (held_x, held_y): Part, _: &mut Generator| -> Result<f64, Error> {
            accuracy(&Lda::params().fit(&x, &y)?.predict(&held_x)?, &held_y)
        };
        let data = (x, y);
        let serial = cross_validate(&data, &folds, score, &mut Generator::new(seed)).unwrap();
        prop_assert!(serial.iter().all(|&accuracy| accuracy > 0.9));
        prop_assert_eq!(serial, par_cross_validate(&data, &folds, score, &mut Generator::new(seed)).unwrap());
    }

    #[test]
    fn an_online_model_stopped_and_resumed_equals_one_that_never_stopped(seed: u64, stop in 1..6_u64) {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path()).unwrap();
        let open = |name| {
            let builder = Handler::classifier(&store, name, "logistic").learner(OnlineLogisticRegression::params());
            builder.online().preprocess_online(Scaler::params()).open().unwrap()
        };
        let (mut steady, mut stopped) = (open("steady"), open("stopped"));
        for step in 0..6 {
            if step == stop {
                stopped.save_all().unwrap();
                stopped = open("stopped");
            }
            let x = clouds(9, 4, seed.wrapping_add(step));
            steady.step(&x, &labels(&x)).unwrap();
            stopped.step(&x, &labels(&x)).unwrap();
        }
        let fresh = clouds(6, 4, 0);
        prop_assert_eq!(steady.predict_proba(&fresh).unwrap(), stopped.predict_proba(&fresh).unwrap());
    }
}
