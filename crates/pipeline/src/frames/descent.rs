//! Training one network by gradient descent.

use std::f32::consts::PI;

use clip_features::Result;
use convnet::{Adam, Network, Pass, Shape};
use model_runtime::frames::{probability, scaled};
use rayon::prelude::*;
use sampling::Generator;

use super::crops::{Batch, Crops};
use super::pieces::Piece;

/// A network sees each frame so many times, within these numbers of frames in all. The upper one
/// sets the time of training, whatever the size of the data.
const PASSES: usize = 80;
const FEWEST_FRAMES: usize = 150_000;
const MOST_FRAMES: usize = 3_400_000;
/// The batches of one step run side by side. Their number is fixed, so that the threads' is free.
const BATCHES: usize = 2;
const RATE: f32 = 4e-3;
const WARM_UP_SHARE: f32 = 0.05;
const DECAY: f32 = 0.05;
/// A frame in an event counts for so much more, since most are background.
const EVENT_WEIGHT: f32 = 1.0;
/// Progress is told so many times.
pub(super) const STAGES: usize = 20;

#[derive(Default)]
struct Worker {
    batch: Batch,
    pass: Pass,
    slopes: Vec<f32>,
    gradient: Vec<f32>,
}

pub(super) fn fit(
    pieces: &[&Piece],
    shape: Shape,
    mut rng: Generator,
    progress: &(impl Fn() + Sync),
) -> Result<Network> {
    let mut network = Network::new(shape, || rng.normal() as f32)?;
    let crops = Crops::new(pieces, shape);
    let frames = (PASSES * pieces.iter().map(|piece| piece.frames).sum::<usize>())
        .clamp(FEWEST_FRAMES, MOST_FRAMES);
    let steps = (frames / (BATCHES * crops.batch_frames())).next_multiple_of(STAGES);
    let mut workers = Vec::from_iter(
        rng.spawn(BATCHES)
            .into_iter()
            .map(|rng| (Worker::default(), rng)),
    );
    let mut adam = Adam::default();
    for step in 1..=steps {
        workers
            .par_iter_mut()
            .try_for_each(|(worker, rng)| worker.work(&network, &crops, rng))?;
        let [(first, _), others @ ..] = &mut workers[..] else {
            break;
        };
        for (other, _) in others {
            first
                .gradient
                .iter_mut()
                .zip(&other.gradient)
                .for_each(|(sum, slope)| *sum += slope);
        }
        let along = step as f32 / steps as f32;
        let rate = RATE * (along / WARM_UP_SHARE).min(1.0) * (1.0 + (PI * along).cos()) / 2.0;
        adam.step(network.weights_mut(), &first.gradient, rate, DECAY)?;
        if step % (steps / STAGES) == 0 {
            progress();
        }
    }
    core_types::check::finite_values("the trained network", network.weights())?;
    Ok(network)
}

impl Worker {
    fn work(&mut self, network: &Network, crops: &Crops<'_>, rng: &mut Generator) -> Result<()> {
        crops.fill(&mut self.batch, rng);
        let logits = network.forward(&self.batch.input, &mut self.pass)?;
        self.slopes.clear();
        self.slopes.resize(logits.len(), 0.0);
        loss_slopes(
            logits,
            &self.batch,
            [network.width(), network.shape().outputs],
            &mut self.slopes,
        );
        self.gradient.clear();
        self.gradient.resize(network.weights().len(), 0.0);
        Ok(network.backward(
            &self.batch.input,
            &mut self.pass,
            &self.slopes,
            &mut self.gradient,
        )?)
    }
}

/// The slopes of the cross-entropy by the logits. A clip without times has the soft maximum of its
/// frames' logits, so that one short call can answer for it.
fn loss_slopes(logits: &[f32], batch: &Batch, [width, outputs]: [usize; 2], slopes: &mut [f32]) {
    // Far smaller slopes would end as subnormal numbers, which are slow.
    let slope = |logit: f32, [target, weight]: [f32; 2]| {
        weight * (1.0 + EVENT_WEIGHT * target) * (probability(logit.clamp(-20.0, 20.0)) - target)
    };
    if batch.clips.is_empty() {
        for ((logits, targets), slopes) in logits
            .chunks(width)
            .zip(batch.targets.chunks(outputs))
            .zip(slopes.chunks_mut(width))
        {
            for ((&logit, &target), out) in logits.iter().zip(targets).zip(slopes) {
                *out = slope(logit, target);
            }
        }
    }
    for clip in &batch.clips {
        for output in (0..outputs).step_by(2) {
            let places = clip.clone().map(|frame| frame * width + output);
            let peak = places
                .clone()
                .fold(f32::MIN, |peak, place| peak.max(logits[place]));
            let share = |place: usize| (logits[place] - peak).max(-20.0).exp();
            let total: f32 = places.clone().map(share).sum();
            let whole = slope(
                peak + total.ln() - CLIP_OFFSET,
                batch.targets[clip.start * outputs + output],
            );
            places.for_each(|place| slopes[place] = whole * share(place) / total);
        }
    }
}

/// The logarithm of the frames in a short call. With it, such frames are as likely as their clip.
const CLIP_OFFSET: f32 = 2.0;

/// The chance of each output in each frame of a piece, in 255ths.
pub(super) fn chances(network: &Network, piece: &Piece) -> Result<Vec<u8>> {
    let Shape {
        bands,
        channels,
        outputs,
    } = network.shape();
    let mut input = vec![0.0; Network::BEFORE * bands * channels];
    input.extend(piece.cells.iter().copied().map(scaled));
    input.resize(input.len() + Network::AFTER * bands * channels, 0.0);
    let logits = network.push(&input, &mut Default::default())?;
    Ok(logits
        .chunks(network.width())
        .flat_map(|frame| &frame[..outputs])
        .map(|&logit| (255.0 * probability(logit)).round() as u8)
        .collect())
}

#[cfg(test)]
mod tests {
    use activations::{Dual, gradient, log_sum_exp, softplus};

    use super::*;

    #[test]
    fn the_slopes_are_those_of_automatic_differentiation() {
        let logits = [0.3_f32, -2.0, 1.5, 0.1, -0.7, 4.0];
        let targets = vec![
            [1.0, 1.0],
            [0.0, 1.0],
            [0.5, 1.0],
            [1.0, 0.0],
            [0.0, 1.0],
            [0.2, 1.0],
        ];
        let entropy = |logit: Dual, [target, weight]: [f32; 2]| {
            (softplus(logit) - logit * f64::from(target))
                * f64::from(weight * (1.0 + EVENT_WEIGHT * target))
        };
        let of_frames = gradient(
            |x| {
                Ok(x.iter()
                    .zip(&targets)
                    .map(|(&x, &target)| entropy(x, target))
                    .sum())
            },
            &logits,
        );
        let of_clip = gradient(
            |x| {
                Ok(entropy(
                    log_sum_exp(&[x[0], x[2], x[4]])? - f64::from(CLIP_OFFSET),
                    targets[0],
                ))
            },
            &logits,
        );
        for (clips, expected) in [
            (Vec::new(), of_frames),
            (Vec::from_iter(Some(0..3)), of_clip),
        ] {
            let mut slopes = [0.0; 6];
            loss_slopes(
                &logits,
                &Batch {
                    input: Vec::new(),
                    targets: targets.clone(),
                    clips,
                },
                [2, 2],
                &mut slopes,
            );
            approx::assert_abs_diff_eq!(slopes[..], expected.unwrap()[..], epsilon = 1e-6);
        }
    }
}
