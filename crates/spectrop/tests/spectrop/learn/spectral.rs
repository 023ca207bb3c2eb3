use core_types::{Fit, FitUnsupervised, Matrix, Transform};
use spectrop::learn::{Chain, Lda, LinearRegression, Nca, Pca, Shrinkage, SpectralLearner};
use spectrop::{ChunkTransform, Power, SpectralProjector, Window};

use super::data::*;

/// Noisy chunks of three tones in turn.
fn tones(size: usize) -> (Matrix<f64>, Vec<usize>) {
    let hiss = noise(1, 90, size);
    let sample = |i: usize, t: usize| (0.5 * (1 + i % 3) as f64 * t as f64 + i as f64).sin();
    let chunks = Matrix::from_fn(90, size, |i, t| sample(i, t) + 0.3 * hiss[(i, t)]);
    (chunks, (0..90).map(|i| i % 3).collect())
}

fn short<P>(learner: P) -> SpectralLearner<f64, P> {
    SpectralLearner::new(learner)
        .chunk_transform(ChunkTransform::new(64, Window::SymmetricHann).unwrap())
}

#[test]
fn every_learner_tells_tones_apart() {
    let (chunks, labels) = tones(64);
    let (train, known) = (chunks.rows(0, 60), &labels[..60]);
    let pitches: Vec<f64> = known.iter().map(|&label| label as f64).collect();
    let lda = Lda::params().components(2).shrinkage(Shrinkage::LedoitWolf);
    let chain = "lda:2+pca:1".parse::<Chain>().unwrap().params();
    let projectors: [SpectralProjector<f64>; 7] = [
        short(Pca::params().components(2)).fit(&train),
        short(lda.clone()).fit(&train, known),
        short(lda.clustered(Turns(0))).fit(&train),
        short(Nca::params().components(2)).fit(&train, known),
        short(Nca::params().components(2).clustered(Turns(0))).fit(&train),
        short(LinearRegression::params()).fit(&train, &pitches),
        Fit::fit(&short(chain), &train, known),
    ]
    .map(Result::unwrap);
    for projector in projectors {
        let features = round_trip(&projector).transform(&chunks).unwrap();
        assert_eq!(neighbour_accuracy(&features, &labels, 60), 1.0);
    }
}

#[test]
fn the_result_is_the_learner_on_the_spectra() {
    let (chunks, _) = tones(64);
    let power = ChunkTransform::new(64, Window::SymmetricHann)
        .unwrap()
        .with_amplitude(Power);
    let (spectra, pca) = (
        power.transform(&chunks).unwrap(),
        Pca::params().components(3).whiten(true),
    );
    let expected = pca
        .fit(&spectra)
        .unwrap()
        .transform_uncentred(&spectra)
        .unwrap();
    let projector = SpectralLearner::new(pca)
        .chunk_transform(power)
        .fit(&chunks)
        .unwrap();
    assert_close(&projector.transform(&chunks).unwrap(), &expected, 1e-12);
}

#[test]
fn the_usual_learners_take_chunks_of_2048() {
    let (chunks, labels) = tones(2048);
    let supervised = SpectralLearner::supervised().fit(&chunks, &labels).unwrap();
    let unsupervised = SpectralLearner::unsupervised().fit(&chunks).unwrap();
    assert_eq!(supervised.projector().basis().shape(), (2, 1025));
    let spectra = ChunkTransform::default().transform(&chunks).unwrap();
    let pca = Pca::params().target_variance(0.95).fit(&spectra).unwrap();
    assert_eq!(unsupervised.projector().basis(), pca.basis());
    assert_refused(SpectralLearner::unsupervised().fit(&tones(64).0), "2048");
}
