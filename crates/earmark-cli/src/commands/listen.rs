use std::io::{self, IsTerminal};

use anyhow::{Result, ensure};
use recordings::{RawFormat, RawStream};

use super::answers::{Lines, Style};
use crate::arguments::{Shared, positive};
use crate::registry::Stored;

#[derive(clap::Args)]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live
    model: String,

    /// The sample rate of the stream
    #[arg(long, value_name = "HZ", value_parser = positive)]
    rate: f64,

    /// How the samples are stored
    #[arg(long, value_name = "s16le|f32le", default_value = "s16le")]
    format: RawFormat,

    /// The length of a window [default: the usual length of the model's training examples]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    window: Option<f64>,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    // The store is let go at once, since the stream may run for months.
    let model = Stored::load(&arguments.model, shared)?.model;
    ensure!(
        !io::stdin().is_terminal(),
        "standard input is a terminal: pipe raw samples into it, as `earmark listen --help` shows"
    );
    let mut listener = model.listen(arguments.rate, arguments.window.unwrap_or(model.window()))?;
    let style = if shared.json {
        Style::Json
    } else {
        Style::Text
    };
    let lines = Lines {
        model: &model,
        style,
    };

    let mut stream = RawStream::new(io::stdin().lock(), arguments.format);
    while let Some(block) = stream.next_block()? {
        for timed in listener.push(block)? {
            lines.window(None, &timed)?;
        }
    }
    if stream.leftover_bytes() > 0 {
        log::warn!(
            "the stream ends within a sample; is it really {}?",
            arguments.format
        );
    }
    lines.finish(None, listener)
}
