//! The shape of the spectrum over the frames that hold the sound.

use super::spectrogram::{COARSE_BANDS, Spectrogram};
use super::table::{Table, log_of_deviation, mean, quantiles};

/// Statistics that are noisier than a mean are taken over fewer, wider bands.
const WIDE_BANDS: usize = 16;
const WIDEST_BANDS: usize = 8;

const BAND_QUANTILES: [f32; 3] = [0.1, 0.5, 0.9];
const LOUDNESS_QUANTILES: [f32; 5] = [0.1, 0.25, 0.5, 0.75, 0.9];

/// The frames over which a sudden rise, a slow rise and a glide are measured.
const SUDDEN_FRAMES: usize = 2;
const SLOW_FRAMES: usize = 6;
const GLIDE_FRAMES: usize = 4;

/// The wide bands over which a slope in the spectrum is measured.
const SLOPE_BANDS: usize = 2;

/// The mean, peak, deviation and quantiles of bands, cepstra and loudness.
pub(crate) fn timbre(sound: &Spectrogram, cepstra: &Table, out: &mut Vec<f32>) {
    let spectrum = sound.decibels.pooled(COARSE_BANDS).mean(&sound.active);
    let level = mean(&spectrum);
    out.extend(spectrum.iter().map(|band| band - level));
    out.push(level);

    let wide = sound.decibels.pooled(WIDE_BANDS);
    out.extend(wide.column_max().iter().map(|peak| peak - level));
    out.extend(log_of_deviation(wide.spread(&sound.active).deviation));

    let cepstral = cepstra.spread(&sound.active);
    out.extend(&cepstral.mean[1..]);
    out.extend(log_of_deviation(cepstral.deviation));

    let widest = sound.decibels.pooled(WIDEST_BANDS);
    for band in 0..widest.width() {
        out.extend(quantiles(widest.column(band), BAND_QUANTILES));
    }
    out.push(mean(&sound.active));
    let loudness = sound.loudness.iter().copied();
    out.extend(quantiles(loudness, LOUDNESS_QUANTILES));
}

/// The size and skew of changes between frames: onsets are sharp, decays slow.
pub(crate) fn change(sound: &Spectrogram, cepstra: &Table, floored: &Table, out: &mut Vec<f32>) {
    let active = either_active(&sound.active);

    let steps = sound.decibels.pooled(WIDE_BANDS).changes(1);
    out.extend(log_of_deviation(steps.spread(&active).deviation));
    out.extend(log_of_deviation(steps.moment(
        &active,
        &[0.0; WIDE_BANDS],
        f32::abs,
    )));
    out.extend(log_of_deviation(
        cepstra.changes(1).spread(&active).deviation,
    ));
    out.extend(
        steps
            .pooled(WIDEST_BANDS)
            .standardised_moment::<3>(&active)
            .map(f32::asinh),
    );

    edges(floored, out);
}

/// The strongest rise and fall in each part of the spectrum: over time, over frequency, and over
/// both at once, which is a glide.
fn edges(floored: &Table, out: &mut Vec<f32>) {
    let slopes = |table: &Table, gap: usize| {
        table.map_rows(table.width() - gap, |row, out| {
            for (slope, (high, low)) in out.iter_mut().zip(row[gap..].iter().zip(row)) {
                *slope = high - low;
            }
        })
    };
    let bands = floored.pooled(WIDE_BANDS);
    let responses = [
        floored.pooled(WIDEST_BANDS).changes(SUDDEN_FRAMES),
        floored.pooled(WIDEST_BANDS).changes(SLOW_FRAMES),
        slopes(&bands, SLOPE_BANDS).changes(GLIDE_FRAMES),
        slopes(&bands, SLOPE_BANDS),
    ];
    for response in responses {
        out.extend(response.column_max());
        out.extend(response.map(|value| -value).column_max());
    }
}

fn either_active(active: &[f32]) -> Vec<f32> {
    active.windows(2).map(|pair| pair[0].max(pair[1])).collect()
}
