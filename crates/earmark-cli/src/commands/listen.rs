use anyhow::Result;

use super::answers::{Lines, Style, check_window, warn_of_rate, warn_of_window};
use crate::arguments::{Keeping, Reading, Shared, Speed, positive};
use crate::console::print_line;
use crate::input::{Input, Stop, signal_for};
use crate::registry::{self, Stored};

#[derive(clap::Args)]
#[command(mut_arg("min_probability", |flag| flag.requires("events")))]
#[command(mut_arg("min_duration", |flag| flag.requires("events")))]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live
    model: String,

    #[command(flatten)]
    input: Input,
    /// The length of a window [default: the usual length of the model's training examples]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    window: Option<f64>,

    /// The time from one window's start to the next [default: the window]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    hop: Option<f64>,

    /// Print each event once it has ended, as `events` does, in place of each window
    #[arg(long, conflicts_with_all = ["window", "hop"])]
    events: bool,

    #[command(flatten)]
    keeping: Keeping,

    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    speed: Speed,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let given = arguments.reading.options();
    // The store is let go at once, since the stream may run for months.
    let loaded = Stored::load(&arguments.model, shared).map(|stored| (stored.model, stored.record));
    if loaded.is_err() && arguments.reading.rate.is_none() {
        // An incomplete command line comes first, and only the stream can show whether it is one.
        arguments
            .input
            .open(&arguments.reading, given.clone().all_signals(), false)?;
    }
    let (model, record) = loaded?;
    let model = arguments.speed.apply(model)?;
    let window = arguments.window.unwrap_or(model.window());
    let hop = arguments.hop.unwrap_or(window);
    check_window(&model, window, hop)?;
    let stream = arguments
        .input
        .open(&arguments.reading, model.read_options(&given), false)?;
    if stream.channels() > 1 {
        registry::warn_of_channel(&model, &record, &arguments.reading);
    }
    let signal = signal_for(&model, &stream, &arguments.reading)?;
    warn_of_rate(&model, stream.rate(), "the stream");
    warn_of_window(&model, window);
    let style = Style::of(shared.json, false);
    let lines = Lines::new(&model, style);
    if arguments.events {
        let mut finder = model.find_events(&signal, &arguments.keeping.options())?;
        let print = |events: Vec<_>| {
            events
                .iter()
                .try_for_each(|event| print_line(lines.event(None, event)))
        };
        let outcome =
            Stop::on_signals()?.each_block(stream, |block| Ok(print(finder.push(block)?)?));
        // An event that is open is told, however the stream ends.
        print(finder.finish()?)?;
        return outcome;
    }
    let mut listener = model.listen_to(&signal, window, hop)?;
    Stop::never().each_block(stream, |block| {
        let answers = listener.push(block)?;
        Ok(answers
            .iter()
            .try_for_each(|timed| print_line(lines.window(None, timed)))?)
    })?;
    Ok(lines.finish(None, listener)?.map_or(Ok(()), print_line)?)
}
