//! Watching the time column of a stream for rows that never arrived.

use decoding::WarningKind;
use decoding::warning::Warnings;

use super::mending::is_round;

/// The usual step is the mean of so many. A clock that is coarser than the rows stands still for some.
const SETTLING_STEPS: u32 = 7;
/// A step of so many usual ones is a gap, and no jitter.
const GAP_STEPS: f64 = 2.5;
const REPORTED_GAPS: u64 = 5;

#[derive(Default)]
pub(super) struct Pace {
    last: Option<f64>,
    /// The sum and the count of the steps in which the clock moved.
    moved: (f64, u32),
    gaps: u64,
}

impl Pace {
    pub fn push(&mut self, time: f64, line: u64, warnings: &mut Warnings) {
        let Some(step) = self
            .last
            .replace(time)
            .map(|last| time - last)
            .filter(|&step| step > 0.0)
        else {
            return;
        };
        let (sum, count) = self.moved;
        let ratio = step * f64::from(count) / sum;
        if count < SETTLING_STEPS || ratio <= GAP_STEPS {
            // Old steps fade, so that the count never overflows.
            let keep = if count > 1000 { 2 } else { 1 };
            self.moved = (
                sum * f64::from(count / keep) / f64::from(count.max(1)) + step,
                count / keep + 1,
            );
            return;
        }
        self.gaps += 1;
        if self.gaps <= REPORTED_GAPS || is_round(self.gaps) {
            let message = format!(
                "line {line}: its time column has a gap of {ratio:.0} steps, so rows are missing and later times are early"
            );
            warnings.add(WarningKind::UnevenTime, message);
        }
    }
}
