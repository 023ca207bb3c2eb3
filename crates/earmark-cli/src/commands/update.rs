use anyhow::{Context, Result};
use modelstore::ModelRef;
use pipeline::Model;
use reports::{Provenance, summary, words::counted};
use serde_json::json;

use crate::arguments::{Data, Shared, Speed};
use crate::console::{printable, say};
use crate::registry;

#[derive(clap::Args)]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live
    model: String,

    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    speed: Speed,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let reference: ModelRef = arguments.model.parse()?;
    let (store, mut outcome) = (registry::holding(reference.name(), shared)?, None);
    registry::check_writable(shared)?;
    // If another update gets in first, this runs again on top of it.
    let record = store.update(&reference, |old: Model, parent| {
        if !old.can_update() {
            return Err(pipeline::Error::BatchModel).context(parent.reference().to_string());
        }
        registry::warn_of_channel(&old, parent, &arguments.data.reading);
        let (model, before) = arguments
            .data
            .process(&arguments.speed, |data, options| old.update(data, options))?;
        let version = Provenance::stored(parent)?
            .updated(&before, &arguments.data)
            .version(&model)?;
        outcome = Some((old, parent.clone(), model, before));
        Ok(version)
    })?;
    let (old, parent, model, before) = outcome.context("the update was not made")?;
    if shared.json {
        let outcome = json!({
            "name": record.name(),
            "version": record.version(),
            "parent": parent.version(),
            "classes": model.classes(),
            "before": reports::json::evaluation(&before, &old),
        });
        return Ok(say!("{outcome}")?);
    }
    say!(
        "{} on the {}, before it learned them",
        printable(&parent.reference().to_string()),
        summary::size(&before)
    )?;
    say!("{}", summary::figures(&before, &old))?;
    let name = record.reference().to_string();
    let learned = match model.classes().len() {
        0 => "which takes them as normal too".into(),
        count => format!("with {}", counted(count, "class")),
    };
    Ok(say!("\nstored {}, {learned}", printable(&name))?)
}
