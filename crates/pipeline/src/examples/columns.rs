//! Columns that are no signal. A class, a date or a counter would give the labels away.

/// Fewer values cannot show that a column only counts.
const FEWEST_VALUES: usize = 16;
/// A clock's printed steps differ by this share, and it starts again after no fewer rises.
const ROUNDING: f32 = 0.2;
const RISES_A_FALL: usize = 8;

/// How a column behaves in one recording.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Behaviour {
    Constant(f32),
    /// It only rises, in equal steps, and may start again.
    Counts,
    Varies,
}

impl Behaviour {
    pub fn of(values: impl Iterator<Item = f32>) -> Self {
        let values = Vec::from_iter(values);
        let steps = values.windows(2).map(|pair| pair[1] - pair[0]);
        let rises = Vec::from_iter(steps.clone().filter(|&step| step > 0.0));
        let falls = steps.filter(|&step| step < 0.0).count();
        let is_even = |&step: &f32| (step / rises[0] - 1.0).abs() <= ROUNDING;
        match (rises.len(), falls) {
            _ if values.len() < FEWEST_VALUES => Self::Varies,
            (0, 0) => Self::Constant(values[0]),
            (count, _) if falls * RISES_A_FALL <= count && rises.iter().all(is_even) => {
                Self::Counts
            }
            _ => Self::Varies,
        }
    }

    /// Why a column that behaves so in several recordings is no signal, if it is none. One that is
    /// the same in all of them gives nothing away, and may be an axis that has yet to move.
    pub fn flaw(all: &[Self]) -> Option<&'static str> {
        if all.contains(&Self::Varies) {
            None
        } else if all.contains(&Self::Counts) {
            Some("only counts")
        } else {
            all.iter()
                .any(|own| *own != all[0])
                .then_some("is constant within each recording")
        }
    }
}
