//! Notices when `f32` cannot hold a signal's detail beside its offset.

use decoding::WarningKind;
use decoding::warning::Warnings;

#[derive(Clone)]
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

    /// Warns of the first signal in which rounding moved a value by over a thousandth of the range.
    pub fn report_first(signals: &[Self], warnings: &mut Warnings) {
        let range = |signal: &Self| signal.highest - signal.lowest;
        let is_lossy = |own: &&Self| range(own) > 0.0 && own.worst_error > range(own) * 1e-3;
        if let Some(signal) = signals.iter().find(is_lossy) {
            let message = format!(
                "the values vary by only {:.2e} around {:.6e}, so 32-bit floats lose some of their detail; subtract the offset first",
                range(signal),
                signal.lowest
            );
            warnings.add(WarningKind::Precision, message);
        }
    }
}
