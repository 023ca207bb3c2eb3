//! The settings that messages name, and how each program spells them.

use std::fmt;
use std::sync::OnceLock;

/// A setting that would remove the cause of an error or a warning.
///
/// ```
/// use signals::Setting;
///
/// assert_eq!(Setting::new("rate").to_string(), "the `rate` setting");
/// assert_eq!(Setting::new("rate").set_to(200), "the `rate = 200` setting");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Setting(&'static str);

/// From a setting's name, and the value that a message proposes, to the words for them.
pub type Spelling = fn(&str, Option<&str>) -> String;

static SPELLING: OnceLock<Spelling> = OnceLock::new();

impl Setting {
    /// The setting that builders call `name`.
    pub const fn new(name: &'static str) -> Self {
        Self(name)
    }

    /// Its name, such as `rate` or `skip_bad`.
    pub fn name(self) -> &'static str {
        self.0
    }

    /// The words for the setting with this value.
    pub fn set_to(self, value: impl fmt::Display) -> String {
        self.spelled(Some(&value.to_string()))
    }

    /// Chooses how all later messages of this process spell settings, as a command would with
    /// `--rate`. Like a logger, it is for programs and not for libraries, and the first call counts.
    pub fn spell_with(spelling: Spelling) {
        SPELLING.get_or_init(|| spelling);
    }

    fn spelled(self, value: Option<&str>) -> String {
        match (SPELLING.get(), value) {
            (Some(spelling), _) => spelling(self.0, value),
            (None, None) => format!("the `{}` setting", self.0),
            (None, Some(value)) => format!("the `{} = {value}` setting", self.0),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(None))
    }
}

/// The settings of reading, for the crates that read.
#[doc(hidden)]
pub mod settings {
    use super::Setting;

    pub const CHANNEL: Setting = Setting::new("channel");
    pub const CHANNELS: Setting = Setting::new("channels");
    pub const FORMAT: Setting = Setting::new("format");
    pub const RATE: Setting = Setting::new("rate");
    pub const ROOT: Setting = Setting::new("root");
}
