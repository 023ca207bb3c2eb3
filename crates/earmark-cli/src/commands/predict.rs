use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pipeline::Signal;
use rayon::prelude::*;
use recordings::{ReadOptions, find_recordings};

use super::AlreadyReported;
use super::answers::{Lines, Style, Subject, check_window, warn_of_rate, warn_of_window};
use crate::arguments::{Reading, Shared, load_data, positive};
use crate::console::{self, Bar};
use crate::registry::Stored;

#[derive(clap::Args)]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live
    model: String,

    /// Recordings, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Take each PATH for a manifest, whose files lie at any depth under this folder
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,

    /// Answer for each window of this length, as `listen` does
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    window: Option<f64>,

    /// With --window: the time from one window's start to the next [default: the window]
    #[arg(long, value_name = "SECONDS", requires = "window", value_parser = positive)]
    hop: Option<f64>,

    /// Print CSV with a header
    #[arg(long, conflicts_with = "json")]
    csv: bool,

    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let stored = Stored::load(&arguments.model, shared)?;
    stored.warn_of_channel(&arguments.reading);
    let style = match (shared.json, arguments.csv) {
        (true, _) => Style::Json,
        (false, true) => Style::Csv,
        (false, false) => Style::Text,
    };
    let lines = Lines {
        model: &stored.model,
        style,
    };
    let options = arguments.reading.options();

    let (mut paths, mut failures) = (Vec::new(), 0);
    for given in &arguments.paths {
        match recordings_in(given, arguments.root.as_deref()) {
            Ok(found) => paths.extend(found),
            Err(error) => failures += report(given, error.into())?,
        }
    }
    if let Some(window) = arguments.window {
        let hop = arguments.hop.unwrap_or(window);
        check_window(&stored.model, window, hop)?;
        warn_of_window(&stored.model, window);
        lines.header(Subject::Window)?;
        for path in &paths {
            failures += timeline(path, [window, hop], &options, &lines)
                .map_or_else(|error| report(path, error), |()| Ok(0))?;
        }
    } else {
        lines.header(Subject::Recording)?;
        failures += whole_files(&paths, &options, &lines)?;
    }
    ensure!(failures == 0, AlreadyReported);
    Ok(())
}

fn recordings_in(given: &Path, root: Option<&Path>) -> recordings::Result<Vec<PathBuf>> {
    if root.is_none() {
        return find_recordings([given]);
    }
    let data = load_data(given, root)?;
    Ok(data
        .entries()
        .iter()
        .map(|entry| entry.path().into())
        .collect())
}

/// Works on several files at a time and prints them in order. Gives the number that failed.
fn whole_files(paths: &[PathBuf], options: &ReadOptions, lines: &Lines<'_>) -> Result<usize> {
    let bar = Bar::counting("reading", paths.len() as u64);
    let answer = |path: &PathBuf| {
        let mut reader = lines.model.open(path, options)?;
        warn_of_rate(lines.model, reader.rate(), path.display());
        let answer = lines.model.predict_recording(&mut reader)?;
        anyhow::Ok((answer, reader.warnings().to_vec()))
    };
    let mut failures = 0;
    for batch in paths.chunks(16 * rayon::current_num_threads()) {
        let outcomes: Vec<_> = batch
            .par_iter()
            .map(answer)
            .inspect(|_| bar.advance(1))
            .collect();
        // With the output closed, the faults that are known by now are still told.
        let mut printed = Ok(());
        for (path, outcome) in batch.iter().zip(outcomes) {
            match outcome {
                Ok((answer, warnings)) => {
                    console::warn_of(&warnings);
                    printed = printed.and_then(|()| bar.aside(|| lines.whole(path, &answer)));
                }
                Err(error) => failures += report(path, error)?,
            }
        }
        printed?;
    }
    Ok(failures)
}

fn timeline(
    path: &Path,
    [window, hop]: [f64; 2],
    options: &ReadOptions,
    lines: &Lines<'_>,
) -> Result<()> {
    let mut reader = lines.model.open(path, options)?;
    let mut listener = lines.model.listen_to(&Signal::from(&reader), window, hop)?;
    warn_of_rate(lines.model, reader.rate(), path.display());
    while let Some(block) = reader.next_frames()? {
        for timed in listener.push(block)? {
            lines.window(Some(path), &timed)?;
        }
    }
    super::warn_of(&reader);
    lines.finish(Some(path), listener)
}

/// Prints the fault of one file and counts it. A fault of the output ends the whole command.
fn report(path: &Path, error: anyhow::Error) -> Result<usize> {
    if error.is::<std::io::Error>() {
        return Err(error);
    }
    let reading = match error.downcast_ref() {
        Some(pipeline::Error::Recording(error)) => Some(error),
        _ => error.downcast_ref::<recordings::Error>(),
    };
    match reading.and_then(recordings::Error::path) {
        Some(_) => log::error!("{error}"),
        None => log::error!("{}: {error}", path.display()),
    }
    Ok(1)
}
