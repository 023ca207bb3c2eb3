use std::fmt;
use std::io::{Read, Seek};
use std::path::Path;
use std::sync::Arc;

use decoding::input::Input;
use decoding::source::Open;
use decoding::{Format, Recording, Warning};
use signals::{Channel, ReadOptions, Result, Signal};

use crate::samples::Samples;
use crate::{annotation, sniff};

/// One recording, as a stream of `f32` blocks: mono samples, or frames of the chosen channels.
///
/// Integer audio is scaled to ±1. Floating-point audio and sensor data keep their values. Every
/// sample is finite, and a recording has at least one.
pub struct Reader {
    recording: Recording,
    stands_in: bool,
}

impl Reader {
    fn new(recording: Recording) -> Self {
        Self {
            recording,
            stands_in: false,
        }
    }

    /// Opens a recording, whose format is told from its content and never from its name.
    ///
    /// # Errors
    ///
    /// The file is missing, empty, malformed, of no known format or past a [limit](crate::limits),
    /// or it needs a channel or a rate that `options` does not give.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        Recording::open(path, Input::open(path), identify, options).map(Self::new)
    }

    /// Opens the bytes of a file, with the same results as from that file. Messages call them `name`.
    ///
    /// ```
    /// use recordings::{ReadOptions, Reader};
    ///
    /// let mut reader = Reader::from_bytes("upload", "t [ms],z\n0,9.5\n2,10\n", &ReadOptions::new())?;
    /// assert_eq!((reader.rate(), reader.read_to_end()?), (500.0, vec![9.5, 10.0]));
    /// # Ok::<(), recordings::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn from_bytes(
        name: impl AsRef<Path>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::from_shared(name.as_ref(), Arc::new(bytes.into()), options)
    }

    pub(crate) fn from_shared(
        name: &Path,
        bytes: Arc<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        Recording::open(name, Input::of_bytes(bytes), identify, options).map(Self::new)
    }

    /// Reads [`Samples`] as it would a file that held them. Messages call them `name`.
    ///
    /// # Errors
    ///
    /// They need a channel that `options` does not give, or lack one that it does.
    pub fn from_samples(
        name: impl AsRef<Path>,
        samples: &Samples,
        options: &ReadOptions,
    ) -> Result<Self> {
        Recording::start(name.as_ref(), options, |warnings| {
            samples.open(options, warnings)
        })
        .map(Self::new)
    }

    /// Opens what `reader` holds from its position on. It needs no buffering, and messages call it
    /// `name`. For input that cannot seek there is [`Stream`](crate::Stream).
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn from_reader(
        name: impl AsRef<Path>,
        reader: impl Read + Seek + Send + 'static,
        options: &ReadOptions,
    ) -> Result<Self> {
        Recording::open(name.as_ref(), Input::of_reader(reader), identify, options).map(Self::new)
    }

    /// The path that was opened, or the name that bytes were given.
    pub fn path(&self) -> &Path {
        self.recording.path()
    }

    /// Records that the user chose its channels in place of a model's own, whatever their names.
    #[doc(hidden)]
    pub fn let_stand_in(&mut self) {
        self.stands_in = true;
    }

    /// The kind of file.
    pub fn format(&self) -> Format {
        self.recording.format()
    }

    /// Samples a second.
    pub fn rate(&self) -> f64 {
        self.recording.rate()
    }

    /// The number of channels or signals in the file.
    pub fn channels(&self) -> usize {
        self.recording.channels()
    }

    /// The number of values in a frame: 1 for averaged audio, or else that of the chosen channels.
    pub fn width(&self) -> usize {
        self.recording.width()
    }

    /// The channel of each value in a frame. It is empty for averaged audio.
    pub fn chosen(&self) -> &[Channel] {
        self.recording.chosen()
    }

    /// The length in frames, if known.
    ///
    /// For compressed audio it is the header's claim, so do not allocate by it. Once the stream has
    /// ended it is the number of frames given.
    pub fn frames(&self) -> Option<u64> {
        self.recording.frames()
    }

    /// The warnings so far. Some arise only at the end of the stream.
    pub fn warnings(&self) -> &[Warning] {
        self.recording.warnings()
    }

    /// The next samples, never none, or `None` at the end. Several chosen channels are averaged.
    ///
    /// # Errors
    ///
    /// The file cannot be read, is too damaged to go on, or ends without a single sample. After an
    /// error the stream has ended.
    pub fn next_block(&mut self) -> Result<Option<&[f32]>> {
        self.recording.next_block()
    }

    /// The next whole frames, never none, or `None` at the end. Each is [`width`](Self::width)
    /// values side by side.
    ///
    /// # Errors
    ///
    /// As for [`next_block`](Self::next_block).
    pub fn next_frames(&mut self) -> Result<Option<&[f32]>> {
        self.recording.next_frames()
    }

    /// All the frames that are left, in memory.
    ///
    /// # Errors
    ///
    /// As for [`next_block`](Self::next_block).
    pub fn read_frames_to_end(&mut self) -> Result<Vec<f32>> {
        self.recording.read_frames_to_end()
    }

    /// All the samples that are left, in memory.
    ///
    /// # Errors
    ///
    /// As for [`next_block`](Self::next_block).
    pub fn read_to_end(&mut self) -> Result<Vec<f32>> {
        self.recording.read_to_end()
    }
}

fn identify(input: &mut Input) -> Result<(Format, Open)> {
    let format = sniff::format(input)?;
    if format == Format::Table {
        annotation::refuse_track(input)?;
    }
    let open = match format.is_audio() {
        true => audio_files::sniff::opener(format),
        false => sensor_files::sniff::opener(format),
    };
    Ok((format, open))
}

impl From<&Reader> for Signal {
    fn from(reader: &Reader) -> Self {
        let signal = Self::of_channels(reader.rate(), reader.chosen());
        if reader.stands_in {
            signal.let_stand_in();
        }
        signal
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("path", &self.path())
            .field("format", &self.format())
            .field("rate", &self.rate())
            .field("channels", &self.channels())
            .field("frames", &self.frames())
            .finish_non_exhaustive()
    }
}
