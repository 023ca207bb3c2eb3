use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::Result;
use pipeline::{AlarmOptions, Level};
use watching::{Change, Exec, FolderWatch, Watch, WatchOptions};

use super::answers::warn_of_rate;
use crate::arguments::{Bearing, Reading, Shared, Speed, positive};
use crate::console::{Bar, print_line};
use crate::input::{Input, Stop, TICK, signal_for};
use crate::{registry, report};

const REPORT_INTERVAL: Duration = Duration::from_secs(10);
/// Between changes the place is saved this often. Answering a snapshot again tells nothing twice.
const SAVE_INTERVAL: Duration = Duration::from_secs(5);
const SCAN_INTERVAL: Duration = Duration::from_millis(500);
/// A large folder is listed less often, so that listing takes at most one part in so many of the time.
const SCAN_SHARE: u32 = 10;
/// After a signal, the command of --exec gets this long to catch up.
const FAREWELL: Duration = Duration::from_secs(5);
/// With --once, a file that is still growing is left for next time after so many scans.
const MOST_SCANS: usize = 5;

#[derive(clap::Args)]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live. A new version or a rollback is followed
    model: String,
    /// A folder of snapshots to follow as they arrive [default: the stream on standard input]
    #[arg(conflicts_with_all = ["format", "channels"])]
    folder: Option<PathBuf>,
    /// Answer for the snapshots that are there, and exit
    #[arg(long, requires = "folder")]
    once: bool,
    /// The file that keeps the place in the folder [default: one in the store's folder]
    #[arg(long, value_name = "FILE", requires = "folder")]
    state: Option<PathBuf>,
    /// Run this shell command for each line, with the line on its standard input
    #[arg(long, value_name = "COMMAND")]
    exec: Option<String>,
    /// Keep a page of the score and the level against the date
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// The score above which a detector gives notice, or a classifier's least probability [default: the model's threshold]
    #[arg(long, value_name = "SCORE", value_parser = positive)]
    notice: Option<f64>,
    /// How many decibels above the learned limit danger starts
    #[arg(
        long,
        value_name = "DB",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    danger: f64,
    /// How many answers in a row change an alarm [default: 3, or 1 for a classifier's snapshots]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    in_a_row: Option<u32>,
    /// How often live metrics are recorded in the store
    #[arg(long, value_name = "SECONDS", default_value_t = 600.0, value_parser = positive)]
    interval: f64,
    #[command(flatten)]
    speed: Speed,
    #[command(flatten)]
    bearing: Bearing,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let alarm = AlarmOptions::new()
        .notice(arguments.notice)
        .danger(arguments.danger)
        .in_a_row(arguments.in_a_row);
    let options = WatchOptions::new()
        .alarm(alarm)
        .read(arguments.reading.options())
        .rpm(arguments.speed.rpm)
        .orders(arguments.bearing.orders())
        .interval(Duration::try_from_secs_f64(arguments.interval).unwrap_or(Duration::MAX));
    registry::holding(
        arguments.model.parse::<modelstore::ModelRef>()?.name(),
        shared,
    )?;
    let watch = Watch::open(&shared.store, &arguments.model, options)?;
    arguments
        .report
        .as_deref()
        .map(report::prepare)
        .transpose()?;
    let mut outputs = Outputs {
        json: shared.json,
        exec: arguments.exec.as_ref().map(Exec::new),
        report: arguments.report.as_deref(),
        reported: None,
        can_report: true,
    };
    match &arguments.folder {
        Some(folder) => follow_folder(
            watch.folder(folder, arguments.state.as_deref())?,
            arguments.once,
            &mut outputs,
        ),
        None => follow_stream(watch, arguments, &mut outputs),
    }
}

fn follow_stream(watch: Watch, arguments: &Arguments, outputs: &mut Outputs<'_>) -> Result<()> {
    let stream = arguments.input.open(
        &arguments.reading,
        watch.model().read_options(&arguments.reading.options()),
        true,
    )?;
    let signal = signal_for(watch.model(), &stream, &arguments.reading)?;
    warn_of_rate(watch.model(), signal.rate(), "the stream");
    let (mut watch, stop) = (watch.stream(signal)?, Stop::on_signals()?);
    let outcome = stop.each_block(stream, |block| {
        outputs.tell(&watch.push(block)?)?;
        outputs.refresh(watch.watch());
        Ok(())
    });
    let told = outputs.tell(&watch.finish()?);
    outputs.close(watch.watch(), &stop)?;
    outcome.and(told)
}

