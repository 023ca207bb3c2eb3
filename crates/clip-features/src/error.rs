use signals::Setting;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why features, training or an answer failed. It displays as one line.
///
/// `clip-features`, `model-runtime` and `pipeline` share this type.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A recording or a data set could not be read.
    #[error(transparent)]
    Recording(#[from] signals::Error),

    /// These recordings of a data set could not be read. All of them were tried.
    #[error("{}", unreadable(.0))]
    Unreadable(Vec<signals::Error>),

    /// The recordings cannot give what was asked for: there is one class, say, or too few to split.
    #[error("{0}")]
    Unsuitable(String),

    /// The model was not trained to go on learning.
    #[error(
        "this is a batch model, which cannot learn more: train it again on all the recordings (a classifier trained with {ONLINE} can be updated, and so can a newly trained detector)", ONLINE = ONLINE
    )]
    BatchModel,

    /// A setting or a value makes no sense, or a computation broke down.
    #[error(transparent)]
    Numeric(#[from] core_types::Error),
}

const ONLINE: Setting = Setting::new("online");

/// The ways out of [`Error::Unsuitable`] that take a setting.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Remedy {
    Anomaly,
    Window,
}

impl Remedy {
    const ALL: [Self; 2] = [Self::Anomaly, Self::Window];

    fn setting(self) -> Setting {
        Setting::new(match self {
            Self::Anomaly => "anomaly",
            Self::Window => "window",
        })
    }

    fn ending(self) -> String {
        let setting = self.setting();
        match self {
            Self::Anomaly => {
                format!(" (to learn from normal recordings alone, train with {setting})")
            }
            Self::Window => {
                format!(": add recordings, or train with {setting}, which cuts long ones")
            }
        }
    }

    /// The error that gives `cause`, and then this way out.
    pub fn after(self, cause: impl std::fmt::Display) -> Error {
        Error::Unsuitable(format!("{cause}{}", self.ending()))
    }
}

impl Error {
    /// The setting that would remove the cause, if the message proposes one.
    pub fn setting(&self) -> Option<Setting> {
        match self {
            Self::Recording(error) => error.setting(),
            Self::Unreadable(errors) => errors.first()?.setting(),
            Self::BatchModel => Some(ONLINE),
            // The variant is released with a text alone, so the remedy is known by its own ending.
            Self::Unsuitable(text) => Remedy::ALL
                .into_iter()
                .find(|remedy| text.ends_with(&remedy.ending()))
                .map(Remedy::setting),
            Self::Numeric(_) => None,
        }
    }
}

fn unreadable(errors: &[signals::Error]) -> String {
    match errors {
        [] => "no recording could be read".into(),
        [only] => only.to_string(),
        [first, rest @ ..] => format!("{first} (and {} more unreadable recordings)", rest.len()),
    }
}
