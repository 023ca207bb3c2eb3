//! The model store as the commands use it.

use anyhow::{Result, bail};
use modelstore::{Episode, Error, HistoryFilter, MetricPoint, ModelRef, Record, Store};
use pipeline::Model;

use crate::arguments::{Data, Reading, Shared};

/// The metadata key of the channel that a model was trained on.
pub const CHANNEL: &str = "earmark.channel";

/// The metadata key of the kind of model, in words.
pub const KIND: &str = "earmark.kind";

/// The store, if there is one. Nothing is created.
pub fn existing(shared: &Shared) -> Result<Option<Store>> {
    match Store::open_existing(&shared.store) {
        Ok(store) => Ok(Some(store)),
        Err(Error::NoStore { .. }) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// The store that should hold the model `name`.
pub fn holding(name: &str, shared: &Shared) -> Result<Store> {
    match Store::open_existing(&shared.store) {
        Err(error @ Error::NoStore { .. }) => bail!("unknown model {name:?}: {error}"),
        opened => Ok(opened?),
    }
}

/// A model with its record and its store.
pub struct Stored {
    pub store: Store,
    pub model: Model,
    pub record: Record,
}

impl Stored {
    pub fn load(reference: &str, shared: &Shared) -> Result<Self> {
        let reference: ModelRef = reference.parse()?;
        let store = holding(reference.name(), shared)?;
        let (model, record) = store.load(&reference)?;
        Ok(Self {
            store,
            model,
            record,
        })
    }

    pub fn warn_of_channel(&self, reading: &Reading) {
        warn_of_channel(&self.model, &self.record, reading);
    }

    /// The metric history of every version of the model.
    pub fn history(&self) -> Result<Vec<MetricPoint>> {
        Ok(self
            .store
            .history(&self.record, &HistoryFilter::new().all_versions())?)
    }
}

/// A model of the first recipe does not remember its channel. Another, or the average of all, would
/// mislead it silently.
pub fn warn_of_channel(model: &Model, record: &Record, reading: &Reading) {
    let forgets = model.recipe().source().is_none();
    let trained = record.metadata().get(CHANNEL).filter(|_| forgets);
    if let Some(trained) = trained.filter(|&trained| Some(trained) != reading.channel.as_ref()) {
        log::warn!("the model was trained with --channel {trained}, which is not given now");
    }
}

/// Names a measurement by how it was made, and on what.
pub fn episode(how: &str, data: &Data) -> Episode {
    let whole = std::path::absolute(&data.path).unwrap_or_else(|_| data.path.clone());
    let name = whole.file_name().unwrap_or_default().to_string_lossy();
    let name: String = name.chars().filter(|c| !c.is_control()).take(50).collect();
    Episode::backtest(format!("{how} {name}").trim_end())
}

/// Runs of points that were recorded together.
pub fn measurements(history: &[MetricPoint]) -> Vec<&[MetricPoint]> {
    let mut runs = Vec::new();
    let mut rest = history;
    while let Some(first) = rest.first() {
        let together = |&index: &usize| {
            let point = &rest[index];
            (point.version(), point.episode(), point.mode())
                == (first.version(), first.episode(), first.mode())
                && rest[..index]
                    .iter()
                    .all(|earlier| earlier.metric() != point.metric())
        };
        let (run, later) = rest.split_at((0..rest.len()).take_while(together).count());
        runs.push(run);
        rest = later;
    }
    runs
}
