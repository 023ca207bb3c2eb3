//! The native half of the Python package, `earmark._native`.
//!
//! The Python half checks arguments and brings arrays to `float32`. Answers cross over as the
//! command's own JSON, so that the two cannot differ.

mod answers;
mod background;
mod calls;
mod detections;
mod failure;
mod machines;
mod model;
mod signals;
mod store;
mod stream;
mod training;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        detections::survey,
        machines::{Watch, diagnose},
        model::Model,
        signals::{LogMel, feature_names, features, find_recordings, read},
        store::{load, save},
        stream::Stream,
        training::{Evaluation, evaluate, run_reading_tasks, train, update},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const DEFAULT_STORE: &str = modelstore::Store::DEFAULT_LOCATION;

    #[pyfunction]
    fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
        let code = py.detach(|| earmark_cli::main(words));
        // Python ends the process, and knows nothing of Rust's buffer.
        let _ = std::io::stdout().flush();
        code
    }
}
