use serde::{Deserialize, Serialize};

/// The count, mean and population deviation of the values of a column that are not NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    pub count: u64,
    pub mean: f64,
    pub deviation: f64,
}

impl Moments {
    pub fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        let values = values.filter(|value| !value.is_nan());
        let Some(origin) = values.clone().next() else {
            return Self::default();
        };
        // Offsets from the first value keep their precision, and make a constant exact.
        let offsets = values.map(|value| value - origin);
        let (count, sum) = (offsets.clone()).fold((0, 0.0), |(n, sum), v| (n + 1, sum + v));
        let offset = sum / count as f64;
        let squares: f64 = offsets.map(|v| (v - offset) * (v - offset)).sum();
        Self {
            count,
            mean: origin + offset,
            deviation: (squares / count as f64).sqrt(),
        }
    }

    pub fn merge(self, other: Self) -> Self {
        if other.count == 0 {
            return self;
        }
        if self.count == 0 {
            return other;
        }
        let count = self.count.saturating_add(other.count);
        let share = |part: Self| part.count as f64 / count as f64;
        let gap = other.mean - self.mean;
        let variance = share(self) * self.deviation.powi(2)
            + share(other) * other.deviation.powi(2)
            + share(self) * share(other) * gap * gap;
        Self {
            count,
            mean: self.mean + gap * share(other),
            deviation: variance.sqrt(),
        }
    }

    /// The deviation, or 1 if it is no more than the rounding of the mean.
    pub fn scale(self) -> f64 {
        let varies = self.deviation > 4.0 * f64::EPSILON * self.mean.abs();
        if varies { self.deviation } else { 1.0 }
    }

    pub fn is_valid(self) -> bool {
        self.mean.is_finite() && self.deviation.is_finite() && self.deviation >= 0.0
    }
}
