//! Keeps one writer's update from hiding another's. It runs under the name's write lock.

use super::lookup::{self, Found};
use crate::{
    Error, NewVersion, Result, Selector, Version, backend::Backend, new_version::Succession,
};

pub(super) fn check(db: &mut dyn Backend, name: &str, new: &NewVersion) -> Result<()> {
    let parent = new.description.parent.as_ref();
    let parent = parent.filter(|parent| parent.name() == name);
    let update = match (new.succession, parent.map(|parent| parent.selector())) {
        (Succession::First, _) => None,
        (Succession::Update { latest }, Some(Selector::Version(parent))) => Some((parent, latest)),
        _ => return Ok(()),
    };
    let Some(now) = lookup::try_find(db, name, Selector::Latest)? else {
        return Ok(());
    };
    let latest = format!("{name}@{}", now.version);
    let Some((parent, seen)) = update else {
        return Err(Error::Superseded { latest });
    };
    if now.version > seen && (parent == seen || grew_from(db, name, now, seen)? == Some(parent)) {
        return Err(Error::Superseded { latest });
    } else if now.version > parent {
        log::warn!(
            "the new version adds to {name}@{parent}, so it lacks what {latest} has learned since"
        );
    }
    Ok(())
}

/// The first ancestor of `version` that is no later than `seen`.
fn grew_from(
    db: &mut dyn Backend,
    name: &str,
    mut version: Found,
    seen: Version,
) -> Result<Option<Version>> {
    while version.version > seen {
        let record = lookup::record(db, version.id)?;
        // An imported version's parent is numbered as in another store.
        let is_here = record.origin().is_none();
        let parent = record
            .parent()
            .filter(|parent| is_here && parent.name() == name);
        let found = parent.map(|parent| lookup::try_find(db, name, parent.selector()));
        match found.transpose()?.flatten() {
            Some(parent) if parent.version < version.version => version = parent,
            _ => return Ok(None),
        }
    }
    Ok(Some(version.version))
}
