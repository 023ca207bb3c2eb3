//! The command's model store. No connection outlives a call, so a model survives a fork.

use std::{collections::BTreeMap, ffi::OsString};

use modelstore::{ModelRef, Store};
use pyo3::prelude::*;
use reports::Provenance;

use crate::background::interruptible;
use crate::failure::Result;
use crate::model::Model;

/// Gives the model, its name with its version, and the latest version at that time.
#[pyfunction]
pub fn load(py: Python<'_>, store: OsString, reference: String) -> Result<(Model, String, String)> {
    interruptible(py, move |_| {
        let reference: ModelRef = reference.parse()?;
        let store = Store::open_existing(store)?;
        let latest = store.latest_version(reference.name());
        let (model, record) = store.load(&reference)?;
        let provenance = Provenance::stored(&record)?;
        Ok((
            Model { model, provenance },
            record.reference().to_string(),
            latest?.to_string(),
        ))
    })
}

/// Gives the name with the new version, or `None` if another writer has overtaken this update.
/// `parent` has the name that was loaded, and the latest version at that time, if it is to be checked.
#[pyfunction]
pub fn save(
    py: Python<'_>,
    model: &Model,
    store: OsString,
    name: String,
    tags: BTreeMap<String, String>,
    parent: Option<(String, String)>,
    live: bool,
) -> Result<Option<String>> {
    let (mut provenance, model) = (model.provenance.clone(), model.model.clone());
    interruptible(py, move |cancelled| {
        modelstore::check_name(&name)?;
        provenance.metadata.extend(tags);
        let (mut version, store) = (
            provenance.version(&model)?,
            Store::open(store)?.cancelled_by(cancelled),
        );
        if let Some((parent, latest)) = parent {
            match store.record(parent.as_str()) {
                Ok(parent) if latest.is_empty() => version = version.parent(&parent),
                Ok(parent) => version = version.updates(&parent, latest.parse()?),
                Err(error) => log::warn!("the version is saved without its parent: {error}"),
            }
        }
        let record = match store.save(&name, &version) {
            Err(modelstore::Error::Superseded { .. }) => return Ok(None),
            saved => saved?,
        };
        if live {
            store.promote(&record)?;
        }
        Ok(Some(record.reference().to_string()))
    })
}
