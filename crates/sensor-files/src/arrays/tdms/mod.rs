//! National Instruments' TDMS files, which LabVIEW, DAQmx and DIAdem write.
//!
//! One pass over the segments lists the channels, and another gathers the chosen ones.

mod properties;
mod samples;
mod segments;

use decoding::WarningKind;
use decoding::input::Input;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::wording::quoted;
use signals::{Error, ReadOptions, Result};

use super::catalog::{Catalog, Name, Series, Wording};
use super::doubles;
use super::scratch::Scratch;
use super::values::Values;
use crate::rate::{Claim, seconds_in};
use crate::{limits, text};
use properties::Properties;
use samples::Kind;
use segments::Segments;

const WORDING: Wording = Wording {
    series: "channel",
    number: "property",
    no_signal: "holds no channel of numbers",
    no_rate: "no wf_increment property or time channel states the sample rate",
};
/// The bytes of the file that are taken apart at once.
const WINDOW_BYTES: u64 = 1 << 18;

/// The file, a group or a channel.
#[derive(Default)]
struct Object {
    /// No name for the file, one for a group and two for a channel.
    path: Vec<String>,
    properties: Properties,
    count: u64,
    holds_dates: bool,
    changes_rate: bool,
}

pub(crate) fn open(input: Input, options: &ReadOptions, warnings: &mut Warnings) -> Result<Opened> {
    let (objects, is_cut) = list(&input, warnings)?;
    let is_channel = |&id: &usize| objects[id].path.len() == 2 && objects[id].count > 0;
    let channels: Vec<usize> = (0..objects.len()).filter(is_channel).collect();
    limits::check_channels(channels.len().max(1) as u64)?;
    let is_unique = |own: &Object| {
        let alike = channels
            .iter()
            .filter(|&&id| objects[id].path[1] == own.path[1]);
        alike.count() == 1
    };
    let catalog = Catalog {
        series: (channels.iter().map(|&id| &objects[id]))
            .map(|object| object.series(is_unique(object)))
            .collect(),
        rates: objects.iter().flat_map(Object::shared_rates).collect(),
        refusal: None,
        is_cut,
        wording: &WORDING,
    };
    let mut unscaled = None;
    let stream = |picked: &[usize]| {
        let ids: Vec<usize> = picked.iter().map(|&index| channels[index]).collect();
        gather(&input, &objects, &ids, &mut unscaled)
    };
    let opened = catalog.open(stream, options, warnings)?;
    if let Some(message) = unscaled {
        warnings.add(WarningKind::Assumed, message);
    }
    Ok(opened)
}

/// Every object with its last properties, and whether the file is cut.
fn list(input: &Input, warnings: &mut Warnings) -> Result<(Vec<Object>, bool)> {
    let (mut segments, mut objects) = (Segments::new(input.clone()), Vec::<Object>::new());
    while let Some(segment) = segments.next(&mut |id, name, value| {
        objects.resize_with(objects.len().max(id + 1), Object::default);
        let object = &mut objects[id];
        let before = object.step();
        object.properties.set(name, value);
        object.changes_rate |= object.count > 0 && before.is_some() && before != object.step();
    })? {
        objects.resize_with(segments.paths().len(), Object::default);
        for lane in segments.lanes() {
            objects[lane.id].count += lane.count_in(segment.len);
            objects[lane.id].holds_dates = lane.kind == Kind::Date;
        }
    }
    if objects.iter().any(|object| object.properties.is_incomplete) {
        return Err(limits::exceeded(
            "an object has more properties of scales and rates than can be kept".to_owned(),
        ));
    }
    objects.resize_with(segments.paths().len(), Object::default);
    for (object, path) in objects.iter_mut().zip(segments.paths()) {
        object.path = names_in(path);
    }
    if let Some(at) = segments.first_short_chunk {
        let message =
            format!("the chunk at byte {at} is short, and was shared evenly among its channels");
        warnings.add(WarningKind::Truncated, message);
    }
    if let Some(flaw) = segments.flaw() {
        warnings.add(WarningKind::Truncated, flaw);
    }
    Ok((objects, segments.flaw().is_some()))
}

/// The names in a path such as `/'rig'/'ai0'`, in which a quote is written twice.
fn names_in(path: &str) -> Vec<String> {
    let inner = path
        .strip_prefix("/'")
        .and_then(|rest| rest.strip_suffix('\''));
    let names = inner.into_iter().flat_map(|inner| inner.splitn(2, "'/'"));
    names.map(|name| name.replace("''", "'")).collect()
}

