//! Carrying a version from one store to another.

use super::{Store, history, lookup, versions};
use crate::{
    Export, ModelRef, Record, Result, ToModelRef, Version,
    backend::{Backend, Param::Text},
    check_name,
    manifest::Manifest,
};

impl Store {
    /// One version with its metric history, ready for [`Export::write`].
    ///
    /// # Errors
    /// If the version is not found or is damaged.
    pub fn export(&self, model: impl ToModelRef) -> Result<Export> {
        let model = model.to_model_ref()?;
        self.read(|db| export(db, &model))
    }

    /// Adds an exported version, with its metric history, under its own name.
    ///
    /// It keeps its number if that is above any that the name has had here, and otherwise takes
    /// the next one; [`Record::origin`] has the original. Importing a version that is already
    /// here changes nothing and gives its record.
    ///
    /// # Errors
    /// If the store cannot be written.
    pub fn import(&self, export: &Export) -> Result<Record> {
        self.import_as(export, export.record.name())
    }

    /// As [`Store::import`], under another name.
    ///
    /// # Errors
    /// As [`Store::import`].
    pub fn import_as(&self, export: &Export, name: &str) -> Result<Record> {
        check_name(name)?;
        let source = &export.record.manifest;
        self.write(name, |db| {
            if let Some(record) = sound_copy(db, name, source)? {
                return Ok(record);
            }
            let version = match versions::last_version(db, name)? {
                Some(last)
                    if last.scheme() != source.version.scheme() || last >= source.version =>
                {
                    Version::next(name, Some(last), None)?
                }
                _ => source.version,
            };
            let manifest = Manifest {
                name: name.to_owned(),
                version,
                origin: Some(origin(source)),
                ..source.clone()
            };
            versions::insert(db, &manifest, &export.content, &export.history)
        })
    }
}

fn export(db: &mut dyn Backend, model: &ModelRef) -> Result<Export> {
    let id = lookup::find(db, model)?.id;
    let (content, record) = lookup::content(db, id)?;
    Ok(Export::new(
        record.manifest,
        history::measurements(db, id)?,
        content,
    ))
}

fn origin(manifest: &Manifest) -> ModelRef {
    manifest
        .origin
        .clone()
        .unwrap_or_else(|| manifest.reference())
}

/// A damaged copy does not count, so that importing an export brings the model back.
fn sound_copy(db: &mut dyn Backend, name: &str, source: &Manifest) -> Result<Option<Record>> {
    let sql = "SELECT id, manifest FROM earmark_versions WHERE name = ?1 ORDER BY id";
    for mut row in db.query(sql, &[Text(name)])? {
        let id = row.int()?;
        let same = Manifest::unseal(&row.bytes()).is_some_and(|here| {
            here.created == source.created
                && here.description == source.description
                && origin(&here) == origin(source)
        });
        if same && let Ok((_, record)) = lookup::content(db, id) {
            return Ok(Some(record));
        }
    }
    Ok(None)
}