fn follow_folder(mut watch: FolderWatch, once: bool, outputs: &mut Outputs<'_>) -> Result<()> {
    let stop = Stop::on_signals()?;
    if let Some(exec) = &outputs.exec {
        watch
            .undelivered()
            .iter()
            .for_each(|line| exec.send(line.clone()));
    }
    // The state on disk is that of the last change that was told, if one could not be.
    take_snapshots(&mut watch, once, &stop, outputs)?;
    let closed = outputs.close(watch.watch(), &stop);
    watch.save(outputs.waiting())?;
    if watch.watch().level() != Level::Normal {
        log::info!(
            "the alarm is still open at {}, and the next watch of this folder goes on with it",
            watch.watch().level()
        );
    }
    closed
}

fn take_snapshots(
    watch: &mut FolderWatch,
    once: bool,
    stop: &Stop,
    outputs: &mut Outputs<'_>,
) -> Result<()> {
    let (mut saved, mut is_saved, mut can_save) = (Instant::now(), true, true);
    for scans in 1.. {
        let started = Instant::now();
        let is_waiting = watch.scan();
        let pause = SCAN_INTERVAL.max(started.elapsed() * SCAN_SHARE);
        // Files that were copied in together are taken together, in their order.
        let is_early = is_waiting && scans < MOST_SCANS;
        let bar =
            (watch.remaining() > 1).then(|| Bar::counting("snapshots", watch.remaining() as u64));
        while !stop.is_asked() {
            let changes = if is_early { None } else { watch.answer_next() };
            let tell = || outputs.tell(changes.as_deref().unwrap_or_default());
            bar.as_ref().map_or_else(tell, |bar| bar.aside(tell))?;
            is_saved &= changes.is_none();
            let is_news = changes.as_ref().is_some_and(|changes| !changes.is_empty())
                || outputs.waiting().len() != watch.undelivered().len();
            if is_news || !is_saved && saved.elapsed() >= SAVE_INTERVAL {
                let outcome = watch.save(outputs.waiting());
                if let (Err(error), true) = (&outcome, can_save) {
                    log::warn!("{error}");
                }
                (saved, is_saved, can_save) = (Instant::now(), outcome.is_ok(), outcome.is_ok());
            }
            if changes.is_none() {
                break;
            }
            bar.iter().for_each(|bar| bar.advance(1));
        }
        drop(bar);
        outputs.refresh(watch.watch());
        if once && !is_early {
            break;
        }
        let resting = Instant::now();
        while resting.elapsed() < pause && !stop.is_asked() {
            sleep(TICK);
        }
        if stop.is_asked() {
            break;
        }
    }
    Ok(())
}

/// Where the changes go.
struct Outputs<'a> {
    json: bool,
    exec: Option<Exec>,
    report: Option<&'a Path>,
    reported: Option<Instant>,
    can_report: bool,
}

impl Outputs<'_> {
    fn tell(&self, changes: &[Change]) -> Result<()> {
        for change in changes {
            let line = if self.json {
                change.json().to_string()
            } else {
                change.to_string()
            };
            print_line(&line)?;
            self.exec.iter().for_each(|exec| exec.send(line.clone()));
        }
        Ok(())
    }

    fn waiting(&self) -> Vec<String> {
        self.exec.as_ref().map_or(Vec::new(), Exec::waiting)
    }

    /// Draws the page again if that is due. A full disk must not end the watch.
    fn refresh(&mut self, watch: &Watch) {
        if self
            .reported
            .is_none_or(|time| time.elapsed() >= REPORT_INTERVAL)
        {
            let outcome = self.write_report(watch);
            if let (Err(error), true) = (&outcome, self.can_report) {
                log::warn!("{error:#}");
            }
            (self.reported, self.can_report) = (Some(Instant::now()), outcome.is_ok());
        }
    }

    fn write_report(&self, watch: &Watch) -> Result<()> {
        self.report.map_or(Ok(()), |path| {
            report::save(report::prepare(path)?, &watch.page()?).map(drop)
        })
    }

    /// Writes the last page, and lets the command catch up.
    fn close(&self, watch: &Watch, stop: &Stop) -> Result<()> {
        let written = self.write_report(watch);
        let mut deadline = None;
        while let Some(exec) = self.exec.as_ref().filter(|exec| !exec.is_idle()) {
            if stop.is_asked()
                && *deadline.get_or_insert_with(|| Instant::now() + FAREWELL) < Instant::now()
            {
                log::warn!("the command has yet to get {} lines", exec.waiting().len());
                break;
            }
            sleep(TICK / 10);
        }
        written
    }
}
