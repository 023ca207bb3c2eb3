use std::path::{Path, PathBuf};

use modelstore::Episode;
use pipeline::{Evaluation, ReadOptions};

/// An episode's name takes at most so many characters from the name of the data.
const LONGEST_NAME: usize = 50;

/// Where the recordings of an evaluation came from, and how they were read.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(crate) path: PathBuf,
    pub(crate) reading: ReadOptions,
}

impl Origin {
    /// `path` is the folder or the manifest, or any name for recordings that have neither.
    pub fn new(path: impl AsRef<Path>, reading: ReadOptions) -> Self {
        let path = path.as_ref().into();
        Self { path, reading }
    }

    /// What an evaluation on these recordings is called in a model's history.
    pub fn evaluation_episode(&self, evaluation: &Evaluation) -> Episode {
        let (learned, all) = (
            evaluation.examples().already_learned(),
            evaluation.examples().recordings(),
        );
        match learned {
            0 => self.episode("evaluation on"),
            _ if learned == all => self.episode("evaluation on training data in"),
            _ => self.episode(&format!("evaluation, {learned} of {all} learned, on")),
        }
    }

    /// Names a measurement by how it was made, and on what.
    pub(crate) fn episode(&self, how: &str) -> Episode {
        let whole = std::path::absolute(&self.path).unwrap_or_else(|_| self.path.clone());
        let name = whole.file_name().unwrap_or_default().to_string_lossy();
        let name = name.chars().filter(|c| !c.is_control()).take(LONGEST_NAME);
        Episode::backtest(format!("{how} {}", String::from_iter(name)).trim_end())
    }
}

impl From<&Origin> for Origin {
    fn from(origin: &Origin) -> Self {
        origin.clone()
    }
}
