use std::{fmt, str::FromStr};

use serde::{Serialize, Serializer};

use crate::{Error, Result};

/// The number of one version of a model. In JSON a counter is a number and the other a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Version {
    /// 1, 2, 3.
    Counter(u64),
    /// Major, minor and patch: 1.0.0, 1.1.0, 1.1.1.
    Semantic(u64, u64, u64),
}

/// How the next version is numbered. The first version under a name fixes which of the two it uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Counts from 1.
    Counter,
    /// Starts at 1.0.0, then raises one part.
    Semantic(Bump),
}

/// The part of a semantic version to raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bump {
    /// 1.2.3 becomes 2.0.0.
    Major,
    /// 1.2.3 becomes 1.3.0.
    Minor,
    /// 1.2.3 becomes 1.2.4.
    Patch,
}

impl Version {
    /// The number after `last`, the highest ever given out under `name`.
    pub(crate) fn next(name: &str, last: Option<Self>, scheme: Option<Scheme>) -> Result<Self> {
        let Some(last) = last else {
            return Ok(match scheme {
                Some(Scheme::Semantic(_)) => Self::Semantic(1, 0, 0),
                Some(Scheme::Counter) | None => Self::Counter(1),
            });
        };
        let next = match (last, scheme.unwrap_or(last.scheme())) {
            (Self::Counter(count), Scheme::Counter) => count.checked_add(1).map(Self::Counter),
            (Self::Semantic(major, minor, patch), Scheme::Semantic(bump)) => match bump {
                Bump::Major => major.checked_add(1).map(|n| Self::Semantic(n, 0, 0)),
                Bump::Minor => minor.checked_add(1).map(|n| Self::Semantic(major, n, 0)),
                Bump::Patch => patch
                    .checked_add(1)
                    .map(|n| Self::Semantic(major, minor, n)),
            },
            _ => {
                return Err(Error::Refused(format!(
                    "the versions of {name:?} are numbered like {last}; a model cannot change its versioning scheme"
                )));
            }
        };
        next.ok_or_else(|| Error::Refused(format!("{name:?} has no version number after {last}")))
    }

    /// The scheme that continues from this version when the caller names none.
    pub(crate) fn scheme(self) -> Scheme {
        match self {
            Self::Counter(_) => Scheme::Counter,
            Self::Semantic(..) => Scheme::Semantic(Bump::Minor),
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Counter(count) => count.to_string(),
            Self::Semantic(major, minor, patch) => format!("{major}.{minor}.{patch}"),
        })
    }
}

impl FromStr for Version {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |part: &str| part.parse().ok().filter(|_| !part.starts_with('+'));
        let parts: Option<Vec<u64>> = text.split('.').map(number).collect();
        match parts.as_deref() {
            Some(&[count]) => Ok(Self::Counter(count)),
            Some(&[major, minor, patch]) => Ok(Self::Semantic(major, minor, patch)),
            _ => Err(Error::invalid_text(
                "version",
                text,
                "expected a number like 3 or 1.2.0",
            )),
        }
    }
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Counter(count) => serializer.serialize_u64(*count),
            Self::Semantic(..) => serializer.collect_str(self),
        }
    }
}
