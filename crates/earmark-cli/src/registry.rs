//! The model store as the commands use it.

use anyhow::{Result, bail};
use modelstore::{Error, HistoryFilter, MetricPoint, ModelRef, Record, Store};
use pipeline::Model;
use reports::Provenance;

use crate::arguments::{Reading, Shared};

/// The store, if there is one. Nothing is created.
pub fn existing(shared: &Shared) -> Result<Option<Store>> {
    match Store::open_existing(&shared.store) {
        Ok(store) => Ok(Some(store)),
        Err(Error::NoStore { .. }) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// Finds a read-only or unreachable store before the work that would be saved in it.
pub fn check_writable(shared: &Shared) -> Result<()> {
    Ok(Store::check_writable(&shared.store)?)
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
    let trained = record
        .metadata()
        .get(Provenance::CHANNEL)
        .filter(|_| forgets);
    if let Some(trained) = trained.filter(|&trained| Some(trained) != reading.channel.as_ref()) {
        log::warn!("the model was trained with --channel {trained}, which is not given now");
    }
}
