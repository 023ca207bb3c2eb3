//! Samples that are already in memory, read as a file's would be.

use std::fmt;
use std::sync::Arc;

use decoding::Format;
use decoding::source::{Opened, Source, block_frames};
use decoding::warning::Warnings;
use signals::{Channel, Error, ReadOptions, Result, Signal, choice, limits};

/// A recording in memory: frames, with their rate and the names of their channels. Clones share
/// the frames.
///
/// One channel without a name is taken for audio, and anything else for a sensor's signals.
///
/// ```
/// use recordings::{ReadOptions, Reader, Samples, Signal};
///
/// let samples = Samples::new([0.1, 9.8, 0.2, 9.7], Signal::named(200.0, ["x", "z"]))?;
/// let mut reader = Reader::from_samples("pump 3", &samples, &ReadOptions::new().channel("z"))?;
/// assert_eq!(reader.read_to_end()?, [9.8, 9.7]);
/// # Ok::<(), recordings::Error>(())
/// ```
#[derive(Clone)]
pub struct Samples {
    frames: Arc<Vec<f32>>,
    signal: Signal,
    format: Format,
}

impl Samples {
    /// `frames` holds a sample of each channel, side by side, and then the next. A `Vec` is not
    /// copied. A few values that are NaN or infinite are interpolated on reading, as in a file.
    ///
    /// # Errors
    ///
    /// There are no samples, the last frame is incomplete, or the rate or the number of channels
    /// is past a [limit](crate::limits).
    pub fn new(frames: impl Into<Vec<f32>>, signal: Signal) -> Result<Self> {
        let (frames, width) = (frames.into(), signal.width());
        limits::check_rate(signal.rate())?;
        if frames.is_empty() || width == 0 {
            return Err(Error::no_samples());
        }
        limits::check_channels(width as u64)?;
        if !frames.len().is_multiple_of(width) {
            let count = frames.len();
            let message = format!("{count} values are not whole frames of {width} channels");
            return Err(Error::malformed(message));
        }
        let format = match signal.names() {
            [None] => Format::AudioSamples,
            _ => Format::SensorSamples,
        };
        Ok(Self {
            frames: Arc::new(frames),
            signal,
            format,
        })
    }

    /// Takes them for audio, whose channels have no names and are averaged unless some are chosen.
    #[must_use]
    pub fn audio(mut self) -> Self {
        self.format = Format::AudioSamples;
        self
    }

    /// Takes them for a sensor's signals, which are kept apart as the columns of a table are.
    #[must_use]
    pub fn sensor(mut self) -> Self {
        self.format = Format::SensorSamples;
        self
    }

    /// The values, frame after frame.
    pub fn frames(&self) -> &[f32] {
        &self.frames
    }

    /// Their rate and channels.
    pub fn signal(&self) -> &Signal {
        &self.signal
    }

    pub(crate) fn open(
        &self,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<(Format, Opened)> {
        let (rate, channels) = (self.signal.rate(), self.signal.width());
        let chosen = if self.format.is_audio() {
            choice::of_audio(options, channels)?
        } else {
            let names = self.signal.names().iter();
            let names: Vec<_> = names.map(|name| name.as_deref().unwrap_or("")).collect();
            sensor_files::stated_rate(rate, "the recording", options, warnings);
            choice::of_signals(options, &names)?
        };
        let mut picks: Vec<usize> = chosen.iter().map(Channel::index).collect();
        if picks.iter().copied().eq(0..channels) {
            picks.clear();
        }
        let source = Cursor {
            frames: Arc::clone(&self.frames),
            channels,
            picks,
            position: 0,
        };
        let frames = (self.frames.len() / channels) as u64;
        let opened = Opened {
            rate,
            channels,
            chosen,
            frames: Some(frames),
            source: Box::new(source),
        };
        Ok((self.format, opened))
    }
}

/// By their bits, so that samples with a NaN equal themselves.
impl PartialEq for Samples {
    fn eq(&self, other: &Self) -> bool {
        let bits = |value: &f32| value.to_bits();
        (self.format, &self.signal) == (other.format, &other.signal)
            && (self.frames.iter().map(bits)).eq(other.frames.iter().map(bits))
    }
}

impl Eq for Samples {}

impl fmt::Debug for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples")
            .field("format", &self.format)
            .field("signal", &self.signal)
            .field("frames", &(self.frames.len() / self.signal.width()))
            .finish()
    }
}

struct Cursor {
    frames: Arc<Vec<f32>>,
    channels: usize,
    /// The values to take from each frame, or none to take them all.
    picks: Vec<usize>,
    position: usize,
}

impl Source for Cursor {
    fn fill(&mut self, block: &mut Vec<f32>, _: &mut Warnings) -> Result<()> {
        let rest = &self.frames[self.position..];
        let next = &rest[..rest.len().min(block_frames(self.channels) * self.channels)];
        self.position += next.len();
        if self.picks.is_empty() {
            block.extend_from_slice(next);
        } else {
            for frame in next.chunks_exact(self.channels) {
                block.extend(self.picks.iter().map(|&pick| frame[pick]));
            }
        }
        Ok(())
    }
}
