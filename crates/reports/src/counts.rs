//! Events counted by class, folder and the recorder's time.

use std::collections::BTreeMap;
use std::path::Path;

use recordings::Time;
use serde_json::{Value, json};

/// What events are counted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Period {
    /// The hour on the recorder's clock.
    Hour,
    /// The day on it.
    Day,
}

impl std::str::FromStr for Period {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "hour" => Ok(Self::Hour),
            "day" => Ok(Self::Day),
            _ => Err("expected hour or day"),
        }
    }
}

/// The events of one class that start in one period, in the recordings of one folder.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Count<'a> {
    /// The folder.
    pub folder: &'a str,
    /// The start of the period.
    pub time: Time,
    /// The class.
    pub label: &'a str,
    /// How many there are.
    pub count: u64,
    /// The seconds that were recorded in that period and folder, by which to compare counts.
    pub recorded_seconds: f64,
}

impl Count<'_> {
    /// Its keys, as `earmark events --count --json` prints them.
    pub fn json(&self) -> Value {
        json!({"folder": self.folder, "time": self.time.to_string(), "label": self.label, "count": self.count, "recorded_seconds": self.recorded_seconds})
    }
}

#[derive(Clone, Debug)]
struct Slot {
    time: Time,
    seconds: f64,
    counts: BTreeMap<String, u64>,
}

/// Counts of events. A period that was recorded and has none of a class counts 0.
#[derive(Clone, Debug)]
pub struct Counts {
    period: Period,
    /// By folder, and the seconds on the clock at which each starts.
    slots: BTreeMap<(String, i64), Slot>,
}

impl Counts {
    /// No recordings yet.
    pub fn new(period: Period) -> Self {
        Self {
            period,
            slots: BTreeMap::new(),
        }
    }

    /// Adds a recording of so many `seconds` that starts at `start`, and its events by their label and start.
    pub fn add(
        &mut self,
        path: &Path,
        start: Time,
        seconds: f64,
        events: impl IntoIterator<Item = (String, f64)>,
    ) {
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."))
            .to_string_lossy();
        let (length, mut done) = (self.seconds(), 0.0);
        while done < seconds {
            let slot = self.slot(&folder, start.after(done));
            let until = (slot.time.unix() + length - start.unix())
                .max(done + 1e-3)
                .min(seconds);
            slot.seconds += until - done;
            done = until;
        }
        for (label, at) in events {
            *self
                .slot(&folder, start.after(at))
                .counts
                .entry(label)
                .or_default() += 1;
        }
    }

    /// The counts in order of folder, time and class.
    pub fn rows(&self) -> Vec<Count<'_>> {
        let labels = std::collections::BTreeSet::from_iter(
            self.slots.values().flat_map(|slot| slot.counts.keys()),
        );
        let mut rows = Vec::new();
        for ((folder, _), slot) in &self.slots {
            rows.extend(labels.iter().map(|&label| Count {
                folder,
                time: slot.time,
                label,
                count: slot.counts.get(label).copied().unwrap_or(0),
                recorded_seconds: slot.seconds,
            }));
        }
        rows
    }

    pub(crate) fn seconds(&self) -> f64 {
        match self.period {
            Period::Hour => 3600.0,
            Period::Day => 86_400.0,
        }
    }

    fn slot(&mut self, folder: &str, moment: Time) -> &mut Slot {
        let time = match self.period {
            Period::Hour => moment.hour(),
            Period::Day => moment.day(),
        };
        let key = (folder.to_owned(), time.without_zone().unix() as i64);
        self.slots.entry(key).or_insert_with(|| Slot {
            time,
            seconds: 0.0,
            counts: BTreeMap::new(),
        })
    }
}
