//! NumPy's `.npy` files.

use decoding::input::{Endian, Input};
use decoding::pcm::Encoding;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::wording::quoted;
use signals::{Error, ReadOptions, Result, choice};

use super::npy_header::Literal;
use super::values::Values;
use super::{Part, Signal, signals};
use crate::limits::{self, MAX_LINE_BYTES};
use crate::rate;

fn bad_header() -> Error {
    Error::malformed("the NumPy header is damaged or cut short")
}

pub(crate) fn open(mut input: Input, options: &ReadOptions, _: &mut Warnings) -> Result<Opened> {
    let opening: [u8; 12] = input.array_at(0)?.ok_or_else(bad_header)?;
    let header_start = if opening[6] == 1 { 10 } else { 12 };
    let header_len = Endian::Little.uint(&opening[8..header_start]);
    if header_len > MAX_LINE_BYTES as u64 {
        return Err(limits::exceeded(format!(
            "a NumPy header of {header_len} bytes is more than the limit of {MAX_LINE_BYTES}"
        )));
    }
    let text = input.bytes_at(header_start as u64, header_len as usize)?;
    let text = crate::text::decode(&text);
    let header = Literal::parse(text.trim_start()).ok_or_else(bad_header)?;
    let (element_bytes, parts) = element(header.get("descr").ok_or_else(bad_header)?)?;
    let signals = signals(
        &shape(&header).ok_or_else(bad_header)?,
        element_bytes,
        &parts,
    )?;
    let names: Vec<&str> = signals.iter().map(|signal| signal.name.as_str()).collect();
    let chosen = choice::of_signals(options, &names)?;
    let rate = rate::given(options, "a NumPy file states no sample rate")?;

    let (mut values, mut frames, mut last_start) = (Values::default(), u64::MAX, None);
    for channel in &chosen {
        let (mut signal, mut data) = (signals[channel.index()].clone(), input.clone());
        data.skip((header_start as u64 + header_len).saturating_add(signal.start))?;
        frames = frames.min(signal.count.min(data.len() / signal.layout.stride as u64));
        if signal.layout.encoding == Encoding::F128 && is_x87(data.head(), &signal) {
            signal.layout.encoding = Encoding::F80;
        }
        if last_start.replace(signal.start) == Some(signal.start) {
            values.add_interleaved(&signal);
        } else {
            values.add(&signal, Box::new(data), false);
        }
    }
    if frames == 0 {
        return Err(Error::malformed(
            "is cut short before the first sample of the signal",
        ));
    }
    Ok(Opened {
        rate,
        channels: signals.len(),
        chosen,
        frames: Some(frames),
        source: Box::new(values),
    })
}

/// The axes, from the one that changes slowest.
fn shape(header: &Literal) -> Option<Vec<u64>> {
    let axes = header
        .get("shape")?
        .group()?
        .iter()
        .map(|axis| axis.atom()?.trim_end_matches('L').parse().ok());
    match header.get("fortran_order")?.atom()? {
        "True" => axes.rev().collect(),
        "False" => axes.collect(),
        _ => None,
    }
}

/// The size of an element and the numbers in it.
fn element(description: &Literal) -> Result<(usize, Vec<Part>)> {
    let fields = match description {
        Literal::Atom(code) => vec![("", *code)],
        Literal::Group(fields) => {
            let plain = fields.iter().map(|field| match field.group()? {
                [name, code] => Some((name.atom()?, code.atom()?)),
                _ => None,
            });
            plain
                .collect::<Option<_>>()
                .ok_or_else(|| Error::unsupported("holds nested records; save one signal"))?
        }
    };
    let (mut offset, mut parts) = (0usize, Vec::new());
    for (name, code) in &fields {
        let endian = if code.starts_with('>') {
            Endian::Big
        } else {
            Endian::Little
        };
        let (kind, size) = code
            .trim_start_matches(['<', '>', '|', '='])
            .split_at_checked(1)
            .ok_or_else(bad_header)?;
        if kind == "O" {
            return Err(Error::unsupported(
                "holds Python objects, not numbers; save it with np.save(FILE, np.asarray(x, dtype=float))",
            ));
        }
        let size: u16 = size
            .split('[')
            .next()
            .and_then(|size| size.parse().ok())
            .ok_or_else(bad_header)?;
        let size = usize::from(size) * if kind == "U" { 4 } else { 1 };
        let float = |size| {
            [Encoding::F16, Encoding::F32, Encoding::F64, Encoding::F128]
                .into_iter()
                .find(|e| e.width() == size)
        };
        let (encoding, suffixes): (_, &[&str]) = match kind {
            "i" => (Encoding::signed(size as u64), &[""]),
            "u" | "b" => (Encoding::unsigned(size as u64), &[""]),
            "f" => (float(size), &[""]),
            "c" => (float(size / 2), &[".real", ".imag"]),
            _ => (None, &[]),
        };
        if let Some(encoding) = encoding {
            for (index, suffix) in suffixes.iter().enumerate() {
                let name = format!("{name}{suffix}").trim_start_matches('.').to_owned();
                parts.push(Part {
                    name,
                    encoding,
                    endian,
                    offset: offset + index * encoding.width(),
                });
            }
        }
        offset = offset.saturating_add(size);
    }
    if parts.is_empty() {
        let code = fields.first().map_or("", |(_, code)| code);
        return Err(Error::unsupported(format!(
            "holds values of type {}, not numbers",
            quoted(code)
        )));
    }
    Ok((offset, parts))
}

/// NumPy gives both kinds of long double one name. The x87 kind sets bit 63 in all but zero.
fn is_x87(bytes: &[u8], signal: &Signal) -> bool {
    let values = bytes
        .chunks_exact(signal.layout.stride)
        .map(|frame| &frame[signal.layout.offset..][..16]);
    let fields = values.map(|value| match signal.layout.endian {
        Endian::Little => (
            Endian::Little.uint(&value[..8]),
            Endian::Little.uint(&value[14..]),
        ),
        Endian::Big => (Endian::Big.uint(&value[8..]), Endian::Big.uint(&value[..2])),
    });
    // A quadruple float of any usual size has an exponent near 0x3fff where x87 has padding.
    let (mut leading_bits_set, mut quadruple_exponents, mut any_value) = (true, true, false);
    for (low, top) in fields {
        leading_bits_set &= low == 0 || low >> 63 == 1;
        quadruple_exponents &=
            (0x3f00..0x4100).contains(&(top & 0x7fff)) || top & 0x7fff == 0 && low == 0;
        any_value |= top & 0x7fff != 0;
    }
    leading_bits_set && !(quadruple_exponents && any_value)
}
