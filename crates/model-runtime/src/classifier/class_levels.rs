//! What each class's examples were like, in the ways that a classifier of sounds ignores.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A clip this many decibels under a class's faintest example is not of that class. For one that
/// lasts it is fewer, since only the level tells hiss from some rain.
const FAINTER_DECIBELS: f64 = 50.0;
const LASTING_FAINTER_DECIBELS: f64 = 21.0;

/// A steady example of at least this many seconds is of something that goes on.
const LASTING_SECONDS: f64 = 1.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ClassLevels(BTreeMap<String, Class>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Class {
    faintest: f64,
    examples: u64,
    lasting: u64,
}

impl ClassLevels {
    /// Counts an example of so many `seconds`, whose loudest band has this `level`.
    pub fn add(&mut self, label: &str, level: f64, is_steady: bool, seconds: f64) {
        let class = self.0.entry(label.into()).or_insert(Class {
            faintest: level,
            examples: 0,
            lasting: 0,
        });
        class.faintest = class.faintest.min(level);
        class.examples += 1;
        class.lasting += u64::from(is_steady && seconds >= LASTING_SECONDS);
    }

    pub fn is_too_faint(&self, label: &str, level: f64) -> bool {
        let margin = if self.lasts(label) {
            LASTING_FAINTER_DECIBELS
        } else {
            FAINTER_DECIBELS
        };
        self.0
            .get(label)
            .is_some_and(|class| level < class.faintest - margin)
    }

    /// Whether the class goes on like rain, and does not come and go like a bark.
    pub fn lasts(&self, label: &str) -> bool {
        let class = self.0.get(label);
        class.is_some_and(|class| class.lasting > class.examples / 2)
    }
}
