use core_types::{Fit, FitUnsupervised, PartialFit};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use spectrop::learn::{ClassMoments, Lda, LinearRegression, Nca, Pca};

use super::data::*;

/// The paths of all the lists in `value`.
fn lists(value: &Value, path: &str) -> Vec<String> {
    match value {
        Value::Array(_) => vec![path.to_owned()],
        Value::Object(fields) => fields
            .iter()
            .flat_map(|(name, field)| lists(field, &format!("{path}/{name}")))
            .collect(),
        _ => Vec::new(),
    }
}

fn survives_but_not_cut_short<M: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(
    model: M,
) {
    assert_eq!(round_trip(&model), model);
    let whole = serde_json::to_value(&model).unwrap();
    let paths = lists(&whole, "");
    assert!(paths.len() >= 2);
    for path in paths {
        let length = whole.pointer(&path).unwrap().as_array().unwrap().len();
        for kept in [0, length - 1] {
            let mut cut = whole.clone();
            cut.pointer_mut(&path)
                .unwrap()
                .as_array_mut()
                .unwrap()
                .truncate(kept);
            assert!(
                serde_json::from_value::<M>(cut).is_err(),
                "{path} cut to {kept}"
            );
        }
    }
}

#[test]
fn models_round_trip_and_damaged_ones_are_refused() {
    let (x, labels) = blobs(1, 40, 5, 3, 1.0);
    let mut moments = ClassMoments::new(5).unwrap();
    moments.partial_fit(&x, &labels).unwrap();
    survives_but_not_cut_short(moments.total());
    survives_but_not_cut_short(moments);
    survives_but_not_cut_short(Pca::params().components(2).fit(&x).unwrap());
    survives_but_not_cut_short(Lda::params().fit(&x, &labels).unwrap());
    survives_but_not_cut_short(Nca::params().components(2).fit(&x, &labels).unwrap());
    survives_but_not_cut_short(
        LinearRegression::params()
            .fit_many(&x, &x.columns(0, 3))
            .unwrap(),
    );
}

#[test]
fn the_stored_form_of_moments_stays_readable() {
    let stored = |classes| {
        let sums =
            json!({"width": 2, "counts": [2, 2], "means": [0, 0, 4, 0], "scatter": [4, 2, 8]});
        serde_json::from_value::<ClassMoments<char>>(json!({"classes": classes, "sums": sums}))
    };
    let moments = stored(['a', 'b']).unwrap();
    assert_eq!(moments.within_covariance().as_slice(), [1.0, 0.5, 0.5, 2.0]);
    assert_eq!(moments.means()[(1, 0)], 4.0);
    assert!(stored(['b', 'a']).is_err());
}

#[test]
fn an_lda_stores_little_more_than_a_row_a_class() {
    let (x, labels) = blobs(2, 400, 300, 5, 1.0);
    let text = serde_json::to_string(&Lda::params().fit(&x, &labels).unwrap()).unwrap();
    assert!(text.matches(',').count() < 7 * 300);
}
