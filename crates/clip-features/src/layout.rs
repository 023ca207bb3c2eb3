//! Which columns of a row of features describe what.

use std::{ops::Range, sync::Arc};

/// A run of features that describe one aspect of a clip, in one channel or in a few together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    name: String,
    channels: Vec<usize>,
    features: Arc<[String]>,
    start: usize,
}

impl Block {
    /// A block of the `channels`, by their places in a frame, with a name for each of its `features`.
    pub fn new(
        name: impl Into<String>,
        channels: impl IntoIterator<Item = usize>,
        features: impl Into<Arc<[String]>>,
    ) -> Self {
        Self {
            name: name.into(),
            channels: Vec::from_iter(channels),
            features: features.into(),
            start: 0,
        }
    }

    /// What the block describes, such as `timbre`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The channels that it describes, by their places in a frame.
    pub fn channels(&self) -> &[usize] {
        &self.channels
    }

    /// Where it lies in its [`Layout`].
    pub fn columns(&self) -> Range<usize> {
        self.start..self.start + self.features.len()
    }
}

/// The blocks of a row of features, in order. Blocks of one name lie side by side.
///
/// ```
/// use clip_features::{Block, Layout};
///
/// let extremes = |channel| Block::new("range", [channel], ["low".into(), "high".into()]);
/// let layout = Layout::new([extremes(0), extremes(1)]);
/// assert_eq!(layout.of("range"), Some(0..4));
/// assert_eq!(layout.names(&["x".into(), "y".into()])[3], "y.range.high");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout(Vec<Block>);

impl Layout {
    /// The layout in which `blocks` follow each other.
    pub fn new(blocks: impl IntoIterator<Item = Block>) -> Self {
        let mut end = 0;
        let place = |mut block: Block| {
            block.start = end;
            end = block.columns().end;
            block
        };
        Self(blocks.into_iter().map(place).collect())
    }

    /// The blocks.
    pub fn blocks(&self) -> &[Block] {
        &self.0
    }

    /// The number of features.
    pub fn width(&self) -> usize {
        self.0.last().map_or(0, |block| block.columns().end)
    }

    /// The columns from the first block of this name to the last; `None` if there is none.
    pub fn of(&self, name: impl AsRef<str>) -> Option<Range<usize>> {
        let mut named = self.0.iter().filter(|block| block.name == name.as_ref());
        let first = named.next()?.columns();
        Some(first.start..named.next_back().map_or(first.end, |b| b.columns().end))
    }

    /// A name for each column, such as `timbre.band_peak.3`.
    ///
    /// With several channels each name starts with its own, as in `x.loudness` or
    /// `x~y.relations.correlation`. A channel that `channels` does not name goes by its number.
    pub fn names(&self, channels: &[String]) -> Vec<String> {
        let are_several = self.0.iter().flat_map(Block::channels).any(|&c| c > 0);
        let label = |&index: &usize| channels.get(index).cloned().unwrap_or(index.to_string());
        let mut names = Vec::with_capacity(self.width());
        for block in &self.0 {
            let labels = block.channels.iter().filter(|_| are_several).map(label);
            let prefix = Vec::from_iter(labels).join("~");
            names.extend(block.features.iter().map(|feature| {
                let parts = [&prefix[..], &block.name, feature].into_iter();
                Vec::from_iter(parts.filter(|part| !part.is_empty())).join(".")
            }));
        }
        names
    }
}
