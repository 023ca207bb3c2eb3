//! Universal Files. Each data set 58, as text or binary, that holds a time response is one signal.

use std::io::{self, BufRead, BufReader, Read};

use decoding::input::{Endian, Input};
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::wording::quoted;
use signals::{Error, ReadOptions, Result};

use super::catalog::{Catalog, Name, Series, Wording};
use super::doubles;
use super::scratch::Scratch;
use super::values::Values;
use crate::limits::{self, MAX_LINE_BYTES};
use crate::rate::Claim;

const WORDING: Wording = Wording {
    series: "function",
    number: "field",
    no_signal: "holds no data set 58 with a time response",
    no_rate: "no abscissa increment states the sample rate",
};
/// It stands alone on a line before and after each data set.
const DELIMITER: &str = "    -1";
const HEADER_LINES: usize = 11;
/// The increment is printed to six digits.
const INCREMENT_DOUBT: f64 = 5e-6;

pub(crate) fn opens(head: &[u8]) -> bool {
    let text = String::from_utf8_lossy(&head[..head.len().min(256)]);
    let mut lines = text.lines();
    // A table of small whole numbers can look alike, but no header follows its second line.
    let is_header = |line: &str| line.trim().parse::<f64>().is_err();
    lines
        .next()
        .is_some_and(|line| line.trim_end() == DELIMITER)
        && lines
            .next()
            .and_then(|line| line.get(..6)?.trim().parse::<u16>().ok())
            .is_some()
        && lines.any(is_header)
}

/// The header of a data set 58.
struct Function {
    name: String,
    count: u64,
    increment: f64,
    /// Real values at even steps of time.
    is_signal: bool,
    value_bytes: usize,
    /// For the binary form, the byte order and the length of the values.
    binary: Option<(Endian, u64)>,
}

pub(crate) fn open(input: Input, options: &ReadOptions, warnings: &mut Warnings) -> Result<Opened> {
    let (mut file, mut functions) = (File::new(&input), Vec::new());
    while let Some(function) = file.next_function()? {
        if function.count > input.len() {
            return Err(damaged());
        }
        file.skip(&function)?;
        limits::check_channels(functions.len() as u64 + 1)?;
        functions.push(function);
    }
    let signals = Vec::from_iter((0..functions.len()).filter(|&id| functions[id].is_signal));
    let series = |(place, &id): (usize, &usize)| {
        let own = &functions[id];
        let is_unique = functions
            .iter()
            .filter(|other| other.name == own.name)
            .count()
            == 1;
        let shown = if is_unique {
            own.name.clone()
        } else {
            format!("{}:{place}", own.name)
        };
        let origin = format!("the function {}", quoted(&shown));
        Series {
            name: Name::new(shown, "", ""),
            count: own.count,
            claim: Claim::of_step(own.increment, INCREMENT_DOUBT, origin),
            seconds: None,
            holds_dates: false,
        }
    };
    let refusal = "holds spectra, complex values or uneven steps, and no signal over time; export the time response";
    let catalog = Catalog {
        series: signals.iter().enumerate().map(series).collect(),
        rates: Vec::new(),
        refusal: (signals.len() < functions.len()).then(|| Error::unsupported(refusal)),
        is_cut: false,
        wording: &WORDING,
    };
    let stream = |picked: &[usize]| {
        let ids = Vec::from_iter(picked.iter().map(|&index| signals[index]));
        let mut scratch = Scratch::new(ids.iter().map(|&id| functions[id].count * 8));
        let mut file = File::new(&input);
        for id in 0..=ids.iter().copied().max().unwrap_or(0) {
            let function = file.next_function()?.ok_or_else(damaged)?;
            match ids.iter().position(|&wanted| wanted == id) {
                Some(run) => {
                    file.values(&function, |value| scratch.push(run, &value.to_le_bytes()))?
                }
                None => file.skip(&function)?,
            }
        }
        let mut values = Values::default();
        for (&id, run) in ids.iter().zip(scratch.finish()?) {
            values.add(&doubles(functions[id].count), Box::new(run), false);
        }
        Ok(values)
    };
    catalog.open(stream, options, warnings)
}

