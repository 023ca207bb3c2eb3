//! Finds the channels that the user asked for.

use std::collections::{HashMap, HashSet};

use crate::names::folded as fold;
use crate::options::Wanted;
use crate::settings::CHANNEL;
use crate::wording::{counted, quoted};
use crate::{Channel, Error, ErrorKind, ReadOptions, Result};

const MAX_LISTED: usize = 40;

fn is_all(wanted: &str) -> bool {
    wanted.trim().eq_ignore_ascii_case("all")
}

/// The channels of audio to read, or none to average them all.
pub fn of_audio(options: &ReadOptions, channels: usize) -> Result<Vec<Channel>> {
    let find = |wanted: &str| audio_index(wanted, channels);
    let indices = match &options.wanted {
        Wanted::Unsaid => return Ok(Vec::new()),
        Wanted::Typed(text) if is_all(text) => Ok((0..channels).collect()),
        Wanted::Typed(text) => each_once(text.split(','), find),
        Wanted::Listed(items) => each_once(items.iter().map(String::as_str), find),
    };
    let indices = indices.or_else(|error| match options.stand_ins {
        Some(1) => Ok(Vec::new()),
        Some(count) if count == channels => Ok((0..channels).collect()),
        _ => Err(error),
    })?;
    let unnamed = |index| Channel { index, name: None };
    Ok(indices.into_iter().map(unnamed).collect())
}

fn audio_index(wanted: &str, channels: usize) -> Result<usize> {
    let index = match wanted.trim().to_ascii_lowercase().as_str() {
        "left" | "l" if channels == 2 => Some(0),
        "right" | "r" if channels == 2 => Some(1),
        other => other.parse().ok().filter(|&index| index < channels),
    };
    index.ok_or_else(|| {
        let choices = match channels {
            1 => "0".to_owned(),
            2 => "0 (left) or 1 (right)".to_owned(),
            _ => format!("0 to {}", channels - 1),
        };
        let count = counted(channels as u64, "channel");
        Error::new(
            ErrorKind::Channel,
            format!(
                "has {count} and none is {}; {CHANNEL} takes {choices}",
                quoted(wanted)
            ),
        )
        .naming(CHANNEL)
    })
}

/// The signals to read among `names`, of which there is at least one. A name may be empty.
pub fn of_signals(options: &ReadOptions, names: &[&str]) -> Result<Vec<Channel>> {
    of_filled_signals(options, names, &(0..names.len()).collect::<Vec<_>>())
}

/// As [`of_signals`], where only those in `filled` are read unless another is asked for by itself.
pub fn of_filled_signals(
    options: &ReadOptions,
    names: &[&str],
    filled: &[usize],
) -> Result<Vec<Channel>> {
    let signals = Signals(names);
    let indices = match &options.wanted {
        Wanted::Unsaid if filled.len() == 1 || options.all_signals => Ok(filled.to_vec()),
        Wanted::Unsaid => {
            return Err(signals.refuse_among_all(format!("holds {} signals", names.len())));
        }
        Wanted::Typed(text) if names.contains(&text.trim()) => Ok(vec![signals.like(text)?]),
        Wanted::Typed(text) if is_all(text) => Ok(filled.to_vec()),
        // A name with a comma in it, such as "accel (x, g)", may be typed in another case.
        Wanted::Typed(text) => each_once(text.split(','), |item| signals.like(item))
            .or_else(|error| signals.like(text).map(|only| vec![only]).or(Err(error))),
        Wanted::Listed(items) => each_once(items.iter().map(String::as_str), |item| {
            signals.exactly(item)
        }),
    };
    let stands_in = options.stand_ins == Some(filled.len()) && names.concat().is_empty();
    let indices = indices.or_else(|error| stands_in.then(|| filled.to_vec()).ok_or(error))?;
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for name in names {
        *uses.entry(name).or_default() += 1;
    }
    let channel = |index: usize| Channel {
        index,
        name: Some(names[index])
            .filter(|name| !name.is_empty() && uses[name] == 1)
            .map(String::from),
    };
    Ok(indices.into_iter().map(channel).collect())
}

/// Why two signals cannot be channels of one recording.
pub fn unlike(first: &str, other: &str) -> Error {
    let message = format!(
        "the signals {} and {} differ in length or rate, so they cannot be read together; choose among them with {CHANNEL}",
        quoted(first),
        quoted(other)
    );
    Error::new(ErrorKind::Channel, message).naming(CHANNEL)
}

