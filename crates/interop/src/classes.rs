use std::collections::BTreeSet;

use core_types::{Error, Label, Result};
use serde::{Deserialize, Serialize, Serializer};

/// Distinct labels, numbered from 0. Other libraries see only the numbers.
#[derive(Clone, Debug, Deserialize)]
#[serde(
    try_from = "Vec<L>",
    bound(deserialize = "L: Label + Deserialize<'de>")
)]
pub(crate) struct Classes<L>(Vec<L>);

impl<L: Label> Classes<L> {
    /// The sorted classes of `labels`, and each label's number.
    #[cfg(any(feature = "linfa", feature = "smartcore"))]
    pub(crate) fn encode(labels: &[L]) -> (Self, Vec<usize>) {
        let distinct: BTreeSet<&L> = labels.iter().collect();
        let classes: Vec<L> = distinct.into_iter().cloned().collect();
        let number = |label| classes.partition_point(|class| class < label);
        let numbers = labels.iter().map(number).collect();
        (Self(classes), numbers)
    }

    pub(crate) fn decode(&self, numbers: Vec<usize>) -> Result<Vec<L>> {
        let label = |number: usize| {
            self.0.get(number).cloned().ok_or_else(|| {
                let expected = format!("a number below {}", self.0.len());
                Error::invalid("the predicted class", number, expected)
            })
        };
        numbers.into_iter().map(label).collect()
    }

    pub(crate) fn as_slice(&self) -> &[L] {
        &self.0
    }
}

impl<L: Serialize> Serialize for Classes<L> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(to)
    }
}

impl<L: Label> TryFrom<Vec<L>> for Classes<L> {
    type Error = Error;

    fn try_from(classes: Vec<L>) -> Result<Self> {
        if classes.is_empty() {
            return Err(Error::Empty {
                what: "the list of classes",
            });
        }
        let mut seen = BTreeSet::new();
        if let Some(repeat) = classes.iter().find(|&class| !seen.insert(class)) {
            let found = format!("a list that repeats {repeat:?}");
            return Err(Error::invalid(
                "the list of classes",
                found,
                "distinct labels",
            ));
        }
        Ok(Self(classes))
    }
}
