//! Saving and loading versions.

use serde::de::DeserializeOwned;

use super::{Store, check_size, history, lookup, pieces, search::metadata_digest};
use crate::{
    Error, ModelRef, NewVersion, Record, Result, Tagged, Timestamp, ToModelRef, Version,
    backend::{
        Backend,
        Param::{Bytes, Int, Text},
    },
    check_name,
    manifest::Manifest,
    metric::Measurement,
    name::check_label,
};

impl Store {
    /// Saves a new version of `name` together with its first metrics, and gives its record.
    ///
    /// The number is above any that the name has had, so none is reused after a removal.
    ///
    /// # Errors
    /// If the name uses the other versioning scheme, or the content is over 999 MB.
    pub fn save(&self, name: &str, new: &NewVersion) -> Result<Record> {
        check_name(name)?;
        self.write(name, |db| {
            let manifest = Manifest {
                name: name.to_owned(),
                version: Version::next(name, last_version(db, name)?, new.scheme)?,
                created: Timestamp::now().unix_micros(),
                description: new.description.clone(),
                origin: None,
            };
            insert(db, &manifest, &new.content, &new.history)
        })
    }

    /// Loads a model that names its own type tag, with the record of the version that was found.
    ///
    /// # Errors
    /// As [`Store::load_tagged`].
    pub fn load<M: DeserializeOwned + Tagged>(
        &self,
        model: impl ToModelRef,
    ) -> Result<(M, Record)> {
        self.load_tagged(model, M::TYPE_TAG)
    }

    /// Loads a model that was saved under `type_tag`, with the record of the version that was found.
    ///
    /// # Errors
    /// [`Error::WrongType`] for another tag, [`Error::Encoding`] if it does not decode as `M`, and
    /// as [`Store::load_bytes`].
    pub fn load_tagged<M: DeserializeOwned>(
        &self,
        model: impl ToModelRef,
        type_tag: &str,
    ) -> Result<(M, Record)> {
        let (content, record) = self.load_bytes(model)?;
        Ok((record.manifest.decode(type_tag, &content)?, record))
    }

    /// Loads a version's content as it is stored, whatever its type tag, with its record.
    ///
    /// # Errors
    /// [`Error::NotFound`], or [`Error::Damaged`] if the content does not match its hash.
    pub fn load_bytes(&self, model: impl ToModelRef) -> Result<(Vec<u8>, Record)> {
        self.content_of(&model.to_model_ref()?)
    }

    /// A version's record, without reading its content.
    ///
    /// # Errors
    /// [`Error::NotFound`], or [`Error::Damaged`] if the record does not match its hash.
    pub fn record(&self, model: impl ToModelRef) -> Result<Record> {
        let model = model.to_model_ref()?;
        self.read(|db| {
            let found = lookup::find(db, &model)?;
            lookup::record(db, found.id)
        })
    }

    fn content_of(&self, model: &ModelRef) -> Result<(Vec<u8>, Record)> {
        self.read(|db| {
            let found = lookup::find(db, model)?;
            lookup::content(db, found.id)
        })
    }
}

/// The highest number that `name` has ever had.
pub(super) fn last_version(db: &mut dyn Backend, name: &str) -> Result<Option<Version>> {
    let row = db.first(
        "SELECT last_version FROM earmark_models WHERE name = ?1",
        &[Text(name)],
    )?;
    row.map(|mut row| row.version()).transpose()
}

pub(super) fn insert(
    db: &mut dyn Backend,
    manifest: &Manifest,
    content: &[u8],
    history: &[Measurement],
) -> Result<Record> {
    let Manifest {
        name, description, ..
    } = manifest;
    check_label("type tag", &description.type_tag)?;
    check_size(content)?;
    let version = manifest.version.to_string();
    db.execute(
        "INSERT INTO earmark_models (name, last_version) VALUES (?1, ?2)
         ON CONFLICT (name) DO UPDATE SET last_version = excluded.last_version",
        &[Text(name), Text(&version)],
    )?;
    let row = db.first(
        "INSERT INTO earmark_versions (name, version, type_tag, manifest)
         VALUES (?1, ?2, ?3, ?4) RETURNING id",
        &[
            Text(name),
            Text(&version),
            Text(&description.type_tag),
            Bytes(&manifest.seal()?),
        ],
    )?;
    let id = row
        .ok_or_else(|| Error::database(db.location(), "the new version got no id"))?
        .int()?;
    let sql = "INSERT INTO earmark_contents (version_id, content) VALUES (?1, ?2)";
    let (first, rest) = pieces(db, content);
    db.execute(sql, &[Int(id), Bytes(first)])?;
    if let Some(rest) = rest {
        db.execute(sql, &[Int(-id), Bytes(rest)])?;
    }
    for (key, value) in description.metadata.iter() {
        db.execute(
            "INSERT INTO earmark_metadata (digest, version_id) VALUES (?1, ?2)",
            &[Bytes(&metadata_digest(key, value)), Int(id)],
        )?;
    }
    history::append(db, id, history)?;
    lookup::record(db, id)
}
