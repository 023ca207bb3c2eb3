//! From a signal and its fault orders to the likeliest fault.

use crate::bands::{Band, Plan};
use crate::comb::{Comb, FARTHEST, HARMONICS, Search};
use crate::envelope::FEWEST_BINS;
use crate::fourier::{check_positive, standardised};
use crate::{EnvelopeSpectrum, Error, FaultOrders, Result};

/// In fewer turns the faults' lines run into each other.
const FEWEST_TURNS: f64 = 2.0;

/// In decibels. The search finds up to about 7.5 in pure noise.
const BEYOND_CHANCE: f64 = 9.0;

/// The balls of a healthy bearing load its outer race in turn, and its cage wobbles, which gives
/// faint lines at those orders. Such a line is a fault only if it is this strong, or this deep.
/// Lower limits would name a fault earlier, and name more healthy bearings.
const BEYOND_HEALTHY: f64 = 13.5;
const DEEP: f64 = 0.35;

/// The evidence for one fault.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// Its name among the orders.
    pub name: String,
    /// Its order, as given.
    pub order: f64,
    /// The rate in Hz, near that order, at which its harmonics are strongest.
    pub hertz: f64,
    /// How many decibels its first four harmonics stand above the noise, on average. Noise alone
    /// gives up to about 7, and a plain fault 15 or more.
    pub strength: f64,
    /// The depth of modulation at `hertz`: the amplitude of the beat over the mean envelope.
    pub depth: f64,
    /// The envelope spectrum of the band in which it is strongest, after whitening.
    pub spectrum: EnvelopeSpectrum,
}

/// The evidence for each fault of a bearing. [`diagnose`] makes one.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnosis {
    faults: Vec<Fault>,
    strongest: usize,
}

impl Diagnosis {
    /// The faults, in the order in which they were given.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The fault of the greatest strength, however small that is.
    pub fn strongest(&self) -> &Fault {
        &self.faults[self.strongest]
    }

    /// The strongest fault, or `None` if even that is no more than a healthy bearing shows.
    pub fn likeliest(&self) -> Option<&Fault> {
        Some(self.strongest()).filter(|fault| {
            let is_never_healthy = is_inner(&fault.name) || is_one_of(&fault.name, ["ball", "bsf"]);
            fault.strength >= BEYOND_CHANCE
                && (is_never_healthy || fault.strength >= BEYOND_HEALTHY || fault.depth >= DEEP)
        })
    }
}

/// Looks for each fault in the vibration of a shaft that turns steadily at `rpm`.
///
/// The signal is whitened and split into up to 120 bands of six widths. In the envelope spectrum of
/// each, a comb of harmonics is slid around each fault's order, and the fault gets its best band.
/// The unit, the gain and the offset of the samples change nothing.
///
/// # Errors
/// If a sample is not finite or all are equal, if they hold fewer than two turns, or if the rate is
/// under five times that of the fastest fault.
pub fn diagnose(samples: &[f32], rate: f64, rpm: f64, orders: &FaultOrders) -> Result<Diagnosis> {
    check_positive("the rate", rate)?;
    check_positive("the speed in rpm", rpm)?;
    let (samples, _) = standardised(samples)?;
    let shaft = rpm / 60.0;
    let rates = || orders.iter().map(|(_, order)| order * shaft);
    let fastest = rates().fold(shaft, f64::max);
    if rate < 5.0 * fastest {
        let expected = format!(
            "{:.0} Hz or more, to follow impacts at {fastest:.1} Hz",
            (5.0 * fastest).ceil()
        );
        return Err(Error::invalid("the rate", format!("{rate} Hz"), expected));
    }
    let needed = (FEWEST_TURNS / shaft).max(2.0 * FEWEST_BINS as f64 / rate);
    let seconds = samples.len() as f64 / rate;
    if seconds < needed {
        let found = format!("{seconds:.3} s");
        let expected = format!("{needed:.3} s or more at {rpm} rpm");
        return Err(Error::invalid("the signal's length", found, expected));
    }

    // A band holds a comb only if it is wider than the comb is long.
    let width_for = |hertz: f64| (HARMONICS as f64 + 0.5) * hertz.max(shaft);
    let plan = Plan {
        rate,
        shaft,
        fastest,
        reach: width_for(fastest) * (1.0 + FARTHEST),
        narrowest: width_for(rates().fold(fastest, f64::min)),
    };
    let bands = plan.bands(&samples)?;
    let fault = |(name, order): (&str, f64)| {
        let search = Search {
            order,
            shaft,
            has_sidebands: is_inner(name),
        };
        let narrowest = width_for(order * shaft).min(bands[0].width);
        let combs = bands.iter().filter(|band| band.width >= narrowest);
        let (comb, band) = combs
            .map(|band| (search.best_in(band), band))
            .reduce(|best, next| match next.0.strength > best.0.strength {
                true => next,
                false => best,
            })
            .unwrap_or((Comb::default(), &bands[0]));
        evidence(name, order, comb, band)
    };
    let faults: Vec<Fault> = orders.iter().map(fault).collect();
    let stronger = |a: &usize, b: &usize| faults[*a].strength.total_cmp(&faults[*b].strength);
    let strongest = (0..faults.len()).max_by(stronger).unwrap_or(0);
    Ok(Diagnosis { faults, strongest })
}

fn evidence(name: &str, order: f64, comb: Comb, band: &Band) -> Fault {
    let spectrum = band.spectrum.clone();
    let depth = spectrum
        .depths
        .get((comb.hertz / spectrum.step).round() as usize);
    Fault {
        name: name.into(),
        order,
        hertz: comb.hertz,
        strength: comb.strength,
        depth: depth.map_or(0.0, |&depth| depth.into()),
        spectrum,
    }
}

fn is_inner(name: &str) -> bool {
    is_one_of(name, ["inner", "bpfi"])
}

/// Whether `name` starts with one of `words`, as `Inner race` does.
fn is_one_of(name: &str, words: [&str; 2]) -> bool {
    let name = name.to_lowercase();
    words.iter().any(|word| name.starts_with(word))
}
