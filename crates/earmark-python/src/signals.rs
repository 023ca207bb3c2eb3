//! Samples in and out: reading files, spectrograms and clip features.

use std::{ffi::OsString, path::PathBuf};

use numpy::{PyArray1, PyReadonlyArray1};
use pipeline::{Extractor, Recipe, Signal};
use pyo3::prelude::*;
use recordings::{ReadOptions, Reader, Samples};
use spectrop::{MAX_FRAME, Spectrogram};

use crate::calls::{Ticker, detached};
use crate::failure::{Failure, Result};

type Floats<'py> = Bound<'py, PyArray1<f32>>;

const MOST_BANDS: usize = 65_536;

/// Frames that stay in NumPy's memory, with an entry in `names` for each channel.
#[derive(FromPyObject)]
pub struct Clip<'py> {
    frames: PyReadonlyArray1<'py, f32>,
    rate: f64,
    names: Vec<Option<String>>,
}

impl Clip<'_> {
    pub fn frames(&self) -> Result<&[f32]> {
        self.frames.as_slice().map_err(Failure::value)
    }

    pub fn signal(&self) -> Signal {
        signal(self.rate, &self.names)
    }
}

/// Frames that were copied out of NumPy's memory, for work on other threads.
pub struct Copied(pub Samples);

impl<'py> FromPyObject<'_, 'py> for Copied {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let clip: Clip<'py> = object.extract()?;
        let frames = clip.frames()?;
        // One channel at a whole rate is audio. Anything else is a sensor's array.
        let samples = if clip.names == [None] && clip.rate.fract() == 0.0 {
            Samples::new(frames, clip.signal())
        } else {
            let name =
                |(index, name): (usize, &Option<String>)| name.clone().unwrap_or(index.to_string());
            Samples::new(
                frames,
                Signal::named(clip.rate, clip.names.iter().enumerate().map(name)),
            )
        };
        Ok(Self(samples.map_err(Failure::from)?))
    }
}

pub fn signal(rate: f64, names: &[Option<String>]) -> Signal {
    match Option::<Vec<String>>::from_iter(names.iter().cloned()) {
        Some(names) => Signal::named(rate, names),
        None => Signal::new(rate, names.len()),
    }
}

pub fn read_options(channel: Option<String>, rate: Option<f64>) -> ReadOptions {
    let options = channel
        .into_iter()
        .fold(ReadOptions::new(), ReadOptions::channel);
    rate.into_iter().fold(options, ReadOptions::rate)
}

#[pyfunction]
pub fn find_recordings(py: Python<'_>, folder: PathBuf) -> Result<Vec<OsString>> {
    let found = detached(py, || Ok(recordings::find_recordings([folder])?))?;
    Ok(found.into_iter().map(OsString::from).collect())
}

/// Gives the frames, their rate and their width.
#[pyfunction]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    channel: Option<String>,
    rate: Option<f64>,
    observer: Option<Py<PyAny>>,
) -> Result<(Floats<'_>, f64, usize)> {
    let ticker = &mut Ticker::new(observer);
    let (frames, rate, width) = detached(py, || {
        let options = read_options(channel, rate).all_signals();
        let (mut reader, mut frames) = (Reader::open(path, &options)?, Vec::new());
        ticker.each_read(&mut reader, |block| {
            frames.try_reserve(block.len())?;
            frames.extend_from_slice(block);
            Ok(())
        })?;
        frames.shrink_to_fit();
        Ok((frames, reader.rate(), reader.width()))
    })?;
    Ok((PyArray1::from_vec(py, frames), rate, width))
}

/// A planned spectrogram, to use again.
#[pyclass(frozen, module = "earmark._native")]
pub struct LogMel(Spectrogram<f32>);

#[pymethods]
impl LogMel {
    #[new]
    fn new(py: Python<'_>, rate: f64, frame: usize, hop: usize, bands: usize) -> Result<Self> {
        for (name, value, most) in [("frame", frame, MAX_FRAME), ("bands", bands, MOST_BANDS)] {
            if value > most {
                return Err(Failure::value(format!(
                    "{name} must be at most {most}, not {value}"
                )));
            }
        }
        detached(py, || {
            Ok(Self(
                Spectrogram::log_mel(rate, frame, hop, bands)?.build()?,
            ))
        })
    }

    fn apply<'py>(&self, py: Python<'py>, clip: Clip<'py>) -> Result<Floats<'py>> {
        let samples = clip.frames()?;
        let rows = detached(py, || {
            let (mut spectrogram, mut rows) = (self.0.clone(), Vec::new());
            rows.try_reserve_exact(self.0.rows_in(samples.len()).saturating_mul(self.0.width()))?;
            let mut push = |block: &[f32]| Ok(spectrogram.push(block, &mut rows).map(drop)?);
            Ticker::new(None).each_block(samples, 1, &mut push)?;
            if samples.len() < self.0.frame() {
                log::warn!("the samples are fewer than a frame, and were padded with silence");
                push(&vec![0.0; self.0.frame() - samples.len()])?;
            }
            Ok(rows)
        })?;
        Ok(PyArray1::from_vec(py, rows))
    }
}

/// The features of each clip. `recipe` has the source, the rate, the channels and the usual seconds.
#[pyfunction]
pub fn features<'py>(
    py: Python<'py>,
    recipe: (String, f64, usize, f64),
    clips: Vec<Clip<'py>>,
    observer: Option<Py<PyAny>>,
) -> Result<Vec<Floats<'py>>> {
    let (source, rate, channels, seconds) = recipe;
    let clips = clips.iter().map(|clip| Ok((clip.frames()?, clip.rate)));
    let (clips, ticker) = (
        clips.collect::<Result<Vec<_>>>()?,
        &mut Ticker::new(observer),
    );
    let rows = detached(py, || {
        let recipe = Recipe::new(source.parse()?, rate, channels, seconds)?;
        let mut rows = Vec::new();
        for alike in clips.chunk_by(|one, next| one.1 == next.1) {
            let mut extractor = Extractor::new(&recipe, alike[0].1)?;
            for (frames, _) in alike {
                ticker.each_block(frames, channels, |block| Ok(extractor.push(block)?))?;
                rows.push(extractor.finish()?);
            }
        }
        Ok(rows)
    })?;
    Ok(Vec::from_iter(
        rows.into_iter().map(|row| PyArray1::from_vec(py, row)),
    ))
}

/// The name of each column of [`features`], for clips whose channels have these `names`.
#[pyfunction]
pub fn feature_names(recipe: (String, f64, usize, f64), names: Vec<String>) -> Result<Vec<String>> {
    let (source, rate, channels, seconds) = recipe;
    Ok(Recipe::new(source.parse()?, rate, channels, seconds)?
        .layout()
        .names(&names))
}
