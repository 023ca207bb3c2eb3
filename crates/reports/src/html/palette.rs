//! The colours of the report.

use std::collections::BTreeSet;

use pipeline::Examples;
use plotters::style::{Color, HSLColor, RGBColor};

pub const INK: RGBColor = RGBColor(0x1d, 0x27, 0x33);
pub const MUTED: RGBColor = RGBColor(0x5f, 0x6c, 0x7b);
pub const GRID: RGBColor = RGBColor(0xe6, 0xea, 0xef);
pub const GOOD: RGBColor = RGBColor(0x1f, 0x63, 0xb5);
pub const BAD: RGBColor = RGBColor(0xcf, 0x45, 0x2e);

const DISTINCT: [RGBColor; 12] = [
    GOOD,
    RGBColor(0xe8, 0x82, 0x1e),
    RGBColor(0x1f, 0x9a, 0x6c),
    RGBColor(0xc9, 0x3b, 0x6e),
    RGBColor(0x7a, 0x55, 0xc4),
    RGBColor(0x8a, 0x5a, 0x3c),
    RGBColor(0x35, 0xb2, 0xd6),
    RGBColor(0xa3, 0xa8, 0x1c),
    RGBColor(0x59, 0x63, 0x6e),
    RGBColor(0xee, 0x8a, 0xc8),
    RGBColor(0x0f, 0x5e, 0x5a),
    RGBColor(0xf0, 0xbe, 0x2c),
];

/// The labels of the examples, sorted, each with a number and a colour.
pub struct Legend {
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub number: usize,
    pub label: String,
    pub colour: RGBColor,
}

impl Legend {
    pub fn new(examples: &Examples) -> Self {
        Self::of_labels(
            examples
                .as_slice()
                .iter()
                .map(|example| shown(example.label())),
        )
    }

    pub fn of_labels<'a>(labels: impl Iterator<Item = &'a str>) -> Self {
        let labels: BTreeSet<&str> = labels.collect();
        let entry = |(index, label): (usize, &str)| {
            // Steps of the golden ratio keep neighbours in the list far apart in hue.
            let (red, green, blue) = HSLColor(
                (index as f64 * 0.618).fract(),
                0.6,
                0.36 + 0.1 * (index % 3) as f64,
            )
            .rgb();
            let colour = DISTINCT
                .get(index)
                .copied()
                .unwrap_or(RGBColor(red, green, blue));
            Entry {
                number: index + 1,
                label: label.into(),
                colour,
            }
        };
        Self {
            entries: labels.into_iter().enumerate().map(entry).collect(),
        }
    }

    pub fn of(&self, label: Option<&str>) -> &Entry {
        &self.entries[self
            .entries
            .partition_point(|entry| entry.label.as_str() < shown(label))]
    }

    /// Whether there are too many labels to tell apart by colour.
    pub fn is_crowded(&self) -> bool {
        self.entries.len() > DISTINCT.len()
    }
}

impl Entry {
    pub fn css(&self) -> String {
        css(self.colour)
    }
}

/// Recordings without labels are a detector's normal ones.
pub fn shown(label: Option<&str>) -> &str {
    label.unwrap_or("normal")
}

pub fn css(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// From white at 0 to `colour` at 1.
pub fn tint(colour: RGBColor, strength: f64) -> RGBColor {
    let mix = |part: u8| (255.0 - strength * f64::from(255 - part)) as u8;
    RGBColor(mix(colour.0), mix(colour.1), mix(colour.2))
}
