//! Finding events in recordings.

mod format;
mod tracks;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use pipeline::{Event, Kind, Model, Reader, Signal};
use reports::html::{Timeline, Tracer};
use reports::{Counts, Period, save_clips, words::counted};

use super::answers::{Lines, Subject};
use super::batch::{Batch, Job, Paths};
use crate::arguments::{Keeping, Reading, Shared, Speed};
use crate::console::{self, Bar, print_line, printable, say};
use crate::failure::BadUsage;
use crate::output_file::{OutputFile, cannot_write};
use crate::registry::Stored;
use crate::report;
use format::Format;
use tracks::Tracks;

#[derive(clap::Args)]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live
    model: String,

    #[command(flatten)]
    paths: Paths,

    /// How to write the events [default: by the name of the output, or text]
    #[arg(long, conflicts_with_all = ["json", "csv"])]
    format: Option<Format>,

    /// Print CSV with a header
    #[arg(long, conflicts_with = "json")]
    csv: bool,

    /// Write to this file, or the tracks of several recordings into this folder. No track is ever replaced
    #[arg(short, long, value_name = "FILE|FOLDER")]
    output: Option<PathBuf>,

    /// Write a page with a timeline of each recording, on which to play and review the events
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,

    /// Save each event as a sound file, in a subfolder for its label
    #[arg(long, value_name = "FOLDER")]
    clips: Option<PathBuf>,
    /// In place of the events, give their counts by folder, class and the recorder's hour or day
    #[arg(long, value_name = "hour|day")]
    count: Option<Period>,
    #[command(flatten)]
    keeping: Keeping,

    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    speed: Speed,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let stored = Stored::load(&arguments.model, shared)?;
    stored.warn_of_channel(&arguments.reading);
    let model = &arguments.speed.apply(stored.model.clone())?;
    // A model that has no events is refused once, and not for each recording.
    model.find_events(
        &Signal::new(model.recipe().rate(), model.recipe().channels()),
        &arguments.keeping.options(),
    )?;
    if model.kind() == Kind::Detector && arguments.keeping.min_probability.is_some() {
        log::warn!("--min-probability does nothing for a detector, whose events have a score");
    }
    let format = arguments.format(shared);
    ensure!(
        arguments.count.is_none() || format.style().is_some(),
        BadUsage("--count gives text, CSV or JSON, and no tracks".into())
    );
    let batch = arguments.paths.list();
    let output = arguments.output.as_deref();
    let place = |path: &Path| std::path::absolute(path).ok();
    ensure!(
        output.is_none() || output.map(place) != arguments.report.as_deref().map(place),
        BadUsage("-o and --report name the same file".into())
    );
    let page = arguments
        .report
        .as_deref()
        .map(report::prepare)
        .transpose()?;
    let (tracks, file) = match format.style() {
        None => {
            let is_single = arguments.paths.is_single();
            (
                Some(Tracks::plan(format, &batch.paths, output, is_single)?),
                None,
            )
        }
        Some(_) => (None, output.map(format::create_listing).transpose()?),
    };
    let lines = format.style().map(|style| Lines::new(model, style));

    let file = file.map(Mutex::new);
    let print = |line: &str| match &file {
        Some(file) => writeln!(
            file.lock().unwrap_or_else(PoisonError::into_inner).writer,
            "{line}"
        ),
        // A closed pipe must not lose the page.
        None if page.is_some() => say!("{line}"),
        None => print_line(line),
    };
    let event_lines = lines.as_ref().filter(|_| arguments.count.is_none());
    if let Some(header) = event_lines.and_then(|lines| lines.header(Subject::Event)) {
        console::unless_closed(print(&header))?;
    }
    let counts = arguments.count.map(Counts::new).map(Mutex::new);
    let work = |job: &mut Job<'_>| {
        let mut reader = job.open(model, &arguments.reading.options())?;
        let lines = event_lines.map(|lines| lines.of_file(job.path));
        let (mut starts, mut kept) = (Vec::new(), Vec::new());
        let track = tracks
            .as_ref()
            .map(|tracks| tracks.start(job.index, &reader));
        let (mut track, mut count) = (track.transpose()?, 0);
        let tracer = page.as_ref().map(|_| Tracer::new(model, &reader));
        let mut tracer = tracer.transpose()?;
        arguments.search(model, &mut reader, &batch, &mut tracer, |event| {
            count += 1;
            starts.extend(
                arguments
                    .count
                    .map(|_| (event.label().to_owned(), event.start)),
            );
            kept.extend(arguments.clips.as_ref().map(|_| event.clone()));
            if let Some(lines) = &lines {
                job.print(&lines.event(Some(job.path), event))?;
            }
            track
                .as_mut()
                .map_or(Ok(()), |track| job.aside(|| track.write(event)))
        })?;
        track.map(|track| track.keep()).transpose()?;
        let trace = tracer.map(Tracer::finish).transpose()?;
        if let Some(folder) = arguments.clips.as_ref().filter(|_| !kept.is_empty()) {
            ensure!(
                job.path.is_file(),
                "it cannot be read a second time, so no clips were saved"
            );
            save_clips(
                &mut job.open(model, &arguments.reading.options())?,
                &kept,
                folder,
            )?;
        }
        if let Some(counts) = &counts {
            let (start, _) = recordings::recorded_at(job.path)
                .context("it has no time to count its events by")?;
            let seconds = reader.frames().unwrap_or_default() as f64 / reader.rate();
            counts
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .add(job.path, start, seconds, starts);
        }
        Ok((count, trace, reader.warnings().to_vec()))
    };
    let (mut events, mut recordings, mut timeline) =
        (0, 0, Timeline::new(arguments.reading.options()));
    let mut outcome = batch.run(print, work, |(count, trace, warnings)| {
        trace.into_iter().for_each(|trace| timeline.add(trace));
        console::warn_of(&warnings);
        (events, recordings) = (events + count, recordings + 1);
    });
    if let Some((lines, counts)) = lines.zip(counts) {
        let counts = counts.into_inner().unwrap_or_else(PoisonError::into_inner);
        outcome = outcome.and_then(|()| {
            Ok(lines
                .counts(&counts)
                .iter()
                .try_for_each(|line| print(line))?)
        });
        timeline.set_counts(counts);
    }
    match file.map(|file| file.into_inner().unwrap_or_else(PoisonError::into_inner)) {
        Some(file) => keep_listing(file, outcome, recordings)?,
        None => outcome?,
    }

    if let Some(page) = page.filter(|_| recordings > 0) {
        let path = report::save(
            page,
            &timeline.page(&stored.record.reference().to_string(), model)?,
        )?;
        log::info!("the timeline is in {}", path.display());
    }
    let found = format!(
        "{} in {}",
        counted(events, "event"),
        counted(recordings, "recording")
    );
    match output {
        _ if recordings == 0 || shared.json => {}
        Some(path) => say!("wrote {found} to {}", printable(&path.to_string_lossy()))?,
        None if events == 0 => log::info!("found {found}"),
        None => {}
    }
    batch.finish()
}

