//! What goes to the terminal: results to stdout, warnings and progress to stderr.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use log::{Level, LevelFilter, Log, Metadata, Record};
use pipeline::{Progress, Stage};

/// Prints a line of a result that is complete. A closed pipe is no error, so that the command goes
/// on to its own exit code.
macro_rules! say {
    ($($part:tt)*) => {
        crate::console::unless_closed(crate::console::print_line(format_args!($($part)*)))
    };
}
pub(crate) use say;

static STDOUT_IS_TAKEN: AtomicBool = AtomicBool::new(false);
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

/// Unlike `println!`, it returns the error of a closed pipe, which stops work that nobody reads.
pub fn print_line(line: impl Display) -> io::Result<()> {
    match STDOUT_IS_TAKEN.load(Ordering::Relaxed) {
        true => writeln!(io::stderr(), "{line}"),
        false => writeln!(io::stdout(), "{line}"),
    }
}

pub fn unless_closed(printed: io::Result<()>) -> io::Result<()> {
    match printed {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// Sends all later lines to stderr, because a file is being written to stdout.
pub fn give_up_stdout() {
    STDOUT_IS_TAKEN.store(true, Ordering::Relaxed);
}

/// Whether an error has been printed.
pub fn has_failed() -> bool {
    HAS_FAILED.load(Ordering::Relaxed)
}

/// There is one bar, so that a warning can be printed above it.
static BAR: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style = ProgressStyle::with_template("{msg:9} [{bar:40}] {pos}/{len}  {eta}");
    ProgressBar::hidden().with_style(style.expect("the template is fixed").progress_chars("=> "))
});

/// Shows the progress bar, on a terminal, for as long as it lives.
pub struct Bar(());

impl Bar {
    pub fn start() -> Self {
        BAR.set_draw_target(ProgressDrawTarget::stderr());
        Self(())
    }

    pub fn counting(what: &'static str, total: u64) -> Self {
        begin(what, total);
        Self::start()
    }

    pub fn advance(&self, count: usize) {
        BAR.inc(count as u64);
    }

    /// Runs `print` with the bar out of the way.
    pub fn aside<R>(&self, print: impl FnOnce() -> R) -> R {
        BAR.suspend(print)
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        BAR.finish_and_clear();
        BAR.set_draw_target(ProgressDrawTarget::hidden());
    }
}

pub fn show_progress(progress: Progress) {
    match (progress.done, progress.stage) {
        (0, Stage::Reading) => begin("reading", progress.total as u64),
        (0, _) => begin("fitting", progress.total as u64),
        _ => BAR.inc(1),
    }
}

fn begin(what: &'static str, total: u64) {
    BAR.set_message(what);
    BAR.set_length(total);
    BAR.reset();
}

/// Sends the libraries' warnings to stderr, and has them name each setting as its flag.
pub fn start_logging() {
    recordings::Setting::spell_with(|name, value| {
        let flag = format!("--{}", name.replace('_', "-"));
        value.map_or(flag.clone(), |value| format!("{flag} {value}"))
    });
    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

/// That averaging loses much is said once, since it holds for all files of one device.
pub fn warn_of(warnings: &[recordings::Warning]) {
    static HAS_AVERAGED: AtomicBool = AtomicBool::new(false);
    for warning in warnings {
        let is_averaged = warning.kind() == recordings::WarningKind::Averaged;
        if !(is_averaged && HAS_AVERAGED.swap(true, Ordering::Relaxed)) {
            log::warn!("{warning}");
        }
    }
}

struct Logger;

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        reports::logging::is_ours(metadata)
    }

    fn log(&self, record: &Record<'_>) {
        if !self.enabled(record.metadata()) {
            return;
        }
        HAS_FAILED.fetch_or(record.level() == Level::Error, Ordering::Relaxed);
        let kind = match record.level() {
            Level::Error => "error",
            Level::Warn => "warning",
            _ => "note",
        };
        let message = record.args().to_string();
        let line = format!("{kind}: {}\n", printable(&message));
        // With stderr closed there is nowhere left to complain.
        let _ = BAR.suspend(|| io::stderr().write_all(line.as_bytes()));
    }

    fn flush(&self) {}
}

/// Escapes control characters, so that a label or file name cannot break a line or drive a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let escape = |c: char| {
        if c.is_control() {
            c.escape_default().to_string()
        } else {
            c.to_string()
        }
    };
    text.chars().map(escape).collect::<String>().into()
}

/// Prints rows as left-aligned columns.
pub fn print_table(rows: &[Vec<String>]) -> io::Result<()> {
    let cells = |row: &Vec<String>| {
        row.iter()
            .map(|cell| printable(cell).into_owned())
            .collect()
    };
    let rows: Vec<Vec<String>> = rows.iter().map(cells).collect();
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    for row in &rows {
        let padded = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| cell.clone() + &" ".repeat(width - cell.chars().count()));
        say!("{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
