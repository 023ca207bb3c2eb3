#![cfg_attr(
    all(feature = "pipeline", feature = "modelstore"),
    doc = include_str!("../README.md")
)]
#![cfg_attr(
    not(all(feature = "pipeline", feature = "modelstore")),
    doc = "The earmark crates, each behind a feature of its name."
)]
#![deny(missing_docs)]

pub mod prelude;

#[cfg(feature = "activations")]
pub use activations;
#[cfg(feature = "arithmedict")]
pub use arithmedict;
#[cfg(feature = "audio-files")]
pub use audio_files;
#[cfg(feature = "clip-features")]
pub use clip_features;
#[cfg(feature = "convnet")]
pub use convnet;
pub use core_types;
#[cfg(feature = "interop")]
pub use interop;
#[cfg(feature = "learners")]
pub use learners;
#[cfg(feature = "measures")]
pub use measures;
#[cfg(feature = "model-runtime")]
pub use model_runtime;
#[cfg(feature = "modelstore")]
pub use modelstore;
#[cfg(feature = "pipeline")]
pub use pipeline;
#[cfg(feature = "preprocess")]
pub use preprocess;
#[cfg(feature = "recordings")]
pub use recordings;
#[cfg(feature = "reports")]
pub use reports;
#[cfg(feature = "sampling")]
pub use sampling;
#[cfg(feature = "sensor-files")]
pub use sensor_files;
#[cfg(feature = "signals")]
pub use signals;
#[cfg(feature = "spectrop")]
pub use spectrop;
#[cfg(feature = "vibration")]
pub use vibration;
#[cfg(feature = "watching")]
pub use watching;

/// Runs the Rust code of the manual with the tests.
#[cfg(all(doctest, feature = "default"))]
mod manual {
    #[doc = include_str!("../../../docs/guide.md")]
    struct Guide;
}
