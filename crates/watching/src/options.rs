//! The settings of a watch.

use std::time::Duration;

use pipeline::{AlarmOptions, ReadOptions};
use vibration::FaultOrders;

/// The settings of a [`Watch`](crate::Watch).
#[derive(Clone, Debug)]
#[must_use]
pub struct WatchOptions {
    pub(crate) alarm: AlarmOptions,
    pub(crate) read: ReadOptions,
    pub(crate) rpm: Option<f64>,
    pub(crate) orders: Option<FaultOrders>,
    pub(crate) interval: Duration,
}

impl Default for WatchOptions {
    fn default() -> Self {
        Self {
            alarm: AlarmOptions::new(),
            read: ReadOptions::new(),
            rpm: None,
            orders: None,
            interval: Duration::from_secs(600),
        }
    }
}

impl WatchOptions {
    /// The model's own limits and channels, and live metrics every ten minutes.
    pub fn new() -> Self {
        Self::default()
    }

    /// When an alarm changes.
    pub fn alarm(mut self, options: AlarmOptions) -> Self {
        self.alarm = options;
        self
    }

    /// The channels to read, and the rate of snapshots that state none.
    pub fn read(mut self, options: ReadOptions) -> Self {
        self.read = options;
        self
    }

    /// The speed of the shaft, for a detector that knows speed and for a diagnosis.
    pub fn rpm(mut self, rpm: impl Into<Option<f64>>) -> Self {
        self.rpm = rpm.into();
        self
    }

    /// The bearing's fault orders. With the speed, each alarm then has a diagnosis.
    pub fn orders(mut self, orders: impl Into<Option<FaultOrders>>) -> Self {
        self.orders = orders.into();
        self
    }

    /// How often live metrics are recorded in the store.
    pub fn interval(mut self, interval: Duration) -> Self {
        self.interval = interval;
        self
    }
}
