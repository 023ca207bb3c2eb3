//! MATLAB's level 5 files, which it writes for `-v6` and `-v7`.

use std::collections::HashMap;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use flate2::bufread::ZlibDecoder;

use super::Signal;
use super::mat_elements::{COMPRESSED, Contents, MATRIX, Walker};
use super::values::Values;
use crate::error::quoted;
use crate::input::{Endian, Input, read_fully};
use crate::limits::{self, MAX_DECOMPRESSED_BYTES};
use crate::rate::{self, TimeSteps, TimeUnit};
use crate::source::Opened;
use crate::warning::Warnings;
use crate::{Error, ErrorKind, ReadOptions, Result, WarningKind, channel};

const RATE_NAMES: &[&str] = &[
    "fs",
    "sr",
    "rate",
    "srate",
    "samplerate",
    "samplingrate",
    "samplingfrequency",
    "samplefrequency",
    "samplingfreq",
    "sfreq",
];
const TIME_NAMES: &[&str] = &["t", "time", "times", "tout", "timestamp", "timestamps"];

/// Where a variable lies in the file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variable {
    start: u64,
    len: u64,
    compressed: bool,
}

impl Variable {
    /// The variable's unpacked bytes, from `offset` on.
    fn read<'a>(
        self,
        mut input: impl Read + Seek + Send + 'a,
        offset: u64,
    ) -> Result<Box<dyn Read + Send + 'a>> {
        if !self.compressed {
            input.seek(SeekFrom::Start(self.start + offset))?;
            return Ok(Box::new(BufReader::new(
                input.take(self.len.saturating_sub(offset)),
            )));
        }
        input.seek(SeekFrom::Start(self.start))?;
        let mut unpacked = ZlibDecoder::new(BufReader::new(input.take(self.len)));
        io::copy(&mut (&mut unpacked).take(offset), &mut io::sink())?;
        Ok(Box::new(unpacked))
    }
}

/// Whether the last part of a name, in any case and without underscores, is among `names`.
fn is_named(name: &str, names: &[&str]) -> bool {
    names.contains(
        &name
            .rsplit('.')
            .next()
            .unwrap_or(name)
            .replace('_', "")
            .to_lowercase()
            .as_str(),
    )
}

pub(crate) fn open(
    mut input: Input,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let (contents, variables) = list(&mut input, warnings)?;
    let all: Vec<(&Signal, Variable)> = contents.signals.iter().zip(variables).collect();
    let mut clocks = Vec::new();
    let mut signals = Vec::new();
    for &(signal, variable) in &all {
        let paired = || {
            all.iter()
                .any(|(other, _)| other.count == signal.count && !is_named(&other.name, TIME_NAMES))
        };
        let times = if is_named(&signal.name, TIME_NAMES) && paired() {
            time_steps(&mut input, signal, variable)?
        } else {
            None
        };
        match times {
            Some(times) => clocks.push((signal, times)),
            None => signals.push((signal, variable)),
        }
    }
    if signals.is_empty() {
        let none = "holds no array of numbers; save the signal as a plain vector, not in a table or another object";
        return Err(contents
            .refusal
            .unwrap_or_else(|| Error::new(ErrorKind::Empty, none)));
    }
    if let Some(refusal) = contents
        .refusal
        .as_ref()
        .filter(|_| !options.chooses_channels())
    {
        warnings.add(
            WarningKind::Skipped,
            format!("left out a variable: it {}", refusal.message()),
        );
    }
    let names: Vec<&str> = signals
        .iter()
        .map(|(signal, _)| signal.name.as_str())
        .collect();
    let chosen = channel::of_signals(options, &names)?;
    let picked: Vec<_> = chosen.iter().map(|c| signals[c.index()]).collect();
    let signal = picked[0].0;
    let timed_apart = |other: &Signal| {
        let names = contents.numbers.iter().map(|(name, _)| name);
        let mut names = names.chain(clocks.iter().map(|(time, _)| &time.name));
        let rates = |signal: &Signal| -> Vec<f64> {
            let own = contents.numbers.iter();
            own.filter(|(name, _)| signal.name.starts_with(&name[..scope(name)]))
                .map(|(_, rate)| *rate)
                .collect()
        };
        names.any(|name| {
            let within = |signal: &Signal| signal.name.starts_with(&name[..scope(name)]);
            within(signal) != within(other)
        }) && rates(signal) != rates(other)
    };
    if let Some((other, _)) = picked
        .iter()
        .find(|(other, _)| other.count != signal.count || timed_apart(other))
    {
        let message = format!(
            "the signals {} and {} differ in length or rate, so they cannot be read together; choose among them with the `channel` setting",
            quoted(&signal.name),
            quoted(&other.name)
        );
        return Err(Error::new(ErrorKind::Channel, message));
    }

    // A rate or a time in a structure speaks only for the signals in that structure.
    let applies = |name: &str| signal.name.starts_with(&name[..scope(name)]);
    let numbers = contents.numbers.iter();
    let candidates: Vec<_> = numbers
        .filter(|(name, rate)| applies(name) && *rate > 0.0)
        .collect();
    let clock = clocks
        .iter()
        .filter(|(time, _)| applies(&time.name) && time.count == signal.count)
        .max_by_key(|(time, _)| scope(&time.name));
    let stated = stated_rate(&candidates, clock.is_some(), options, warnings)?;
    let rate = match (stated, clock) {
        (Some((name, rate)), _) => rate::stated(
            *rate,
            &format!("the variable {}", quoted(name)),
            options,
            warnings,
        ),
        (None, Some((time, (steps, unit)))) => steps.rate(
            *unit,
            &format!("the variable {}", quoted(&time.name)),
            "sample",
            options,
            warnings,
        )?,
        (None, None) => rate::given(options, "no variable, such as fs, states the sample rate")?,
    };
    Ok(Opened {
        rate,
        channels: signals.len(),
        chosen,
        frames: Some(signal.count),
        source: Box::new(stream(&input, &picked)?),
    })
}

