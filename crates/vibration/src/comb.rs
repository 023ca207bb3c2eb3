//! The search for one fault's harmonics in an envelope spectrum.

use crate::bands::Band;

/// Impacts give a row of harmonics, where most other beats give one line. Higher ones than these
/// are smeared by slip.
pub(crate) const HARMONICS: usize = 4;

/// Slip moves a fault's rate by up to this share, at no cost to its strength.
const SLIP: f64 = 0.015;

/// A wrongly stated speed may move it this far. Each per cent beyond the slip costs a decibel, so
/// that a far line wins only if it is plain.
pub(crate) const FARTHEST: f64 = 0.07;
const DECIBELS_A_SHARE: f64 = 100.0;

/// An order within this share of a whole number may lie on a harmonic of the shaft.
const NEARLY_WHOLE: f64 = 0.02;

/// A comb is only part of the shaft's if the shaft's other harmonics are within so many decibels of
/// it. The sidebands of a true fault are weaker than that.
const LIKE_THE_SHAFT: f64 = 4.0;

/// A fault's harmonics, where they fit best.
#[derive(Clone, Copy, Default)]
pub(crate) struct Comb {
    pub hertz: f64,
    pub strength: f64,
}

pub(crate) struct Search {
    pub order: f64,
    /// The turns a second.
    pub shaft: f64,
    /// Whether the fault turns with the shaft, which gives it sidebands one order apart.
    pub has_sidebands: bool,
}

impl Search {
    pub fn best_in(&self, band: &Band) -> Comb {
        let expected = self.order * self.shaft;
        // The highest harmonic moves by a quarter of a bin at a time.
        let step = (band.resolution / (4 * HARMONICS) as f64 / expected).min(SLIP / 3.0);
        let steps = (FARTHEST / step) as i64;
        let mut best = Comb {
            hertz: expected,
            strength: 0.0,
        };
        for shift in (-steps..=steps).map(|count| count as f64 * step) {
            let hertz = expected * (1.0 + shift);
            let prominence = mean_prominence(band, hertz, 0.0) - self.hump(band, hertz);
            let strength = prominence - DECIBELS_A_SHARE * (shift.abs() - SLIP).max(0.0);
            if strength > best.strength && !self.is_the_shaft(band, hertz, prominence) {
                best = Comb { hertz, strength };
            }
        }
        best
    }

    /// A level that drifts raises all the slowest rates, more steeply than the floor follows. So a
    /// slow fault counts only as far as it stands above the gaps between its harmonics.
    fn hump(&self, band: &Band, hertz: f64) -> f64 {
        match self.order < 1.0 {
            true => (mean_prominence(band, hertz, -0.5) + mean_prominence(band, hertz, 0.5)) / 2.0,
            false => 0.0,
        }
    }

    /// Whether the comb at `hertz` is every so-manyth harmonic of something that strikes once a
    /// turn, as a loose or rubbing part does.
    fn is_the_shaft(&self, band: &Band, hertz: f64, prominence: f64) -> bool {
        let (found, whole) = (hertz / self.shaft, (hertz / self.shaft).round());
        let is_suspect = match (self.order / whole - 1.0).abs() < NEARLY_WHOLE {
            true => !self.has_sidebands,
            false => (found - whole).abs() < 2.0 * (found - self.order).abs(),
        };
        if whole < 2.0 || !is_suspect {
            return false;
        }
        let mut between: Vec<f64> = (1..2 * whole as usize)
            .filter(|&harmonic| harmonic != whole as usize)
            .filter_map(|harmonic| prominence_at(band, harmonic as f64 * hertz / whole))
            .collect();
        between.sort_by(f64::total_cmp);
        let median = between.get(between.len() / 2);
        median.is_some_and(|&median| median > prominence - LIKE_THE_SHAFT)
    }
}

/// The mean over the harmonics that the band holds, each moved by `shift` of their spacing. The
/// lower count for more.
fn mean_prominence(band: &Band, hertz: f64, shift: f64) -> f64 {
    let (mut sum, mut weights) = (0.0, f64::MIN_POSITIVE);
    for harmonic in (1..=HARMONICS).map(|harmonic| harmonic as f64) {
        if let Some(prominence) = prominence_at(band, (harmonic + shift) * hertz) {
            sum += prominence / harmonic.sqrt();
            weights += 1.0 / harmonic.sqrt();
        }
    }
    sum / weights
}

fn prominence_at(band: &Band, hertz: f64) -> Option<f64> {
    let place = (hertz / band.spectrum.step).round() as usize;
    band.prominences.get(place).map(|&value| value.into())
}
