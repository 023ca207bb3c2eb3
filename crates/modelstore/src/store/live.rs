//! Which version is live, and how it came to be.

use std::fmt;

use serde::Serialize;

use super::{
    Store,
    lookup::{self, Found},
};
use crate::{
    Error, ModelRef, Result, Selector, Timestamp, ToModelRef, Version,
    backend::{
        Backend,
        Param::{Int, Text},
        Row,
    },
    check_name,
};

/// One recorded change of a model's live version.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Promotion {
    name: String,
    kind: PromotionKind,
    version: Option<Version>,
    previous: Option<Version>,
    time: Timestamp,
}

/// What changed the live version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PromotionKind {
    /// [`Store::promote`].
    Promote,
    /// [`Store::rollback`].
    Rollback,
    /// [`Store::remove_all`], which leaves no version live.
    Remove,
}

impl PromotionKind {
    fn as_str(self) -> &'static str {
        match self {
            Self::Promote => "promote",
            Self::Rollback => "rollback",
            Self::Remove => "remove",
        }
    }
}

impl fmt::Display for PromotionKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl Promotion {
    /// The model's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What made the change.
    pub fn kind(&self) -> PromotionKind {
        self.kind
    }

    /// The version that was live afterwards. `None` only after a removal.
    pub fn version(&self) -> Option<Version> {
        self.version
    }

    /// The version that was live before.
    pub fn previous(&self) -> Option<Version> {
        self.previous
    }

    /// When it happened.
    pub fn time(&self) -> Timestamp {
        self.time
    }

    fn from_row(name: &str, mut row: Row) -> Result<Self> {
        use PromotionKind::{Promote, Remove, Rollback};
        let action = row.text()?;
        let kind = [Promote, Rollback, Remove]
            .into_iter()
            .find(|kind| kind.as_str() == action);
        Ok(Self {
            name: name.to_owned(),
            kind: kind.ok_or_else(|| {
                Error::damaged(format!("a promotion of {name:?}"), "its action is unknown")
            })?,
            version: row.optional(Row::version)?,
            previous: row.optional(Row::version)?,
            time: Timestamp::from_micros(row.int()?),
        })
    }
}

impl Store {
    /// Makes a version the one that `NAME@live` means, and records the change.
    ///
    /// # Errors
    /// If the version is not found or is damaged.
    pub fn promote(&self, model: impl ToModelRef) -> Result<Promotion> {
        let model = model.to_model_ref()?;
        self.write(model.name(), |db| promote(db, &model))
    }

    /// Makes the version that was live before the current one live again, and records the change.
    /// Each further call goes back one more promotion, passing over removed versions.
    ///
    /// # Errors
    /// If no version is live, or none that was live earlier is left, or that one is damaged.
    pub fn rollback(&self, name: &str) -> Result<Promotion> {
        let live = ModelRef::new(name, Selector::Live)?;
        self.write(name, |db| {
            let current = lookup::find(db, &live)?;
            let earlier = db.first(
                "SELECT s.id, v.id, v.version
                 FROM earmark_live_stack s JOIN earmark_versions v ON v.id = s.version_id
                 WHERE s.name = ?1 AND v.id <> ?2 ORDER BY s.id DESC LIMIT 1",
                &[Text(name), Int(current.id)],
            )?;
            let mut earlier = earlier.ok_or_else(|| {
                Error::Refused(format!(
                    "{name:?} has no earlier live version to go back to from {}",
                    current.version
                ))
            })?;
            db.execute(
                "DELETE FROM earmark_live_stack WHERE name = ?1 AND id > ?2",
                &[Text(name), Int(earlier.int()?)],
            )?;
            set_live(
                db,
                name,
                PromotionKind::Rollback,
                Some(Found::from_row(earlier)?),
            )
        })
    }

    /// Every change of the live version of `name`, oldest first. They outlast the versions.
    ///
    /// # Errors
    /// If the database fails.
    pub fn promotions(&self, name: &str) -> Result<Vec<Promotion>> {
        check_name(name)?;
        let sql = "SELECT action, version, previous, time FROM earmark_promotions WHERE name = ?1 ORDER BY id";
        let rows = self.read(|db| db.query(sql, &[Text(name)]))?;
        rows.into_iter()
            .map(|row| Promotion::from_row(name, row))
            .collect()
    }
}

fn promote(db: &mut dyn Backend, model: &ModelRef) -> Result<Promotion> {
    let found = lookup::find(db, model)?;
    db.execute(
        "INSERT INTO earmark_live_stack (name, version_id) VALUES (?1, ?2)",
        &[Text(model.name()), Int(found.id)],
    )?;
    set_live(db, model.name(), PromotionKind::Promote, Some(found))
}

pub(super) fn set_live(
    db: &mut dyn Backend,
    name: &str,
    kind: PromotionKind,
    target: Option<Found>,
) -> Result<Promotion> {
    let previous = lookup::try_find(db, name, Selector::Live)?.map(|found| found.version);
    match target {
        Some(Found { id, .. }) => {
            // What goes live must load.
            lookup::content(db, id)?;
            db.execute(
                "UPDATE earmark_models SET live_id = ?2 WHERE name = ?1",
                &[Text(name), Int(id)],
            )?
        }
        None => db.execute(
            "UPDATE earmark_models SET live_id = NULL WHERE name = ?1",
            &[Text(name)],
        )?,
    };
    let (version, time) = (target.map(|found| found.version), Timestamp::now());
    let text = |version: Option<Version>| {
        version
            .map(|version| version.to_string())
            .unwrap_or_default()
    };
    db.execute(
        "INSERT INTO earmark_promotions (name, action, version, previous, time)
         VALUES (?1, ?2, NULLIF(?3, ''), NULLIF(?4, ''), ?5)",
        &[
            Text(name),
            Text(kind.as_str()),
            Text(&text(version)),
            Text(&text(previous)),
            Int(time.unix_micros()),
        ],
    )?;
    Ok(Promotion {
        name: name.to_owned(),
        kind,
        version,
        previous,
        time,
    })
}
