//! Watching a machine, and diagnosing its bearing.

use std::sync::{Mutex, PoisonError};
use std::{ffi::OsString, path::PathBuf, time::Duration};

use pipeline::AlarmOptions;
use pyo3::prelude::*;
use reports::Examination;
use serde_json::Value;
use vibration::{FaultOrders, Geometry};
use watching::{Change, FolderWatch, StreamWatch, WatchOptions};

use crate::calls::detached;
use crate::failure::{Failure, Result};
use crate::signals::{Clip, read_options};

/// The orders or the geometry as the command takes them, if either is given.
type Bearing = (Option<String>, Option<String>);

fn orders(bearing: &Bearing) -> Result<Option<FaultOrders>> {
    Ok(match bearing {
        (Some(orders), _) => Some(orders.parse()?),
        (_, Some(sizes)) => Some(sizes.parse::<Geometry>()?.orders()),
        _ => None,
    })
}

/// Gives the JSON and the page.
#[pyfunction]
pub fn diagnose(
    py: Python<'_>,
    name: &str,
    clip: Clip<'_>,
    rpm: f64,
    bearing: Bearing,
) -> Result<(String, String)> {
    let (frames, signal) = (clip.frames()?, clip.signal());
    let orders = orders(&bearing)?.ok_or_else(|| Failure::value("pass orders= or geometry="))?;
    detached(py, || {
        let most = (Examination::MOST_SECONDS * signal.rate()).ceil() as usize * signal.width();
        let found =
            Examination::of_frames(&frames[..frames.len().min(most)], &signal, rpm, &orders)?;
        Ok((
            found.json().to_string(),
            reports::html::diagnosis(name, &found).map_err(Failure::value)?,
        ))
    })
}

#[derive(FromPyObject)]
pub struct WatchSettings {
    notice: Option<f64>,
    danger: f64,
    in_a_row: Option<u32>,
    interval: f64,
    rpm: Option<f64>,
    bearing: Bearing,
    channel: Option<String>,
    rate: Option<f64>,
}

enum Stage {
    /// A stream's signal is known only from its first block.
    Ready(Box<watching::Watch>),
    Stream(Box<StreamWatch>),
    Folder(Box<FolderWatch>),
    Closed,
}

#[pyclass(frozen, module = "earmark._native")]
pub struct Watch(Mutex<Stage>);

#[pymethods]
impl Watch {
    #[new]
    fn new(
        py: Python<'_>,
        store: OsString,
        name: &str,
        given: WatchSettings,
        folder: Option<PathBuf>,
        state: Option<PathBuf>,
    ) -> Result<Self> {
        let alarm = AlarmOptions::new()
            .notice(given.notice)
            .danger(given.danger)
            .in_a_row(given.in_a_row);
        let options = WatchOptions::new()
            .alarm(alarm)
            .read(read_options(given.channel, given.rate))
            .rpm(given.rpm)
            .orders(orders(&given.bearing)?)
            .interval(Duration::try_from_secs_f64(given.interval).map_err(Failure::value)?);
        detached(py, || {
            let watch = watching::Watch::open(store, name, options)?;
            Ok(Self(Mutex::new(match folder {
                Some(folder) => Stage::Folder(watch.folder(folder, state.as_deref())?.into()),
                None => Stage::Ready(watch.into()),
            })))
        })
    }

    /// The model's channels, which decide how arrays are taken.
    fn channels(&self, py: Python<'_>) -> Result<Vec<String>> {
        self.with(py, |stage| Ok(stage.watch()?.model().channels().to_vec()))
    }

    fn page(&self, py: Python<'_>) -> Result<String> {
        self.with(py, |stage| stage.watch()?.page().map_err(Failure::value))
    }

    fn push(&self, py: Python<'_>, clip: Clip<'_>) -> Result<String> {
        let (frames, signal) = (clip.frames()?, clip.signal());
        self.with(py, |stage| {
            *stage = match std::mem::replace(stage, Stage::Closed) {
                Stage::Ready(watch) => Stage::Stream(watch.stream(signal)?.into()),
                other => other,
            };
            match stage {
                Stage::Stream(watch) => Ok(rows(watch.push(frames)?)),
                _ => Err(closed()),
            }
        })
    }

    fn finish(&self, py: Python<'_>) -> Result<String> {
        self.with(py, |stage| {
            Ok(rows(match stage {
                Stage::Stream(watch) => watch.finish()?,
                _ => Vec::new(),
            }))
        })
    }

    /// Tells whether files are still being written.
    fn scan(&self, py: Python<'_>) -> Result<bool> {
        self.with(py, |stage| Ok(stage.folder()?.scan()))
    }

    fn answer_next(&self, py: Python<'_>) -> Result<Option<String>> {
        self.with(py, |stage| Ok(stage.folder()?.answer_next().map(rows)))
    }

    fn save(&self, py: Python<'_>) -> Result<()> {
        self.with(py, |stage| {
            let watch = stage.folder()?;
            Ok(watch.save(watch.undelivered().to_vec())?)
        })
    }

    fn close(&self, py: Python<'_>) -> Result<()> {
        self.with(py, |stage| {
            *stage = Stage::Closed;
            Ok(())
        })
    }
}

impl Watch {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Stage) -> Result<T> + Send,
    ) -> Result<T> {
        detached(py, || {
            work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
        })
    }
}

impl Stage {
    fn watch(&self) -> Result<&watching::Watch> {
        match self {
            Self::Ready(watch) => Ok(watch),
            Self::Stream(stream) => Ok(stream.watch()),
            Self::Folder(folder) => Ok(folder.watch()),
            Self::Closed => Err(closed()),
        }
    }

    fn folder(&mut self) -> Result<&mut FolderWatch> {
        match self {
            Self::Folder(watch) => Ok(watch),
            _ => Err(closed()),
        }
    }
}

fn rows(changes: Vec<Change>) -> String {
    Value::from_iter(changes.iter().map(Change::json)).to_string()
}

fn closed() -> Failure {
    Failure::value("the watch has ended")
}
