//! Each Rust error as the Python exception that fits its cause.

use std::any::Any;

use pyo3::PyErr;
use pyo3::exceptions::{
    PyFileNotFoundError, PyLookupError, PyMemoryError, PyOSError, PyRuntimeError, PyValueError,
};
use recordings::ErrorKind;

pub type Result<T> = std::result::Result<T, Failure>;

/// An exception. Making one needs no hold on the interpreter.
pub struct Failure(PyErr);

/// So many unreadable recordings are named in one message.
const MOST_NAMED: usize = 20;

impl Failure {
    pub fn value(cause: impl std::fmt::Display) -> Self {
        Self(PyValueError::new_err(format!("{cause:#}")))
    }

    pub fn panic(payload: Box<dyn Any + Send>) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied());
        let message = format!("a fault in earmark: {}", cause.unwrap_or("unknown"));
        Self(PyRuntimeError::new_err(message))
    }

    fn of_reading(kind: ErrorKind, message: String) -> Self {
        Self(match kind {
            ErrorKind::NotFound => PyFileNotFoundError::new_err(message),
            ErrorKind::Io => PyOSError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<recordings::Error> for Failure {
    fn from(error: recordings::Error) -> Self {
        Self::of_reading(error.kind(), error.to_string())
    }
}

impl From<pipeline::Error> for Failure {
    fn from(error: pipeline::Error) -> Self {
        match error {
            pipeline::Error::Recording(error) => error.into(),
            pipeline::Error::Unreadable(errors) if !errors.is_empty() => {
                let named = errors.iter().take(MOST_NAMED);
                let named: String = named.map(|error| format!("\n{error}")).collect();
                let message = format!(
                    "{} of the recordings cannot be read (skip_bad=True goes on without them):{named}",
                    errors.len()
                );
                Self::of_reading(errors[0].kind(), message)
            }
            other => Self::value(other),
        }
    }
}

impl From<modelstore::Error> for Failure {
    fn from(error: modelstore::Error) -> Self {
        use modelstore::Error::{Database, Io, NoStore, NotFound};
        let message = error.to_string();
        Self(match error {
            NoStore { .. } | NotFound(_) => PyLookupError::new_err(message),
            Io { .. } | Database { .. } => PyOSError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

impl From<watching::Error> for Failure {
    fn from(error: watching::Error) -> Self {
        match error {
            watching::Error::Store(error) => error.into(),
            watching::Error::Model(error) => error.into(),
            other => Self(PyOSError::new_err(other.to_string())),
        }
    }
}

impl From<reports::Error> for Failure {
    fn from(error: reports::Error) -> Self {
        Self::value(error)
    }
}

impl From<core_types::Error> for Failure {
    fn from(error: core_types::Error) -> Self {
        Self::value(error)
    }
}

impl From<std::collections::TryReserveError> for Failure {
    fn from(error: std::collections::TryReserveError) -> Self {
        Self(PyMemoryError::new_err(error.to_string()))
    }
}
