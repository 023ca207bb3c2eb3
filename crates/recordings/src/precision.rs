//! Notices when `f32` cannot hold a signal's detail beside its offset.

use crate::WarningKind;
use crate::warning::Warnings;

pub(crate) struct Precision {
    lowest: f64,
    highest: f64,
    worst_error: f64,
}

impl Precision {
    pub fn new() -> Self {
        Self {
            lowest: f64::INFINITY,
            highest: f64::NEG_INFINITY,
            worst_error: 0.0,
        }
    }

    pub fn narrow(&mut self, value: f64) -> f32 {
        let narrowed = value as f32;
        // Branches that are rarely taken cost less than `min` and `max` with their NaN rules.
        let error = (f64::from(narrowed) - value).abs();
        if (value < self.lowest || value > self.highest || error > self.worst_error)
            && narrowed.is_finite()
        {
            self.lowest = self.lowest.min(value);
            self.highest = self.highest.max(value);
            self.worst_error = self.worst_error.max(error);
        }
        narrowed
    }

    /// Warns if rounding moved a value by more than a thousandth of the signal's range.
    pub fn report(&self, warnings: &mut Warnings) {
        let range = self.highest - self.lowest;
        if range > 0.0 && self.worst_error > range * 1e-3 {
            let message = format!(
                "the values vary by only {range:.2e} around {:.6e}, so 32-bit floats lose some of their detail; subtract the offset first",
                self.lowest
            );
            warnings.add(WarningKind::Precision, message);
        }
    }
}
