//! The channels that a model remembers, and finding them again in other recordings.

use clip_features::{Error, Result, internal::check_frames};
use serde::{Deserialize, Serialize};
use signals::settings::CHANNEL;
use signals::{Channel, ErrorKind, ReadOptions, Signal};

/// The default is that of a model that remembers nothing and takes one channel.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Channels {
    /// Each channel's name, or else its index in the file. Averaged audio has none.
    labels: Vec<String>,
    are_named: bool,
    request: Request,
}

/// What to ask of a file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Request {
    #[default]
    Nothing,
    /// Every signal of a table, or the average of audio.
    Signals,
    All,
    /// What the user chose. Names that all the recordings share are asked for in its place.
    Chosen(String),
}

impl Channels {
    /// Those of the first recording to train on, which was opened with [`Self::for_training`].
    pub fn new(chosen: &[Channel], options: &ReadOptions) -> Self {
        let request = match options.asked_channels() {
            Some(text) if !text.trim().eq_ignore_ascii_case("all") => Request::Chosen(text),
            None if chosen.len() < 2 => Request::Signals,
            _ => Request::All,
        };
        Self {
            labels: chosen.iter().map(Channel::to_string).collect(),
            are_named: !chosen.is_empty() && chosen.iter().all(|c| c.name().is_some()),
            request,
        }
    }

    pub fn for_training(options: &ReadOptions) -> ReadOptions {
        options.clone().all_signals()
    }

    /// For files that each have names of their own, as MATLAB variables often do.
    pub fn forget_names(&mut self) {
        if std::mem::take(&mut self.are_named) {
            self.labels = (0..self.labels.len()).map(|i| i.to_string()).collect();
        }
    }

    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    pub fn width(&self) -> usize {
        self.labels.len().max(1)
    }

    /// `given`, asking for these channels unless it asks for others.
    pub fn read_options(&self, given: &ReadOptions) -> ReadOptions {
        let options = given.clone();
        match &self.request {
            _ if given.chooses_channels() => options,
            Request::Nothing => options,
            Request::Signals => options.all_signals(),
            Request::All => options.channel("all"),
            Request::Chosen(_) if self.are_named => {
                options.channels(&self.labels).or_unnamed(self.width())
            }
            Request::Chosen(text) => options.channel(text).or_unnamed(self.width()),
        }
    }

    /// What the user chose for training, if it was not every channel.
    pub fn chosen(&self) -> Option<&str> {
        match &self.request {
            Request::Chosen(text) => Some(text),
            _ => None,
        }
    }

    /// Whether `signal` has names, and none of them is one of these.
    pub fn are_foreign_to(&self, signal: &Signal) -> bool {
        self.can_compare(signal) && self.places(signal).all(|place| place.is_none())
    }

    /// Refuses a signal that names its channels and lacks one of these. One lone channel stands
    /// for another, whatever it is called.
    fn check_names(&self, signal: &Signal) -> Result<()> {
        if !self.can_compare(signal) || self.width().max(signal.width()) == 1 {
            return Ok(());
        }
        let places = self.labels.iter().zip(self.places(signal));
        let missing: Vec<&String> = places.filter(|p| p.1.is_none()).map(|p| p.0).collect();
        if missing.is_empty() {
            return Ok(());
        }
        let found: Vec<&String> = signal.names().iter().flatten().collect();
        Err(mismatch(format!(
            "the recording lacks the model's {}; it has {found:?}",
            described(&missing)
        ))
        .into())
    }

    /// Finds the channels by name. Those without names, or that stand in, are taken as they come.
    pub fn intake(&self, signal: &Signal) -> Result<Intake> {
        if !signal.stands_in() {
            self.check_names(signal)?;
        }
        let by_name: Option<Vec<usize>> = self.places(signal).collect();
        let order = match by_name.filter(|_| self.are_named) {
            Some(order) => order,
            None if signal.width() == self.width() => (0..self.width()).collect(),
            None => {
                self.check_names(signal)?;
                return Err(self.wrong_width(signal.width()));
            }
        };
        Ok(Intake {
            width: signal.width(),
            order,
            arranged: Vec::new(),
        })
    }

    fn wrong_width(&self, width: usize) -> Error {
        let plural = if width == 1 { "" } else { "s" };
        let takes = match &self.labels[..] {
            [] => "one".into(),
            labels => format!("{}: {}", labels.len(), labels.join(", ")),
        };
        let missing: Vec<&String> = self.labels.iter().skip(width).collect();
        let remedy = match missing.len() {
            0 => format!("choose among them with {CHANNEL}"),
            _ => format!("it lacks the {}", described(&missing)),
        };
        mismatch(format!(
            "the recording has {width} channel{plural}, and the model takes {takes}; {remedy}"
        ))
        .naming(missing.is_empty().then_some(CHANNEL))
        .into()
    }

    fn can_compare(&self, signal: &Signal) -> bool {
        self.are_named && signal.names().iter().any(Option::is_some)
    }

    fn places(&self, signal: &Signal) -> impl Iterator<Item = Option<usize>> {
        self.labels.iter().map(|label| {
            let mut names = signal.names().iter().map(Option::as_deref);
            let exact = names.clone().position(|name| name == Some(label));
            exact.or_else(|| names.position(|n| n.is_some_and(|n| n.eq_ignore_ascii_case(label))))
        })
    }
}

fn mismatch(message: String) -> signals::Error {
    signals::Error::new(ErrorKind::Channel, message)
}

fn described(labels: &[&String]) -> String {
    match labels {
        [only] => format!("channel {only:?}"),
        several => format!("channels {several:?}"),
    }
}

/// Checks the frames of a signal, and puts their channels in a model's order.
#[derive(Debug)]
pub struct Intake {
    width: usize,
    order: Vec<usize>,
    arranged: Vec<f32>,
}

impl Intake {
    pub fn take<'a>(&'a mut self, frames: &'a [f32]) -> Result<&'a [f32]> {
        check_frames(frames, self.width)?;
        if self.order.iter().copied().eq(0..self.width) {
            return Ok(frames);
        }
        self.arranged.clear();
        for frame in frames.chunks_exact(self.width) {
            let picked = self.order.iter().map(|&place| frame[place]);
            self.arranged.extend(picked);
        }
        Ok(&self.arranged)
    }
}
