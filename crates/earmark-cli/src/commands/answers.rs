//! The lines that `predict` and `listen` print.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Once;

use pipeline::{Answer, Listener, Model, TimedAnswer};
use recordings::spreadsheet_safe;
use serde_json::json;

use crate::console::{print_line, printable, say};
use crate::summary::{answer_cells, answer_json, joined};

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Text,
    Json,
    Csv,
}

/// Each line is flushed as it ends, since stdout is line-buffered.
pub struct Lines<'a> {
    pub model: &'a Model,
    pub style: Style,
}

impl Lines<'_> {
    pub fn header(&self, timed: bool) -> io::Result<()> {
        if self.style != Style::Csv {
            return Ok(());
        }
        let times = if timed { "start,end," } else { "" };
        match self.model.threshold() {
            Some(_) => say!("path,{times}verdict,score,departures"),
            None => say!("path,{times}label,probability"),
        }
    }

    pub fn whole(&self, path: &Path, answer: &Answer) -> io::Result<()> {
        self.line(Some(path), None, answer)
    }

    pub fn window(&self, path: Option<&Path>, timed: &TimedAnswer) -> io::Result<()> {
        self.line(path, Some([timed.start, timed.end]), &timed.answer)
    }

    /// Answers for a stream that was shorter than a window, or notes what was left over.
    pub fn finish(&self, path: Option<&Path>, listener: Listener) -> anyhow::Result<()> {
        let rest = listener.pending_seconds();
        let source = path.map_or("the stream".into(), Path::to_string_lossy);
        match listener.finish()? {
            Some(timed) => self.window(path, &timed)?,
            None if rest > 0.0 => {
                log::info!("the last {rest:.3} s of {source} fill no window and got no answer")
            }
            None => {}
        }
        Ok(())
    }

    fn line(
        &self,
        path: Option<&Path>,
        times: Option<[f64; 2]>,
        answer: &Answer,
    ) -> io::Result<()> {
        let path = path.map(|path| path.to_string_lossy().into_owned());
        if self.style == Style::Json {
            let mut place = path.map_or(json!({}), |path| json!({"path": path}));
            if let Some([start, end]) = times {
                place = joined(place, json!({"start": start, "end": end}));
            }
            return print_line(joined(place, answer_json(answer, self.model)));
        }
        let times = times.into_iter().flatten().map(|time| format!("{time:.3}"));
        let cells: Vec<String> = path
            .into_iter()
            .chain(times)
            .chain(answer_cells(answer))
            .collect();
        if self.style == Style::Csv {
            let mut record = csv::Writer::from_writer(Vec::new());
            let safe = |cell: &String| printable(&spreadsheet_safe(cell)).into_owned();
            record.write_record(cells.iter().map(safe))?;
            return io::stdout()
                .write_all(&record.into_inner().map_err(|error| error.into_error())?);
        }
        let cells: Vec<_> = cells.iter().map(|cell| printable(cell)).collect();
        print_line(cells.join("\t").trim_end())
    }
}

/// Warns, once, of input that lacks the highest frequencies that the model listens to.
pub fn warn_of_rate(model: &Model, rate: f64, source: impl std::fmt::Display) {
    static WARNED: Once = Once::new();
    let needed = model.recipe().rate();
    if rate < 0.9 * needed {
        WARNED.call_once(|| log::warn!("{source} has a rate of {rate} Hz and the model {needed} Hz: without the highest frequencies, answers can be confidently wrong"));
    }
}

/// A short window varies more than the examples did, which a detector takes for an anomaly.
pub fn warn_of_window(model: &Model, window: f64) {
    let (tolerated, effect) = match model.threshold() {
        Some(_) => (0.8, "more false alarms"),
        None => (0.5, "more mistakes"),
    };
    if window < tolerated * model.window() {
        log::warn!(
            "the model learned from examples of {:.3} s, so expect {effect} at {window} s; train it with --window {window}",
            model.window()
        );
    }
}
