//! The mean spectrum of each class.

use anyhow::Result;
use pipeline::{Examples, Recipe};
use plotters::style::colors::colormaps::ViridisRGB;

use super::charts::{self, span};
use super::palette::{Legend, css};

/// The levels shown span at most this many decibels, so that an empty band flattens nothing.
const RANGE: f64 = 80.0;

/// Lines for a few classes; for many, a strip of colour each.
pub enum Spectra {
    Lines(String),
    Strips(Strips),
}

pub struct Strips {
    /// A label and the stops of its CSS gradient.
    pub rows: Vec<(String, String)>,
    /// A place in percent, and the frequency there.
    pub ticks: Vec<(String, String)>,
    pub scale: String,
}

impl Spectra {
    pub fn new(examples: &Examples, recipe: &Recipe, legend: &Legend) -> Result<Self> {
        let spectra = examples.mean_spectra();
        let levels = span(spectra.values().flatten().copied());
        let (bottom, top) = (levels.start.max(levels.end - RANGE), levels.end);
        let ticks = ticks(&recipe.band_centres(), 0.08);
        if !legend.is_crowded() {
            let lines = spectra
                .iter()
                .map(|(&label, levels)| (legend.of(label).colour, &levels[..]));
            return Ok(Self::Lines(charts::spectra(
                &lines.collect::<Vec<_>>(),
                bottom..top,
                &ticks,
            )?));
        }
        let colour = |level: &f64| {
            css(ViridisRGB::get_color(
                ((level - bottom) / (top - bottom)).clamp(0.0, 1.0),
            ))
        };
        let row = |(&label, levels): (&Option<&str>, &Vec<f64>)| {
            let stops: Vec<String> = levels.iter().map(colour).collect();
            (legend.of(label).label.clone(), stops.join(","))
        };
        Ok(Self::Strips(Strips {
            rows: spectra.iter().map(row).collect(),
            ticks: ticks
                .into_iter()
                .map(|(place, text)| (format!("{:.1}", 100.0 * place), text))
                .collect(),
            scale: format!("From {bottom:.0} dB in purple to {top:.0} dB in yellow."),
        }))
    }
}

/// Round frequencies, each with its place from 0 at the first band to 1 at the last, and
/// over `gap` apart.
pub fn ticks(centres: &[f64], gap: f64) -> Vec<(f64, String)> {
    let mut ticks: Vec<(f64, String)> = Vec::new();
    for (power, digit) in (-8..10).flat_map(|power| [1, 2, 3, 5].map(|digit| (power, digit))) {
        let hertz = f64::from(digit) * 10_f64.powi(power);
        let above = centres.partition_point(|&centre| centre < hertz);
        if above == 0 || above == centres.len() {
            continue;
        }
        let between = (hertz - centres[above - 1]) / (centres[above] - centres[above - 1]);
        let place = ((above - 1) as f64 + between) / (centres.len() - 1) as f64;
        if ticks.last().is_none_or(|last| place - last.0 > gap) {
            let (size, unit) = if hertz >= 1e3 {
                (hertz / 1e3, "k")
            } else {
                (hertz, "")
            };
            ticks.push((place, format!("{}{unit}", size as f32)));
        }
    }
    ticks
}