impl Object {
    /// The seconds between samples. LabVIEW writes 1 for data that came without times.
    fn step(&self) -> Option<f64> {
        let unit = self
            .properties
            .text("wf_xunit_string")
            .filter(|unit| !unit.is_empty());
        let seconds = unit.map_or(Some(1.0), |unit| seconds_in(&text::folded(unit)))?;
        Some(self.properties.number("wf_increment")? * seconds).filter(|&step| step != 1.0)
    }

    fn scope(&self) -> String {
        self.path
            .first()
            .map_or(String::new(), |group| format!("{group}/"))
    }

    /// The properties that are named like a sample rate.
    fn rates(&self) -> impl Iterator<Item = (Name, f64)> {
        let named = |(key, rate): (&str, f64)| (Name::new(key.into(), &self.scope(), key), rate);
        self.properties
            .numbers()
            .map(named)
            .filter(|(name, _)| name.is_rate())
    }

    /// The rates that speak for all the channels of the file or of a group.
    fn shared_rates(&self) -> impl Iterator<Item = (Name, f64)> {
        self.rates().filter(|_| self.path.len() < 2)
    }

    /// A channel goes by its own name where that is enough, since groups are often named by date.
    fn series(&self, is_unique: bool) -> Series {
        let shown = self.path[usize::from(is_unique)..].join("/");
        let origin = format!("the channel {}", quoted(&shown));
        let by_step = self
            .step()
            .and_then(|step| Claim::of_step(step, 0.0, origin.clone()));
        let by_name = || {
            let (name, rate) = self.rates().find(|(_, rate)| *rate > 0.0)?;
            Some(name.claim(rate, &WORDING))
        };
        let unit = self.properties.text("unit_string").map(text::folded);
        Series {
            name: Name::new(shown, &self.scope(), &self.path[1]),
            count: self.count,
            claim: by_step.or_else(by_name),
            seconds: match self.holds_dates {
                true => Some(1.0),
                false => unit.and_then(|unit| seconds_in(&unit)),
            },
            holds_dates: self.holds_dates,
        }
    }
}

/// The scaled values of some channels. `unscaled` is told of a scale that could not be applied.
fn gather(
    input: &Input,
    objects: &[Object],
    ids: &[usize],
    unscaled: &mut Option<String>,
) -> Result<Values> {
    let (mut runs, mut scales) = (vec![None; objects.len()], Vec::new());
    for (run, &id) in ids.iter().enumerate() {
        let (channel, name) = (&objects[id], quoted(&objects[id].path[1]));
        if channel.changes_rate {
            return Err(Error::unsupported(format!(
                "the channel {name} changes its rate on the way; save each part in a file of its own"
            )));
        }
        // A scale may be stated for the channel, its group or the file.
        let owners = objects
            .iter()
            .filter(|owner| channel.path.starts_with(&owner.path));
        let owner = owners.filter(|owner| owner.properties.state_scales());
        let scale = owner.max_by_key(|owner| owner.path.len());
        let scale = scale.map_or(Ok(Vec::new()), |owner| owner.properties.scales());
        scales.push(scale.unwrap_or_else(|kind| {
            let kind = quoted(&kind);
            *unscaled = Some(format!("read the raw values of the channel {name}, because a scale of the kind {kind} is not applied"));
            Vec::new()
        }));
        runs[id] = Some(run);
    }
    let mut scratch = Scratch::new(ids.iter().map(|&id| objects[id].count * 8));
    let (mut segments, mut input) = (Segments::new(input.clone()), input.clone());
    let (mut values, mut bytes) = (Vec::new(), Vec::new());
    while let Some(segment) = segments.next(&mut |_, _, _| {})? {
        let lanes = segments.lanes().iter();
        let mut lanes: Vec<_> =
            (lanes.filter_map(|lane| Some((lane, (*runs.get(lane.id)?)?, 0)))).collect();
        // Each window starts at the next wanted value, so the other channels' data is not read.
        while let Some(start) = (lanes.iter())
            .filter(|(lane, _, done)| *done < lane.count_in(segment.len))
            .map(|(lane, _, done)| lane.position(*done))
            .min()
        {
            let len = WINDOW_BYTES.min(segment.len - start);
            let window = input.bytes_at(segment.start + start, len as usize)?;
            for (lane, run, done) in &mut lanes {
                let end = lane.count_in(start + len);
                lane.decode(&window, start, *done..end, segment.endian, &mut values);
                let scaled = values
                    .iter()
                    .map(|&raw| properties::scaled(raw, &scales[*run]));
                bytes.clear();
                bytes.extend(scaled.flat_map(f64::to_le_bytes));
                scratch.push(*run, &bytes)?;
                *done = end;
            }
        }
    }
    let mut values = Values::default();
    for (&id, run) in ids.iter().zip(scratch.finish()?) {
        values.add(&doubles(objects[id].count), Box::new(run), false);
    }
    Ok(values)
}
