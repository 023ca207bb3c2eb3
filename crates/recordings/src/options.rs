/// Settles what a file leaves open: which signal to read, and at what rate it was sampled.
///
/// ```
/// let options = recordings::ReadOptions::new().channel("DE_time").rate(12_000.0);
/// # let _ = options;
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    pub(crate) channel: Option<String>,
    pub(crate) rate: Option<f64>,
}

impl ReadOptions {
    /// Averages the channels of audio, and takes the rate from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads one channel: a name, the unique end of a name, or an index from 0 such as `"1"`.
    ///
    /// A time column is not a channel and has no index.
    #[must_use]
    pub fn channel(mut self, name_or_index: impl Into<String>) -> Self {
        self.channel = Some(name_or_index.into());
        self
    }

    /// The sample rate in Hz of input that states none. A file that states one keeps its own.
    #[must_use]
    pub fn rate(mut self, hertz: f64) -> Self {
        self.rate = Some(hertz);
        self
    }
}
