//! A model's answers for arrays, files and streams, as JSON arrays of the command's rows.

use std::path::Path;

use pipeline::{Answer, Event, EventFinder, EventOptions, Listener, Model, Signal, TimedAnswer};
use pyo3::prelude::*;
use serde_json::{Map, Value};

use crate::calls::{Ticker, warn_of};
use crate::failure::Result;
use crate::signals;

/// A clip of up to so many samples is answered in one step, with an extractor that is ready. A
/// longer one goes block by block, so that it can be stopped.
const SHORT: usize = 1 << 22;

/// What is asked of a recording: its events, an answer a window, or else one answer.
#[derive(FromPyObject)]
pub struct Question {
    events: bool,
    window: Option<f64>,
    hop: Option<f64>,
    min_probability: f64,
    min_duration: f64,
    channel: Option<String>,
    rate: Option<f64>,
    rpm: Option<f64>,
}

impl Question {
    fn at_speed(&self, model: &Model) -> Result<Model> {
        Ok(self
            .rpm
            .map_or(Ok(model.clone()), |rpm| model.at_rpm(rpm))?)
    }

    fn is_of_whole(&self) -> bool {
        !self.events && self.window.is_none()
    }
}

pub fn row(answer: &Answer, seconds: Option<[f64; 2]>, model: &Model) -> Map<String, Value> {
    let mut row = Map::new();
    if let Some([start, end]) = seconds {
        row.extend([("start".into(), start.into()), ("end".into(), end.into())]);
    }
    if answer.regression().is_none() && answer.labels().is_none() {
        row.insert("label".into(), answer.label().into());
    }
    if let Value::Object(fields) = reports::json::answer(answer, model) {
        row.extend(fields);
    }
    row
}

pub fn of_frames(
    model: &Model,
    frames: &[f32],
    signal: &Signal,
    question: &Question,
    ticker: &mut Ticker,
) -> Result<String> {
    model.check_signal(signal, &Default::default())?;
    warn_of_rate(model, signal);
    if question.is_of_whole() && frames.len() <= SHORT {
        let answer = question.at_speed(model)?.predict_frames(frames, signal)?;
        return Ok(Value::from_iter([row(&answer, None, model)]).to_string());
    }
    let mut answerer = Answerer::new(model, signal, question)?;
    ticker.each_block(frames, signal.width(), |block| answerer.push(block))?;
    answerer.finish()
}

pub fn of_file(
    model: &Model,
    path: &Path,
    question: &Question,
    ticker: &mut Ticker,
) -> Result<String> {
    let (channel, rate) = (question.channel.clone(), question.rate);
    let mut reader = model.open(path, &signals::read_options(channel, rate))?;
    let signal = Signal::from(&reader);
    warn_of_rate(model, &signal);
    let time = recordings::recorded_at(path).map(|(time, _)| time);
    let short = (SHORT / signal.width()) as u64;
    if question.is_of_whole() && reader.frames().is_some_and(|frames| frames <= short) {
        let answer = question.at_speed(model)?.predict_recording(&mut reader)?;
        warn_of(reader.warnings());
        let mut rows = Rows {
            model: model.clone(),
            are_timed: false,
            time,
            rows: Vec::new(),
        };
        rows.add(&answer, None);
        return Ok(rows.take());
    }
    let mut answerer = Answerer::new(model, &signal, question)?;
    answerer.rows.time = time;
    ticker.each_read(&mut reader, |block| answerer.push(block))?;
    if let Search::Events(finder) = &answerer.search {
        pipeline::warn_if_too_short(finder, &reader);
    }
    answerer.finish()
}

pub fn warn_of_rate(model: &Model, signal: &Signal) {
    if let Some(warning) = reports::words::rate_warning(model, signal.rate(), "a recording") {
        log::warn!("{warning}");
    }
}

enum Search {
    Windows(Box<Listener>),
    Events(EventFinder),
}

pub struct Answerer {
    search: Search,
    rows: Rows,
}

struct Rows {
    model: Model,
    are_timed: bool,
    /// When the recording starts, if it is a file.
    time: Option<recordings::Time>,
    rows: Vec<Map<String, Value>>,
}

impl Answerer {
    pub fn new(model: &Model, signal: &Signal, question: &Question) -> Result<Self> {
        let model = &question.at_speed(model)?;
        let search = if question.events {
            let options = EventOptions::new()
                .min_probability(question.min_probability)
                .min_duration(question.min_duration);
            Search::Events(model.find_events(signal, &options)?)
        } else {
            // A stream that ends within its first window is answered as a whole.
            let window = question.window.unwrap_or(f64::MAX);
            let hop = question.hop.unwrap_or(window);
            Search::Windows(model.listen_to(signal, window, hop)?.into())
        };
        let rows = Rows {
            model: model.clone(),
            are_timed: !question.is_of_whole(),
            time: None,
            rows: Vec::new(),
        };
        Ok(Self { search, rows })
    }

    pub fn push(&mut self, frames: &[f32]) -> Result<()> {
        match &mut self.search {
            Search::Windows(listener) => self.rows.add_windows(listener.push(frames)?),
            Search::Events(finder) => self.rows.add_events(finder.push(frames)?),
        }
        Ok(())
    }

    /// The rows so far, which it then forgets.
    pub fn take_rows(&mut self) -> String {
        self.rows.take()
    }

    pub fn finish(mut self) -> Result<String> {
        match self.search {
            Search::Windows(listener) => self.rows.add_windows(listener.finish()?),
            Search::Events(finder) => self.rows.add_events(finder.finish()?),
        }
        Ok(self.rows.take())
    }
}

impl Rows {
    fn add(&mut self, answer: &Answer, seconds: Option<[f64; 2]>) {
        let mut row = row(answer, seconds, &self.model);
        let time = self
            .time
            .map(|time| time.after(seconds.map_or(0.0, |[start, _]| start)));
        row.extend(time.map(|time| ("time".into(), time.to_string().into())));
        self.rows.push(row);
    }

    fn add_windows(&mut self, windows: impl IntoIterator<Item = TimedAnswer>) {
        for timed in windows {
            let seconds = self.are_timed.then_some([timed.start, timed.end]);
            self.add(&timed.answer, seconds);
        }
    }

    fn add_events(&mut self, events: Vec<Event>) {
        for event in events {
            let seconds = Some([event.start, event.end]);
            self.add(&event.answer, seconds);
        }
    }

    fn take(&mut self) -> String {
        Value::from_iter(self.rows.drain(..)).to_string()
    }
}
