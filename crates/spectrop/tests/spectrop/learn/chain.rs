use core_types::nalgebra::{self, dmatrix};
use core_types::{Fit, FitUnsupervised, Matrix, Transform};
use spectrop::Projector;
use spectrop::learn::{
    Chain, ChainParams, Lda, LinearRegression, Pca, Shrinkage, Stage, ToProjector,
};

use super::data::*;

fn chain(text: &str) -> ChainParams {
    text.parse::<Chain>().unwrap().params()
}

#[test]
fn text_and_serde_describe_the_same_chain() {
    for text in [
        "pca:16",
        "lda:9",
        "nca:12",
        "lda:9+pca:7",
        "keep:0,5+linreg",
    ] {
        let parsed: Chain = text.parse().unwrap();
        assert_eq!(parsed.to_string(), text);
        assert_eq!(round_trip(&parsed), parsed);
    }
    let parsed: Chain = " LDA:9 + pca: 7".parse().unwrap();
    assert_eq!(parsed.stages(), [Stage::Lda(9), Stage::Pca(7)]);
    assert_eq!((parsed.components(), parsed.needs_labels()), (16, true));
    assert_eq!(
        serde_json::to_string(&parsed).unwrap(),
        r#"[{"lda":9},{"pca":7}]"#
    );
    let settings = r#"{"chain": [{"lda": 9}, {"pca": 7}], "indices": [1, 2]}"#;
    assert_eq!(
        serde_json::from_str::<ChainParams>(settings).unwrap(),
        parsed.params().indices([1, 2])
    );
    for bad in [
        "", "pca", "pca:", "pca:-1", "pca:1.5", "ica:3", "pca:2+", "keep:", "linreg:2",
    ] {
        assert_refused(bad.parse::<Chain>(), "expected pca:N");
    }
    assert_refused("lda:0".parse::<Chain>(), "at least 1");
    assert!(serde_json::from_str::<Chain>("[]").is_err());
}

#[test]
fn each_stage_is_fitted_on_the_residue_of_those_before() {
    let (x, labels) = blobs(1, 200, 12, 4, 1.0);
    let shrinkage = Shrinkage::Diagonal(0.5);
    let lda = Lda::params().shrinkage(shrinkage);
    let (mut residue, mut expected) = (x.clone(), Matrix::zeros(200, 7));
    for (first, count) in [(0, 3), (3, 2), (5, 2)] {
        let stage: Projector<f64> = match first {
            3 => Pca::params()
                .components(count)
                .fit(&residue)
                .unwrap()
                .to_projector(),
            _ => lda
                .clone()
                .components(count)
                .fit(&residue, &labels)
                .unwrap()
                .to_projector(),
        }
        .unwrap();
        expected
            .columns_mut(first, count)
            .copy_from(&stage.transform(&residue).unwrap());
        residue = stage.residue(&residue).unwrap();
    }
    let projector = chain("lda:3+pca:2+lda:2")
        .shrinkage(shrinkage)
        .fit(&x, &labels)
        .unwrap();
    assert_close(&projector.transform(&x).unwrap(), &expected, 1e-10);
}

#[test]
fn two_pcas_equal_one_and_two_ldas_exceed_the_classes() {
    let (x, labels) = blobs(2, 200, 12, 4, 1.0);
    let basis = |text| chain(text).fit_unlabelled(&x).unwrap().basis().into_owned();
    assert_close(&basis("pca:2+pca:3"), &basis("pca:5"), 1e-10);
    assert_eq!(chain("lda:3+lda:2").fit(&x, &labels).unwrap().rank(), 5);
    assert_eq!(
        chain("nca:4+nca:4+pca:4").fit(&x, &labels).unwrap().rank(),
        12
    );
}

#[test]
fn indices_leave_the_other_columns_out() {
    let (x, labels) = blobs(3, 80, 6, 3, 1.0);
    let (params, some) = (chain("lda:2+pca:1"), x.select_columns(&[4, 0, 2, 5]));
    let narrow = params
        .fit(&some, &labels)
        .unwrap()
        .transform(&some)
        .unwrap();
    let projector = params.indices([4, 0, 2, 5]).fit(&x, &labels).unwrap();
    assert_close(&projector.transform(&x).unwrap(), &narrow, 1e-12);
    assert_eq!(projector.basis().column(1).amax(), 0.0);
}

#[test]
fn keep_and_regression_stages() {
    let x = noise(4, 40, 3);
    let kept = chain("keep:2,0").fit_unlabelled(&x).unwrap();
    assert_eq!(kept.basis(), dmatrix![0.0, 0.0, 1.0; 1.0, 0.0, 0.0]);
    let y = noise(5, 40, 1);
    let rest = LinearRegression::params()
        .fit_many(&x.columns(1, 2), &y)
        .unwrap()
        .coefficients();
    let both = chain("keep:0+linreg")
        .fit_targets(&x, y.as_slice())
        .unwrap();
    assert_close(
        &both.basis().into_owned(),
        &dmatrix![1.0, 0.0, 0.0; 0.0, rest[0], rest[1]],
        1e-12,
    );
}

#[test]
fn constant_columns_get_no_weight_from_later_stages() {
    for height in [40, 400] {
        let (mut x, labels) = blobs(6, height, 120, 3, 1.0);
        x.column_mut(0).fill(0.0);
        let params = chain("pca:3+lda:2+nca:3").shrinkage(Shrinkage::Diagonal(0.5));
        assert!(params.fit(&x, &labels).unwrap().basis().column(0).amax() < 1e-9);
    }
}

#[test]
fn clusters_stand_in_for_labels() {
    let (x, labels) = blobs(7, 60, 5, 3, 2.0);
    let clustered = chain("pca:1+lda:2").clustered(Turns(9)).fit(&x).unwrap();
    assert_eq!(clustered, chain("pca:1+lda:2").fit(&x, &labels).unwrap());
}

#[test]
fn what_a_stage_cannot_give_is_refused() {
    let (mut x, labels) = blobs(8, 60, 6, 3, 1.0);
    assert_refused(chain("lda:3").fit(&x, &labels), "at most 2");
    assert_refused(
        chain("lda:2+pca:5").fit(&x, &labels),
        "pca:5; expected at most 4",
    );
    assert_refused(chain("lda:9").fit(&x, &labels), "at most 2");
    assert_refused(chain("lda:2").fit_unlabelled(&x), "class labels");
    assert_refused(chain("linreg").fit(&x, &labels), "numeric targets");
    assert_refused(
        chain("pca:1").indices([0, 6]).fit_unlabelled(&x),
        "index is 6",
    );
    assert_refused(
        chain("pca:1").indices([1, 1]).fit_unlabelled(&x),
        "distinct",
    );
    assert_refused(
        chain("keep:2").indices([0, 1]).fit_unlabelled(&x),
        "column is 2",
    );
    x[(9, 4)] = f64::NAN;
    assert_refused(
        chain("keep:4").indices([4]).fit_unlabelled(&x),
        "row 9, column 4",
    );
}
