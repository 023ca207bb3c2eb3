//! The model traits and the types that most programs start from: `use earmark::prelude::*`.

pub use core_types::{
    AsMatrix, Cluster, Fit, FitUnsupervised, Matrix, PartialFit, PartialFitUnsupervised, Predict,
    PredictProba, Tagged, Transform, row, rows,
};

#[cfg(feature = "arithmedict")]
pub use arithmedict::ArithmeDict;
#[cfg(feature = "learners")]
pub use learners::{KMeans, KernelClassifier, KnnClassifier, Ridge};
#[cfg(feature = "measures")]
pub use measures::ConfusionMatrix;
#[cfg(feature = "modelstore")]
pub use modelstore::{Episode, Handler, NewVersion, Store};
#[cfg(feature = "pipeline")]
pub use pipeline::{Answer, DataOptions, Model};
#[cfg(feature = "preprocess")]
pub use preprocess::{Imputer, Scaler};
#[cfg(feature = "recordings")]
pub use recordings::{DataSet, ReadOptions, Reader};
#[cfg(feature = "sampling")]
pub use sampling::{Generator, KFold};
#[cfg(feature = "spectrop")]
pub use spectrop::{
    Spectrogram,
    learn::{Lda, Pca},
};
