use std::borrow::Borrow;
use std::collections::{HashMap, HashSet};
use std::{fmt::Debug, hash::Hash};

use core_types::{Error, Label, Result};
use serde::{Deserialize, Serialize};

/// The distinct values, in order of first appearance. Flatten lists of lists first.
///
/// ```
/// assert_eq!(preprocess::unique([[2, 2, 1], [2, 4, 4]].concat()), [2, 1, 4]);
/// ```
pub fn unique<L: Clone + Eq + Hash>(values: impl IntoIterator<Item = L>) -> Vec<L> {
    let mut seen = HashSet::new();
    let is_new = |value: &L| !seen.contains(value) && seen.insert(value.clone());
    values.into_iter().filter(is_new).collect()
}

/// Maps categories to their places in a list, from 0, and back.
///
/// ```
/// use preprocess::IntegerEncoder;
///
/// let encoder = IntegerEncoder::fit(["hum", "knock", "hum", "hiss"])?;
/// assert_eq!(encoder.encode(["hiss", "hum"])?, [2, 0]);
/// assert_eq!(encoder.decode(&[1, 1])?, ["knock", "knock"]);
/// # Ok::<(), preprocess::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(
    try_from = "Stored<L>",
    bound(deserialize = "L: Label + Deserialize<'de>")
)]
pub struct IntegerEncoder<L> {
    categories: Vec<L>,
    #[serde(skip)]
    codes: HashMap<L, usize>,
}

#[derive(Deserialize)]
struct Stored<L> {
    categories: Vec<L>,
}

impl<L: Label> TryFrom<Stored<L>> for IntegerEncoder<L> {
    type Error = Error;

    fn try_from(stored: Stored<L>) -> Result<Self> {
        Self::from_categories(stored.categories)
    }
}

impl<L: PartialEq> PartialEq for IntegerEncoder<L> {
    fn eq(&self, other: &Self) -> bool {
        self.categories == other.categories
    }
}

impl<L: Label> IntegerEncoder<L> {
    /// Takes the distinct values as the categories, in order of first appearance.
    ///
    /// # Errors
    /// If there are no values.
    pub fn fit(values: impl IntoIterator<Item = L>) -> Result<Self> {
        Self::from_categories(unique(values))
    }

    /// Takes these categories, in this order. A `BTreeSet` gives them sorted.
    ///
    /// # Errors
    /// If there are none, or one comes twice.
    pub fn from_categories(categories: impl IntoIterator<Item = L>) -> Result<Self> {
        let categories: Vec<L> = categories.into_iter().collect();
        if categories.is_empty() {
            return Err(Error::Empty {
                what: "the list of categories",
            });
        }
        let mut codes = HashMap::with_capacity(categories.len());
        for (code, category) in categories.iter().enumerate() {
            if let Some(first) = codes.insert(category.clone(), code) {
                let found = format!("{category:?} at both {first} and {code}");
                return Err(Error::invalid("a category", found, "each only once"));
            }
        }
        Ok(Self { categories, codes })
    }

    /// The categories, in the order of their codes.
    pub fn categories(&self) -> &[L] {
        &self.categories
    }

    /// The code of one value, if it is a category.
    pub fn code<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> Option<usize>
    where
        L: Borrow<Q>,
    {
        self.codes.get(value).copied()
    }

    /// The code of each value.
    ///
    /// # Errors
    /// If a value is not one of the categories.
    pub fn encode<'a, Q>(&self, values: impl IntoIterator<Item = &'a Q>) -> Result<Vec<usize>>
    where
        L: Borrow<Q>,
        Q: Eq + Hash + Debug + ?Sized + 'a,
    {
        let code = |(row, value)| self.code(value).ok_or_else(|| self.unknown(&value, row));
        values.into_iter().enumerate().map(code).collect()
    }

    /// The category of each code.
    ///
    /// # Errors
    /// If a code is not below the number of categories.
    pub fn decode(&self, codes: &[usize]) -> Result<Vec<L>> {
        let category = |(row, &code): (usize, &usize)| {
            self.categories.get(code).cloned().ok_or_else(|| {
                let expected = format!("one below {}", self.categories.len());
                Error::invalid("the code", format!("{code} at row {row}"), expected)
            })
        };
        codes.iter().enumerate().map(category).collect()
    }

    pub(crate) fn unknown(&self, value: &dyn Debug, row: usize) -> Error {
        let expected = format!("one of the {} known categories", self.categories.len());
        Error::invalid("the value", format!("{value:?} at row {row}"), expected)
    }
}
