//! The arrays of a MATLAB file, whichever version stores them.

use signals::{Error, Result};

use super::catalog::{Catalog, Name, Series, Wording};
use super::{Part, Signal, signals};
use crate::limits::{self, MAX_CHANNELS};

/// How deep structures and cell arrays are searched.
pub(super) const MAX_DEPTH: usize = 16;
const MAX_NAME_BYTES: usize = 256;

const WORDING: Wording = Wording {
    series: "variable",
    number: "variable",
    no_signal: "holds no array of numbers; save the signal as a plain vector, not in a table or another object",
    no_rate: "no variable, such as fs, states the sample rate",
};

#[derive(Default)]
pub(super) struct Contents {
    pub signals: Vec<Signal>,
    rates: Vec<(Name, f64)>,
    /// Why the first array that is no signal is none.
    pub refusal: Option<Error>,
}

impl Contents {
    /// Whether a single number of this name is worth reading.
    pub fn wants_number(&self, name: &str) -> bool {
        self.rates.len() < MAX_CHANNELS && Name::dotted(name).is_rate()
    }

    /// Adds the number that `part` finds in the `bytes` of an element.
    pub fn add_number(&mut self, part: &Part, bytes: &[u8]) {
        let width = part.encoding.width();
        if let Some(bytes) = bytes.get(part.offset..part.offset + width) {
            let bytes = part.endian.uint(bytes).to_le_bytes();
            let named = |value| (Name::dotted(&part.name), value);
            part.encoding
                .decode(&bytes[..width], &mut self.rates, named);
        }
    }

    /// Adds the signals of an array whose values begin at `start`.
    pub fn add_array(
        &mut self,
        shape: &[u64],
        element_bytes: usize,
        parts: &[Part],
        start: u64,
    ) -> Result<()> {
        match signals(shape, element_bytes, parts) {
            Ok(found) => self.signals.extend(found.into_iter().map(|signal| Signal {
                start: start.saturating_add(signal.start),
                ..signal
            })),
            Err(refusal) => drop(self.refusal.get_or_insert(refusal)),
        }
        limits::check_channels(self.signals.len().max(1) as u64).map(drop)
    }

    /// The catalog, and the signal behind each of its series.
    pub fn into_catalog(self) -> (Catalog, Vec<Signal>) {
        let series = |signal: &Signal| Series {
            name: Name::dotted(&signal.name),
            count: signal.count,
            claim: None,
            seconds: None,
            holds_dates: false,
        };
        let catalog = Catalog {
            series: self.signals.iter().map(series).collect(),
            rates: self.rates,
            refusal: self.refusal,
            is_cut: false,
            wording: &WORDING,
        };
        (catalog, self.signals)
    }
}

/// The name that `bytes` start with, which a zero ends.
pub(super) fn name_in(bytes: &[u8]) -> String {
    let name = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(&name[..name.len().min(MAX_NAME_BYTES)]).into_owned()
}
