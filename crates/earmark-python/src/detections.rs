//! What can be made of a model's events in files: a page to review, sound files, and counts.

use std::path::PathBuf;

use pipeline::{EventOptions, Signal};
use pyo3::prelude::*;
use reports::html::{Timeline, Tracer};
use reports::{Counts, save_clips};
use serde_json::Value;

use crate::calls::{Ticker, detached};
use crate::failure::{Failure, Result};
use crate::model::Model;
use crate::signals::read_options;

#[derive(FromPyObject)]
pub struct Survey {
    name: String,
    paths: Vec<PathBuf>,
    min_probability: f64,
    min_duration: f64,
    channel: Option<String>,
    rate: Option<f64>,
    has_page: bool,
    clips: Option<PathBuf>,
    period: Option<String>,
}

/// Gives the page, and the counts as JSON.
#[pyfunction]
pub fn survey(
    py: Python<'_>,
    model: &Model,
    asked: Survey,
    observer: Option<Py<PyAny>>,
) -> Result<(Option<String>, String)> {
    let (model, ticker) = (&model.model, &mut Ticker::new(observer));
    let reading = read_options(asked.channel, asked.rate);
    let options = EventOptions::new()
        .min_probability(asked.min_probability)
        .min_duration(asked.min_duration);
    let mut counts = asked
        .period
        .map(|period| period.parse().map(Counts::new))
        .transpose()
        .map_err(Failure::value)?;
    detached(py, || {
        let mut timeline = Timeline::new(reading.clone());
        for path in &asked.paths {
            let mut reader = model.open(path, &reading)?;
            let (mut finder, mut events) = (
                model.find_events(&Signal::from(&reader), &options)?,
                Vec::new(),
            );
            let mut tracer = asked
                .has_page
                .then(|| Tracer::new(model, &reader))
                .transpose()?;
            ticker.each_read(&mut reader, |block| {
                events.extend(finder.push(block)?);
                Ok(tracer
                    .iter_mut()
                    .try_for_each(|tracer| tracer.push(block, &[]))?)
            })?;
            events.extend(finder.finish()?);
            if let Some(mut tracer) = tracer {
                tracer.push(&[], &events)?;
                timeline.add(tracer.finish()?);
            }
            if let Some(folder) = &asked.clips {
                save_clips(&mut model.open(path, &reading)?, &events, folder)?;
            }
            if let Some((counts, (start, _))) = counts.as_mut().zip(recordings::recorded_at(path)) {
                let seconds = reader.frames().unwrap_or_default() as f64 / reader.rate();
                counts.add(
                    path,
                    start,
                    seconds,
                    events
                        .iter()
                        .map(|event| (event.label().into(), event.start)),
                );
            }
        }
        let rows = Value::from_iter(counts.iter().flat_map(Counts::rows).map(|row| row.json()))
            .to_string();
        counts
            .into_iter()
            .for_each(|counts| timeline.set_counts(counts));
        Ok((
            asked
                .has_page
                .then(|| timeline.page(&asked.name, model))
                .transpose()?,
            rows,
        ))
    })
}
