//! The commands that change a store, or carry a version out of it.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use modelstore::{Export, ModelRef, Promotion, Selector, Store};
use serde_json::{Value, json};

use crate::arguments::Shared;
use crate::console::{printable, say};
use crate::output_file::{Destination, ensure_replaceable};

pub fn print_promotion(promotion: &Promotion, json: bool) -> Result<()> {
    let (name, version) = (
        promotion.name(),
        promotion
            .version()
            .map(|v| v.to_string())
            .unwrap_or_default(),
    );
    let before = promotion
        .previous()
        .map(|previous| format!(", in place of version {previous}"));
    print(
        json,
        json!(promotion),
        format!("{name}@{version} is live{}", before.unwrap_or_default()),
    )
}

pub fn export((store, model): (Store, ModelRef), path: &Path, json: bool) -> Result<()> {
    let export = store.export(model)?;
    ensure_replaceable(path, "an export", |path| Export::is_at(path))?;
    match Destination::of(path)? {
        Destination::File(target) => export.write(target)?,
        Destination::Special => export.write(path)?,
        Destination::Stdout => print_export(&export)?,
    }
    let (record, path) = (export.record(), path.to_string_lossy());
    let outcome = json!({"name": record.name(), "version": record.version(), "path": path});
    print(
        json,
        outcome,
        format!("exported {} to {path}", record.reference()),
    )
}

/// If standard output is a file, writing to its name would replace it behind the shell's back.
fn print_export(export: &Export) -> Result<()> {
    let copy = tempfile::NamedTempFile::new()?.into_temp_path();
    export.write(&copy)?;
    let mut bytes = File::open(&copy)?;
    drop(copy);
    io::copy(&mut bytes, &mut io::stdout())?;
    Ok(io::stdout().flush()?)
}

pub fn import(path: &Path, name: Option<&str>, shared: &Shared) -> Result<()> {
    // Checked first, so that a bad file or name leaves no empty store behind.
    let export = Export::read(path)?;
    let name = name.unwrap_or(export.record().name());
    modelstore::check_name(name)?;
    let record = Store::open(&shared.store)?.import_as(&export, name)?;
    print(
        shared.json,
        json!(record),
        format!("imported {}", record.reference()),
    )
}

pub fn remove((store, model): (Store, ModelRef), all: bool, json: bool) -> Result<()> {
    let name = model.name();
    let versions = if all {
        ensure!(
            model.selector() == Selector::Latest,
            "--all takes a name without a version, such as {name}"
        );
        store.remove_all(name)?
    } else {
        vec![store.remove(&model)?]
    };
    let removed: Vec<String> = versions
        .iter()
        .map(|version| format!("{name}@{version}"))
        .collect();
    print(
        json,
        json!({"name": name, "removed": versions}),
        format!("removed {}", removed.join(", ")),
    )
}

fn print(json: bool, value: Value, text: String) -> Result<()> {
    Ok(if json {
        say!("{value}")
    } else {
        say!("{}", printable(&text))
    }?)
}
