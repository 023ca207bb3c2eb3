use std::io::{self, IsTerminal, Read};

use anyhow::{Result, anyhow};
use clap::value_parser;
use pipeline::Signal;
use recordings::limits::MAX_CHANNELS;
use recordings::{ErrorKind, ReadOptions, Stream, StreamFormat, StreamOptions};

use super::answers::{Lines, Style, check_window, warn_of_rate, warn_of_window};
use crate::arguments::{Keeping, Reading, Shared, positive};
use crate::console::{self, print_line};
use crate::failure::BadUsage;
use crate::registry::{self, Stored};

#[derive(clap::Args)]
#[command(mut_arg("min_probability", |flag| flag.requires("events")))]
#[command(mut_arg("min_duration", |flag| flag.requires("events")))]
pub struct Arguments {
    /// NAME (the latest version), NAME@3 or NAME@live
    model: String,

    /// What a stream without a WAV header holds: u8, s16le, s24le, s32le, f32le, f64le or rows [default: rows for text, else s16le]
    #[arg(long)]
    format: Option<StreamFormat>,

    /// The number of samples in a raw frame [default: 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_CHANNELS as i64))]
    channels: Option<u16>,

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
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let given = arguments.reading.options();
    // The store is let go at once, since the stream may run for months.
    let loaded = Stored::load(&arguments.model, shared).map(|stored| (stored.model, stored.record));
    if loaded.is_err() && arguments.reading.rate.is_none() {
        // An incomplete command line comes first, and only the stream can show whether it is one.
        arguments.open(given.clone().all_signals())?;
    }
    let (model, record) = loaded?;
    let window = arguments.window.unwrap_or(model.window());
    let hop = arguments.hop.unwrap_or(window);
    check_window(&model, window, hop)?;
    let mut stream = arguments.open(model.read_options(&given))?;
    console::warn_of(&stream.take_warnings());
    if stream.channels() > 1 {
        registry::warn_of_channel(&model, &record, &arguments.reading);
    }
    let signal = Signal::of_channels(stream.rate(), stream.chosen());
    model
        .check_signal(&signal, &given)
        .map_err(|error| match stream.channels() {
            1 => anyhow!("{error} (--channels says how many a raw frame has)"),
            _ => error.into(),
        })?;
    warn_of_rate(&model, stream.rate(), "the stream");
    warn_of_window(&model, window);
    let style = Style::of(shared.json, false);
    let lines = Lines {
        model: &model,
        style,
    };
    if arguments.events {
        let mut finder = model.find_events(&signal, &arguments.keeping.options())?;
        let print = |events: Vec<_>| {
            events
                .iter()
                .try_for_each(|event| print_line(lines.event(None, event)))
        };
        each_block(&mut stream, |block| Ok(print(finder.push(block)?)?))?;
        return Ok(print(finder.finish()?)?);
    }
    let mut listener = model.listen_to(&signal, window, hop)?;
    each_block(&mut stream, |block| {
        let answers = listener.push(block)?;
        Ok(answers
            .iter()
            .try_for_each(|timed| print_line(lines.window(None, timed)))?)
    })?;
    Ok(lines.finish(None, listener)?.map_or(Ok(()), print_line)?)
}

fn each_block(
    stream: &mut Stream<impl Read>,
    mut take: impl FnMut(&[f32]) -> Result<()>,
) -> Result<()> {
    loop {
        let taken = stream.next_frames().map(|block| block.map(&mut take));
        console::warn_of(&stream.take_warnings());
        match taken? {
            Some(outcome) => outcome?,
            None => return Ok(()),
        }
    }
}

impl Arguments {
    fn open(&self, reading: ReadOptions) -> Result<Stream<impl Read + use<>>> {
        let refuse = |message: String| match self.reading.rate {
            None => BadUsage(message).into(),
            Some(_) => anyhow!(message),
        };
        if io::stdin().is_terminal() && self.format != Some(StreamFormat::Rows) {
            return Err(refuse("standard input is a terminal: pipe samples into it, as `earmark listen --help` shows, or give --format rows for a serial port".into()));
        }
        let options = StreamOptions::new(reading);
        let options = self.format.into_iter().fold(options, StreamOptions::format);
        let channels = self.channels.map(usize::from).into_iter();
        let options = channels.fold(options, StreamOptions::channels);
        Stream::open(io::stdin().lock(), &options).map_err(|error| match error.kind() {
            ErrorKind::Rate => refuse(error.to_string()),
            _ => error.into(),
        })
    }
}
