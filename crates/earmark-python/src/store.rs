//! The command's model store. No connection outlives a call, so a model survives a fork.

use std::{collections::BTreeMap, ffi::OsString};

use modelstore::{ModelRef, Store};
use pyo3::prelude::*;
use reports::Provenance;

use crate::calls::detached;
use crate::failure::Result;
use crate::model::Model;

/// Gives the model, and its name with its version.
#[pyfunction]
pub fn load(py: Python<'_>, store: OsString, reference: &str) -> Result<(Model, String)> {
    detached(py, || {
        let reference: ModelRef = reference.parse()?;
        let (model, record) = Store::open_existing(store)?.load(&reference)?;
        let provenance = Provenance::stored(&record)?;
        Ok((Model { model, provenance }, record.reference().to_string()))
    })
}

/// Gives the name with the new version.
#[pyfunction]
pub fn save(
    py: Python<'_>,
    model: &Model,
    store: OsString,
    name: &str,
    tags: BTreeMap<String, String>,
    parent: Option<&str>,
    live: bool,
) -> Result<String> {
    detached(py, || {
        modelstore::check_name(name)?;
        let mut provenance = model.provenance.clone();
        provenance.metadata.extend(tags);
        let (mut version, store) = (provenance.version(&model.model)?, Store::open(store)?);
        match parent.map(|parent| store.record(parent)) {
            Some(Ok(parent)) => version = version.parent(&parent),
            Some(Err(error)) => log::warn!("the version is saved without its parent: {error}"),
            None => {}
        }
        let record = store.save(name, &version)?;
        if live {
            store.promote(&record)?;
        }
        Ok(record.reference().to_string())
    })
}
