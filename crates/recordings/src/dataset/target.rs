//! What an entry gives a model to learn.

use crate::Annotation;

/// What is known of a recording, and so what a model can learn from it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target<'a> {
    /// Nothing. An anomaly detector takes it for normal.
    None,
    /// One class for all of it. A manifest's numbers are labels too, until a regressor asks for
    /// their [value](crate::Entry::number).
    Label(&'a str),
    /// Every class that is heard in it, sorted, without times. There may be none.
    Labels(&'a [String]),
    /// A quantity, such as wear or speed.
    Number(f64),
    /// What happens when.
    Events(&'a [Annotation]),
}

/// What an entry holds beside its label or its annotations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Detail {
    #[default]
    None,
    /// The label is the text of a number.
    Number,
    Labels(Vec<String>),
}

/// A finite number, with a decimal point or a decimal comma.
pub(super) fn number_in(text: &str) -> Option<f64> {
    let number: f64 = text.trim().replacen(',', ".", 1).parse().ok()?;
    number.is_finite().then_some(number)
}