fn stream(input: &Input, signals: &[(&Signal, Variable)]) -> Result<Values> {
    let (mut values, mut last) = (Values::default(), None);
    let mut unpacked: HashMap<Variable, Input> = HashMap::new();
    for &(signal, variable) in signals {
        let is_apart =
            |(other, own): &(&Signal, _)| *own == variable && other.start != signal.start;
        if last.replace((variable, signal.start)) == Some((variable, signal.start)) {
            values.add_interleaved(signal);
        } else if variable.compressed && signals.iter().any(is_apart) {
            // Unpacking up to each of many columns in turn would take quadratic time.
            if !unpacked.contains_key(&variable) {
                let mut bytes = variable
                    .read(input.clone(), 0)?
                    .take(MAX_DECOMPRESSED_BYTES);
                unpacked.insert(variable, Input::copy_of(&mut bytes)?);
            }
            let mut data = unpacked[&variable].clone();
            data.narrow(signal.start, u64::MAX);
            values.add(signal, Box::new(data), false);
        } else {
            let data = variable.read(input.clone(), signal.start)?;
            values.add(signal, data, variable.compressed);
        }
    }
    Ok(values)
}

/// The length of the part of a name that names its structure.
fn scope(name: &str) -> usize {
    name.rfind('.').map_or(0, |dot| dot + 1)
}

/// Of the numbers named like a sample rate, the one to trust.
fn stated_rate<'a>(
    candidates: &[&'a (String, f64)],
    has_times: bool,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Option<&'a (String, f64)>> {
    // In vibration data a plain `rate` is often the shaft's, so anything else comes first.
    let is_vague = |name: &str| is_named(name, &["rate"]);
    let rank = |(name, _): &(String, f64)| (!is_vague(name), scope(name));
    let Some(&best) = candidates.iter().max_by_key(|candidate| rank(candidate)) else {
        return Ok(None);
    };
    let rival = candidates
        .iter()
        .find(|other| rank(other) == rank(best) && other.1 != best.1);
    if let Some(rival) = rival {
        let (first, second) = (quoted(&rival.0), quoted(&best.0));
        rate::given(
            options,
            &format!("the variables {first} and {second} state different rates"),
        )?;
        return Ok(None);
    }
    if is_vague(&best.0) {
        if has_times || options.rate.is_some() {
            return Ok(None);
        }
        let (name, rate) = (quoted(&best.0), best.1);
        warnings.add(WarningKind::Assumed, format!("took the variable {name} for a sample rate of {rate} Hz; if it is not, give the rate in Hz with the `rate` setting"));
    }
    Ok(Some(best))
}

