use std::fmt::Debug;

use arithmedict::{Error, Result, mean_dicts};

use crate::{Dict, dict};

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message:?} lacks {cause:?}");
}

#[test]
fn a_missing_key_is_named() {
    let (short, long) = (dict("a", [1]), dict("ab", [1, 2]));
    assert_refused(long.checked_rem(&short), "the right operand has no key 'b'");
    assert_refused(
        short.checked_bitand(&long),
        "the left operand has no key 'b'",
    );
    assert_refused(short.matmul(&long), "no key 'b'");
}

#[test]
#[should_panic(expected = "the right operand has no key 'b'")]
fn the_operator_names_it_too() {
    let _ = dict("ab", [1, 2]) % dict("a", [1]);
}

#[test]
fn results_outside_the_type_are_refused() {
    let bytes = dict("ab", [1_i8, i8::MIN]);
    assert_refused(bytes.checked_add(127), "1 + 127 at key 'a'");
    assert_refused(
        Dict::new().checked_sub(&dict("a", [1_u32])),
        "0 - 1 at key 'a'",
    );
    assert_refused(bytes.checked_mul(2), "-128 * 2");
    assert_refused(bytes.checked_div(-1), "-128 / -1");
    assert_refused(bytes.checked_floor_div(-1), "-128 // -1");
    assert_refused(bytes.checked_neg(), "key 'b'");
    assert_refused(bytes.checked_pow(-1), "-128 to the power -1");
    assert_refused(bytes.checked_shl(1), "-128 << 1");
    assert_refused(bytes.checked_shr(8), "1 >> 8");
    assert_refused(bytes.checked_shr(-1), "1 >> -1");
    assert_refused(dict("a", [1e300]).checked_mul(1e300), "key 'a'");
    assert_refused(dict("a", [-1.0]).checked_pow(0.5), "key 'a'");
    assert_eq!(
        dict("abc", [0, 1, -1]).pow(i64::MAX),
        dict("abc", [0, 1, -1])
    );
}

#[test]
fn a_zero_divisor_is_refused() {
    let (ones, zero) = (dict("ab", [1, 1]), dict("ab", [1, 0]));
    assert_refused(ones.checked_div(&zero), "the divisor at key 'b' is 0");
    assert_refused(ones.checked_floor_div(&zero), "the divisor at key 'b' is 0");
    assert_refused(
        dict("a", [1.0]).checked_rem(0.0),
        "the divisor at key 'a' is 0",
    );
    assert_eq!(ones.true_div(&zero), dict("ab", [1.0, f64::INFINITY]));
}

#[test]
fn the_mean_of_no_maps_is_refused() {
    assert_eq!(mean_dicts(&Vec::<Dict>::new()), Err(Error::Empty));
}
