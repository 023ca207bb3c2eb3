use anyhow::Result;
use pipeline::Signal;

use super::answers::{Lines, Style, Subject, check_window, warn_of_window};
use super::batch::{Job, Paths};
use crate::arguments::{Reading, Shared, Speed, positive};
use crate::console::{self, print_line, say};
use crate::registry::Stored;

#[derive(clap::Args)]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live
    model: String,

    #[command(flatten)]
    paths: Paths,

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
    #[command(flatten)]
    speed: Speed,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let stored = Stored::load(&arguments.model, shared)?;
    stored.warn_of_channel(&arguments.reading);
    let (model, style) = (
        &arguments.speed.apply(stored.model.clone())?,
        Style::of(shared.json, arguments.csv),
    );
    let lines = Lines::new(model, style);
    let options = arguments.reading.options();
    let batch = arguments.paths.list();

    let windows = arguments
        .window
        .map(|window| (window, arguments.hop.unwrap_or(window)));
    if let Some((window, hop)) = windows {
        check_window(model, window, hop)?;
        warn_of_window(model, window);
    }
    if let Some(header) = lines.header(windows.map_or(Subject::Recording, |_| Subject::Window)) {
        say!("{header}")?;
    }
    let answer = |job: &mut Job<'_>| {
        let mut reader = job.open(model, &options)?;
        let lines = lines.of_file(job.path);
        if let Some((window, hop)) = windows {
            let mut listener = model.listen_to(&Signal::from(&reader), window, hop)?;
            while let Some(block) = reader.next_frames()? {
                for timed in listener.push(block)? {
                    job.print(&lines.window(Some(job.path), &timed))?;
                }
            }
            if let Some(line) = lines.finish(Some(job.path), listener)? {
                job.print(&line)?;
            }
        } else {
            job.print(&lines.whole(job.path, &model.predict_recording(&mut reader)?))?;
        }
        Ok(reader.warnings().to_vec())
    };
    batch.run(
        |line| print_line(line),
        answer,
        |warnings| console::warn_of(&warnings),
    )?;
    batch.finish()
}
