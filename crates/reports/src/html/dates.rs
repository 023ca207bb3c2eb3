//! An axis of dates, with ticks at round times.

use std::ops::Range;

use plotters::coord::combinators::{BindKeyPoints, WithKeyPoints};
use plotters::coord::types::RangedCoordi32;
use recordings::Time;

use super::charts::padded;

const MINUTE: f64 = 60.0;
const HOUR: f64 = 3600.0;
const DAY: f64 = 86_400.0;
const TICK_STEPS: [f64; 15] = [
    1.0,
    5.0,
    15.0,
    MINUTE,
    5.0 * MINUTE,
    15.0 * MINUTE,
    HOUR,
    3.0 * HOUR,
    6.0 * HOUR,
    DAY,
    2.0 * DAY,
    7.0 * DAY,
    14.0 * DAY,
    60.0 * DAY,
    365.0 * DAY,
];

/// Only an axis of integers takes ticks of one's own choosing, so times get places on one.
pub struct DateAxis {
    /// In seconds on the recorder's clock.
    times: Range<f64>,
    ticks: Vec<(i32, String)>,
}

impl DateAxis {
    pub const WIDTH: i32 = 100_000;

    pub fn new(times: Range<f64>) -> Self {
        let mut axis = Self {
            times: padded(times.start..times.end.max(times.start + 1.0)),
            ticks: Vec::new(),
        };
        let Range { start, end } = axis.times;
        let step = TICK_STEPS
            .into_iter()
            .find(|step| (end - start) / step <= 8.0)
            .unwrap_or((end - start) / 4.0);
        let digits = match step {
            ..MINUTE => 11..19,
            ..DAY => 5..16,
            _ => 0..10,
        };
        let ticks = ((start / step).ceil() as i64..=(end / step).floor() as i64)
            .map(|tick| tick as f64 * step);
        axis.ticks = ticks
            .map(|time| (axis.place(time), shown(time, digits.clone())))
            .collect();
        axis
    }

    pub fn place(&self, time: f64) -> i32 {
        ((time - self.times.start) / (self.times.end - self.times.start) * f64::from(Self::WIDTH))
            as i32
    }

    pub fn axis(&self) -> WithKeyPoints<RangedCoordi32> {
        (0..Self::WIDTH).with_key_points(self.ticks.iter().map(|tick| tick.0).collect())
    }

    pub fn name(&self, place: i32) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == place)
            .map_or(String::new(), |tick| tick.1.clone())
    }
}

/// Some `digits` of a time's `2024-05-01 05:30:00`.
pub fn shown(seconds: f64, digits: Range<usize>) -> String {
    Time::from_unix(seconds)
        .to_string()
        .replace('T', " ")
        .get(digits)
        .unwrap_or_default()
        .into()
}
