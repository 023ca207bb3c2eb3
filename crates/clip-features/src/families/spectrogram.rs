//! The views of one segment's mel spectrogram that the feature families share.

use super::table::{Table, largest, quantiles};

/// The number of bands that most features are pooled to, whatever the sample rate.
pub(crate) const COARSE_BANDS: usize = 32;

/// Frames within this many decibels of the loudest hold the sound; the rest is background.
const ACTIVE_RANGE: f32 = 35.0;

/// The least power that counts, as a share of the loudest cell's: 80 dB under it.
const FLOOR: f32 = 1e-8;

/// A band's background is the level that it stays under for this share of the time.
const BACKGROUND_SHARE: f32 = 0.2;

/// Noise swings above its usual level, so this many times that is taken away.
const OVERSUBTRACTION: f32 = 2.0;

/// The share of a cell's power that is always left.
const RESIDUE: f32 = 0.02;

pub(crate) struct Spectrogram {
    /// The mean power of each mel band.
    pub power: Table,
    /// That power pooled to the coarse bands.
    pub coarse: Table,
    /// The mel bands in decibels under the loudest cell, down to -80.
    pub decibels: Table,
    /// Each frame's power in decibels under the loudest frame, down to -80.
    pub loudness: Vec<f32>,
    /// 1 for the frames that hold the sound, else 0.
    pub active: Vec<f32>,
    /// From 1 at the loudest frame to 0 at the edge of the active range.
    pub salience: Vec<f32>,
}

impl Spectrogram {
    pub fn new(power: Table) -> Self {
        let peak = power.max().max(1e-20);
        let power = power.map(|value| value / peak);
        let decibels = power.map(|value| value + FLOOR).into_decibels();

        let totals: Vec<f32> = power.rows().map(|row| row.iter().sum()).collect();
        let loudest = largest(&totals) + 1e-20;
        let under_loudest = |total: &f32| 10.0 * ((total + 1e-20) / loudest).max(FLOOR).log10();
        let loudness: Vec<f32> = totals.iter().map(under_loudest).collect();
        let is_active = |&level: &f32| f32::from(level >= -ACTIVE_RANGE);
        let salience = |level: &f32| (1.0 + level / ACTIVE_RANGE).max(0.0);
        Self {
            active: loudness.iter().map(is_active).collect(),
            salience: loudness.iter().map(salience).collect(),
            coarse: power.pooled(COARSE_BANDS),
            power,
            decibels,
            loudness,
        }
    }

    /// The coarse bands without their steady background.
    pub fn cleared(&self) -> Self {
        let background = |band: usize| {
            let powers: Vec<f32> = self.coarse.column(band).collect();
            let smoothed = powers.windows(3).map(super::table::mean);
            OVERSUBTRACTION * quantiles(smoothed, [BACKGROUND_SHARE])[0]
        };
        let background: Vec<f32> = (0..COARSE_BANDS).map(background).collect();
        Self::new(self.coarse.map_rows(COARSE_BANDS, |row, out| {
            for ((out, power), background) in out.iter_mut().zip(row).zip(&background) {
                *out = (power - background).max(RESIDUE * power);
            }
        }))
    }

    /// Coarse bands in decibels, over a soft floor `depth` decibels under the loudest cell. The
    /// floor hides the background, which differs between rooms and microphones.
    pub fn floored(&self, depth: f32) -> Table {
        let floor = 10_f32.powf(-depth / 10.0);
        self.coarse.map(|value| value + floor).into_decibels()
    }
}
