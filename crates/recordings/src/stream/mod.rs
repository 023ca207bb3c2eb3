//! Live input, which cannot be looked ahead in: piped WAV, raw frames and rows of numbers.

mod buffer;
mod mending;
mod options;
mod pace;
mod plausibility;
mod raw;
mod row;
mod rows;
mod sniff;
mod wav;

use std::fmt;
use std::io::Read;
use std::path::Path;

use decoding::gaps::Gaps;
use decoding::loss::Loss;
use decoding::warning::Warnings;
use decoding::{Warning, WarningKind};
use signals::settings::{CHANNELS, RATE};
use signals::{Channel, Error, ErrorKind, Result, choice, mixing};

use crate::limits;
use buffer::Buffer;
use mending::Mender;
pub use options::{StreamFormat, StreamOptions};
use plausibility::Probe;
use raw::RawFrames;
pub use raw::{RawFormat, RawStream};
use rows::Rows;
use wav::Wav;

/// A stream may never end, so what averaging loses is judged after this many frames.
const JUDGED_FRAMES: u64 = 8192;

enum Source {
    Wav(Wav),
    Raw(RawFrames, Probe),
    Rows(Box<Rows>),
}

/// Frames from a pipe or any other [`Read`], handed on as they arrive.
///
/// It takes WAV in any uncompressed sample format, raw frames, or text with one frame a line.
/// Channels are chosen and averaged as by a [`Reader`](crate::Reader), and every sample is finite.
///
/// ```
/// use recordings::{ReadOptions, Stream, StreamOptions};
///
/// let serial = "x,y,z\n0.1,0.2,9.8\n0.1,0.#\n0.3,0.2,9.7\n".as_bytes();
/// let options = StreamOptions::new(ReadOptions::new().rate(100.0).channel("z,x"));
/// let mut stream = Stream::open(serial, &options)?;
/// assert_eq!(stream.next_frames()?, Some(&[9.8, 0.1, 9.7, 0.3][..]));
/// assert!(stream.take_warnings()[0].message().starts_with("line 3: skipped"));
/// # Ok::<(), recordings::Error>(())
/// ```
pub struct Stream<R> {
    buffer: Buffer<R>,
    source: Source,
    rate: f64,
    channels: usize,
    chosen: Vec<Channel>,
    /// The frames as they arrived, and later the average of the chosen channels.
    spare: Vec<f32>,
    block: Vec<f32>,
    loss: Option<Loss>,
    gaps: Gaps,
    mender: Option<Mender>,
    warnings: Warnings,
    frames_read: u64,
    finished: bool,
}

impl<R: Read> Stream<R> {
    /// Waits for the header, or for the first few bytes or rows. `input` needs no buffering.
    ///
    /// # Errors
    ///
    /// The input fails or is a kind of file that cannot be streamed, or it needs a rate or a choice
    /// of channels that `options` does not give.
    pub fn open(input: R, options: &StreamOptions) -> Result<Self> {
        let name = options.name.as_deref().unwrap_or(Path::new("the stream"));
        Self::open_named(Buffer::new(input), options, name).map_err(|error| error.in_file(name))
    }

    fn open_named(mut buffer: Buffer<R>, options: &StreamOptions, name: &Path) -> Result<Self> {
        let given_rate = options
            .read
            .given_rate()
            .map(limits::check_rate)
            .transpose()?;
        let mut warnings = Warnings::about(name);
        let format = sniff::format(&mut buffer, options.format)?;
        let no_rate = || {
            let message = format!("has no WAV header; give the sample rate in Hz with {RATE}");
            Error::new(ErrorKind::Rate, message).naming(RATE)
        };
        let (rate, channels, mut source) = match format {
            None => {
                let wav = Wav::open(&mut buffer)?;
                (wav.spec.rate, wav.spec.channels, Source::Wav(wav))
            }
            Some(StreamFormat::Raw(format)) => {
                let channels = options.channels.unwrap_or(1);
                if !(1..=limits::MAX_CHANNELS).contains(&channels) {
                    return Err(limits::exceeded(format!(
                        "{CHANNELS} takes 1 to {}, not {channels}",
                        limits::MAX_CHANNELS
                    ))
                    .naming(CHANNELS));
                }
                let source = Source::Raw(
                    RawFrames::new(format, channels),
                    Probe::new(format, channels),
                );
                (given_rate.ok_or_else(no_rate)?, channels, source)
            }
            Some(StreamFormat::Rows) => {
                let rate = given_rate.ok_or_else(no_rate)?;
                let rows = Rows::open(&mut buffer, &mut warnings)?;
                (rate, rows.names.len(), Source::Rows(rows.into()))
            }
        };
        match &mut source {
            Source::Raw(raw, _) => raw.passes_all = options.keeps_going,
            Source::Rows(rows) if options.keeps_going => rows.patience = usize::MAX,
            _ => {}
        }
        let chosen = match &source {
            Source::Rows(rows) => {
                let names = Vec::from_iter(rows.names.iter().map(String::as_str));
                choice::of_signals(&options.read, &names)?
            }
            _ => choice::of_audio(&options.read, channels)?,
        };
        if let Some(given) = given_rate.filter(|&given| given != rate) {
            warnings.add(
                WarningKind::RateConflict,
                format!(
                    "its header gives {rate} Hz, so {} is not used",
                    RATE.set_to(given)
                ),
            );
        }
        if let Some(given) = options.channels.filter(|&given| given != channels) {
            warnings.add(
                WarningKind::Assumed,
                format!(
                    "its frames have a width of {channels}, so {} is not used",
                    CHANNELS.set_to(given)
                ),
            );
        }
        Ok(Self {
            buffer,
            source,
            rate,
            channels,
            gaps: Gaps::new(&chosen),
            mender: options.keeps_going.then(|| Mender::new(channels)),
            chosen,
            spare: Vec::new(),
            block: Vec::new(),
            loss: Some(Loss::default()),
            warnings,
            frames_read: 0,
            finished: false,
        })
    }

