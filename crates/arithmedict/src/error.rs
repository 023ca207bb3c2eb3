/// The result of an operation that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. A key is given in its `Debug` form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operation with no neutral value met a key that only one operand has.
    #[error("the {side} operand has no key {key}; expected the same keys in both")]
    MissingKey {
        /// The key.
        key: String,
        /// The operand that lacks it: "left" or "right".
        side: &'static str,
    },

    /// A divisor is 0.
    #[error("the divisor at key {key} is 0")]
    DivisionByZero {
        /// The key.
        key: String,
    },

    /// A result overflows its type, or does not exist in it.
    #[error("{expression} at key {key} has no value in its type")]
    OutOfRange {
        /// The key.
        key: String,
        /// The operation with its operands, such as `255 + 1`.
        expression: String,
    },

    /// There were no maps to average.
    #[error("the list of maps is empty")]
    Empty,
}

/// For the operators, which cannot return an error.
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
