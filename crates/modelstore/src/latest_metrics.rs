use std::{collections::BTreeMap, fmt, sync::OnceLock};

use serde::{Serialize, Serializer};

use crate::Mode;

/// The latest value of each metric of one version.
///
/// A search holds thousands of these, and even a map of one entry takes hundreds of bytes, so the
/// values are a list until a caller asks for a map.
#[derive(Clone, Default)]
pub(crate) struct LatestMetrics {
    /// Sorted by mode and then by name.
    values: Vec<(Mode, String, f64)>,
    maps: OnceLock<Box<Maps>>,
}

#[derive(Clone, Debug, Serialize)]
struct Maps {
    backtest: BTreeMap<String, f64>,
    live: BTreeMap<String, f64>,
}

impl LatestMetrics {
    pub fn set(&mut self, mode: Mode, metric: String, value: f64) {
        self.maps.take();
        match self.position(&metric, mode) {
            Ok(index) => self.values[index].2 = value,
            Err(index) => self.values.insert(index, (mode, metric, value)),
        }
    }

    pub fn get(&self, metric: &str, mode: Mode) -> Option<f64> {
        Some(self.values[self.position(metric, mode).ok()?].2)
    }

    pub fn map(&self, mode: Mode) -> &BTreeMap<String, f64> {
        match mode {
            Mode::Backtest => &self.maps().backtest,
            Mode::Live => &self.maps().live,
        }
    }

    fn position(&self, metric: &str, mode: Mode) -> Result<usize, usize> {
        self.values
            .binary_search_by_key(&(mode, metric), |(mode, name, _)| (*mode, name.as_str()))
    }

    fn maps(&self) -> &Maps {
        let map = |wanted| {
            let values = self.values.iter().filter(|(mode, ..)| *mode == wanted);
            values
                .map(|(_, name, value)| (name.clone(), *value))
                .collect()
        };
        self.maps.get_or_init(|| {
            Box::new(Maps {
                backtest: map(Mode::Backtest),
                live: map(Mode::Live),
            })
        })
    }
}

impl PartialEq for LatestMetrics {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl fmt::Debug for LatestMetrics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.maps().fmt(f)
    }
}

impl Serialize for LatestMetrics {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.maps().serialize(serializer)
    }
}
