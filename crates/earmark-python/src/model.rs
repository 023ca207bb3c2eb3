//! A model with what the store would say about it, and its bytes for pickles and workers.

use std::path::PathBuf;

use pyo3::prelude::*;
use reports::Provenance;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;

use crate::answers::{self, Question};
use crate::calls::{Ticker, Warnings, caught, detached};
use crate::failure::{Failure, Result};
use crate::signals::Clip;

/// The encoding is the store's, so a pickle opens in any release that would open the stored model.
pub fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    rmp_serde::to_vec_named(value).map_err(Failure::value)
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    rmp_serde::from_slice(bytes).map_err(|error| {
        Failure::value(format!(
            "the bytes are damaged, or from a newer earmark: {error}"
        ))
    })
}

#[pyclass(frozen, module = "earmark._native")]
pub struct Model {
    pub model: pipeline::Model,
    pub provenance: Provenance,
}

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python<'_>, model: &[u8], provenance: &[u8]) -> Result<Self> {
        detached(py, || {
            let (model, provenance) = (decode(model)?, decode(provenance)?);
            Ok(Self { model, provenance })
        })
    }

    fn encode(&self, py: Python<'_>) -> Result<(Vec<u8>, Vec<u8>)> {
        detached(py, || Ok((encode(&self.model)?, encode(&self.provenance)?)))
    }

    fn describe(&self) -> String {
        let model = &self.model;
        let facts = json!({
            "kind": model.kind(),
            "classes": model.classes(),
            "channels": model.channels(),
            "rate": model.recipe().rate(),
            "source": model.recipe().source(),
            "window": model.window(),
            "threshold": model.threshold(),
            "metadata": self.provenance.metadata,
        });
        facts.to_string()
    }

    fn answer_clip(
        &self,
        py: Python<'_>,
        clip: Clip<'_>,
        question: Question,
        observer: Option<Py<PyAny>>,
    ) -> Result<String> {
        let (frames, signal) = (clip.frames()?, clip.signal());
        let ticker = &mut Ticker::new(observer);
        detached(py, || {
            answers::of_frames(&self.model, frames, &signal, &question, ticker)
        })
    }

    /// The warnings come back as values, because the caller may be on another machine.
    fn answer_file(
        &self,
        py: Python<'_>,
        path: PathBuf,
        question: Question,
        observer: Option<Py<PyAny>>,
    ) -> Result<(String, Vec<String>)> {
        let (warnings, ticker) = (Warnings::of_this_thread(), &mut Ticker::new(observer));
        let rows = py.detach(|| caught(|| answers::of_file(&self.model, &path, &question, ticker)));
        let warnings = warnings.take();
        Ok((rows?, warnings))
    }
}
