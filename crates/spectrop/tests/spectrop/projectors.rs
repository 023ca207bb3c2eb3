//! Projectors, projections and residues.

use approx::assert_abs_diff_eq;
use core_types::{
    Float, Matrix,
    nalgebra::{self, dmatrix},
};
use proptest::prelude::*;
use spectrop::{Bands, ChunkTransform, Projector, Residues, SpectralProjector, Transform};

use crate::{assert_refused, noise, reloaded, seeded};

#[test]
fn residues_have_their_known_values() {
    let residue = |basis: Matrix<f64>| {
        let residues = reloaded(&Residues::new(Projector::new(&basis).unwrap()));
        residues.transform_one(&[2.0, 3.0]).unwrap()
    };
    assert_eq!(residue(dmatrix![1.0, 0.0; 0.0, 1.0]), [0.0, 0.0]);
    assert_eq!(residue(dmatrix![1.0, 0.0; 0.0, 0.0]), [0.0, 3.0]);
    assert_eq!(residue(dmatrix![0.0, 0.0]), [2.0, 3.0]);
    assert_eq!(residue(dmatrix![1e200, 0.0; 0.0, 1e-200]), [0.0, 0.0]);
}

#[test]
fn a_skewed_dependent_basis_projects_orthogonally() {
    let basis = dmatrix![2.0, 0.0, 0.0; 1.0, 1.0, 0.0; 3.0, 1.0, 0.0];
    let projector = Projector::new(&basis).unwrap();
    let x = dmatrix![1.0, 2.0, 3.0];
    assert_eq!((projector.components(), projector.rank()), (3, 2));
    assert_eq!(projector.basis(), basis);
    assert_eq!(projector.transform(&x).unwrap(), dmatrix![2.0, 3.0, 5.0]);
    let projection = projector.projection(&x).unwrap();
    assert_abs_diff_eq!(projection, dmatrix![1.0, 2.0, 0.0], epsilon = 1e-12);
}

#[test]
fn many_strided_rows_equal_the_dense_product() {
    let values = noise::<f32>(600 * 20);
    let x = core_types::rows(&values, 20).unwrap();
    let projector = Projector::new(&x.rows(5, 7)).unwrap();
    let expected = Matrix::from_fn(600, 7, |i, j| x.row(i).dot(&x.row(5 + j)));
    assert_abs_diff_eq!(projector.transform(&x).unwrap(), expected, epsilon = 1e-5);
    let mut out = vec![0.0; 600 * 7];
    projector.apply_into(&values, &mut out).unwrap();
    assert_abs_diff_eq!(&out[..], expected.transpose().as_slice(), epsilon = 1e-5);
    assert_eq!(projector.residue(&x.rows(0, 0)).unwrap().shape(), (0, 20));
}

#[test]
fn the_default_spectral_projector_gives_logarithmic_bands_of_magnitudes() {
    let chunk = noise::<f64>(2048);
    let spectrum = ChunkTransform::default().transform_one(&chunk).unwrap();
    let expected = Bands::default().transform_one(&spectrum).unwrap();
    let mut projector = reloaded(&SpectralProjector::<f64>::default());
    let mut out = [0.0; 11];
    projector.apply_into(&chunk, &mut out).unwrap();
    assert_abs_diff_eq!(&out[..], &expected[..], epsilon = 1e-12);
    let row = projector.transform_one(&chunk).unwrap();
    assert_abs_diff_eq!(&row[..], &expected[..], epsilon = 1e-12);
}

#[test]
fn bad_bases_and_rows_are_refused() {
    assert_refused(Projector::new(&Matrix::<f32>::zeros(0, 3)), "empty");
    assert_refused(Projector::new(&dmatrix![1.0, f64::NAN]), "column 1");
    let projector = Projector::new(&dmatrix![1.0, 2.0]).unwrap();
    assert_refused(projector.residue(&dmatrix![1.0]), "expected 2 columns");
    assert_refused(projector.transform_one(&[1.0, f64::NAN]), "NaN");
    let mismatched = SpectralProjector::new(ChunkTransform::default(), projector);
    assert_refused(mismatched, "expected 1025");

    let load = serde_json::from_str::<Projector<f32>>;
    assert_eq!(load(r#"{"inputs":2,"basis":[1,2]}"#).unwrap().inputs(), 2);
    assert!(load(r#"{"inputs":2,"basis":[1,2,3]}"#).is_err());
}

/// A basis of `count` vectors in `size` dimensions, all mixed from `rank` of them.
fn check_split<T: Float>(size: usize, rank: usize, count: usize, tolerance: f64) {
    let mut values = noise::<f64>(10_000).into_iter();
    let mut random = |rows, columns| Matrix::from_fn(rows, columns, |_, _| values.next().unwrap());
    let basis = (random(count, rank) * random(rank, size)).map(T::cast);
    let x = random(4, size).map(T::cast);
    let projector = Projector::new(&basis).unwrap();
    assert_eq!(projector.rank(), rank);

    let (within, rest) = (projector.projection(&x), projector.residue(&x));
    let (within, rest) = (within.unwrap(), rest.unwrap());
    let is_zero = |matrix: Matrix<T>| matrix.amax().as_f64() < tolerance;
    assert!(is_zero(&within + &rest - x));
    assert!(is_zero(projector.transform(&rest).unwrap()));
    assert!(is_zero(projector.residue(&within).unwrap()));
    assert!(is_zero(projector.residue(&basis).unwrap()));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn rows_split_into_the_span_and_its_complement(
        size in 1..40_usize,
        rank in 1..10_usize,
        spare in 0..6_usize,
    ) {
        let rank = rank.min(size);
        check_split::<f32>(size, rank, rank + spare, 1e-5);
        check_split::<f64>(size, rank, rank + spare, 1e-12);
    }
}
