/// Settles what a file leaves open: which signals to read, and at what rate they were sampled.
///
/// ```
/// let options = signals::ReadOptions::new().channel("DE_time").rate(12_000.0);
/// assert!(options.chooses_channels());
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    pub(crate) wanted: Wanted,
    pub(crate) all_signals: bool,
    pub(crate) stand_ins: Option<usize>,
    pub(crate) rate: Option<f64>,
}

/// The channels that were asked for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Wanted {
    #[default]
    Unsaid,
    /// As a person writes them.
    Typed(String),
    /// As a program remembers them.
    Listed(Vec<String>),
}

impl ReadOptions {
    /// Averages the channels of audio, and takes the rate from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads one channel: a name, the unique end of a name, or an index from 0 such as `"1"`.
    ///
    /// A list such as `"x,y,z"` reads several and keeps them apart in that order, and `"all"` reads
    /// every one, unless a channel has exactly that name. A time column is not a channel and has no
    /// index.
    #[must_use]
    pub fn channel(mut self, name_or_index: impl Into<String>) -> Self {
        self.wanted = Wanted::Typed(name_or_index.into());
        self
    }

    /// Reads exactly these channels, in this order. Each is a whole name or an index from 0.
    ///
    /// A name may differ from the file's in case, and one of the two may lack its unit in brackets.
    /// The end of a name is not enough, so a missing `x` is never served by `gyro_x`.
    #[must_use]
    pub fn channels(
        mut self,
        names_or_indices: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.wanted = Wanted::Listed(names_or_indices.into_iter().map(Into::into).collect());
        self
    }

    /// Lets input that names no channel stand in, if the chosen ones cannot be found in it. It must
    /// have `count` channels, which are read in order. For a count of 1, audio is averaged.
    #[must_use]
    pub fn or_unnamed(mut self, count: usize) -> Self {
        self.stand_ins = Some(count);
        self
    }

    /// Reads every signal of a table or an array if no channel is chosen. Audio is still averaged.
    #[must_use]
    pub fn all_signals(mut self) -> Self {
        self.all_signals = true;
        self
    }

    /// The sample rate in Hz of input that states none, or whose rate would be a guess. A file that
    /// states one keeps its own.
    #[must_use]
    pub fn rate(mut self, hertz: f64) -> Self {
        self.rate = Some(hertz);
        self
    }

    /// Whether [`channel`](Self::channel) or [`channels`](Self::channels) was called.
    pub fn chooses_channels(&self) -> bool {
        self.wanted != Wanted::Unsaid
    }

    /// The channels that were asked for, as [`channel`](Self::channel) takes them.
    pub fn asked_channels(&self) -> Option<String> {
        match &self.wanted {
            Wanted::Unsaid => None,
            Wanted::Typed(text) => Some(text.clone()),
            Wanted::Listed(items) => Some(items.join(",")),
        }
    }

    /// The rate that [`rate`](Self::rate) was given.
    pub fn given_rate(&self) -> Option<f64> {
        self.rate
    }
}
