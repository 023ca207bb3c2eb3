use std::fmt;
use std::path::Path;

use signals::{Channel, Error, ReadOptions, Result, Signal, limits, mixing};

use crate::format::Format;
use crate::gaps::Gaps;
use crate::input::Input;
use crate::loss::Loss;
use crate::source::{Open, Opened};
use crate::warning::{Warning, Warnings};

/// Tells the format of some input and how to open it, and leaves the input where that starts.
type Identify = fn(&mut Input) -> Result<(Format, Open)>;

/// One recording, as a stream of `f32` blocks: mono samples, or frames of the chosen channels.
///
/// Integer audio is scaled to ±1. Floating-point audio and sensor data keep their values. Every
/// sample is finite, and a recording has at least one.
pub struct Recording {
    format: Format,
    opened: Opened,
    block: Vec<f32>,
    /// The other form of `block`: before audio is averaged, or after chosen channels are.
    spare: Vec<f32>,
    loss: Loss,
    gaps: Gaps,
    warnings: Warnings,
    frames_read: u64,
    finished: bool,
}

impl Recording {
    /// Reads the header of `input`. Errors and warnings call it `path`.
    #[doc(hidden)]
    pub fn open(
        path: &Path,
        input: Result<Input>,
        identify: Identify,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::start(path, options, |warnings| {
            let mut input = input?;
            let (format, open) = identify(&mut input)?;
            Ok((format, open(input, options, warnings)?))
        })
    }

    /// Starts on what `open` gives. Errors and warnings call it `path`.
    #[doc(hidden)]
    pub fn start(
        path: &Path,
        options: &ReadOptions,
        open: impl FnOnce(&mut Warnings) -> Result<(Format, Opened)>,
    ) -> Result<Self> {
        let mut warnings = Warnings::about(path);
        let checked = || {
            options.given_rate().map(limits::check_rate).transpose()?;
            let (format, opened) = open(&mut warnings)?;
            limits::check_rate(opened.rate).map(|_| (format, opened))
        };
        let (format, opened) = checked().map_err(|error| error.in_file(path))?;
        Ok(Self {
            format,
            gaps: Gaps::new(&opened.chosen),
            opened,
            block: Vec::new(),
            spare: Vec::new(),
            loss: Loss::default(),
            warnings,
            frames_read: 0,
            finished: false,
        })
    }

    /// The path that was opened, or the name that bytes were given.
    pub fn path(&self) -> &Path {
        self.warnings.path()
    }

    /// The kind of file.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Samples a second.
    pub fn rate(&self) -> f64 {
        self.opened.rate
    }

    /// The number of channels or signals in the file.
    pub fn channels(&self) -> usize {
        self.opened.channels
    }

    /// The number of values in a frame: 1 for averaged audio, or else that of the chosen channels.
    pub fn width(&self) -> usize {
        self.opened.chosen.len().max(1)
    }

    /// The channel of each value in a frame. It is empty for averaged audio.
    pub fn chosen(&self) -> &[Channel] {
        &self.opened.chosen
    }

    /// The length in frames, if known.
    ///
    /// For compressed audio it is the header's claim, so do not allocate by it. Once the stream has
    /// ended it is the number of frames given.
    pub fn frames(&self) -> Option<u64> {
        self.opened.frames
    }

    /// The warnings so far. Some arise only at the end of the stream.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// The next samples, never none, or `None` at the end. Several chosen channels are averaged.
    ///
    /// # Errors
    ///
    /// The file cannot be read, is too damaged to go on, or ends without a single sample. After an
    /// error the stream has ended.
    pub fn next_block(&mut self) -> Result<Option<&[f32]>> {
        let width = self.width();
        if width == 1 {
            return self.next_frames();
        } else if self.next_frames()?.is_none() {
            return Ok(None);
        }
        self.average(width);
        // The sum of finite values need not be finite.
        for mean in &mut self.spare {
            *mean = mean.clamp(f32::MIN, f32::MAX);
        }
        Ok(Some(&self.spare))
    }

    /// The next whole frames, never none, or `None` at the end. Each is [`width`](Self::width)
    /// values side by side.
    ///
    /// # Errors
    ///
    /// As for [`next_block`](Self::next_block).
    pub fn next_frames(&mut self) -> Result<Option<&[f32]>> {
        if self.finished {
            return Ok(None);
        }
        let filled = self.fill();
        self.finished = filled.is_err() || self.block.is_empty();
        filled.map_err(|error| error.in_file(self.path()))?;
        self.frames_read += (self.block.len() / self.width()) as u64;
        if self.frames_read == 0 {
            return Err(Error::no_samples().in_file(self.path()));
        }
        if self.finished {
            self.opened.frames = Some(self.frames_read);
            return Ok(None);
        }
        Ok(Some(&self.block))
    }

    fn fill(&mut self) -> Result<()> {
        self.block.clear();
        // A block that lies wholly in a gap is held back until the gap's end is known.
        while self.block.is_empty() && !self.gaps.is_finished() {
            self.opened
                .source
                .fill(&mut self.block, &mut self.warnings)?;
            if self.block.is_empty() {
                self.gaps.finish(&mut self.block, &mut self.warnings)?;
                self.loss.report(self.opened.rate, &mut self.warnings);
                break;
            }
            let decoded = self.opened.source.decoded_channels();
            let channels = decoded.unwrap_or(self.opened.channels);
            if self.opened.chosen.is_empty() && channels > 1 {
                self.average(channels);
                self.loss.examine(&self.block, &self.spare);
                std::mem::swap(&mut self.block, &mut self.spare);
            }
            if self.opened.source.may_have_gaps() {
                self.gaps.repair(&mut self.block)?;
            }
        }
        Ok(())
    }

    /// Puts the mean of each frame of `block` in `spare`.
    fn average(&mut self, width: usize) {
        let stored = self.opened.source.decoded_channels().is_none();
        self.spare.clear();
        mixing::average(&self.block, width, stored, &mut self.spare);
    }

    /// All the frames that are left, in memory.
    ///
    /// # Errors
    ///
    /// As for [`next_block`](Self::next_block).
    pub fn read_frames_to_end(&mut self) -> Result<Vec<f32>> {
        let mut frames = Vec::new();
        while let Some(block) = self.next_frames()? {
            frames.extend_from_slice(block);
        }
        Ok(frames)
    }

    /// All the samples that are left, in memory.
    ///
    /// # Errors
    ///
    /// As for [`next_block`](Self::next_block).
    pub fn read_to_end(&mut self) -> Result<Vec<f32>> {
        let mut samples = Vec::new();
        while let Some(block) = self.next_block()? {
            samples.extend_from_slice(block);
        }
        Ok(samples)
    }
}

impl From<&Recording> for Signal {
    fn from(recording: &Recording) -> Self {
        Self::of_channels(recording.rate(), recording.chosen())
    }
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recording")
            .field("path", &self.path())
            .field("format", &self.format)
            .field("rate", &self.rate())
            .field("channels", &self.channels())
            .field("frames", &self.frames())
            .finish_non_exhaustive()
    }
}
