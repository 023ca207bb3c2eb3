use std::{fmt, str::FromStr};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Error, Record, Result, Version, check_name};

/// Which version of which model: `NAME` (the latest), `NAME@3`, `NAME@1.2.0` or `NAME@live`.
///
/// ```
/// use modelstore::{ModelRef, Selector, Version};
///
/// let model: ModelRef = "pump@3".parse()?;
/// assert_eq!(model.name(), "pump");
/// assert_eq!(model.selector(), Selector::Version(Version::Counter(3)));
/// # Ok::<(), modelstore::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ModelRef {
    name: String,
    selector: Selector,
}

/// The part of a [`ModelRef`] after the name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Selector {
    /// The highest version that has not been removed.
    Latest,
    /// The version that is promoted to live.
    Live,
    /// One version.
    Version(Version),
}

impl ModelRef {
    /// A reference from its parts.
    ///
    /// # Errors
    /// If `name` fails [`check_name`].
    pub fn new(name: &str, selector: Selector) -> Result<Self> {
        check_name(name)?;
        Ok(Self {
            name: name.to_owned(),
            selector,
        })
    }

    /// For a name that has been checked already.
    pub(crate) fn exact(name: &str, version: Version) -> Self {
        Self {
            name: name.to_owned(),
            selector: Selector::Version(version),
        }
    }

    /// The model's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Which version is meant.
    pub fn selector(&self) -> Selector {
        self.selector
    }
}

impl FromStr for ModelRef {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        const RULE: &str = "expected NAME, NAME@3, NAME@1.2.0 or NAME@live";
        match text.split_once('@') {
            None => Self::new(text, Selector::Latest),
            Some((name, "latest")) => Self::new(name, Selector::Latest),
            Some((name, "live")) => Self::new(name, Selector::Live),
            Some((name, version)) => match version.parse() {
                Ok(version) => Self::new(name, Selector::Version(version)),
                Err(_) => Err(Error::invalid_text("model reference", text, RULE)),
            },
        }
    }
}

impl fmt::Display for ModelRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.selector {
            Selector::Latest => f.pad(&self.name),
            Selector::Live => f.pad(&format!("{}@live", self.name)),
            Selector::Version(version) => f.pad(&format!("{}@{version}", self.name)),
        }
    }
}

impl Serialize for ModelRef {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for ModelRef {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(de::Error::custom)
    }
}

/// Anything that picks a version: text such as `"pump@live"`, a [`ModelRef`] or a [`Record`].
pub trait ToModelRef {
    /// The reference.
    ///
    /// # Errors
    /// If text does not parse as one.
    fn to_model_ref(&self) -> Result<ModelRef>;
}

impl ToModelRef for str {
    fn to_model_ref(&self) -> Result<ModelRef> {
        self.parse()
    }
}

impl ToModelRef for String {
    fn to_model_ref(&self) -> Result<ModelRef> {
        self.parse()
    }
}

impl ToModelRef for ModelRef {
    fn to_model_ref(&self) -> Result<ModelRef> {
        Ok(self.clone())
    }
}

impl ToModelRef for Record {
    fn to_model_ref(&self) -> Result<ModelRef> {
        Ok(self.reference())
    }
}

impl<R: ToModelRef + ?Sized> ToModelRef for &R {
    fn to_model_ref(&self) -> Result<ModelRef> {
        (**self).to_model_ref()
    }
}
