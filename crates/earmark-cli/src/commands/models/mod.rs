//! `earmark models`.

mod changes;
mod views;

use std::path::PathBuf;

use anyhow::Result;
use modelstore::{ModelRef, Store};

use crate::arguments::{Shared, key_and_value};
use crate::registry;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the stored versions, each with its latest score
    #[command(after_help = "Example:\n  earmark models list --tag site=north --best accuracy")]
    List {
        /// Only the versions of this model
        name: Option<String>,
        /// Only versions that were trained with this tag; may be repeated
        #[arg(long = "tag", value_name = "KEY=VALUE", value_parser = key_and_value)]
        tags: Vec<(String, String)>,
        /// Rank by the latest value of this metric, best first: lowest for errors and false alarms
        #[arg(long, value_name = "METRIC")]
        best: Option<String>,
    },

    /// Show all that is known about a version
    #[command(after_help = "Example:\n  earmark models show pumps@live")]
    Show {
        /// NAME (the latest version), NAME@3 or NAME@live
        model: String,
    },

    /// Show a model's metrics and promotions, oldest first
    #[command(after_help = "Example:\n  earmark models history pumps")]
    History {
        /// NAME for every version; NAME@3 or NAME@live for one
        model: String,
    },

    /// Make a version the one that NAME@live means
    #[command(after_help = "Example:\n  earmark models promote pumps@3")]
    Promote {
        /// NAME (the latest version) or NAME@3
        model: String,
    },

    /// Make the version that was live before this one live again
    #[command(after_help = "Example:\n  earmark models rollback pumps")]
    Rollback {
        /// The model's name
        name: String,
    },

    /// Write one version, with its history, to a single file
    #[command(after_help = "Example:\n  earmark models export pumps@live pumps.earmark")]
    Export {
        /// NAME (the latest version), NAME@3 or NAME@live
        model: String,
        /// The file to write
        #[arg(required_unless_present = "output", conflicts_with = "output")]
        file: Option<PathBuf>,
        /// The same as FILE
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },

    /// Add an exported version to the store
    #[command(after_help = "Example:\n  earmark models import pumps.earmark")]
    Import {
        /// A file from `models export`
        file: PathBuf,
        /// Store it under another name
        #[arg(long)]
        name: Option<String>,
    },

    /// Check every stored version against its hash
    #[command(after_help = "Example:\n  earmark models verify")]
    Verify,

    /// Remove a version with its metrics; its number is never used again
    #[command(after_help = "Example:\n  earmark models remove pumps@1")]
    Remove {
        /// NAME (the latest version) or NAME@3
        model: String,
        /// Remove every version of NAME, the live one too
        #[arg(long)]
        all: bool,
    },
}

pub fn run(command: &Command, shared: &Shared) -> Result<()> {
    let json = shared.json;
    let find = |model: &str| -> Result<(Store, ModelRef)> {
        let reference: ModelRef = model.parse()?;
        Ok((registry::holding(reference.name(), shared)?, reference))
    };
    match command {
        Command::List { name, tags, best } => {
            views::list(name.as_deref(), tags, best.as_deref(), shared)
        }
        Command::Show { model } => views::show(find(model)?, json),
        Command::History { model } => views::history(find(model)?, json),
        Command::Verify => views::verify(&Store::open_existing(&shared.store)?, json),
        Command::Promote { model } => {
            let (store, model) = find(model)?;
            changes::print_promotion(&store.promote(model)?, json)
        }
        Command::Rollback { name } => {
            changes::print_promotion(&registry::holding(name, shared)?.rollback(name)?, json)
        }
        Command::Export {
            model,
            file,
            output,
        } => {
            let path = file.clone().or(output.clone()).unwrap_or_default();
            changes::export(find(model)?, &path, json)
        }
        Command::Import { file, name } => changes::import(file, name.as_deref(), shared),
        Command::Remove { model, all } => changes::remove(find(model)?, *all, json),
    }
}
