//! A first look at a few recordings, to choose the recipe for all.

use clip_features::internal::{LEAST_AUDIO_RATE, is_steady};
use clip_features::{Error, Result, Source};
use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::channels::Channels;
use rayon::prelude::*;
use recordings::{Channel, Entry, ReadOptions, Setting};

use super::columns::Behaviour;
use super::spacing::some_of;

/// Opening a file can cost as much as a second of decoding it, so only so many are looked at.
const RECORDINGS: usize = 16;
const SECONDS: f64 = 10.0;
const MOST_SAMPLES: usize = 1 << 21;

/// A running machine gives steady recordings in every class; hardly any set of sounds does.
const STEADY_SHARE: f64 = 0.85;

/// Steadiness is judged in parts this long: more than a shaft's turn, and less than a heartbeat.
const STEADY_SECONDS: f64 = 0.12;

pub(crate) struct Probe {
    pub rate: f64,
    pub seconds: f64,
    pub channels: Channels,
    /// What to tell of the columns that are no signal.
    pub remarks: Vec<String>,
    are_audio: bool,
    steady_share: f64,
}

struct Glimpse {
    rate: f64,
    seconds: f64,
    chosen: Vec<Channel>,
    behaviours: Vec<Behaviour>,
    is_audio: bool,
    is_steady: bool,
}

impl Probe {
    pub fn new(entries: &[&Entry], given: &ReadOptions) -> Result<Self> {
        let options = Channels::for_training(given);
        let few = spread_out(entries).into_par_iter();
        let mut seen: Vec<Glimpse> = few.filter_map(|e| glimpse(e, &options).ok()).collect();
        let mut errors = Vec::new();
        for entry in entries {
            if !seen.is_empty() {
                break;
            }
            match glimpse(entry, &options) {
                Ok(glimpse) => seen.push(glimpse),
                Err(error) => errors.push(error),
            }
        }
        let alike = |one: &&Glimpse| seen.iter().filter(|g| g.chosen == one.chosen).count();
        let Some(usual) = seen.iter().rev().max_by_key(alike) else {
            return Err(Error::Unreadable(errors));
        };
        let median = |value: fn(&Glimpse) -> f64| {
            let mut values: Vec<f64> = seen.iter().map(value).collect();
            quantile(&mut values, 0.5, Floor).unwrap_or_default()
        };
        let steady = seen.iter().filter(|glimpse| glimpse.is_steady).count();
        let (channels, remarks) = signals_among(usual, &seen, given);
        Ok(Self {
            rate: median(|glimpse| glimpse.rate),
            seconds: median(|glimpse| glimpse.seconds),
            channels,
            remarks,
            are_audio: usual.is_audio,
            steady_share: steady as f64 / seen.len() as f64,
        })
    }

    /// The likely source, and why. The steadiness of a long recording says nothing of its events.
    pub fn source(&self, is_annotated: bool) -> (Source, &'static str) {
        let reason = if !self.are_audio {
            "the recordings are tables or arrays"
        } else if self.rate < LEAST_AUDIO_RATE {
            "the rate is too low for sound"
        } else if self.channels.width() > 1 {
            "several channels are kept apart"
        } else if self.steady_share >= STEADY_SHARE && !is_annotated {
            "the recordings are steady, as a running machine's are"
        } else {
            return (
                Source::Sound,
                "the recordings are audio that comes and goes",
            );
        };
        (Source::Sensor, reason)
    }
}

/// Leaves out the columns that are no signal. Those that were asked for, or have no names, are only named.
fn signals_among(
    usual: &Glimpse,
    seen: &[Glimpse],
    given: &ReadOptions,
) -> (Channels, Vec<String>) {
    let alike = Vec::from_iter(seen.iter().filter(|one| one.chosen == usual.chosen));
    let flaw = |column: usize| {
        let all = alike
            .iter()
            .filter_map(|one| one.behaviours.get(column).copied());
        Behaviour::flaw(&Vec::from_iter(all)).filter(|_| !usual.is_audio && alike.len() > 1)
    };
    let columns = || usual.chosen.iter().enumerate();
    let kept = columns().filter(|(column, _)| flaw(*column).is_none());
    let kept = Vec::from_iter(kept.map(|(_, channel)| channel.clone()));
    let names = Vec::from_iter(kept.iter().filter_map(Channel::name));
    let leaves_out = !given.chooses_channels() && !names.is_empty() && names.len() == kept.len();
    let outcome = match leaves_out {
        true => "it is left out; to keep it, name it with",
        false => "it may give the labels away; choose the others with",
    };
    let remarks = Vec::from_iter(columns().filter_map(|(column, channel)| {
        let (name, flaw) = (channel.to_string(), flaw(column)?);
        Some(format!(
            "the column {name:?} {flaw}, so {outcome} {}",
            Setting::new("channel")
        ))
    }));
    match leaves_out && !remarks.is_empty() {
        true => (
            Channels::new(&kept, &given.clone().channels(names)),
            remarks,
        ),
        false => (Channels::new(&usual.chosen, given), remarks),
    }
}

/// Recordings from each label in turn, far apart, so that no class is overlooked.
fn spread_out<'a>(entries: &[&'a Entry]) -> Vec<&'a Entry> {
    let mut sorted = entries.to_vec();
    sorted.sort_by_key(|entry| entry.label());
    some_of(&sorted, RECORDINGS)
}

fn glimpse(entry: &Entry, options: &ReadOptions) -> recordings::Result<Glimpse> {
    let mut reader = entry.open(options)?;
    let (rate, width) = (reader.rate(), reader.width());
    let enough = ((SECONDS * rate) as usize).clamp(4096, MOST_SAMPLES);
    let is_audio = reader.format().is_audio();
    let (mut samples, mut opening) = (Vec::new(), Vec::new());
    while samples.len() < enough
        && let Some(frames) = reader.next_frames()?
    {
        samples.extend(frames.iter().step_by(width));
        if !is_audio && opening.len() < MOST_SAMPLES {
            opening.extend_from_slice(frames);
        }
    }
    let behaviour = |column| Behaviour::of(opening.iter().skip(column).step_by(width).copied());
    // A column may rest at first, so only a whole recording tells.
    let is_whole =
        !is_audio && opening.len() == samples.len() * width && reader.next_frames()?.is_none();
    let behaviours = (0..width).map(|column| match behaviour(column) {
        Behaviour::Constant(_) if !is_whole && !is_constant(entry, options, column) => {
            Behaviour::Varies
        }
        own => own,
    });
    let parts = ((samples.len() as f64 / rate / STEADY_SECONDS) as usize).clamp(4, 1000);
    Ok(Glimpse {
        rate,
        seconds: samples.len() as f64 / rate,
        chosen: reader.chosen().to_vec(),
        behaviours: behaviours.collect(),
        is_audio,
        is_steady: is_steady(&samples, parts),
    })
}

fn is_constant(entry: &Entry, options: &ReadOptions, column: usize) -> bool {
    let Ok(mut reader) = entry.open(options) else {
        return false;
    };
    let (width, mut first) = (reader.width(), None);
    while let Ok(Some(frames)) = reader.next_frames() {
        let mut values = frames.iter().skip(column).step_by(width);
        if values.any(|value| value != first.get_or_insert(*value)) {
            return false;
        }
    }
    true
}
