//! What each class's examples were like, in the ways that a classifier of sounds ignores.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Examples;

/// A clip this many decibels under a class's faintest example is not of that class. For one that
/// lasts it is fewer, since only the level tells hiss from some rain.
const FAINTER_DECIBELS: f64 = 50.0;
const LASTING_FAINTER_DECIBELS: f64 = 21.0;

/// A steady example of at least this many seconds is of something that goes on.
const LASTING_SECONDS: f64 = 1.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Heard(BTreeMap<String, Class>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Class {
    faintest: f64,
    examples: u64,
    lasting: u64,
}

impl Heard {
    /// This, and the examples in `rows` too.
    pub fn and(mut self, examples: &Examples, rows: impl IntoIterator<Item = usize>) -> Self {
        for row in rows {
            let (example, level) = (
                &examples.as_slice()[row],
                examples.recipe.level(examples.row(row)),
            );
            let label = example.label().unwrap_or_default();
            let class = self.0.entry(label.into()).or_insert(Class {
                faintest: level,
                examples: 0,
                lasting: 0,
            });
            class.faintest = class.faintest.min(level);
            class.examples += 1;
            class.lasting += u64::from(example.is_steady && example.duration() >= LASTING_SECONDS);
        }
        self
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
