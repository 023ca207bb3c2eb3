//! The command line, and the arguments that several commands share.

use std::{ffi::OsString, io::Write, path::PathBuf};

use clap::{Args, CommandFactory, Parser, Subcommand, value_parser};
use clap_complete::Shell;
use pipeline::{DataOptions, DataSet, ReadOptions};

use crate::commands::{demo, evaluate, features, inspect, listen, models, predict, train, update};
use crate::console;

/// Train, store and run classifiers and anomaly detectors for sound and vibration
#[derive(Parser)]
#[command(
    name = "earmark",
    version,
    after_help = "Example:
  earmark train recordings --name pumps
  earmark predict pumps new.wav"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,

    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Subcommand)]
pub enum Command {
    /// Synthesise machine sounds, train, evaluate and write a report
    #[command(after_help = "Example:\n  earmark demo")]
    Demo(demo::Arguments),

    /// Show the rate, channels, length and level of a recording
    #[command(after_help = "Example:\n  earmark inspect motor.mat --channel DE_time --rate 12000")]
    Inspect(inspect::Arguments),

    /// Write a recording's spectrogram in decibels, one row a frame
    #[command(after_help = "Example:\n  earmark features pump.wav -o pump.npy --bands mel:64")]
    Features(features::Arguments),

    /// Cross-validate a model, fit it on everything and store it as a new version
    #[command(after_help = "Examples:
  earmark train recordings --name pumps --report pumps.html
  earmark train healthy --name pump-watch --anomaly --window 2")]
    Train(train::Arguments),

    /// Answer for each recording, or for each window of it
    #[command(after_help = "Examples:
  earmark predict pumps new.wav more-recordings
  earmark predict pump-watch@live night.flac --window 2")]
    Predict(predict::Arguments),

    /// Score a model on labelled recordings, and add the result to its history
    #[command(
        after_help = "Example:\n  earmark evaluate pumps@2 held-out.csv --report held-out.html"
    )]
    Evaluate(evaluate::Arguments),

    /// Teach a model that was trained with --online more recordings, as a new version
    #[command(after_help = "Example:\n  earmark update pumps this-week")]
    Update(update::Arguments),

    /// Answer once a window for raw mono samples on standard input
    #[command(after_help = "Examples:
  arecord -q -t raw -f S16_LE -c 1 -r 44100 | earmark listen pumps --rate 44100
  ffmpeg -v error -i pump.mp4 -f f32le -ac 1 -ar 48000 - | earmark listen pumps --rate 48000 --format f32le")]
    Listen(listen::Arguments),

    /// Look at and manage the stored models
    #[command(subcommand, after_help = "Example:\n  earmark models promote pumps@3")]
    Models(models::Command),

    /// Print a script that completes earmark's arguments in a shell
    #[command(
        after_help = "Example:\n  earmark completions bash > ~/.local/share/bash-completion/completions/earmark"
    )]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// The model store: a folder, or a postgres:// URL
    // The value is hidden because a URL can hold a password.
    #[arg(long, global = true, value_name = "PATH|URL", env = "EARMARK_STORE", hide_env_values = true,
          default_value = modelstore::Store::DEFAULT_LOCATION)]
    pub store: OsString,

    /// The number of threads [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
}

/// What a recording may leave open.
#[derive(Args, Default)]
pub struct Reading {
    /// The channel to read: a name, the unique end of a name, or an index from 0 [default for audio: the average]
    #[arg(long, value_name = "NAME|INDEX")]
    pub channel: Option<String>,

    /// The sample rate of files that state none
    #[arg(long, value_name = "HZ", value_parser = positive)]
    pub rate: Option<f64>,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let options = self
            .channel
            .iter()
            .fold(ReadOptions::new(), ReadOptions::channel);
        self.rate.into_iter().fold(options, ReadOptions::rate)
    }
}

/// Labelled recordings.
#[derive(Args)]
pub struct Data {
    /// A folder with one subfolder a label, or a CSV manifest with the columns path, label and optionally group and fold
    #[arg(value_name = "DATA")]
    pub path: PathBuf,

    /// Go on without the recordings that cannot be read
    #[arg(long)]
    pub skip_bad: bool,

    #[command(flatten)]
    pub reading: Reading,
}

impl Data {
    pub fn at(path: PathBuf) -> Self {
        Self {
            path,
            skip_bad: false,
            reading: Reading::default(),
        }
    }

    /// Lists the recordings and runs `work` on them, under a progress bar.
    pub fn process<R>(
        &self,
        work: impl FnOnce(&DataSet, &DataOptions) -> pipeline::Result<R>,
    ) -> anyhow::Result<R> {
        let data = DataSet::load(&self.path)?;
        data.warnings()
            .iter()
            .for_each(|warning| log::warn!("{warning}"));
        let _bar = console::Bar::start();
        let options = DataOptions::new()
            .read(self.reading.options())
            .skip_bad(self.skip_bad);
        Ok(work(&data, &options.on_progress(console::show_progress))?)
    }
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("expected a number above 0")
}

pub fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text
        .split_once('=')
        .filter(|(key, _)| !key.is_empty())
        .ok_or("expected KEY=VALUE")?;
    Ok((key.into(), value.into()))
}

pub fn print_completions(shell: Shell) -> anyhow::Result<()> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "earmark", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
