use anyhow::{Context, Result};
use modelstore::NewVersion;
use pipeline::ModelParams;
use serde_json::json;

use crate::arguments::{Data, Shared};
use crate::console::{counted, printable, say};
use crate::registry::{self, Stored};
use crate::summary;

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

    let mut version = NewVersion::new(&model)?
        .parent(&old.record)
        .fingerprint(before.examples().fingerprint());
    if let Some(settings) = old.record.settings::<ModelParams>()? {
        version = version.settings(&settings)?;
    }
    for (key, value) in old.record.metadata() {
        version = version.metadata(key, value);
    }
    // The new version has learned these recordings, so the only honest figure is the old one's.
    let episode = registry::episode("update with", &arguments.data);
    for (metric, value) in before.metrics() {
        version = version.metric(&episode, &format!("{metric}_before_update"), value);
    }
    let record = old.store.save(old.record.name(), &version)?;

    if shared.json {
        let outcome = json!({
            "name": record.name(),
            "version": record.version(),
            "parent": old.record.version(),
            "classes": model.classes(),
            "before": summary::evaluation_json(&before, &old.model),
        });
        return Ok(say!("{outcome}")?);
    }
    say!(
        "{} on the {}, before it learned them",
        printable(&parent),
        summary::size(&before)
    )?;
    summary::print_figures(&before, &old.model)?;
    let name = record.reference().to_string();
    let learned = match model.classes().len() {
        0 => "which takes them as normal too".into(),
        count => format!("with {}", counted(count, "class")),
    };
    Ok(say!("\nstored {}, {learned}", printable(&name))?)
}
