use std::collections::{BTreeMap, HashMap};

use arithmedict::{ArithmeDict, Join, arithmedict};
use proptest::prelude::*;

use crate::{Dict, dict, seeded};

fn examples() -> (Dict, Dict) {
    (
        arithmedict! { 'a' => 1, 'b' => 2 },
        arithmedict! { 'b' => 3, 'c' => 4 },
    )
}

#[test]
fn unary_examples() {
    let (d1, d2) = examples();
    assert_eq!(
        format!("{d1:?} {d2:?}"),
        "{'a': 1, 'b': 2} {'b': 3, 'c': 4}"
    );
    assert_eq!(-&d1, dict("ab", [-1, -2]));
    assert_eq!((-d1.clone()).abs(), d1);
    assert_eq!(dict("abc", [-1, 2, -3]).abs(), dict("abc", [1, 2, 3]));
    assert_eq!(!d1, dict("ab", [-2, -3]));
}

#[test]
fn scalar_examples() {
    let (d1, d2) = examples();
    assert_eq!(&d1 + 10, dict("ab", [11, 12]));
    assert_eq!(&d1 - 10, dict("ab", [-9, -8]));
    assert_eq!(&d1 * 10, dict("ab", [10, 20]));
    assert_eq!(d1.true_div(10), dict("ab", [0.1, 0.2]));
    assert_eq!(d1.floor_div(2), dict("ab", [0, 1]));
    assert_eq!(d1.pow(2), dict("ab", [1, 4]));
    assert_eq!(&d2 % 2, dict("bc", [1, 0]));
    assert_eq!(&d2 % 3, dict("bc", [0, 1]));
    assert_eq!(&d2 >> 1, dict("bc", [1, 2]));
    assert_eq!(&d2 << 1, dict("bc", [6, 8]));
}

#[test]
fn map_examples() {
    let (d1, d2) = examples();
    assert_eq!(&d1 + &d2, dict("abc", [1, 5, 4]));
    assert_eq!(&d1 - &d2, dict("abc", [1, -1, -4]));
    assert_eq!(&d1 * &d2, dict("abc", [1, 6, 4]));
    assert_eq!(
        d1.true_div(&d2),
        dict("abc", [1.0, 0.666_666_666_666_666_6, 0.25])
    );
    assert_eq!(d2.floor_div(&d1).to_string(), "{b: 1, c: 4, a: 1}");
    assert_eq!(d1.pow(&d2), dict("abc", [1, 8, 1]));
    let divisors = HashMap::from([('a', 3), ('b', 4)]);
    assert_eq!(dict("ab", [10, 10]) % divisors, dict("ab", [1, 2]));
    assert_eq!(&d1 << &d2, dict("abc", [1, 16, 0]));
    assert_eq!(
        &d1 + HashMap::from([('b', 3), ('c', 4)]),
        dict("abc", [1, 5, 4])
    );
    assert_eq!(&d1 + ArithmeDict::new(), d1);
    assert_eq!(ArithmeDict::new() - &d1, -&d1);
}

#[test]
fn signs_follow_python() {
    let (left, right) = (
        dict("abcde", [7, -7, 7, -7, -6]),
        dict("abcde", [2, 2, -2, -2, 2]),
    );
    assert_eq!(left.floor_div(&right), dict("abcde", [3, -4, -4, 3, -3]));
    assert_eq!(&left % &right, dict("abcde", [1, 1, -1, -1, 0]));
    assert_eq!(&left / &right, dict("abcde", [3, -3, -3, 3, -3]));
    let (left, right) = (dict("abc", [-7.5, 7.5, 1.0]), dict("abc", [2.0, -2.0, 0.1]));
    assert_eq!(left.floor_div(&right), dict("abc", [-4.0, -4.0, 9.0]));
    assert_eq!(
        left % right,
        dict("abc", [0.5, -0.5, 0.099_999_999_999_999_95])
    );
    assert_eq!(dict("a", [2.5]).floor_div(&Dict::new()), dict("a", [2.0]));
    assert_eq!(dict("a", [i8::MIN]) % dict("a", [-1]), dict("a", [0]));
}

#[test]
fn joins_keep_the_keys_they_name() {
    let (d1, d2) = examples();
    let digits = |join| d1.combine(&d2, join, (8, 9), |a, b| 10 * a + b).to_string();
    assert_eq!(digits(Join::Union), "{a: 19, b: 23, c: 84}");
    assert_eq!(digits(Join::Intersection), "{b: 23}");
    assert_eq!(digits(Join::Left), "{a: 19, b: 23}");
}

type Pairs = Vec<(u8, i64)>;

fn pairs() -> impl Strategy<Value = Pairs> {
    prop::collection::vec((0..30_u8, 1..20_i64), 0..25)
}

/// What the operator should give, by linear search and in order.
fn expected(left: &Pairs, right: &Pairs, fill: i64, apply: fn(i64, i64) -> i64) -> Pairs {
    let find = |pairs: &Pairs, key| pairs.iter().rfind(|pair| pair.0 == key).map(|pair| pair.1);
    let mut result = Vec::new();
    for &(key, _) in left.iter().chain(right) {
        if find(&result, key).is_none() {
            let [a, b] = [left, right].map(|pairs| find(pairs, key).unwrap_or(fill));
            result.push((key, apply(a, b)));
        }
    }
    result
}

macro_rules! every_form {
    ($name:ident, $op:tt, $assign:tt, $fill:expr $(, $checked:ident)?) => {
        proptest! {
            #![proptest_config(seeded())]

            #[test]
            fn $name(mut left in pairs(), mut right in pairs()) {
                let fill: Option<i64> = $fill;
                if fill.is_none() {
                    left.retain(|a| right.iter().any(|b| a.0 == b.0));
                    right.retain(|b| left.iter().any(|a| a.0 == b.0));
                }
                let expected = expected(&left, &right, fill.unwrap_or(0), |a, b| a $op b);
                let (a, b) = (ArithmeDict::from_iter(left), ArithmeDict::from_iter(right));
                let mut assigned = a.clone();
                assigned $assign &b;
                for found in [&a $op &b, a.clone() $op b.clone(), assigned $(, a.$checked(&b)?)?] {
                    prop_assert!(expected.iter().all(|(key, value)| found[key] == *value));
                    prop_assert_eq!(&Vec::from_iter(found), &expected);
                }
                prop_assert_eq!(&a $op HashMap::<_, _>::from(b.clone()), HashMap::<_, _>::from_iter(expected.clone()));
                prop_assert_eq!(a.clone() $op &BTreeMap::from(b), BTreeMap::from_iter(expected));

                let mut assigned = a.clone();
                assigned $assign 3;
                for found in [&a $op 3, a.clone() $op 3, assigned] {
                    prop_assert_eq!(found, a.map_values(|value| value $op 3));
                }
                for found in [7 $op &a, 7 $op a.clone()] {
                    prop_assert_eq!(found, a.map_values(|value| 7_i64 $op value));
                }
            }
        }
    };
}

every_form!(add, +, +=, Some(0), checked_add);
every_form!(sub, -, -=, Some(0), checked_sub);
every_form!(mul, *, *=, Some(1), checked_mul);
every_form!(div, /, /=, Some(1), checked_div);
every_form!(rem, %, %=, None, checked_rem);
every_form!(shl, <<, <<=, Some(0), checked_shl);
every_form!(shr, >>, >>=, Some(0), checked_shr);
every_form!(bitand, &, &=, None, checked_bitand);
every_form!(bitor, |, |=, Some(0));
every_form!(bitxor, ^, ^=, Some(0));