/// An earlier list stays if not one recording could be read.
fn keep_listing(file: OutputFile, outcome: Result<()>, recordings: usize) -> Result<()> {
    outcome.with_context(|| cannot_write(file.path()))?;
    if recordings > 0 { file.keep() } else { Ok(()) }
}

impl Arguments {
    fn format(&self, shared: &Shared) -> Format {
        let flagged = [(shared.json, Format::Json), (self.csv, Format::Csv)];
        let flagged = flagged
            .into_iter()
            .find_map(|(is_set, format)| is_set.then_some(format));
        let named = self.output.as_deref().map(Format::of_output);
        self.format.or(flagged).or(named).unwrap_or(Format::Text)
    }

    /// Hands over each event as it is found.
    fn search(
        &self,
        model: &Model,
        reader: &mut Reader,
        batch: &Batch,
        tracer: &mut Option<Tracer>,
        mut take: impl FnMut(&Event) -> Result<()>,
    ) -> Result<()> {
        let signal = Signal::from(&*reader);
        let mut finder = model.find_events(&signal, &self.keeping.options())?;
        // A bar that counts recordings would stand still for a single one.
        let seconds = |frames: u64| (frames as f64 / signal.rate()) as u64;
        let length = reader.frames().filter(|_| batch.paths.len() == 1);
        let bar = length.map(|frames| Bar::counting("seconds", seconds(frames)));
        let mut hand_over = |frames: &[f32], events: Vec<Event>| {
            tracer
                .iter_mut()
                .try_for_each(|tracer| tracer.push(frames, &events))?;
            events.iter().try_for_each(&mut take)
        };
        let mut done = 0;
        while let Some(block) = reader.next_frames()? {
            hand_over(block, finder.push(block)?)?;
            let before = seconds(done);
            done += (block.len() / signal.width()) as u64;
            bar.iter()
                .for_each(|bar| bar.advance((seconds(done) - before) as usize));
        }
        pipeline::warn_if_too_short(&finder, reader);
        hand_over(&[], finder.finish()?)
    }
}
