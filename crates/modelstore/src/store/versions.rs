//! Saving and loading versions.

use serde::de::DeserializeOwned;

use super::{Store, check_size, history, lookup, pieces, search::metadata_digest, succession};
use crate::{
    Error, ModelRef, NewVersion, Record, Result, Selector, Tagged, ToModelRef, Version,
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
    /// [`Error::Superseded`] for an [update](NewVersion::updates) that another writer has overtaken.
    pub fn save(&self, name: &str, new: &NewVersion) -> Result<Record> {
        check_name(name)?;
        self.write(name, |db| {
            succession::check(db, name, new)?;
            append(db, name, new)
        })
    }

    /// Loads a model, has `learn` make its next version, and saves that under the same name.
    ///
    /// If another writer [gets in first](NewVersion::updates), `learn` is called again with the latest
    /// version, so that the work of both ends up in it. No lock is held while `learn` runs.
    ///
    /// ```
    /// use modelstore::{Error, NewVersion, Store, Tagged};
    ///
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// struct Count(u64);
    ///
    /// impl Tagged for Count {
    ///     const TYPE_TAG: &str = "acme.count";
    /// }
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let store = Store::open(folder.path())?;
    /// store.save("calls", &NewVersion::new(&Count(0))?)?;
    /// let saved = store.update("calls", |Count(old), _| NewVersion::new(&Count(old + 1)))?;
    /// assert_eq!(saved.parent().unwrap().to_string(), "calls@1");
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// The error of `learn`, or as [`Store::load`] and [`Store::save`].
    pub fn update<M: DeserializeOwned + Tagged, E: From<Error>>(
        &self,
        model: impl ToModelRef,
        mut learn: impl FnMut(M, &Record) -> Result<NewVersion, E>,
    ) -> Result<Record, E> {
        let mut wanted = model.to_model_ref()?;
        loop {
            // Asked first, so that a version saved in between counts as another writer's.
            let latest = self.latest_version(wanted.name())?;
            let (old, parent) = self.load(&wanted)?;
            let new = learn(old, &parent)?.updates(&parent, latest);
            match self.save(parent.name(), &new) {
                Err(Error::Superseded { latest }) => {
                    log::info!("{latest} was saved meanwhile, so the update is made to that");
                    wanted = ModelRef::new(parent.name(), Selector::Latest)?;
                }
                outcome => return Ok(outcome?),
            }
        }
    }

    /// The number of the version that `NAME@latest` means, even if that version is damaged.
    ///
    /// # Errors
    /// [`Error::NotFound`] if the name has no versions.
    pub fn latest_version(&self, name: &str) -> Result<Version> {
        let latest = ModelRef::new(name, Selector::Latest)?;
        self.read(|db| Ok(lookup::find(db, &latest)?.version))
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

/// Inserts `new` under the next number of `name`.
pub(super) fn append(db: &mut dyn Backend, name: &str, new: &NewVersion) -> Result<Record> {
    let manifest = new.manifest(name, last_version(db, name)?)?;
    insert(db, &manifest, &new.content, &new.history)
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
