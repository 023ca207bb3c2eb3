//! Removing versions. The row of `earmark_models` stays, so that no number is given out twice.

use super::{
    PromotionKind, Store, live,
    lookup::{self, Found},
};
use crate::{
    Error, ModelRef, Result, Selector, ToModelRef, Version,
    backend::{
        Backend,
        Param::{Int, Text},
    },
};

impl Store {
    /// Removes one version, damaged or not, with its metrics, and gives its number.
    ///
    /// # Errors
    /// If the version is not found, or is the live one.
    pub fn remove(&self, model: impl ToModelRef) -> Result<Version> {
        let model = model.to_model_ref()?;
        self.write(model.name(), |db| remove_one(db, &model))
    }

    /// Removes every version of `name`, the live one included, and gives their numbers.
    ///
    /// # Errors
    /// If the name has no versions.
    pub fn remove_all(&self, name: &str) -> Result<Vec<Version>> {
        let latest = ModelRef::new(name, Selector::Latest)?;
        self.write(name, |db| {
            lookup::find(db, &latest)?;
            if lookup::try_find(db, name, Selector::Live)?.is_some() {
                live::set_live(db, name, PromotionKind::Remove, None)?;
            }
            let sql = "SELECT id, version FROM earmark_versions WHERE name = ?1 ORDER BY id";
            let rows = db.query(sql, &[Text(name)])?;
            rows.into_iter()
                .map(|row| delete(db, Found::from_row(row)?))
                .collect()
        })
    }
}

fn remove_one(db: &mut dyn Backend, model: &ModelRef) -> Result<Version> {
    let (name, found) = (model.name(), lookup::find(db, model)?);
    if lookup::try_find(db, name, Selector::Live)?.is_some_and(|live| live.id == found.id) {
        return Err(Error::Refused(format!(
            "{name}@{} is live; promote another version or roll back before removing it",
            found.version
        )));
    }
    delete(db, found)
}

fn delete(db: &mut dyn Backend, found: Found) -> Result<Version> {
    for sql in [
        "DELETE FROM earmark_contents WHERE version_id IN (?1, -?1)",
        "DELETE FROM earmark_metadata WHERE version_id = ?1",
        "DELETE FROM earmark_metrics WHERE version_id = ?1",
        "DELETE FROM earmark_latest_metrics WHERE version_id = ?1",
        "DELETE FROM earmark_live_stack WHERE version_id = ?1",
        "DELETE FROM earmark_versions WHERE id = ?1",
    ] {
        db.execute(sql, &[Int(found.id)])?;
    }
    Ok(found.version)
}