fn damaged() -> Error {
    Error::malformed("a data set 58 is damaged or cut short")
}

/// Fortran's numbers, which may have `D` for `E`, and no space before a minus sign.
fn numbers(line: &str) -> Result<Vec<f64>> {
    let line = line
        .to_ascii_uppercase()
        .replace('D', "E")
        .replace('-', " -")
        .replace("E -", "E-");
    line.split_whitespace()
        .map(|word| word.parse().map_err(|_| damaged()))
        .collect()
}

struct File(BufReader<Input>);

impl File {
    fn new(input: &Input) -> Self {
        Self(BufReader::new(input.clone()))
    }

    fn line(&mut self) -> Result<Option<String>> {
        let mut bytes = Vec::new();
        let len = (&mut self.0)
            .take(MAX_LINE_BYTES as u64)
            .read_until(b'\n', &mut bytes)?;
        Ok((len > 0).then(|| String::from_utf8_lossy(&bytes).trim_end().into()))
    }

    fn next_function(&mut self) -> Result<Option<Function>> {
        let mut follows_delimiter = false;
        while let Some(line) = self.line()? {
            let words = Vec::from_iter(line.split_whitespace());
            match words[..] {
                ["58"] if follows_delimiter => return self.header(None).map(Some),
                ["58b" | "58B", order, format, _, bytes, ..] if follows_delimiter => {
                    if format != "2" {
                        return Err(Error::unsupported(
                            "holds VMS or IBM floats; export it as text",
                        ));
                    }
                    let endian = if order == "1" {
                        Endian::Little
                    } else {
                        Endian::Big
                    };
                    return self
                        .header(Some((endian, bytes.parse().map_err(|_| damaged())?)))
                        .map(Some);
                }
                _ => follows_delimiter = line == DELIMITER,
            }
        }
        Ok(None)
    }

    fn header(&mut self, binary: Option<(Endian, u64)>) -> Result<Function> {
        let lines = (0..HEADER_LINES).map(|_| self.line()?.ok_or_else(damaged));
        let lines = lines.collect::<Result<Vec<_>>>()?;
        let [kind, count, spacing, _, increment, ..] = numbers(&lines[6])?[..] else {
            return Err(damaged());
        };
        // Type 0 is unknown, and 17 is time.
        let first = |line: usize| lines[line].split_whitespace().next();
        let is_over_time = first(5) == Some("1") || first(5) == Some("0") && first(7) == Some("17");
        Ok(Function {
            name: lines[0].trim().into(),
            count: count as u64,
            increment,
            is_signal: is_over_time && [2.0, 4.0].contains(&kind) && spacing == 1.0 && count >= 1.0,
            value_bytes: if kind == 4.0 { 8 } else { 4 },
            binary,
        })
    }

    /// Text needs no skipping, since none of its lines is a delimiter.
    fn skip(&mut self, function: &Function) -> Result<()> {
        let bytes = function.binary.map_or(0, |(_, bytes)| bytes);
        io::copy(&mut (&mut self.0).take(bytes), &mut io::sink())?;
        Ok(())
    }

    fn values(
        &mut self,
        function: &Function,
        mut take: impl FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        let mut left = function.count;
        while left > 0 {
            if let Some((endian, _)) = function.binary {
                let bytes = &mut [0; 8][..function.value_bytes];
                self.0.read_exact(bytes).map_err(|_| damaged())?;
                let bits = endian.uint(bytes);
                take(match function.value_bytes {
                    8 => f64::from_bits(bits),
                    _ => f32::from_bits(bits as u32).into(),
                })?;
                left -= 1;
            } else {
                let line = self
                    .line()?
                    .filter(|line| line != DELIMITER)
                    .ok_or_else(damaged)?;
                for value in numbers(&line)?.into_iter().take(left as usize) {
                    take(value)?;
                    left -= 1;
                }
            }
        }
        Ok(())
    }
}
