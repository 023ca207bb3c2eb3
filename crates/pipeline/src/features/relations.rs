//! How channels move together: the direction of a vibration, and which way it turns.

/// Each channel is paired with this many that follow it. That covers all three axes of a sensor,
/// and keeps the cost linear in the channels.
const NEIGHBOURS: usize = 2;

/// Steps over this many samples bring out ever lower frequencies.
const LAGS: [usize; 4] = [1, 2, 4, 8];

/// `waveforms` have mean 0 and power 1, and `levels` are their former levels in decibels.
pub(super) fn relations(waveforms: &[Vec<f32>], levels: &[f32], out: &mut Vec<f32>) {
    for (index, first) in waveforms.iter().enumerate() {
        for (other, second) in waveforms
            .iter()
            .enumerate()
            .skip(index + 1)
            .take(NEIGHBOURS)
        {
            out.extend([levels[index] - levels[other], mean_product(first, second)]);
            for lag in LAGS {
                let (a, b) = (steps(first, lag), steps(second, lag));
                let sizes = [&a, &b].map(|steps| mean_product(steps, steps).sqrt() + 1e-4);
                let lead = mean_product(&a, second) - mean_product(&b, first);
                out.push(mean_product(&a, &b) / (sizes[0] * sizes[1]));
                out.push(lead / (sizes[0] + sizes[1]));
            }
        }
    }
}

fn steps(waveform: &[f32], lag: usize) -> Vec<f32> {
    let pairs = waveform.iter().skip(lag).zip(waveform);
    pairs.map(|(later, now)| later - now).collect()
}

fn mean_product(left: &[f32], right: &[f32]) -> f32 {
    let products: Vec<f32> = left.iter().zip(right).map(|(a, b)| a * b).collect();
    super::waveform::mean_of(&products, |product| product) as f32
}