    /// Frames a second.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The number of channels or signals that arrive.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The number of values in a frame: 1 for averaged audio, or else that of the chosen channels.
    pub fn width(&self) -> usize {
        self.chosen.len().max(1)
    }

    /// The channel of each value in a frame. It is empty for averaged audio.
    pub fn chosen(&self) -> &[Channel] {
        &self.chosen
    }

    /// The warnings since this was last called. Even a stream of garbled rows gives only a few.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        self.warnings.take()
    }

    /// The whole frames that have arrived, or `None` at the end. It waits only until there is one.
    ///
    /// # Errors
    ///
    /// The input fails, a raw sample is NaN or infinite, or the rows have stopped being rows. After
    /// an error the stream has ended.
    pub fn next_frames(&mut self) -> Result<Option<&[f32]>> {
        self.block.clear();
        // A block that lies wholly in a gap is held back until the gap's end is known.
        while self.block.is_empty() && !self.finished {
            let filled = self.fill();
            self.finished |= filled.is_err();
            filled.map_err(|error| error.in_file(self.warnings.path()))?;
        }
        Ok(Some(&self.block[..]).filter(|block| !block.is_empty()))
    }

    /// As [`next_frames`](Self::next_frames), with several chosen channels averaged.
    ///
    /// # Errors
    ///
    /// As for [`next_frames`](Self::next_frames).
    pub fn next_block(&mut self) -> Result<Option<&[f32]>> {
        let width = self.width();
        if width == 1 {
            return self.next_frames();
        } else if self.next_frames()?.is_none() {
            return Ok(None);
        }
        self.spare.clear();
        mixing::average(&self.block, width, true, &mut self.spare);
        self.spare
            .iter_mut()
            .for_each(|mean| *mean = mean.clamp(f32::MIN, f32::MAX));
        Ok(Some(&self.spare))
    }

    fn fill(&mut self) -> Result<()> {
        self.receive()?;
        if let Some(mender) = &mut self.mender {
            mender.mend(&mut self.spare, self.frames_read, &mut self.warnings);
        }
        self.finished = self.spare.is_empty();
        self.frames_read += (self.spare.len() / self.channels) as u64;
        if !self.chosen.is_empty() {
            for frame in self.spare.chunks_exact(self.channels) {
                self.block
                    .extend(self.chosen.iter().map(|channel| frame[channel.index()]));
            }
        } else if self.channels == 1 {
            std::mem::swap(&mut self.block, &mut self.spare);
        } else {
            self.average_all();
        }
        if !self.finished {
            return self.gaps.repair(&mut self.block);
        } else if self.frames_read == 0 {
            self.warnings
                .add(WarningKind::Truncated, "ended before its first sample");
        }
        self.gaps.finish(&mut self.block, &mut self.warnings)
    }

    /// Puts the next frames in `spare`, with all their channels.
    fn receive(&mut self) -> Result<()> {
        let (buffer, frames, warnings) = (&mut self.buffer, &mut self.spare, &mut self.warnings);
        frames.clear();
        match &mut self.source {
            Source::Wav(wav) => wav.fill(buffer, frames, warnings),
            Source::Rows(rows) => rows.fill(buffer, frames, warnings),
            Source::Raw(raw, probe) => {
                let len = raw.decode(buffer, frames)?;
                if let Some(doubt) = probe.examine(&buffer.held()[..len]) {
                    warnings.add(WarningKind::Assumed, doubt);
                }
                buffer.consume(len);
                if len == 0 && !buffer.held().is_empty() {
                    let unit = if self.channels == 1 {
                        "sample"
                    } else {
                        "frame"
                    };
                    warnings.add(
                        WarningKind::Truncated,
                        format!("ends within a {unit}; is it really {}?", raw.format()),
                    );
                }
                Ok(())
            }
        }
    }

    fn average_all(&mut self) {
        mixing::average(&self.spare, self.channels, true, &mut self.block);
        if let Some(loss) = self.loss.as_mut().filter(|_| !self.finished) {
            loss.examine(&self.spare, &self.block);
        }
        let is_due = self.finished || self.frames_read >= JUDGED_FRAMES;
        if let Some(loss) = self.loss.take_if(|_| is_due) {
            loss.report(self.rate, &mut self.warnings);
        }
    }
}

impl<R> From<&Stream<R>> for signals::Signal {
    fn from(stream: &Stream<R>) -> Self {
        Self::of_channels(stream.rate, &stream.chosen)
    }
}

impl<R> fmt::Debug for Stream<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("rate", &self.rate)
            .field("channels", &self.channels)
            .finish_non_exhaustive()
    }
}
