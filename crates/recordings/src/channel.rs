//! Finds the channel that the user asked for.

use crate::error::{counted, quoted};
use crate::{Error, ErrorKind, ReadOptions, Result, text};

const MAX_LISTED: usize = 40;

/// The channel of audio to read, or `None` to average them all.
pub(crate) fn of_audio(options: &ReadOptions, channels: usize) -> Result<Option<usize>> {
    let Some(wanted) = &options.channel else {
        return Ok(None);
    };
    let index = match wanted.trim().to_ascii_lowercase().as_str() {
        "left" | "l" if channels == 2 => Some(0),
        "right" | "r" if channels == 2 => Some(1),
        other => other.parse().ok().filter(|&index| index < channels),
    };
    index.map(Some).ok_or_else(|| {
        let choices = match channels {
            1 => "0".to_owned(),
            2 => "0 (left) or 1 (right)".to_owned(),
            _ => format!("0 to {}", channels - 1),
        };
        let count = counted(channels as u64, "channel");
        Error::new(
            ErrorKind::Channel,
            format!(
                "has {count} and none is {}; --channel takes {choices}",
                quoted(wanted)
            ),
        )
    })
}

/// The one signal to read among `names`, of which there is at least one. A name may be empty.
pub(crate) fn of_signals(options: &ReadOptions, names: &[&str]) -> Result<usize> {
    let refuse = |cause: String, among: &[usize]| {
        let describe = |&index: &usize| match names[index] {
            "" => index.to_string(),
            name => format!("{index} {}", quoted(name)),
        };
        let mut list: Vec<String> = among.iter().take(MAX_LISTED).map(describe).collect();
        if among.len() > MAX_LISTED {
            list.push(format!("and {} more", among.len() - MAX_LISTED));
        }
        Error::new(
            ErrorKind::Channel,
            format!("{cause}; choose one with --channel: {}", list.join(", ")),
        )
    };
    let all: Vec<usize> = (0..names.len()).collect();
    let Some(wanted) = options.channel.as_deref().map(str::trim) else {
        return if names.len() == 1 {
            Ok(0)
        } else {
            Err(refuse(format!("holds {} signals", names.len()), &all))
        };
    };
    let folded = text::folded(wanted);
    let index = wanted.parse::<usize>().ok();
    let bare = |i: usize| text::folded(names[i].split(['[', '(']).next().unwrap_or_default());
    // A number is never the end of a name: with columns ch1 and ch2, "1" would mean both.
    let rules: [&dyn Fn(usize) -> bool; 6] = [
        &|i| names[i] == wanted,
        &|i| index == Some(i),
        &|i| text::folded(names[i]) == folded,
        &|i| bare(i) == folded,
        &|i| index.is_none() && names[i].ends_with(wanted),
        &|i| {
            index.is_none()
                && (text::folded(names[i]).ends_with(&folded) || bare(i).ends_with(&folded))
        },
    ];
    for rule in rules.iter().filter(|_| !wanted.is_empty()) {
        match all.iter().copied().filter(|&i| rule(i)).collect::<Vec<_>>()[..] {
            [] => {}
            [only] => return Ok(only),
            ref several => {
                return Err(refuse(
                    format!("{} fits {} signals", quoted(wanted), several.len()),
                    several,
                ));
            }
        }
    }
    Err(refuse(format!("has no signal {}", quoted(wanted)), &all))
}
