//! The serialised form: `{"classes": […], "counts": [[…], …], "fixed_classes": false}`.

use core_types::check;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{ConfusionMatrix, checked_total};
use crate::{Error, Label, Result};

#[derive(Serialize, Deserialize)]
#[serde(rename = "ConfusionMatrix")]
struct Stored<Classes, Row> {
    classes: Classes,
    counts: Vec<Row>,
    fixed_classes: bool,
}

impl<L: Serialize> Serialize for ConfusionMatrix<L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            classes: self.classes(),
            counts: self.rows().collect(),
            fixed_classes: self.fixed_classes,
        };
        stored.serialize(serializer)
    }
}

impl<'de, L: Label + Deserialize<'de>> Deserialize<'de> for ConfusionMatrix<L> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        restore(Stored::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

fn restore<L: Label>(stored: Stored<Vec<L>, Vec<u64>>) -> Result<ConfusionMatrix<L>> {
    let side = stored.classes.len();
    check::count("rows of counts", side, stored.counts.len())?;
    for row in &stored.counts {
        check::count("counts in a row", side, row.len())?;
    }
    if !stored.fixed_classes && !stored.classes.is_sorted() {
        let expected = "sorted classes, since they are not fixed";
        return Err(Error::invalid("the list of classes", "unsorted", expected));
    }
    let mut matrix = ConfusionMatrix::zeroed(stored.classes, stored.fixed_classes)?;
    matrix.counts = stored.counts.concat();
    matrix.total = checked_total(0, matrix.counts.iter().copied())?;
    Ok(matrix)
}
