//! The tables of format 1, and the check that a database holds them.

use super::{Access, Backend, Param};
use crate::{Error, FORMAT, Result};

/// `{id}` is a key that rises with each insertion, `{bytes}` the type of binary data, and
/// `{clustered}` asks for a table that is stored in the order of its key.
pub(super) const TABLES: &str = "
CREATE TABLE earmark_store (format BIGINT NOT NULL);
CREATE TABLE earmark_models (
    name TEXT PRIMARY KEY, last_version TEXT NOT NULL, live_id BIGINT) {clustered};
CREATE TABLE earmark_versions (
    id {id}, name TEXT NOT NULL, version TEXT NOT NULL, type_tag TEXT NOT NULL,
    manifest {bytes} NOT NULL, UNIQUE (name, version));
CREATE INDEX earmark_versions_by_name ON earmark_versions (name, id);
CREATE TABLE earmark_contents (version_id {key}, content {bytes} NOT NULL);
CREATE TABLE earmark_metadata (
    digest {bytes} NOT NULL, version_id BIGINT NOT NULL,
    PRIMARY KEY (digest, version_id)) {clustered};
CREATE INDEX earmark_metadata_by_version ON earmark_metadata (version_id);
CREATE TABLE earmark_metrics (
    id {id}, version_id BIGINT NOT NULL, metric TEXT NOT NULL, episode TEXT NOT NULL,
    mode TEXT NOT NULL, value DOUBLE PRECISION, bits BIGINT NOT NULL, time BIGINT NOT NULL);
CREATE INDEX earmark_metrics_by_version ON earmark_metrics (version_id);
CREATE TABLE earmark_latest_metrics (
    version_id BIGINT NOT NULL, mode TEXT NOT NULL, metric TEXT NOT NULL,
    value DOUBLE PRECISION, bits BIGINT NOT NULL,
    PRIMARY KEY (version_id, mode, metric)) {clustered};
CREATE INDEX earmark_ranking ON earmark_latest_metrics (mode, metric, value, version_id);
CREATE TABLE earmark_live_stack (id {id}, name TEXT NOT NULL, version_id BIGINT NOT NULL);
CREATE INDEX earmark_live_stack_by_name ON earmark_live_stack (name, id);
CREATE TABLE earmark_promotions (
    id {id}, name TEXT NOT NULL, action TEXT NOT NULL, version TEXT, previous TEXT,
    time BIGINT NOT NULL);
CREATE INDEX earmark_promotions_by_name ON earmark_promotions (name, id);
CREATE TABLE earmark_blobs (
    group_name TEXT NOT NULL, name TEXT NOT NULL, hash {bytes} NOT NULL, content {bytes} NOT NULL,
    PRIMARY KEY (group_name, name));
";

/// Checks the format, after creating the tables if they are missing and `create` allows it.
pub(crate) fn prepare(db: &mut dyn Backend, create: bool) -> Result<()> {
    if db.transaction(Access::Read, is_store)? {
        return Ok(());
    }
    if !create {
        return Err(Error::NoStore {
            location: db.location().to_owned(),
        });
    }
    db.transaction(Access::Write(""), create_if_missing)
}

/// It looks again, because another process may have won the race for the lock.
pub(crate) fn create_if_missing(db: &mut dyn Backend) -> Result<()> {
    if !is_store(db)? {
        db.create_tables()?;
        db.execute(
            "INSERT INTO earmark_store (format) VALUES (?1)",
            &[Param::Int(FORMAT.into())],
        )?;
    }
    Ok(())
}

fn is_store(db: &mut dyn Backend) -> Result<bool> {
    if !db.has_table("earmark_store")? {
        return Ok(false);
    }
    check_format(db).map(|()| true)
}

pub(crate) fn check_format(db: &mut dyn Backend) -> Result<()> {
    let row = db.first("SELECT format FROM earmark_store", &[])?;
    let what = || format!("the model store at {}", db.location());
    match row.and_then(|mut row| u64::try_from(row.int().ok()?).ok()) {
        None | Some(0) => Err(Error::damaged(what(), "it states no format")),
        Some(found) if found > FORMAT.into() => Err(Error::NewerFormat {
            what: what(),
            found,
            supported: FORMAT,
        }),
        Some(_) => Ok(()),
    }
}