/// Everything in the file, and for each signal the variable that holds it.
fn list(input: &mut Input, warnings: &mut Warnings) -> Result<(Contents, Vec<Variable>)> {
    let endian = match input.head().get(124..128) {
        Some(b"\0\x01IM") => Endian::Little,
        Some(b"\x01\0MI") => Endian::Big,
        version
            if matches!(version, Some(b"\0\x02IM" | b"\x02\0MI"))
                || input.head().starts_with(b"MATLAB 7.3") =>
        {
            return Err(Error::unsupported(
                "is a MATLAB v7.3 file, which is not read; save it again with save(FILE, '-v7')",
            ));
        }
        _ => {
            return Err(Error::malformed(
                "the MATLAB header is damaged or cut short",
            ));
        }
    };
    let (mut contents, mut variables) = (Contents::default(), Vec::new());
    let (mut position, mut unpacked) = (128, 0);
    while let Some(tag) = input.array_at::<8>(position)? {
        let size = endian.uint(&tag[4..]);
        let variable = match endian.uint(&tag[..4]) {
            MATRIX => Variable {
                start: position,
                len: 8 + size,
                compressed: false,
            },
            COMPRESSED => Variable {
                start: position + 8,
                len: size,
                compressed: true,
            },
            0 if size == 0 => break,
            _ => {
                return Err(Error::malformed(format!(
                    "the MATLAB file is damaged at byte {position}"
                )));
            }
        };
        position += 8 + size;
        let cut = position > input.len();
        let mut bytes = variable.read(&mut *input, 0)?;
        let mut walker = Walker {
            input: &mut bytes,
            endian,
            position: 0,
            contents: &mut contents,
            wanted: |name| is_named(name, RATE_NAMES),
        };
        let walked = walker.array("", 0);
        unpacked += if variable.compressed {
            walker.position
        } else {
            0
        };
        if unpacked > 2 * MAX_DECOMPRESSED_BYTES {
            return Err(limits::exceeded(format!(
                "its structures unpack to more than the limit of {} bytes",
                2 * MAX_DECOMPRESSED_BYTES
            )));
        }
        match walked {
            Err(error)
                if !cut || error.kind() == ErrorKind::Limit || contents.signals.is_empty() =>
            {
                return Err(error);
            }
            _ => variables.resize(contents.signals.len(), variable),
        }
    }
    if position > input.len() {
        warnings.add(
            WarningKind::Truncated,
            "is cut short in its last variable, and others may be missing",
        );
    }
    Ok((contents, variables))
}

/// The steps of a variable named like a time, unless it mostly fails to rise and so is a signal.
fn time_steps(
    input: &mut Input,
    signal: &Signal,
    variable: Variable,
) -> Result<Option<(TimeSteps, TimeUnit)>> {
    let mut bytes = variable.read(input, signal.start)?;
    let (encoding, width) = (signal.layout.encoding, signal.layout.encoding.width());
    let (mut steps, mut unit) = (TimeSteps::default(), TimeUnit::Unstated);
    let (mut last, mut index, mut falls) = (None, 0, 0);
    let (mut block, mut times) = (vec![0; 4096 * width], Vec::new());
    while index < signal.count {
        let wanted = (signal.count - index).min(4096) as usize * width;
        let filled = read_fully(&mut bytes, &mut block[..wanted])?;
        if signal.layout.endian == Endian::Big {
            block.chunks_exact_mut(width).for_each(<[u8]>::reverse);
        }
        times.clear();
        encoding.decode(&block[..filled], &mut times, |time| time);
        for &time in &times {
            index += 1;
            match last {
                _ if !time.is_finite() => continue,
                Some((before, at)) => steps.add_between(before, time, index - at, index - 1),
                None => unit = unit.or_epoch(time),
            }
            falls += u64::from(last.is_some_and(|(before, _)| time < before));
            last = Some((time, index));
        }
        if falls * 10 > index {
            return Ok(None);
        } else if filled < wanted {
            break;
        }
    }
    Ok(Some((steps, unit)))
}
