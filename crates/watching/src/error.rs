use std::path::PathBuf;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a watch could not start or go on. It displays as one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model could not be loaded.
    #[error(transparent)]
    Store(#[from] modelstore::Error),
    /// The model does not suit the input or the options.
    #[error(transparent)]
    Model(#[from] pipeline::Error),
    /// The file in which a watch keeps its place cannot be used.
    #[error("{}: cannot keep the watch's place in it: {cause}", path.display())]
    #[non_exhaustive]
    State {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
}

impl From<recordings::Error> for Error {
    fn from(error: recordings::Error) -> Self {
        Self::Model(error.into())
    }
}
