use anyhow::{Context, Result};
use reports::{Provenance, summary, words::counted};
use serde_json::json;

use crate::arguments::{Data, Shared};
use crate::console::{printable, say};
use crate::registry::Stored;

#[derive(clap::Args)]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live
    model: String,

    #[command(flatten)]
    data: Data,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let old = Stored::load(&arguments.model, shared)?;
    let parent = old.record.reference().to_string();
    if !old.model.can_update() {
        return Err(pipeline::Error::BatchModel).context(parent);
    }
    old.warn_of_channel(&arguments.data.reading);
    let (model, before) = arguments
        .data
        .process(|data, options| old.model.update(data, options))?;

    let provenance = Provenance::stored(&old.record)?.updated(&before, &arguments.data);
    let version = provenance.version(&model)?.parent(&old.record);
    let record = old.store.save(old.record.name(), &version)?;

    if shared.json {
        let outcome = json!({
            "name": record.name(),
            "version": record.version(),
            "parent": old.record.version(),
            "classes": model.classes(),
            "before": reports::json::evaluation(&before, &old.model),
        });
        return Ok(say!("{outcome}")?);
    }
    say!(
        "{} on the {}, before it learned them",
        printable(&parent),
        summary::size(&before)
    )?;
    say!("{}", summary::figures(&before, &old.model))?;
    let name = record.reference().to_string();
    let learned = match model.classes().len() {
        0 => "which takes them as normal too".into(),
        count => format!("with {}", counted(count, "class")),
    };
    Ok(say!("\nstored {}, {learned}", printable(&name))?)
}
