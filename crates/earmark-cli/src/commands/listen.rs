use std::io::{self, BufRead, IsTerminal};

use anyhow::{Context, Result, bail, ensure};
use recordings::{RawFormat, RawStream};

use super::answers::{Lines, Style, warn_of_rate, warn_of_window};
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
    let window = arguments.window.unwrap_or(model.window());
    let mut listener = model.listen(arguments.rate, window)?;
    warn_of_rate(&model, arguments.rate, "the stream");
    warn_of_window(&model, window);
    let style = if shared.json {
        Style::Json
    } else {
        Style::Text
    };
    let lines = Lines {
        model: &model,
        style,
    };

    let mut input = io::stdin().lock();
    check_start(input.fill_buf().context("cannot read standard input")?)?;
    let mut stream = RawStream::new(input, arguments.format);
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

fn check_start(bytes: &[u8]) -> Result<()> {
    match bytes.get(..4) {
        None if bytes.is_empty() => log::warn!("the stream ended before its first sample"),
        Some(b"RIFF") => log::warn!(
            "the stream starts with a WAV header, which is taken for samples; make sure that the rest is mono and as --rate and --format say"
        ),
        Some(b"fLaC" | b"OggS" | [b'I', b'D', b'3', 2..=4]) => bail!(
            "the stream is a compressed file, not raw samples: decode it with ffmpeg, or use `predict --window`"
        ),
        _ => {}
    }
    Ok(())
}
