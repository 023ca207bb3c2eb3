use std::sync::OnceLock;

use crate::Channel;

/// Describes a run of frames: their rate, and the channels that lie side by side in each.
///
/// ```
/// use signals::Signal;
///
/// assert_eq!(Signal::named(200.0, ["x", "y", "z"]).width(), 3);
/// ```
#[derive(Clone, Debug)]
pub struct Signal {
    rate: f64,
    names: Vec<Option<String>>,
    stands_in: OnceLock<()>,
}

impl PartialEq for Signal {
    fn eq(&self, other: &Self) -> bool {
        (self.rate, &self.names) == (other.rate, &other.names)
    }
}

impl Signal {
    /// `width` channels without names, at `rate` Hz. A model takes them in its own order.
    pub fn new(rate: f64, width: usize) -> Self {
        let names = vec![None; width];
        Self::of_names(rate, names)
    }

    /// Channels with names. A model finds its own among them, in any order.
    pub fn named(rate: f64, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names = names.into_iter().map(|name| Some(name.into())).collect();
        Self::of_names(rate, names)
    }

    /// The channels that a reader or a stream has chosen. None stands for averaged audio.
    pub fn of_channels(rate: f64, chosen: &[Channel]) -> Self {
        let mut names: Vec<_> = chosen.iter().map(|c| c.name().map(String::from)).collect();
        names.resize(chosen.len().max(1), None);
        Self::of_names(rate, names)
    }

    fn of_names(rate: f64, names: Vec<Option<String>>) -> Self {
        Self {
            rate,
            names,
            stands_in: OnceLock::new(),
        }
    }

    /// Records that the user chose these channels in place of a model's own, whatever their names.
    /// It takes `&self` because the check that learns of it does.
    #[doc(hidden)]
    pub fn let_stand_in(&self) {
        self.stands_in.get_or_init(|| ());
    }

    #[doc(hidden)]
    pub fn stands_in(&self) -> bool {
        self.stands_in.get().is_some()
    }

    /// Frames a second.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The values in a frame.
    pub fn width(&self) -> usize {
        self.names.len()
    }

    /// The name of each value in a frame, where it has one.
    pub fn names(&self) -> &[Option<String>] {
        &self.names
    }
}
