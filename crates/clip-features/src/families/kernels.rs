//! The response of a waveform to short convolution kernels, of the kind that MiniRocket uses
//! (Dempster et al. 2021): nine taps, of which three weigh 2 and the others -1.

use super::waveform::mean_of;

const TAPS: usize = 9;

/// The samples from one tap to the next.
const DILATIONS: [usize; 4] = [1, 2, 4, 8];
const KERNELS_A_DILATION: usize = 8;

/// Shares no factor with the 84 possible kernels, so its multiples pick distinct, scattered ones.
const STRIDE: usize = 29;

/// For each kernel: how often the response is positive, and its size, peakedness and skew.
pub(crate) fn kernels(waveform: &[f32], out: &mut Vec<f32>) {
    let every_kernel = (0..1_u32 << TAPS).filter(|taps| taps.count_ones() == 3);
    let mut chosen = every_kernel.cycle().step_by(STRIDE);
    let mut response = vec![0.0; waveform.len()];
    for dilation in DILATIONS {
        let padding = vec![0.0; TAPS / 2 * dilation];
        let padded = [&padding[..], waveform, &padding].concat();
        for heavy in chosen.by_ref().take(KERNELS_A_DILATION) {
            response.fill(0.0);
            for tap in 0..TAPS {
                let weight = if heavy >> tap & 1 == 1 { 2.0 } else { -1.0 };
                for (sum, sample) in response.iter_mut().zip(&padded[tap * dilation..]) {
                    *sum += weight * sample;
                }
            }
            let size = mean_of(&response, |value| value * value).sqrt() + 1e-3;
            let positive = mean_of(&response, |value| f64::from(value > 0.0));
            let flatness = mean_of(&response, f64::abs) / size;
            let skew = mean_of(&response, |value| value.powi(3)) / size.powi(3);
            out.extend([positive, size.ln(), flatness, skew.asinh()].map(|value| value as f32));
        }
    }
}
