//! A model on a stream that Python feeds block by block.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

use crate::answers::{Answerer, Question, warn_of_rate};
use crate::calls::{Ticker, detached};
use crate::failure::{Failure, Result};
use crate::model::Model;
use crate::signals::{self, Clip};

#[pyclass(frozen, module = "earmark._native")]
pub struct Stream {
    /// `None` once it has finished.
    answerer: Mutex<Option<Answerer>>,
    width: usize,
}

#[pymethods]
impl Stream {
    #[new]
    fn new(
        py: Python<'_>,
        model: &Model,
        rate: f64,
        names: Vec<Option<String>>,
        question: Question,
    ) -> Result<Self> {
        let (model, signal) = (&model.model, signals::signal(rate, &names));
        detached(py, || {
            model.check_signal(&signal, &Default::default())?;
            warn_of_rate(model, &signal);
            Ok(Self {
                answerer: Mutex::new(Some(Answerer::new(model, &signal, &question)?)),
                width: signal.width(),
            })
        })
    }

    fn push(&self, py: Python<'_>, clip: Clip<'_>) -> Result<String> {
        let frames = clip.frames()?;
        detached(py, || {
            let mut open = self.answerer.lock().unwrap_or_else(PoisonError::into_inner);
            let answerer = open.as_mut().ok_or_else(ended)?;
            Ticker::new(None).each_block(frames, self.width, |block| answerer.push(block))?;
            Ok(answerer.take_rows())
        })
    }

    fn finish(&self, py: Python<'_>) -> Result<String> {
        detached(py, || {
            let mut open = self.answerer.lock().unwrap_or_else(PoisonError::into_inner);
            open.take().ok_or_else(ended)?.finish()
        })
    }
}

fn ended() -> Failure {
    Failure::value("the stream has ended")
}
