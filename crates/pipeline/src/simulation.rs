//! Simulated vibration of a motor bearing, to try the pipeline without recordings of one's own.
//!
//! ```
//! use pipeline::simulation::{Bearing, Condition};
//!
//! let samples = Bearing::new(Condition::OuterRace).load(0.5).record(2.0, 7);
//! assert_eq!(samples.len(), 2 * Bearing::RATE as usize);
//! ```

use std::f64::consts::{PI, TAU};
use std::{fs, path::Path};

use clip_features::{Error, Result};
use sampling::Generator;

/// The state of a bearing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// Healthy.
    Normal,
    /// A pit in the inner race.
    InnerRace,
    /// A pit in the outer race.
    OuterRace,
    /// A pit in one ball.
    Ball,
}

impl Condition {
    /// Every condition.
    pub const ALL: &[Self] = &[Self::Normal, Self::InnerRace, Self::OuterRace, Self::Ball];

    /// The condition as a label: `normal`, `inner_race`, `outer_race` or `ball`.
    pub fn label(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::InnerRace => "inner_race",
            Self::OuterRace => "outer_race",
            Self::Ball => "ball",
        }
    }

    /// Impacts a turn of the shaft, and how often a turn the pit passes through the loaded zone.
    /// The figures follow from the geometry of a 6205 ball bearing.
    fn rates(self) -> Option<(f64, f64)> {
        match self {
            Self::Normal => None,
            Self::InnerRace => Some((5.415, 1.0)),
            Self::OuterRace => Some((3.585, 0.0)),
            Self::Ball => Some((4.714, 0.398)),
        }
    }
}

/// An accelerometer on the bearing of a four-pole motor.
///
/// It picks up harmonics of the shaft and noise through the resonances of the housing. A fault adds
/// impacts that ring the same resonances, so the faults differ mainly in their rate.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Bearing {
    condition: Condition,
    load: f64,
}

impl Bearing {
    /// Samples a second.
    pub const RATE: f64 = 12_000.0;

    /// A bearing in this condition, with no load on the motor.
    pub fn new(condition: Condition) -> Self {
        Self {
            condition,
            load: 0.0,
        }
    }

    /// The load, from 0 to 1. It slows the shaft from 1797 to 1730 turns a minute.
    pub fn load(mut self, load: f64) -> Self {
        self.load = if load.is_nan() {
            0.0
        } else {
            load.clamp(0.0, 1.0)
        };
        self
    }

    /// A recording of up to an hour. The seed decides the noise and how bad the fault is.
    pub fn record(&self, seconds: f64, seed: u64) -> Vec<f32> {
        let rng = &mut Generator::new(seed);
        let length = (seconds.clamp(0.0, 3600.0) * Self::RATE) as usize;
        let shaft = (1797.0 - 67.0 * self.load) / 60.0 * (1.0 + 0.001 * rng.normal());
        let impacts = self.impacts(length, shaft, rng);
        let mut signal: Vec<f64> = (0..length).map(|_| 0.02 * rng.normal()).collect();

        for (multiple, size) in [
            (1.0, 0.02),
            (2.0, 0.01),
            (3.0, 0.02),
            (12.0, 0.02),
            (36.0, 0.04),
            (70.0, 0.015),
        ] {
            let size = size * (0.7 + 0.6 * self.load) * (0.1 * rng.normal()).exp();
            let (step, phase) = (TAU * multiple * shaft / Self::RATE, TAU * rng.uniform());
            for (index, sample) in signal.iter_mut().enumerate() {
                *sample += size * (step * index as f64 + phase).sin();
            }
        }
        for (hertz, sharpness, struck) in [
            (600.0, 5.0, 0.0),
            (1400.0, 8.0, 0.2),
            (2700.0, 12.0, 1.0),
            (3400.0, 15.0, 1.0),
        ] {
            let noise = 0.08 * (1.0 + 0.2 * self.load) * (0.1 * rng.normal()).exp();
            let force = impacts
                .iter()
                .map(|impact| struck * impact + noise * rng.normal());
            ring(force, hertz, sharpness, &mut signal);
        }
        signal.into_iter().map(|sample| sample as f32).collect()
    }

    /// Writes a one-second recording for each seed, as `folder/LABEL/SEED.wav`.
    ///
    /// # Errors
    /// If the files cannot be written.
    pub fn write(
        &self,
        folder: impl AsRef<Path>,
        seeds: impl IntoIterator<Item = u64>,
    ) -> Result<()> {
        let folder = folder.as_ref().join(self.condition.label());
        fs::create_dir_all(&folder).map_err(|cause| {
            Error::Numeric(core_types::Error::foreign(format!(
                "cannot create {folder:?}: {cause}"
            )))
        })?;
        for seed in seeds {
            let path = folder.join(format!("{seed:03}.wav"));
            recordings::write_wav(path, &self.record(1.0, seed), Self::RATE as u32)?;
        }
        Ok(())
    }

    fn impacts(&self, length: usize, shaft: f64, rng: &mut Generator) -> Vec<f64> {
        let mut impacts = vec![0.0; length];
        let Some((each_turn, passes)) = self.condition.rates() else {
            return impacts;
        };
        let severity = 0.6 * 4_f64.powf(rng.uniform());
        let (period, phase) = (Self::RATE / (each_turn * shaft), TAU * rng.uniform());
        let depth = if passes > 0.0 { 0.7 } else { 0.0 };
        let mut place = period * rng.uniform();
        while let Some(impact) = impacts.get_mut(place as usize) {
            let loading = 1.0 + depth * (TAU * passes * shaft * place / Self::RATE + phase).cos();
            *impact = severity * loading * (0.25 * rng.normal()).exp();
            // The balls slip a little, so the impacts are not quite periodic.
            place += period * (1.0 + 0.01 * rng.normal());
        }
        impacts
    }
}

/// Adds the response of a damped resonance to `signal`.
fn ring(force: impl Iterator<Item = f64>, hertz: f64, sharpness: f64, signal: &mut [f64]) {
    let radius = (-PI * hertz / sharpness / Bearing::RATE).exp();
    let feedback = 2.0 * radius * (TAU * hertz / Bearing::RATE).cos();
    let (mut last, mut before) = (0.0, 0.0);
    for (sample, force) in signal.iter_mut().zip(force) {
        let now = force + feedback * last - radius * radius * before;
        *sample += (1.0 - radius) * (now - before);
        (last, before) = (now, last);
    }
}
