//! What a watch of a stream and one of a folder share.

use std::ffi::{OsStr, OsString};
use std::time::Instant;

use modelstore::{ModelRef, Record, Store};
use pipeline::{Alarm, AlarmChange, AlarmOptions, Answer, Kind, Level, Model, Signal, Transition};
use recordings::Time;
use reports::{Examination, html::Trend};

use crate::change::Change;
use crate::error::Result;
use crate::follower::Follower;
use crate::options::WatchOptions;
use crate::tally::Tally;

/// A stored model, ready to watch a [stream](Self::stream) or a [folder](Self::folder).
///
/// It follows what its name means in the store, and keeps the version that it has while the store
/// is unreachable. Dropping it records the last live metrics.
pub struct Watch {
    pub(crate) location: OsString,
    pub(crate) reference: ModelRef,
    pub(crate) options: WatchOptions,
    pub(crate) model: Model,
    record: Record,
    pub(crate) alarm: Alarm,
    pub(crate) trend: Trend,
    tally: Tally,
    tally_started: Instant,
    follower: Follower,
}

impl Watch {
    /// Loads `model`, which is `NAME`, `NAME@3` or `NAME@live`, from the store at `location`.
    ///
    /// # Errors
    /// If the model cannot be loaded or is a regressor, or an option is out of range.
    pub fn open(location: impl AsRef<OsStr>, model: &str, options: WatchOptions) -> Result<Self> {
        options.alarm.check()?;
        if options.orders.is_some() && options.rpm.is_none() {
            return Err(unsuitable(
                "a diagnosis needs the speed of the shaft beside its orders",
            ));
        }
        let (reference, store): (ModelRef, _) = (model.parse()?, Store::open_existing(&location)?);
        let (model, record) = store.load(&reference)?;
        let location = location.as_ref().to_owned();
        Ok(Self {
            model: prepared(model, &options)?,
            follower: Follower::start(location.clone(), reference.clone(), store, record.clone()),
            location,
            reference,
            options,
            record,
            alarm: Alarm::default(),
            trend: Trend::default(),
            tally: Tally::default(),
            tally_started: Instant::now(),
        })
    }

    /// The model that answers now.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Its version in the store.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// The level that has lasted.
    pub fn level(&self) -> Level {
        self.alarm.level()
    }

    /// A page with the score and the level against the date.
    ///
    /// # Errors
    /// If it cannot be drawn.
    pub fn page(&self) -> reports::Result<String> {
        self.trend
            .page(&self.record.reference().to_string(), &self.model)
    }

    /// Takes up a new version, if there is one and `suits` makes something of it.
    pub(crate) fn follow<T>(&mut self, suits: impl FnOnce(&Model) -> Result<T>) -> Option<T> {
        if self.tally_started.elapsed() >= self.options.interval {
            self.record_metrics();
        }
        let (model, record) = self.follower.take_newest()?;
        match prepared(model, &self.options).and_then(|model| Ok((suits(&model)?, model))) {
            Ok((made, model)) => {
                self.record_metrics();
                log::info!("now watching with {}", record.reference());
                (self.model, self.record) = (model, record);
                Some(made)
            }
            Err(error) => {
                log::warn!(
                    "keeping {}, since {} does not suit: {error}",
                    self.record.reference(),
                    record.reference()
                );
                None
            }
        }
    }

    /// Counts an answer, and gives what it changes.
    pub(crate) fn judge(
        &mut self,
        answer: &Answer,
        time: Time,
        options: &AlarmOptions,
    ) -> Vec<Change> {
        let background = self.model.runtime().parts().background.clone();
        let changes = self
            .alarm
            .push(answer, &options.clone().calm_class(background));
        self.count(answer, time, self.alarm.level());
        changes
            .into_iter()
            .map(|change| self.tell(change, time))
            .collect()
    }

    pub(crate) fn count(&mut self, answer: &Answer, time: Time, level: Level) {
        self.tally.add(answer);
        self.trend.push(time, answer, level);
    }

    pub(crate) fn tell(&mut self, change: AlarmChange, time: Time) -> Change {
        self.tally.alarms += f64::from(change.transition == Transition::Start);
        self.trend.note(time, &change);
        Change {
            transition: change.transition,
            level: change.level,
            time,
            version: self.record.version(),
            path: None,
            seconds: None,
            is_open: false,
            answer: change.answer,
            diagnosis: None,
            model: self.model.clone(),
        }
    }

    /// Adds the evidence to a change that may be a bearing's fault, if the options allow for it.
    pub(crate) fn diagnose(
        &self,
        change: &mut Change,
        frames: impl FnOnce() -> Result<(Vec<f32>, Signal)>,
    ) {
        let is_fault = change.transition != Transition::End
            && matches!(change.level, Level::Notice | Level::Danger);
        let Some((orders, rpm)) = self
            .options
            .orders
            .as_ref()
            .zip(self.options.rpm)
            .filter(|_| is_fault)
        else {
            return;
        };
        let examine = |(frames, signal): (Vec<f32>, Signal)| {
            Ok(Examination::of_frames(&frames, &signal, rpm, orders)?)
        };
        change.diagnosis = frames()
            .and_then(examine)
            .inspect_err(|error| log::warn!("the alarm has no diagnosis: {error}"))
            .ok();
    }

    fn record_metrics(&mut self) {
        self.tally_started = Instant::now();
        if let Some(metrics) = std::mem::take(&mut self.tally).metrics() {
            self.follower.record(&self.record, metrics);
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.record_metrics();
    }
}

fn prepared(model: Model, options: &WatchOptions) -> Result<Model> {
    if model.kind() == Kind::Regressor {
        return Err(unsuitable(
            "a regressor gives numbers, and raises no alarms",
        ));
    } else if model.kind() == Kind::Detector && model.recipe().source().is_none() {
        log::warn!(
            "a detector of the first recipe knows no limit for its level, and never reaches danger; train it again"
        );
    }
    Ok(options
        .rpm
        .map_or(Ok(model.clone()), |rpm| model.at_rpm(rpm))?)
}

fn unsuitable(cause: &str) -> crate::Error {
    pipeline::Error::Unsuitable(cause.into()).into()
}
