use std::fmt;

/// One of the channels that a reader gives. It displays as its name, or else as its index.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Channel {
    pub(crate) index: usize,
    pub(crate) name: Option<String>,
}

impl Channel {
    /// Its place among the file's channels or signals, from 0. A time column has none.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its name, if the file gives it one that no other channel has.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => f.pad(name),
            None => self.index.fmt(f),
        }
    }
}
