//! Interpolates a few missing samples, and refuses many.

use crate::error::counted;
use crate::warning::Warnings;
use crate::{Error, Result, WarningKind};

/// The longest run of missing samples that is bridged.
pub(crate) const MAX_RUN: u64 = 100;

/// Refuses more than 2% missing, though a short recording may miss five if they are under a third.
pub(crate) fn check_share(missing: u64, total: u64) -> Result<()> {
    if missing * 50 <= total || missing <= 5 && missing * 3 < total {
        return Ok(());
    }
    Err(Error::malformed(format!(
        "{missing} of {total} values are empty, NaN or infinite, too many to interpolate (the limit is 2%); fill them in or remove them"
    )))
}

pub(crate) fn run_too_long(from: &str) -> Error {
    Error::malformed(format!(
        "more than {MAX_RUN} values in a row from {from} are empty, NaN or infinite, too many to interpolate; fill them in or remove them"
    ))
}

#[derive(Default)]
pub(crate) struct Gaps {
    last: Option<f32>,
    /// Missing samples since `last`, not yet handed on.
    run: u64,
    missing: u64,
    first_missing: u64,
    seen: u64,
    finished: bool,
}

impl Gaps {
    /// Bridges the gaps in `block`. One that is still open at its end moves to the next block.
    pub fn repair(&mut self, block: &mut Vec<f32>) -> Result<()> {
        // A fold vectorises, where `all` would stop to branch at each sample.
        if self.run == 0 && block.iter().fold(true, |finite, x| finite & x.is_finite()) {
            self.seen += block.len() as u64;
            self.last = block.last().copied();
            return Ok(());
        }
        for sample in std::mem::take(block) {
            self.seen += 1;
            if sample.is_finite() {
                let (from, to) = (f64::from(self.last.unwrap_or(sample)), f64::from(sample));
                let step = (to - from) / (self.run + 1) as f64;
                block.extend((1..=self.run).map(|i| (from + step * i as f64) as f32));
                block.push(sample);
                (self.last, self.run) = (Some(sample), 0);
                continue;
            }
            if self.missing == 0 {
                self.first_missing = self.seen - 1;
            }
            self.missing += 1;
            self.run += 1;
            if self.run > MAX_RUN {
                return Err(run_too_long(&format!("sample {}", self.seen - self.run)));
            }
        }
        Ok(())
    }

    /// Closes a gap at the very end by holding the last value, and reports on the whole stream.
    pub fn finish(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<()> {
        self.finished = true;
        check_share(self.missing, self.seen)?;
        block.extend(self.last.iter().cycle().take(self.run as usize));
        if self.missing > 0 {
            let count = counted(self.missing, "empty, NaN or infinite value");
            warnings.add(
                WarningKind::Interpolated,
                format!(
                    "interpolated {count}, starting at sample {}",
                    self.first_missing
                ),
            );
        }
        Ok(())
    }

    pub fn is_finished(&self) -> bool {
        self.finished
    }
}
