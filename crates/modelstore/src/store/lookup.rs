//! From a reference to a version's row, record and content.

use crate::{
    Error, ModelRef, Record, Result, Selector, Version,
    backend::{
        Backend,
        Param::{Int, Text},
        Row,
    },
    latest_metrics::LatestMetrics,
    manifest::Manifest,
};

/// The columns that [`record_from`] reads, of [`RECORD_TABLES`].
pub(super) const RECORD_COLUMNS: &str = "v.id, v.name, v.version, v.manifest, m.live_id";
pub(super) const RECORD_TABLES: &str =
    "earmark_versions v LEFT JOIN earmark_models m ON m.name = v.name";

/// A version's row id and number.
#[derive(Clone, Copy, Debug)]
pub(super) struct Found {
    pub id: i64,
    pub version: Version,
}

impl Found {
    pub fn from_row(mut row: Row) -> Result<Self> {
        Ok(Self {
            id: row.int()?,
            version: row.version()?,
        })
    }
}

pub(super) fn try_find(
    db: &mut dyn Backend,
    name: &str,
    selector: Selector,
) -> Result<Option<Found>> {
    let version;
    let (id, params) = match selector {
        Selector::Latest => (
            "SELECT id FROM earmark_versions WHERE name = ?1 ORDER BY id DESC LIMIT 1",
            vec![Text(name)],
        ),
        Selector::Live => (
            "SELECT live_id FROM earmark_models WHERE name = ?1",
            vec![Text(name)],
        ),
        Selector::Version(wanted) => {
            version = wanted.to_string();
            (
                "SELECT id FROM earmark_versions WHERE name = ?1 AND version = ?2",
                vec![Text(name), Text(&version)],
            )
        }
    };
    // The row itself is read and compared, because a damaged index could lead to another's.
    let sql = format!("SELECT name, id, version FROM earmark_versions WHERE id = ({id})");
    let Some(mut row) = db.first(&sql, &params)? else {
        return Ok(None);
    };
    let (stored_name, found) = (row.text()?, Found::from_row(row)?);
    if stored_name != name
        || matches!(selector, Selector::Version(wanted) if wanted != found.version)
    {
        return Err(Error::damaged(
            "the store's index",
            format!("it leads from {name:?} to the wrong version"),
        ));
    }
    Ok(Some(found))
}

pub(super) fn find(db: &mut dyn Backend, model: &ModelRef) -> Result<Found> {
    let name = model.name();
    if let Some(found) = try_find(db, name, model.selector())? {
        return Ok(found);
    }
    let message = match (try_find(db, name, Selector::Latest)?, model.selector()) {
        (None, _) => format!("there is no model named {name:?} in {}", db.location()),
        (Some(latest), Selector::Version(version)) => {
            format!(
                "{name:?} has no version {version}; its latest is {}",
                latest.version
            )
        }
        (Some(_), _) => format!("{name:?} has no live version; promote one first"),
    };
    Err(Error::NotFound(message))
}

/// The row id and the record, as yet without its metrics.
pub(super) fn record_from(mut row: Row) -> Result<(i64, Record)> {
    let (id, name, version) = (row.int()?, row.text()?, row.version()?);
    let manifest = Manifest::unseal(&row.bytes())
        .filter(|manifest| manifest.name == name && manifest.version == version)
        .ok_or_else(|| {
            Error::damaged(
                format!("{name}@{version}"),
                "its manifest does not match its hash",
            )
        })?;
    let live = row.optional(Row::int)? == Some(id);
    Ok((
        id,
        Record {
            manifest,
            live,
            metrics: LatestMetrics::default(),
        },
    ))
}

pub(super) fn record(db: &mut dyn Backend, id: i64) -> Result<Record> {
    let sql = format!("SELECT {RECORD_COLUMNS} FROM {RECORD_TABLES} WHERE v.id = ?1");
    let row = db.first(&sql, &[Int(id)])?;
    let row = row
        .ok_or_else(|| Error::damaged("the store's index", "it names a version that is missing"))?;
    let (_, mut record) = record_from(row)?;
    let sql = "SELECT mode, metric, bits FROM earmark_latest_metrics WHERE version_id = ?1";
    for mut row in db.query(sql, &[Int(id)])? {
        record.metrics.set(row.mode()?, row.text()?, row.float()?);
    }
    Ok(record)
}

/// The content, checked against its hash, and the record.
pub(super) fn content(db: &mut dyn Backend, id: i64) -> Result<(Vec<u8>, Record)> {
    let record = record(db, id)?;
    let sql = "SELECT content FROM earmark_contents WHERE version_id = ?1";
    let row = db.first(sql, &[Int(id)]);
    let row = row.map_err(|error| match error {
        Error::Database { location, cause } => Error::database(
            location,
            format!("cannot read {}: {cause}", record.reference()),
        ),
        other => other,
    })?;
    let content = row
        .ok_or_else(|| Error::damaged(record.reference(), "its content is missing"))?
        .bytes();
    let content = super::joined(db, content, sql, &[Int(-id)])?;
    record.manifest.check_content(&content)?;
    Ok((content, record))
}
