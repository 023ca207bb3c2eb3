//! What happens to rows before the model sees them.

use std::sync::Arc;

use core_types::{AsMatrix, ColumnChange, Float, Matrix, Transform};
use serde::{Deserialize, Serialize};

/// The preprocessor type of a [`Handler`](crate::Handler) that has none. It has no values.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum NoPreprocessing {}

impl<T: Float> Transform<T> for NoPreprocessing {
    fn transform(&self, _: &dyn AsMatrix<T>) -> core_types::Result<Matrix<T>> {
        match *self {}
    }
}

type Start<T, P> = Box<dyn Fn(&dyn AsMatrix<T>) -> core_types::Result<P> + Send + Sync>;
type Advance<T, P> = fn(&P, &dyn AsMatrix<T>) -> core_types::Result<(P, ColumnChange)>;

/// Where a handler's preprocessor comes from.
pub(super) enum Preprocessing<T: Float, P> {
    None,
    Fixed(Arc<P>),
    Learned {
        start: Start<T, P>,
        advance: Option<Advance<T, P>>,
    },
}

impl<T: Float, P> Preprocessing<T, P> {
    pub fn is_used(&self) -> bool {
        !matches!(self, Self::None)
    }

    /// The preprocessor before any data has been seen.
    pub fn initial(&self) -> Option<Arc<P>> {
        match self {
            Self::Fixed(fixed) => Some(Arc::clone(fixed)),
            Self::None | Self::Learned { .. } => None,
        }
    }

    /// The preprocessor of a model that starts with the rows `x`.
    pub fn start(&self, x: &dyn AsMatrix<T>) -> core_types::Result<Option<Arc<P>>> {
        match self {
            Self::Learned { start, .. } => Ok(Some(Arc::new(start(x)?))),
            Self::None | Self::Fixed(_) => Ok(self.initial()),
        }
    }

    /// What `current` would become by learning from `x`, if it goes on learning.
    pub fn after(
        &self,
        current: &P,
        x: &dyn AsMatrix<T>,
    ) -> core_types::Result<Option<(P, ColumnChange)>> {
        match self {
            Self::Learned {
                advance: Some(advance),
                ..
            } => advance(current, x).map(Some),
            _ => Ok(None),
        }
    }
}

/// Calls `work` on the preprocessed rows, which are `x` itself if there is no preprocessor.
pub(super) fn with_preprocessed<T: Float, P: Transform<T>, R>(
    preprocessor: Option<&P>,
    x: &dyn AsMatrix<T>,
    work: impl FnOnce(&dyn AsMatrix<T>) -> core_types::Result<R>,
) -> core_types::Result<R> {
    match preprocessor {
        Some(preprocessor) => work(&preprocessor.transform(x)?),
        None => work(x),
    }
}
