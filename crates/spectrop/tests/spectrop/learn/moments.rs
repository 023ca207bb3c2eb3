use core_types::{Fit, FitUnsupervised, PartialFit, PartialFitUnsupervised, Transform};
use spectrop::learn::{ClassMoments, Lda, Moments, Pca, Shrinkage};

use super::data::*;

#[test]
fn batches_of_ten_with_a_last_of_one_give_the_batch_pca() {
    let x = matrix(&SKLEARN["tall"]["x"]);
    let mut moments = Moments::new(7).unwrap();
    for start in (0..101).step_by(10) {
        moments
            .partial_fit(&x.rows(start, 10.min(101 - start)))
            .unwrap();
    }
    assert_eq!(moments.count(), 101);
    let pca = Pca::params().components(3).fit_moments(&moments).unwrap();
    assert_close(
        &pca.basis(),
        &matrix(&SKLEARN["tall"]["pca"]["basis"]),
        1e-10,
    );
}

#[test]
fn shards_that_were_serialised_merge_into_the_whole() {
    let x = noise(1, 7000, 5).add_scalar(1e4);
    let mut whole = Moments::new(5).unwrap();
    for (start, height) in [(0, 0), (0, 1), (1, 4999), (5000, 2000)] {
        let mut shard = Moments::new(5).unwrap();
        shard.partial_fit(&x.rows(start, height)).unwrap();
        whole.merge(&round_trip(&shard)).unwrap();
    }
    let mut centred = x.clone();
    for mut column in centred.column_iter_mut() {
        column.add_scalar_mut(-column.mean());
    }
    assert_close(
        &whole.covariance(),
        &(centred.tr_mul(&centred) / 7000.0),
        1e-11,
    );
    assert_close(
        &column(whole.mean()),
        &column(x.row_mean().as_slice()),
        1e-13,
    );
}

#[test]
fn new_rows_and_classes_give_the_batch_lda() {
    for (height, width) in [(24, 60), (120, 8), (3000, 8)] {
        let (mut x, _) = blobs(2, height, width, 4, 0.5);
        // The first batch lacks the classes that sort first and third.
        let label = |i: usize| ["b", "d", "a", "c"][if i < 8 { i % 2 } else { i % 4 }];
        let labels: Vec<String> = (0..height).map(|i| label(i).to_owned()).collect();
        x.column_mut(0).fill(0.3);
        let mut moments = ClassMoments::new(width).unwrap();
        moments.partial_fit(&x.rows(0, 8), &labels[..8]).unwrap();
        let (mut added, mut merged) = (round_trip(&moments), ClassMoments::new(width).unwrap());
        added
            .partial_fit(&x.rows(8, height - 8), &labels[8..])
            .unwrap();
        merged
            .partial_fit(&x.rows(8, height - 8), &labels[8..])
            .unwrap();
        merged.merge(&moments).unwrap();
        for moments in [added, merged] {
            assert_eq!(moments.classes(), ["a", "b", "c", "d"]);
            for shrinkage in [
                Shrinkage::None,
                Shrinkage::Diagonal(0.5),
                Shrinkage::Spherical(0.1),
            ] {
                let params = Lda::params().shrinkage(shrinkage);
                let (batch, streamed) = (
                    params.fit(&x, &labels).unwrap(),
                    params.fit_moments(&moments).unwrap(),
                );
                assert_close(&streamed.coefficients(), &batch.coefficients(), 1e-8);
                assert_close(
                    &column(streamed.intercepts()),
                    &column(batch.intercepts()),
                    1e-8,
                );
                assert_close(&streamed.basis(), &batch.basis(), 1e-8);
            }
            let pca = Pca::params().components(2);
            let streamed = pca.fit_moments(&moments.total()).unwrap();
            assert_close(&streamed.basis(), &pca.fit(&x).unwrap().basis(), 1e-10);
        }
    }
}

#[test]
fn a_refused_batch_changes_nothing() {
    let (mut x, labels) = blobs(3, 3000, 3, 5, 1.0);
    let mut moments = ClassMoments::new(3).unwrap();
    moments.partial_fit(&x.rows(0, 2), &labels[..2]).unwrap();
    let before = moments.clone();
    x[(600, 1)] = f64::INFINITY;
    assert_refused(moments.partial_fit(&x, &labels), "row 600, column 1");
    assert_refused(
        moments.partial_fit(&x.rows(0, 700), &labels[..700]),
        "row 600, column 1",
    );
    assert_refused(
        moments.partial_fit(&x.columns(0, 2), &labels),
        "expected 3 columns",
    );
    assert_refused(
        moments.merge(&ClassMoments::new(2).unwrap()),
        "expected 3 columns",
    );
    assert_eq!(moments, before);
    let estimated = Lda::params().shrinkage(Shrinkage::LedoitWolf);
    assert_refused(estimated.fit_moments(&moments), "a fixed amount");
    assert_refused(
        Pca::params().fit_moments(&Moments::new(3).unwrap()),
        "empty",
    );
}

#[test]
fn incremental_models_follow_their_rows() {
    let (x, labels) = blobs(4, 101, 20, 3, 1.0);
    let (pca_params, lda_params) = (Pca::params().components(16), Lda::params());
    let (mut pca, mut lda) = (
        pca_params.incremental(20).unwrap(),
        lda_params.incremental(20).unwrap(),
    );
    for start in (0..101).step_by(10) {
        let end = 101.min(start + 10);
        pca.partial_fit(&x.rows_range(start..end)).unwrap();
        lda.partial_fit(&x.rows_range(start..end), &labels[start..end])
            .unwrap();
        if end < 16 {
            assert_refused(pca.transform(&x), "at most 10");
            continue;
        }
        let seen = x.rows(0, end);
        let batch = pca_params.fit(&seen).unwrap().transform(&x).unwrap();
        assert_close(&pca.transform(&x).unwrap(), &batch, 1e-9);
        let batch = lda_params
            .fit(&seen, &labels[..end])
            .unwrap()
            .transform(&x)
            .unwrap();
        assert_close(&lda.transform(&x).unwrap(), &batch, 1e-8);
    }
    let mut other = pca_params.incremental(20).unwrap();
    other.merge(pca.moments()).unwrap();
    assert_eq!(other.model().unwrap(), pca.model().unwrap());
    assert_eq!(round_trip(&pca).model().unwrap(), pca.model().unwrap());
    assert_eq!(round_trip(&lda).model().unwrap(), lda.model().unwrap());
    assert_refused(pca_params.incremental(15), "at most 15");
}
