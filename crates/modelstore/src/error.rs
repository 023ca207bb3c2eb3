use std::{fmt::Display, io, path::PathBuf};

/// The result of an operation on a store.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. A failed write is never half done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A name, a reference or another piece of text breaks a rule.
    #[error("{text:?} is not a valid {what}: {rule}")]
    #[non_exhaustive]
    InvalidText {
        /// What the text was meant to be: "model name", "version".
        what: &'static str,
        /// The text.
        text: String,
        /// The rule that it breaks.
        rule: &'static str,
    },

    /// The location is not one that this build can open. The message never holds a password.
    #[error("{0}")]
    InvalidLocation(String),

    /// There is no store at the location.
    #[error("there is no model store at {location}")]
    #[non_exhaustive]
    NoStore {
        /// The location, without any password.
        location: String,
    },

    /// The store has no such model, version or blob.
    #[error("{0}")]
    NotFound(String),

    /// The version holds another type than the one asked for.
    #[error("{model} holds a model of type {stored:?}, not {expected:?}")]
    #[non_exhaustive]
    WrongType {
        /// The version, as `NAME@VERSION`.
        model: String,
        /// The type tag that it was saved with.
        stored: String,
        /// The type tag that was asked for.
        expected: String,
    },

    /// Stored or exported bytes are not the ones that were written.
    #[error("{what} is damaged: {cause}")]
    #[non_exhaustive]
    Damaged {
        /// The version, blob or file.
        what: String,
        /// What is wrong with it.
        cause: String,
    },

    /// The store or export was written by a later release. It has not been changed.
    #[error(
        "{what} has format {found}, which is newer than format {supported} that this release reads; upgrade to open it"
    )]
    #[non_exhaustive]
    NewerFormat {
        /// The store or file.
        what: String,
        /// Its format.
        found: u64,
        /// The newest format that this release reads.
        supported: u32,
    },

    /// The request does not fit the state of things, such as removing the live version.
    #[error("{0}")]
    Refused(String),

    /// Another writer saved a version first, and this one lacks what that has learned. Nothing was
    /// saved: load `latest`, learn again, and save that.
    #[error(
        "{latest} was saved meanwhile, and this version would lack what it has learned; load it and learn again"
    )]
    #[non_exhaustive]
    Superseded {
        /// The latest version, as `NAME@VERSION`.
        latest: String,
    },

    /// A value could not be encoded, or stored bytes do not decode as the type asked for.
    #[error("{0}")]
    Encoding(String),

    /// A file or folder could not be read or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// What was being done: "read", "write", "create".
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The operating system's error.
        cause: io::Error,
    },

    /// The database failed: it is full, read-only, out of reach or not a store.
    #[error("the model store at {location}: {cause}")]
    #[non_exhaustive]
    Database {
        /// The location, without any password.
        location: String,
        /// The database's message, without any password.
        cause: String,
    },

    /// A model refused its input or failed.
    #[error(transparent)]
    Model(#[from] core_types::Error),
}

impl Error {
    pub(crate) fn damaged(what: impl Display, cause: impl Display) -> Self {
        Self::Damaged {
            what: what.to_string(),
            cause: cause.to_string(),
        }
    }

    pub(crate) fn database(location: impl Display, cause: impl Display) -> Self {
        Self::Database {
            location: location.to_string(),
            cause: cause.to_string(),
        }
    }

    pub(crate) fn io(action: &'static str, path: impl Into<PathBuf>, cause: io::Error) -> Self {
        Self::Io {
            action,
            path: path.into(),
            cause,
        }
    }

    pub(crate) fn invalid_text(what: &'static str, text: &str, rule: &'static str) -> Self {
        Self::InvalidText {
            what,
            text: text.to_owned(),
            rule,
        }
    }
}
