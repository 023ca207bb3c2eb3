//! The lines that `predict`, `listen` and `events` print.

use std::fmt::Display;
use std::path::Path;
use std::sync::Once;

use pipeline::{Answer, Event, Kind, Listener, Model, TimedAnswer};
use recordings::{Time, recorded_at, spreadsheet_safe};
use reports::words::{answer_cells, rate_warning};
use reports::{Count, Counts, json::joined};
use serde_json::json;

use crate::console::printable;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Text,
    Json,
    Csv,
}

impl Style {
    pub fn of(json: bool, csv: bool) -> Self {
        match (json, csv) {
            (true, _) => Self::Json,
            (false, true) => Self::Csv,
            (false, false) => Self::Text,
        }
    }
}

/// Gives each line without its line break, and with none inside it.
pub struct Lines<'a> {
    model: &'a Model,
    style: Style,
    /// When the recording starts.
    time: Option<Time>,
}

/// What a line is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Recording,
    Window,
    /// It is never unknown, and always has a label.
    Event,
}

impl<'a> Lines<'a> {
    pub fn new(model: &'a Model, style: Style) -> Self {
        Self {
            model,
            style,
            time: None,
        }
    }

    /// The lines of one recording, which in JSON have its recorder's time.
    pub fn of_file(&self, path: &Path) -> Self {
        let recorded = (self.style == Style::Json)
            .then(|| recorded_at(path))
            .flatten();
        Self {
            time: recorded.map(|(time, _)| time),
            ..*self
        }
    }

    pub fn header(&self, subject: Subject) -> Option<String> {
        if self.style != Style::Csv {
            return None;
        }
        let times = if subject == Subject::Recording {
            ""
        } else {
            "start,end,"
        };
        let channel = if self.model.channels().len() > 1 {
            ",channel"
        } else {
            ""
        };
        Some(match (self.model.kind(), subject) {
            (Kind::Regressor, _) => format!("path,{times}value,low,high"),
            (Kind::MultiLabel, Subject::Recording | Subject::Window) => {
                format!("path,{times}labels")
            }
            (Kind::Detector, Subject::Event) => {
                format!("path,{times}label,score,departures{channel}")
            }
            (Kind::Detector, _) => format!("path,{times}verdict,score,departures{channel}"),
            (_, Subject::Event) => format!("path,{times}label,probability"),
            _ => format!("path,{times}label,probability,unknown"),
        })
    }

    /// A header if the style has one, and a line for each count.
    pub fn counts(&self, counts: &Counts) -> Vec<String> {
        let header =
            (self.style == Style::Csv).then(|| "folder,time,label,count,recorded_seconds".into());
        let line = |row: Count<'_>| {
            let cells = [
                row.folder.into(),
                row.time.to_string(),
                row.label.into(),
                row.count.to_string(),
                format!("{:.0}", row.recorded_seconds),
            ];
            match self.style {
                Style::Json => row.json().to_string(),
                Style::Csv => csv_line(&cells),
                Style::Text => cells.each_ref().map(|cell| printable(cell)).join("\t"),
            }
        };
        header
            .into_iter()
            .chain(counts.rows().into_iter().map(line))
            .collect()
    }

    pub fn whole(&self, path: &Path, answer: &Answer) -> String {
        self.line(Subject::Recording, Some(path), None, answer)
    }

    pub fn window(&self, path: Option<&Path>, timed: &TimedAnswer) -> String {
        self.line(
            Subject::Window,
            path,
            Some([timed.start, timed.end]),
            &timed.answer,
        )
    }

    pub fn event(&self, path: Option<&Path>, event: &Event) -> String {
        self.line(
            Subject::Event,
            path,
            Some([event.start, event.end]),
            &event.answer,
        )
    }

    /// Answers for a stream that was shorter than a window, or notes what was left over.
    pub fn finish(
        &self,
        path: Option<&Path>,
        listener: Listener,
    ) -> anyhow::Result<Option<String>> {
        let rest = listener.pending_seconds();
        let source = path.map_or("the stream".into(), Path::to_string_lossy);
        let last = listener.finish()?;
        if last.is_none() && rest > 0.0 {
            log::info!("the last {rest:.3} s of {source} fill no window and got no answer");
        }
        Ok(last.map(|timed| self.window(path, &timed)))
    }

    fn line(
        &self,
        subject: Subject,
        path: Option<&Path>,
        times: Option<[f64; 2]>,
        answer: &Answer,
    ) -> String {
        let path = path.map(|path| path.to_string_lossy().into_owned());
        if self.style == Style::Json {
            let mut place = path.map_or(json!({}), |path| json!({"path": path}));
            if let Some([start, end]) = times {
                place = joined(place, json!({"start": start, "end": end}));
            }
            if subject == Subject::Event {
                place["label"] = answer.label().into();
            }
            let mut object = joined(place, reports::json::answer(answer, self.model));
            if let Some(time) = self.time {
                object["time"] = time
                    .after(times.map_or(0.0, |[start, _]| start))
                    .to_string()
                    .into();
            }
            return object.to_string();
        }
        let times = times.into_iter().flatten().map(|time| format!("{time:.3}"));
        let class = answer
            .classification()
            .filter(|_| subject != Subject::Event);
        let unknown = class.map(|class| match (self.style, class.unknown) {
            (Style::Csv, unknown) => unknown.to_string(),
            (_, true) => "unknown".into(),
            (_, false) => String::new(),
        });
        let detection = answer
            .detection()
            .filter(|_| self.model.channels().len() > 1);
        let channel = detection.map(|detection| detection.channel.clone().unwrap_or_default());
        let cells: Vec<String> = path
            .into_iter()
            .chain(times)
            .chain(answer_cells(answer))
            .chain(channel)
            .chain(unknown)
            .collect();
        if self.style == Style::Csv {
            return csv_line(&cells);
        }
        let cells: Vec<_> = cells.iter().map(|cell| printable(cell)).collect();
        cells.join("\t").trim_end().into()
    }
}

fn csv_line(cells: &[String]) -> String {
    let mut line = Vec::new();
    let safe = |cell: &String| printable(&spreadsheet_safe(cell)).into_owned();
    csv::Writer::from_writer(&mut line)
        .write_record(cells.iter().map(safe))
        .expect("memory takes any record");
    String::from_utf8_lossy(&line).trim_end_matches('\n').into()
}

/// Warns once of input that lacks the highest frequencies that the model listens to.
pub fn warn_of_rate(model: &Model, rate: f64, source: impl Display) {
    static WARNED: Once = Once::new();
    if let Some(warning) = rate_warning(model, rate, source) {
        WARNED.call_once(|| log::warn!("{warning}"));
    }
}

/// Refuses a window or a hop that suits no signal, before any is read.
pub fn check_window(model: &Model, window: f64, hop: f64) -> pipeline::Result<()> {
    let signal = pipeline::Signal::new(model.recipe().rate(), model.recipe().channels());
    model.listen_to(&signal, window, hop).map(drop)
}

/// A short window varies more than the examples did, which a detector takes for an anomaly.
pub fn warn_of_window(model: &Model, window: f64) {
    let (tolerated, effect) = match model.kind() {
        Kind::Detector => (0.8, "more false alarms"),
        _ => (0.5, "more mistakes"),
    };
    if window < tolerated * model.window() {
        log::warn!(
            "the model learned from examples of {:.3} s, so expect {effect} at {window} s; train it with --window {window}",
            model.window()
        );
    }
}
