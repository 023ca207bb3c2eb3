use core_types::{Fit, FitUnsupervised, Matrix, PartialFit, Transform};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spectrop::learn::{Chain, ClassMoments, Lda, Nca, Pca, Shrinkage};

use super::data::*;

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_learned_projector_splits_rows_orthogonally(
        seed in 0..1000_u64,
        height in 9..60_usize,
        width in 6..30_usize,
        text in prop::sample::select(&["pca:3", "lda:2", "nca:3", "lda:2+pca:2", "pca:1+lda:2+lda:1"][..]),
    ) {
        let (x, labels) = blobs(seed, height, width, 3, 1.0);
        let projector = text.parse::<Chain>().unwrap().params().fit(&x, &labels).unwrap();
        let fresh = noise(seed + 1, 5, width);
        let (within, residue) = (projector.projection(&fresh).unwrap(), projector.residue(&fresh).unwrap());
        assert_close(&projector.projection(&within).unwrap(), &within, 1e-10);
        assert_close(&(&within + &residue), &fresh, 1e-12);
        prop_assert!(projector.transform(&residue).unwrap().amax() <= 1e-10 * projector.basis().amax());
    }

    #[test]
    fn any_split_gives_the_same_moments(
        seed in 0..1000_u64,
        batches in prop::collection::vec((0..40_usize, any::<bool>()), 1..8),
    ) {
        let (x, labels) = blobs(seed, batches.iter().map(|batch| batch.0).sum(), 4, 5, 2.0);
        let [mut whole, mut here, mut there] = [4; 3].map(|width| ClassMoments::new(width).unwrap());
        whole.partial_fit(&x, &labels).unwrap();
        let mut start = 0;
        for (height, stays) in batches {
            let shard = if stays { &mut here } else { &mut there };
            shard.partial_fit(&x.rows(start, height), &labels[start..start + height]).unwrap();
            start += height;
        }
        here.merge(&there).unwrap();
        prop_assert_eq!(here.counts(), whole.counts());
        assert_close(&here.means(), &whole.means(), 1e-13);
        assert_close(&here.within_covariance(), &whole.within_covariance(), 1e-13);
    }

    #[test]
    fn a_pca_diagonalises_the_covariance(
        seed in 0..1000_u64,
        height in 1..220_usize,
        width in 1..160_usize,
        rank in 1..100_usize,
        count in 1..12_usize,
    ) {
        let (x, count) = (noise(seed, height, rank) * noise(seed + 1, rank, width), count.min(height).min(width));
        let pca = Pca::params().components(count).fit(&x).unwrap();
        let scores = pca.transform(&x).unwrap();
        let variances = Matrix::from_partial_diagonal(count, count, pca.explained_variance());
        assert_close(&(scores.tr_mul(&scores) / (height - 1).max(1) as f64), &variances, 1e-11);
        assert_close(&(pca.basis() * pca.basis().transpose()), &Matrix::identity(count, count), 1e-12);
        let all = Pca::params().fit(&x).unwrap();
        assert_close(&column(pca.explained_variance()), &column(&all.explained_variance()[..count]), 1e-11);
    }
}

#[test]
fn neither_threads_nor_layout_change_a_result() {
    let (x, labels) = blobs(1, 9000, 40, 4, 0.3);
    let by_rows = x.transpose();
    let fit_all = |threads, x: core_types::MatrixView<'_, f64>| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            let pca = Pca::params().components(3).fit(&x).unwrap();
            let lda = Lda::params().fit(&x, &labels).unwrap();
            let shrunk = Lda::params()
                .shrinkage(Shrinkage::LedoitWolf)
                .fit(&x, &labels)
                .unwrap();
            let nca = Nca::params()
                .components(4)
                .max_rows(300)
                .fit(&x, &labels)
                .unwrap();
            (pca.transform(&x).unwrap(), pca, lda, shrunk, nca)
        })
    };
    let alone = fit_all(1, core_types::AsMatrix::as_matrix(&x));
    assert!(alone == fit_all(4, core_types::rows(by_rows.as_slice(), 40).unwrap()));
}
