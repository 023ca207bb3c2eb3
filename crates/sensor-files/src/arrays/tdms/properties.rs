//! The properties of a TDMS object that bear on its values: rates, units and scales.

use std::collections::BTreeMap;

use signals::Result;

use super::samples::Kind;
use crate::arrays::catalog::Name;
use crate::arrays::fields::Fields;

const MAX_KEPT: usize = 2048;
const MAX_TEXT_BYTES: usize = 128;
const MAX_SCALES: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Number(f64),
    Text(&'a [u8]),
    Other,
}

impl<'a> Value<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        Ok(match Kind::of(fields.uint(4)?)? {
            Kind::Text => {
                let len = fields.uint(4)?;
                Self::Text(fields.take(len)?)
            }
            kind @ Kind::Number(encoding) => {
                let bytes = fields.uint(kind.bytes())?.to_le_bytes();
                let mut value = Vec::new();
                encoding.decode(&bytes[..encoding.width()], &mut value, Self::Number);
                value[0]
            }
            kind => fields.take(kind.bytes()).map(|_| Self::Other)?,
        })
    }
}

#[derive(Default)]
pub(super) struct Properties {
    numbers: BTreeMap<String, f64>,
    texts: BTreeMap<String, String>,
    /// It had more than can be kept.
    pub is_incomplete: bool,
}

/// The coefficients of a polynomial, from the constant up.
pub(super) type Scale = Vec<f64>;

pub(super) fn scaled(raw: f64, scales: &[Scale]) -> f64 {
    let apply = |x: f64, scale: &Scale| scale.iter().rev().fold(0.0, |sum, term| sum * x + term);
    scales.iter().fold(raw, apply)
}

impl Properties {
    pub fn set(&mut self, name: &str, value: Value) {
        let kept = [
            "wf_increment",
            "wf_xunit",
            "unit_string",
            "NI_Scal",
            "NI_Number_Of_Scales",
        ];
        let is_wanted = || {
            kept.iter().any(|start| name.starts_with(start))
                || Name::new(String::new(), "", name).is_rate()
        };
        if name.len() > MAX_TEXT_BYTES || !is_wanted() {
            return;
        }
        let is_known = self.numbers.contains_key(name) || self.texts.contains_key(name);
        // A table scale has a property for each of its points, which are never applied.
        let is_table = name.contains("_Table_") && name.ends_with(']');
        if is_table || !is_known && self.numbers.len() + self.texts.len() >= MAX_KEPT {
            self.is_incomplete |= !is_table;
            return;
        }
        match value {
            Value::Number(number) => drop(self.numbers.insert(name.into(), number)),
            Value::Text(bytes) => {
                let text = String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_TEXT_BYTES)]);
                // Programs often write their settings as text.
                self.numbers
                    .extend(text.parse().ok().map(|number| (name.into(), number)));
                self.texts.insert(name.into(), text.into());
            }
            Value::Other => {}
        }
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.numbers.get(name).copied()
    }

    pub fn numbers(&self) -> impl Iterator<Item = (&str, f64)> {
        self.numbers
            .iter()
            .map(|(name, &value)| (name.as_str(), value))
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.texts.get(name).map(String::as_str)
    }

    pub fn state_scales(&self) -> bool {
        self.text("NI_Scaling_Status") == Some("scaled")
            || self.texts.keys().any(|name| name.starts_with("NI_Scale["))
    }

    /// The scales that turn raw values into measured ones, in order, or else a kind that is not known.
    pub fn scales(&self) -> Result<Vec<Scale>, String> {
        let kind_of = |index: usize| self.text(&format!("NI_Scale[{index}]_Scale_Type"));
        let mut next = match self.number("NI_Number_Of_Scales") {
            _ if self.text("NI_Scaling_Status") == Some("scaled") => None,
            Some(count) => (count as usize).checked_sub(1),
            None => (0..MAX_SCALES).rfind(|&index| kind_of(index).is_some()),
        };
        let mut scales = Vec::new();
        // Each scale names the one that feeds it. One with no kind is the converter itself.
        while let Some((index, kind)) = next.and_then(|index| Some((index, kind_of(index)?))) {
            let number = |name: &str| self.number(&format!("NI_Scale[{index}]_{kind}_{name}"));
            let scale: Option<Scale> = match kind {
                "Linear" => ["Y_Intercept", "Slope"].into_iter().map(number).collect(),
                "Polynomial" => {
                    let terms = (0..).map_while(|power| number(&format!("Coefficients[{power}]")));
                    let size = number("Coefficients_Size").map(|size| size as usize);
                    let terms: Scale = terms.take(size.unwrap_or(usize::MAX)).collect();
                    Some(terms).filter(|terms| terms.len() >= size.unwrap_or(0).max(1))
                }
                // The driver has applied it already.
                "AdvancedAPI" => Some(vec![0.0, 1.0]),
                _ => None,
            };
            scales.insert(0, scale.filter(|_| scales.len() < MAX_SCALES).ok_or(kind)?);
            next = number("Input_Source")
                .map(|source| source as usize)
                .filter(|&source| source != index);
        }
        Ok(scales)
    }
}
