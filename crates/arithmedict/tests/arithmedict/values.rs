use std::{collections::HashMap, time::Duration};

use arithmedict::{ArithmeDict, Result, mean_dicts};
use nalgebra::{dmatrix, dvector};

use crate::{Dict, dict};

#[test]
fn matrices() -> Result<()> {
    let m = dmatrix![1.0, 2.0; 3.0, 4.0];
    let (a, b) = (
        dict("x", [m.clone()]),
        dict("xy", [m.transpose(), m.clone()]),
    );
    assert_eq!(&a + &b, dict("xy", [&m + m.transpose(), m.clone()]));
    assert_eq!(&a - &b, dict("xy", [&m - m.transpose(), -&m]));
    assert_eq!(&a * &b, dict("xy", [&m * m.transpose(), m.clone()]));
    assert_eq!(2.0 * &a, &a / 0.5);
    assert_eq!(
        a.matmul(&dict("x", [dvector![1.0, 1.0]]))?,
        dict("x", [dvector![3.0, 7.0]])
    );
    Ok(())
}

#[test]
fn unsigned_infinite_boolean_and_nested_values() {
    assert_eq!(dict("a", [3_u32]) - dict("ab", [1, 0]), dict("ab", [2, 0]));
    assert_eq!(
        Dict::new() - dict("a", [f64::INFINITY]),
        dict("a", [f64::NEG_INFINITY])
    );
    assert_eq!(
        Dict::new() - dict("a", [f32::NEG_INFINITY]),
        dict("a", [f32::INFINITY])
    );
    assert_eq!(
        dict("a", [true]) ^ dict("ab", [true, true]),
        dict("ab", [false, true])
    );
    assert_eq!(
        dict("a", [Duration::from_secs(2)]) * 3,
        dict("a", [Duration::from_secs(6)])
    );
    let nested = dict("x", [dict("a", [1])]) + dict("x", [dict("ab", [1, 3])]);
    assert_eq!(nested * 2, dict("x", [dict("ab", [4, 6])]));
}

#[test]
fn sums_products_and_means() -> Result<()> {
    let maps = [
        dict("ab", [1, 2]),
        dict("bc", [3, 4]),
        Dict::new(),
        dict("a", [5]),
    ];
    assert_eq!(maps.iter().sum::<Dict>(), dict("abc", [6, 5, 4]));
    assert_eq!(mean_dicts(&maps)?.to_string(), "{a: 1.5, b: 1.25, c: 1}");
    assert_eq!(maps.into_iter().product::<Dict>(), dict("abc", [5, 6, 4]));
    assert_eq!(
        mean_dicts(&vec![HashMap::from([('a', u8::MAX)]); 2])?,
        dict("a", [255.0])
    );
    Ok(())
}

#[test]
fn word_counts_as_vectors() {
    let a = ArithmeDict::counts("to be or not to be".split(' '));
    let b = ArithmeDict::counts("to do".split(' '));
    assert_eq!((a.total(), a.dot(&b), b.dot(&a)), (6, 2.0, 2.0));
    assert_eq!(dict("a", [u8::MAX]).dot(&dict("a", [u8::MAX])), 65_025.0);
    assert_eq!(a.cosine_similarity(&b.filled(0)), None);
    for scale in [2.0_f64.powi(-600), 1.0, 2.0_f64.powi(600)] {
        let v = dict("ab", [3.0, -4.0]) * scale;
        assert_eq!(
            [v.l1_norm(), v.l2_norm(), v.max_norm()],
            [7.0, 5.0, 4.0].map(|n| n * scale)
        );
        assert_eq!(v.cosine_similarity(&dict("a", [scale])), Some(0.6));
    }
    assert!(dict("ab", [f64::NAN, 1.0]).max_norm().is_nan());
}