/// The index of each item. There is at least one, and no two are the same.
fn each_once<'a>(
    items: impl Iterator<Item = &'a str>,
    find: impl Fn(&str) -> Result<usize>,
) -> Result<Vec<usize>> {
    let (mut indices, mut seen) = (Vec::new(), HashSet::new());
    for item in items {
        let index = find(item)?;
        if !seen.insert(index) {
            let message = format!("the channel {} is asked for twice", quoted(item.trim()));
            return Err(Error::new(ErrorKind::Channel, message));
        }
        indices.push(index);
    }
    if indices.is_empty() {
        let message = "the list of channels to read is empty";
        return Err(Error::new(ErrorKind::Channel, message));
    }
    Ok(indices)
}

/// A folded name, and the unit in the brackets at its end. The number in `a[0]` is no unit.
fn without_unit(name: &str) -> (String, Option<String>) {
    let split = name.trim().strip_suffix([']', ')']);
    match split.and_then(|rest| rest.rsplit_once(['[', '('])) {
        Some((bare, unit)) if unit.trim().parse::<u64>().is_err() => (fold(bare), Some(fold(unit))),
        _ => (fold(name), None),
    }
}

/// The names of a file's signals.
struct Signals<'a>(&'a [&'a str]);

impl Signals<'_> {
    /// The signal that a person means by a name, the end of a name or an index.
    fn like(&self, wanted: &str) -> Result<usize> {
        let (names, wanted) = (self.0, wanted.trim());
        let folded = fold(wanted);
        let index = wanted.parse::<usize>().ok();
        let bare = |i: usize| fold(names[i].split(['[', '(']).next().unwrap_or_default());
        // A number is never the end of a name: with columns ch1 and ch2, "1" would mean both.
        let rules: [&dyn Fn(usize) -> bool; 6] = [
            &|i| names[i] == wanted,
            &|i| index == Some(i),
            &|i| fold(names[i]) == folded,
            &|i| bare(i) == folded,
            &|i| index.is_none() && names[i].ends_with(wanted),
            &|i| {
                index.is_none() && (fold(names[i]).ends_with(&folded) || bare(i).ends_with(&folded))
            },
        ];
        self.by_first_rule(wanted, &rules)
    }

    /// The signal with a whole name or an index. A unit may be left out, but not differ.
    fn exactly(&self, wanted: &str) -> Result<usize> {
        let (names, wanted) = (self.0, wanted.trim());
        let (folded, (bare, unit)) = (fold(wanted), without_unit(wanted));
        let index = wanted.parse::<usize>().ok();
        let rules: [&dyn Fn(usize) -> bool; 4] = [
            &|i| names[i] == wanted,
            &|i| index == Some(i),
            &|i| fold(names[i]) == folded,
            &|i| {
                let (own_bare, own_unit) = without_unit(names[i]);
                own_bare == bare && (own_unit.is_none() || unit.is_none() || own_unit == unit)
            },
        ];
        self.by_first_rule(wanted, &rules)
    }

    fn by_first_rule(&self, wanted: &str, rules: &[&dyn Fn(usize) -> bool]) -> Result<usize> {
        for rule in rules.iter().filter(|_| !wanted.is_empty()) {
            match (0..self.0.len()).filter(|&i| rule(i)).collect::<Vec<_>>()[..] {
                [] => {}
                [only] => return Ok(only),
                ref several => {
                    let cause = format!("{} fits {} signals", quoted(wanted), several.len());
                    return Err(self.refuse(cause, several));
                }
            }
        }
        Err(self.refuse_among_all(format!("has no signal {}", quoted(wanted))))
    }

    fn refuse_among_all(&self, cause: String) -> Error {
        self.refuse(cause, &(0..self.0.len()).collect::<Vec<_>>())
    }

    fn refuse(&self, cause: String, among: &[usize]) -> Error {
        let describe = |&index: &usize| match self.0[index] {
            "" => index.to_string(),
            name => format!("{index} {}", quoted(name)),
        };
        let mut list: Vec<String> = among.iter().take(MAX_LISTED).map(describe).collect();
        if among.len() > MAX_LISTED {
            list.push(format!("and {} more", among.len() - MAX_LISTED));
        }
        Error::new(
            ErrorKind::Channel,
            format!("{cause}; choose one with {CHANNEL}: {}", list.join(", ")),
        )
        .naming(CHANNEL)
    }
}
