//! The stream on standard input, read so that a signal can end it.

use std::io::{self, IsTerminal, Stdin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use clap::value_parser;
use pipeline::{Model, Signal};
use recordings::limits::MAX_CHANNELS;
use recordings::{ErrorKind, ReadOptions, Stream, StreamFormat, StreamOptions};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::arguments::Reading;
use crate::console;
use crate::failure::BadUsage;

/// How long work waits before it looks for a signal.
pub const TICK: Duration = Duration::from_millis(100);
/// So many blocks wait to be worked on. More would only take memory.
const WAITING_BLOCKS: usize = 16;

/// What a stream without a header holds.
#[derive(clap::Args)]
pub struct Input {
    /// What a stream without a WAV header holds: u8, s16le, s24le, s32le, f32le, f64le or rows [default: rows for text, else s16le]
    #[arg(long)]
    format: Option<StreamFormat>,
    /// The number of samples in a raw frame [default: 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_CHANNELS as i64))]
    channels: Option<u16>,
}

impl Input {
    pub fn open(
        &self,
        reading: &Reading,
        read: ReadOptions,
        keep_going: bool,
    ) -> Result<Stream<Stdin>> {
        let refuse = |message: String| match reading.rate {
            None => BadUsage(message).into(),
            Some(_) => anyhow!(message),
        };
        if io::stdin().is_terminal() && self.format != Some(StreamFormat::Rows) {
            return Err(refuse("standard input is a terminal: pipe samples into it, as `earmark listen --help` shows, or give --format rows for a serial port".into()));
        }
        let options = StreamOptions::new(read).keep_going(keep_going);
        let options = self.format.into_iter().fold(options, StreamOptions::format);
        let options = self
            .channels
            .map(usize::from)
            .into_iter()
            .fold(options, StreamOptions::channels);
        let mut stream =
            Stream::open(io::stdin(), &options).map_err(|error| match error.kind() {
                ErrorKind::Rate => refuse(error.to_string()),
                _ => error.into(),
            })?;
        console::warn_of(&stream.take_warnings());
        Ok(stream)
    }
}

/// The signal of `stream`, once it is known to suit `model`.
pub fn signal_for(model: &Model, stream: &Stream<Stdin>, reading: &Reading) -> Result<Signal> {
    let signal = Signal::from(stream);
    model
        .check_signal(&signal, &reading.options())
        .map_err(|error| match stream.channels() {
            1 => anyhow!("{error} (--channels says how many a raw frame has)"),
            _ => error.into(),
        })?;
    Ok(signal)
}

/// Whether SIGTERM or SIGINT has come. A second one ends the process at once.
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn on_signals() -> Result<Self> {
        let flag = Arc::new(AtomicBool::new(false));
        for signal in [SIGTERM, SIGINT] {
            signal_hook::flag::register_conditional_default(signal, Arc::clone(&flag))
                .and_then(|_| signal_hook::flag::register(signal, Arc::clone(&flag)))
                .context("cannot listen for signals")?;
        }
        Ok(Self(flag))
    }

    pub fn never() -> Self {
        Self(Arc::default())
    }

    pub fn is_asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Hands each block to `take`, and an empty one while none comes, until the end or a signal.
    pub fn each_block(
        &self,
        mut stream: Stream<Stdin>,
        mut take: impl FnMut(&[f32]) -> Result<()>,
    ) -> Result<()> {
        let (sender, blocks) = mpsc::sync_channel(WAITING_BLOCKS);
        std::thread::spawn(move || {
            loop {
                let block = stream
                    .next_frames()
                    .map(|block| block.map(<[f32]>::to_vec))
                    .transpose();
                console::warn_of(&stream.take_warnings());
                if block.is_none_or(|block| sender.send(block).is_err()) {
                    return;
                }
            }
        });
        while !self.is_asked() {
            match blocks.recv_timeout(TICK) {
                Ok(block) => take(&block?)?,
                Err(RecvTimeoutError::Timeout) => take(&[])?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
        // What has been read already still counts.
        blocks
            .try_iter()
            .take(WAITING_BLOCKS + 1)
            .try_for_each(|block| take(&block?))
    }
}
