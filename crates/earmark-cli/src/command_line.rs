//! The command line as a whole: the commands, with their help.

use std::io::Write;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::arguments::Shared;
use crate::commands::{
    demo, diagnose, evaluate, events, features, inspect, listen, models, predict, train, update,
    watch,
};

/// Train, store and run classifiers and anomaly detectors for sound and vibration
#[derive(Parser)]
#[command(
    name = "earmark",
    version,
    after_help = "Example:
  earmark train recordings --name pumps
  earmark predict pumps new.wav"
)]
pub struct CommandLine {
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

    /// Find what happened when in long recordings, one line an event
    #[command(after_help = "Examples:
  earmark events song dawn.wav --report dawn.html
  earmark events song recordings --format raven -o tables")]
    Events(events::Arguments),

    /// Score a model on labelled recordings, and add the result to its history
    #[command(
        after_help = "Example:\n  earmark evaluate pumps@2 held-out.csv --report held-out.html"
    )]
    Evaluate(evaluate::Arguments),

    /// Teach an --online classifier more recordings, or a detector another normal run, as a new version
    #[command(after_help = "Example:\n  earmark update pumps this-week")]
    Update(update::Arguments),

    /// Answer once a window or once an event, for WAV, raw samples or rows of numbers on standard input
    #[command(after_help = "Examples:
  ffmpeg -v error -i pump.mp4 -f wav - | earmark listen pumps
  arecord -q -t raw -f S16_LE -c 2 -r 44100 | earmark listen pumps --rate 44100 --channels 2
  arecord -q -t raw -f S16_LE -c 1 -r 48000 | earmark listen song --rate 48000 --events
  cat /dev/ttyACM0 | earmark listen fan --rate 200 --channel z")]
    Listen(listen::Arguments),

    /// Keep watch on a stream or a folder of snapshots, and print a line when an alarm starts, changes or ends
    #[command(after_help = "Examples:
  earmark watch pumps@live snapshots --report pumps.html
  arecord -q -t raw -f S16_LE -c 1 -r 48000 | earmark watch pumps@live --rate 48000 --json")]
    Watch(watch::Arguments),
    /// Name the damaged part of a bearing from its envelope spectrum; it needs no model
    #[command(
        after_help = "Example:\n  earmark diagnose pump.wav --rpm 1500 --orders inner=4.755,outer=3.245 --report pump.html"
    )]
    Diagnose(diagnose::Arguments),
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

pub fn print_completions(shell: Shell) -> anyhow::Result<()> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "earmark", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
