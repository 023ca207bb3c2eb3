use std::fmt::Display;

/// The result of a numeric operation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a numeric operation refused its input or failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There was nothing to work on.
    #[error("{what} is empty")]
    Empty {
        /// The input that was empty.
        what: &'static str,
    },

    /// A size differs from the one it has to match.
    #[error("expected {expected} {what}, found {found}")]
    Mismatch {
        /// What was counted, in the plural: "columns", "labels".
        what: &'static str,
        /// The count that was needed.
        expected: usize,
        /// The count that was given.
        found: usize,
    },

    /// A value is NaN or infinite. A list of values counts as one column.
    #[error("{what} has {value} at row {row}, column {column}; expected a finite number")]
    NotFinite {
        /// The input that holds the value.
        what: &'static str,
        /// Its row, from 0.
        row: usize,
        /// Its column, from 0.
        column: usize,
        /// The value itself.
        value: f64,
    },

    /// A setting or an input has a value that makes no sense.
    #[error("{what} is {found}; expected {expected}")]
    Invalid {
        /// The setting or input.
        what: &'static str,
        /// Its value.
        found: String,
        /// What would have been accepted.
        expected: String,
    },

    /// The computation broke down: it overflowed, or a decomposition did not converge.
    #[error("{0}")]
    Numerical(String),

    /// An error from another library's model.
    #[error(transparent)]
    Foreign(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// An [`Error::Invalid`].
    ///
    /// ```
    /// let error = core_types::Error::invalid("shrinkage", 1.5, "a value from 0 to 1");
    /// assert_eq!(error.to_string(), "shrinkage is 1.5; expected a value from 0 to 1");
    /// ```
    pub fn invalid(what: &'static str, found: impl Display, expected: impl Display) -> Self {
        Self::Invalid {
            what,
            found: found.to_string(),
            expected: expected.to_string(),
        }
    }

    /// An [`Error::Foreign`], from another library's error or from a message.
    pub fn foreign(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Foreign(error.into())
    }
}
