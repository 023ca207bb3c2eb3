//! A room's reverberation, from parallel echoes that are then smeared (Schroeder 1962). It costs a
//! small part of a convolution.

use std::ops::Range;

use clip_features::internal::mean_and_rms;
use sampling::Generator;

use super::draws::{by_ratio, evenly};

/// The seconds in which the reverberation falls by 60 dB.
const DECAY_SECONDS: Range<f64> = 0.15..0.8;

/// How many decibels the direct sound stands above the reverberation.
const DIRECT_DECIBELS: Range<f64> = -3.0..12.0;

const ECHOES: usize = 6;
const ECHO_SECONDS: Range<f64> = 0.008..0.06;
const SMEARS: usize = 3;
const SMEAR_SECONDS: Range<f64> = 0.002..0.012;
const SMEAR_FEEDBACK: f32 = 0.6;

pub(super) fn reverberate(samples: &mut [f32], rate: f64, rng: &mut Generator) {
    let (decay, direct) = (evenly(DECAY_SECONDS, rng), evenly(DIRECT_DECIBELS, rng));
    let mut delay = |seconds| ((by_ratio(seconds, rng) * rate) as usize).clamp(1, samples.len());
    let (mut wet, mut line) = (vec![0.0; samples.len()], vec![0.0; samples.len()]);
    for echo in 0..ECHOES {
        let delay = delay(ECHO_SECONDS);
        let sign = if echo % 2 == 0 { 1.0 } else { -1.0 };
        let feedback = sign * 1e-3_f64.powf(delay as f64 / rate / decay) as f32;
        recirculate(samples, delay, feedback, &mut line);
        let pairs = wet[delay..].iter_mut().zip(&line);
        pairs.for_each(|(wet, echo)| *wet += feedback * echo);
    }
    for _ in 0..SMEARS {
        let delay = delay(SMEAR_SECONDS);
        recirculate(&wet, delay, SMEAR_FEEDBACK, &mut line);
        let pairs = wet.iter_mut().zip(&line);
        pairs.for_each(|(wet, now)| *wet = -SMEAR_FEEDBACK * now);
        let pairs = wet[delay..].iter_mut().zip(&line);
        pairs.for_each(|(wet, earlier)| *wet += earlier);
    }
    // A clip shorter than the first echoes has few of them, and they must not be blown up.
    let gain = (10_f64.powf(-direct / 20.0) / mean_and_rms(&wet).1.max(1.0)) as f32;
    let pairs = samples.iter_mut().zip(wet);
    pairs.for_each(|(sample, wet)| *sample += gain * wet);
}

/// `line[n] = input[n] + feedback · line[n − delay]`, a whole delay at a time.
fn recirculate(input: &[f32], delay: usize, feedback: f32, line: &mut [f32]) {
    let (mut earlier, rest) = line.split_at_mut(delay);
    earlier.copy_from_slice(&input[..delay]);
    for (now, input) in rest.chunks_mut(delay).zip(input[delay..].chunks(delay)) {
        for ((now, input), earlier) in now.iter_mut().zip(input).zip(&*earlier) {
            *now = input + feedback * earlier;
        }
        earlier = now;
    }
}
