//! The `earmark` command, as a library for its own binary and for the Python package. None of it
//! is a stable API.

#![doc(hidden)]

mod arguments;
mod command_line;
mod commands;
mod console;
mod failure;
mod frames;
mod input;
mod output_file;
mod registry;
mod report;

use std::{ffi::OsString, io};

use clap::Parser;
use modelstore::{Episode, MetricPoint};
use pipeline::{Evaluation, Model};

pub use arguments::{Data, Reading};
pub use reports::json::{answer as answer_json, evaluation as evaluation_json};
pub use reports::{Provenance, words::rate_warning};

use command_line::{Command, CommandLine};
use commands::{
    demo, diagnose, evaluate, events, features, inspect, listen, models, predict, train, update,
    watch,
};
use failure::{AlreadyReported, BadUsage};

/// [`reports::Origin::evaluation_episode`] for the command's arguments.
pub fn evaluation_episode(evaluation: &Evaluation, data: &Data) -> Episode {
    reports::Origin::from(data).evaluation_episode(evaluation)
}

/// [`reports::html::evaluation`] for the command's arguments.
pub fn report_html(
    name: &str,
    model: &Model,
    history: &[MetricPoint],
    evaluation: &Evaluation,
    data: &Data,
) -> anyhow::Result<String> {
    Ok(reports::html::evaluation(
        name,
        model,
        history,
        evaluation,
        &data.into(),
    )?)
}

/// Runs a command line, which starts with the program's name, and gives the exit code.
pub fn main(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = CommandLine::parse_from(words);
    console::start_logging();
    let Err(error) = run(arguments) else {
        return 0;
    };
    // The reader has had enough, as `head` does. What failed before that still counts.
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    {
        return u8::from(console::has_failed());
    }
    match error.downcast_ref() {
        Some(pipeline::Error::Unreadable(errors)) => {
            errors.iter().for_each(|error| log::error!("{error}"));
            if errors.len() > 1 {
                log::error!(
                    "{} recordings cannot be read, so nothing was stored; --skip-bad goes on without them",
                    errors.len()
                );
            }
        }
        _ if error.is::<AlreadyReported>() => {}
        // Every other input or output error comes with the name of its file.
        _ if error.is::<io::Error>() && error.chain().count() == 1 => {
            log::error!("cannot print the result: {error}")
        }
        _ => log::error!("{error:#}"),
    }
    if error.is::<BadUsage>() { 2 } else { 1 }
}

fn run(CommandLine { command, shared }: CommandLine) -> anyhow::Result<()> {
    if let Some(threads) = shared.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()?;
    }
    match command {
        Command::Demo(arguments) => demo::run(&arguments, &shared),
        Command::Inspect(arguments) => inspect::run(&arguments, &shared),
        Command::Features(arguments) => features::run(&arguments, &shared),
        Command::Train(arguments) => train::run(&arguments, &shared),
        Command::Predict(arguments) => predict::run(&arguments, &shared),
        Command::Events(arguments) => events::run(&arguments, &shared),
        Command::Evaluate(arguments) => evaluate::run(&arguments, &shared),
        Command::Update(arguments) => update::run(&arguments, &shared),
        Command::Listen(arguments) => listen::run(&arguments, &shared),
        Command::Watch(arguments) => watch::run(&arguments, &shared),
        Command::Diagnose(arguments) => diagnose::run(&arguments, &shared),
        Command::Models(command) => models::run(&command, &shared),
        Command::Completions { shell } => command_line::print_completions(shell),
    }
}
