use std::io::{self, IsTerminal, Read};

use anyhow::{Result, anyhow};
use clap::value_parser;
use recordings::limits::MAX_CHANNELS;
use recordings::{ErrorKind, Stream, StreamFormat, StreamOptions};

use super::BadUsage;
use super::answers::{Lines, Style, warn_of_rate, warn_of_window};
use crate::arguments::{Reading, Shared, positive};
use crate::console;
use crate::registry::{self, Stored};

#[derive(clap::Args)]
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

    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    // Without a rate, only the stream can show whether the command line is complete.
    let early = arguments
        .reading
        .rate
        .is_none()
        .then(|| arguments.open())
        .transpose()?;
    // The store is let go at once, since the stream may run for months.
    let Stored {
        model,
        record,
        store,
    } = Stored::load(&arguments.model, shared)?;
    drop(store);
    let window = arguments.window.unwrap_or(model.window());
    // A window that cannot work is refused before waiting for the stream.
    model.listen(model.recipe().rate(), window)?;
    let mut stream = early.map_or_else(|| arguments.open(), Ok)?;
    console::warn_of(&stream.take_warnings());
    if stream.channels() > 1 {
        registry::warn_of_channel(&record, &arguments.reading);
    }
    let mut listener = model.listen(stream.rate(), window)?;
    warn_of_rate(&model, stream.rate(), "the stream");
    warn_of_window(&model, window);
    let style = if shared.json {
        Style::Json
    } else {
        Style::Text
    };
    let lines = Lines {
        model: &model,
        style,
    };
    loop {
        let answers = stream
            .next_block()
            .map(|block| block.map(|block| listener.push(block)));
        console::warn_of(&stream.take_warnings());
        let Some(answers) = answers? else {
            return lines.finish(None, listener);
        };
        for timed in answers? {
            lines.window(None, &timed)?;
        }
    }
}

impl Arguments {
    fn open(&self) -> Result<Stream<impl Read + use<>>> {
        let refuse = |message: String| match self.reading.rate {
            None => BadUsage(message).into(),
            Some(_) => anyhow!(message),
        };
        if io::stdin().is_terminal() && self.format != Some(StreamFormat::Rows) {
            return Err(refuse("standard input is a terminal: pipe samples into it, as `earmark listen --help` shows, or give --format rows for a serial port".into()));
        }
        let options = StreamOptions::new(self.reading.options());
        let options = self.format.into_iter().fold(options, StreamOptions::format);
        let channels = self.channels.map(usize::from).into_iter();
        let options = channels.fold(options, StreamOptions::channels);
        Stream::open(io::stdin().lock(), &options).map_err(|error| match error.kind() {
            ErrorKind::Rate => refuse(error.to_string()),
            _ => error.into(),
        })
    }
}
