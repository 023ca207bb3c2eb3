/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why features, training or an answer failed. It displays as one line.
///
/// `clip-features`, `model-runtime` and `pipeline` share this type.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A recording or a data set could not be read.
    #[error(transparent)]
    Recording(#[from] signals::Error),

    /// These recordings of a data set could not be read. All of them were tried.
    #[error("{}", unreadable(.0))]
    Unreadable(Vec<signals::Error>),

    /// The recordings cannot give what was asked for: there is one class, say, or too few to split.
    #[error("{0}")]
    Unsuitable(String),

    /// The model was not trained to go on learning.
    #[error(
        "this is a batch model, which cannot learn more: train it again on all the recordings (a classifier trained with the `online` setting can be updated, and so can a newly trained detector)"
    )]
    BatchModel,

    /// A setting or a value makes no sense, or a computation broke down.
    #[error(transparent)]
    Numeric(#[from] core_types::Error),
}

fn unreadable(errors: &[signals::Error]) -> String {
    match errors {
        [] => "no recording could be read".into(),
        [only] => only.to_string(),
        [first, rest @ ..] => format!("{first} (and {} more unreadable recordings)", rest.len()),
    }
}
