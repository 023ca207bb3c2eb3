//! What a watch tells.

use std::{fmt, path::PathBuf};

use modelstore::Version;
use pipeline::{Answer, Level, Model, Transition};
use recordings::Time;
use reports::{Examination, json::joined};
use serde_json::{Value, json};

/// An alarm that started, went to another level, or ended. It displays as a line with tabs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// What happened.
    pub transition: Transition,
    /// The new level, or at the end the level that is over.
    pub level: Level,
    /// The clock's time for a stream, and the recorder's for a snapshot.
    pub time: Time,
    /// The version of the model that answered.
    pub version: Version,
    /// The snapshot.
    pub path: Option<PathBuf>,
    /// The seconds from the start of a stream.
    pub seconds: Option<f64>,
    /// Whether it ends only because the watch does.
    pub is_open: bool,
    /// The answer that caused it, or at the end the last one that kept the alarm up.
    pub answer: Answer,
    /// The evidence for each fault of the bearing, if its speed and orders were given.
    pub diagnosis: Option<Examination>,
    /// The model whose classes the answer's probabilities follow.
    pub(crate) model: Model,
}

impl Change {
    /// Its keys, as `earmark watch --json` prints them.
    pub fn json(&self) -> Value {
        let mut object = json!({"change": self.transition, "level": self.level, "time": self.time.to_string(), "version": self.version});
        if let Some(path) = &self.path {
            object["path"] = path.to_string_lossy().into();
        }
        if let Some(seconds) = self.seconds {
            object["seconds"] = seconds.into();
        }
        if self.transition == Transition::End {
            object["open"] = self.is_open.into();
        }
        object["label"] = self.answer.label().into();
        let mut object = joined(object, reports::json::answer(&self.answer, &self.model));
        if let Some(diagnosis) = &self.diagnosis {
            object = joined(object, diagnosis.json_within_answer());
        }
        object
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cells = vec![
            self.time.to_string(),
            self.transition.to_string(),
            self.level.to_string(),
        ];
        cells.extend(
            self.path
                .iter()
                .map(|path| path.to_string_lossy().into_owned()),
        );
        cells.push(self.answer.to_string());
        cells.extend(self.diagnosis.iter().map(Examination::verdict));
        cells.extend(self.is_open.then(|| "still open".into()));
        let cells = cells
            .iter()
            .map(|cell| recordings::OneLine(cell).to_string());
        f.write_str(&Vec::from_iter(cells).join("\t"))
    }
}
