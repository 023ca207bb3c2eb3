//! What a preprocessor that goes on learning tells the model behind it.

/// How a preprocessor's output for the same row has changed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColumnChange {
    /// Each column has moved and stretched on its own. There is one entry a column.
    Rescaled(Vec<Rescaling>),
    /// The columns have changed in some other way.
    Unknown,
}

impl ColumnChange {
    /// The rescalings, if there are `width` of them, all finite and with factors above 0.
    pub fn rescalings(&self, width: usize) -> Option<&[Rescaling]> {
        let usable = |r: &Rescaling| r.factor > 0.0 && r.factor.is_finite() && r.offset.is_finite();
        match self {
            Self::Rescaled(all) if all.len() == width && all.iter().all(usable) => Some(all),
            _ => None,
        }
    }
}

/// The map from a column's old values to its new ones: `old · factor + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rescaling {
    /// What an old value is multiplied by.
    pub factor: f64,
    /// What is then added.
    pub offset: f64,
}

impl Rescaling {
    /// The new value for an old one.
    pub fn apply(self, old: f64) -> f64 {
        old * self.factor + self.offset
    }
}
