//! The layers in their order.

use std::ops::Range;

use core_types::{Error, Result, check};
use serde::{Deserialize, Serialize};

use crate::layer::{Ending, Layer};
use crate::product::{LANES, Patches};

/// The channels of the convolutions over time and frequency. Each halves the bands.
const PLANES: [usize; 3] = [16, 32, 32];
/// The channels of those over time, and the frames between their taps.
const HIDDEN: usize = 64;
const DILATIONS: [usize; 5] = [1, 2, 4, 8, 16];
/// A residual layer starts at this share of the usual size, so that the sum of five stays small.
const RESIDUAL_SCALE: f32 = 0.4;
/// Each output starts as a rare event: the logit of 2%.
const FIRST_LOGIT: f32 = -4.0;
const LARGEST: usize = 1 << 14;

/// The sizes of a network's input and output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shape {
    /// The bands in a frame: a multiple of 8.
    pub bands: usize,
    /// The values in a band, side by side: an even number.
    pub channels: usize,
    /// The scores of a frame.
    pub outputs: usize,
}

/// A network with its weights.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Network {
    shape: Shape,
    weights: Vec<f32>,
    #[serde(skip)]
    layers: Vec<(Layer, Range<usize>)>,
}

#[derive(Deserialize)]
struct Stored {
    shape: Shape,
    weights: Vec<f32>,
}

impl TryFrom<Stored> for Network {
    type Error = Error;

    fn try_from(Stored { shape, weights }: Stored) -> Result<Self> {
        let layers = shape.layers()?;
        check::count(
            "weights",
            layers.last().map_or(0, |last| last.1.end),
            weights.len(),
        )?;
        check::finite_values("the list of weights", &weights)?;
        Ok(Self {
            shape,
            weights,
            layers,
        })
    }
}

/// The outputs of every layer, kept from [`Network::forward`] for [`Network::backward`]. Using one
/// again saves its allocations.
#[derive(Clone, Debug, Default)]
pub struct Pass {
    outputs: Vec<Vec<f32>>,
    slopes: [Vec<f32>; 2],
}

/// The last frames that each layer has seen of one stream.
#[derive(Clone, Debug, Default)]
pub struct Tails(Vec<Vec<f32>>);

impl Shape {
    fn layers(&self) -> Result<Vec<(Layer, Range<usize>)>> {
        let Self {
            mut bands,
            mut channels,
            outputs,
        } = *self;
        if !(bands % 8 == 0
            && channels % 2 == 0
            && [bands, channels, outputs]
                .iter()
                .all(|size| (1..=LARGEST).contains(size)))
        {
            return Err(Error::invalid(
                "the shape",
                format!("{self:?}"),
                format!("bands in eights and channels in twos, up to {LARGEST}"),
            ));
        }
        let mut layers = Vec::new();
        for width in PLANES {
            let frame = bands * channels;
            let patches = Patches {
                stride: 2 * channels,
                taps: 3,
                tap_step: frame,
                span: 4 * channels,
            };
            layers.push(Layer {
                patches,
                frame,
                lost: 3,
                width,
                ending: Ending::Rectified,
            });
            (bands, channels) = (bands / 2, width);
        }
        let over_time = |frame: usize, dilation: usize, width, ending| {
            let patches = Patches {
                stride: frame,
                taps: if dilation == 0 { 1 } else { 3 },
                tap_step: dilation * frame,
                span: frame,
            };
            Layer {
                patches,
                frame,
                lost: 2 * dilation,
                width,
                ending,
            }
        };
        layers.push(over_time(bands * channels, 0, HIDDEN, Ending::Rectified));
        layers.extend(
            DILATIONS.map(|dilation| over_time(HIDDEN, dilation, HIDDEN, Ending::Residual)),
        );
        layers.push(over_time(
            HIDDEN,
            0,
            outputs.next_multiple_of(LANES),
            Ending::Linear,
        ));
        let mut end = 0;
        Ok(layers
            .into_iter()
            .map(|layer| {
                end += layer.size();
                (layer, end - layer.size()..end)
            })
            .collect())
    }
}

impl Network {
    /// The frames before its own that a score depends on.
    pub const BEFORE: usize = 34;
    /// Those after it.
    pub const AFTER: usize = 37;

    /// A network to train, whose weights are scaled draws of `normal`.
    ///
    /// # Errors
    /// If the shape is not as [`Shape`] says, or a draw is not finite.
    pub fn new(shape: Shape, mut normal: impl FnMut() -> f32) -> Result<Self> {
        let mut weights = Vec::new();
        for (layer, _) in shape.layers()? {
            let (share, bias) = match layer.ending {
                Ending::Rectified => (1.0, 0.0),
                Ending::Residual => (RESIDUAL_SCALE, 0.0),
                Ending::Linear => (RESIDUAL_SCALE, FIRST_LOGIT),
            };
            let scale = share * (2.0 / layer.inputs() as f32).sqrt();
            weights.extend((0..layer.inputs() * layer.width).map(|_| scale * normal()));
            weights.extend(std::iter::repeat_n(bias, layer.width));
        }
        Stored { shape, weights }.try_into()
    }

    /// The sizes of its input and output.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The values in a frame of scores: the outputs, and then some that fill a register.
    pub fn width(&self) -> usize {
        self.shape.outputs.next_multiple_of(LANES)
    }

    /// Layer after layer: its weights, input by input, and then its biases.
    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    /// The weights, to change them.
    pub fn weights_mut(&mut self) -> &mut [f32] {
        &mut self.weights
    }

    /// The logits of each of the `frames` that has all its context.
    ///
    /// # Errors
    /// If the last frame is not whole.
    pub fn forward<'a>(&self, frames: &[f32], pass: &'a mut Pass) -> Result<&'a [f32]> {
        self.check(frames)?;
        pass.outputs.resize(self.layers.len(), Vec::new());
        let mut x = frames;
        for ((layer, own), out) in self.layers.iter().zip(&mut pass.outputs) {
            layer.forward(&self.weights[own.clone()], x, out);
            x = out;
        }
        Ok(&pass.outputs[self.layers.len() - 1])
    }

    /// Takes the next `frames` of a stream, and gives the logits that they complete.
    ///
    /// # Errors
    /// If the last frame is not whole.
    pub fn push(&self, frames: &[f32], tails: &mut Tails) -> Result<Vec<f32>> {
        self.check(frames)?;
        tails.0.resize(self.layers.len(), Vec::new());
        let mut values = frames.to_vec();
        for ((layer, own), tail) in self.layers.iter().zip(&mut tails.0) {
            tail.append(&mut values);
            layer.forward(&self.weights[own.clone()], tail, &mut values);
            tail.drain(..layer.frames(tail) * layer.frame);
        }
        Ok(values)
    }

    /// Adds to `gradient` that of a loss by the weights, from its `slopes` by the logits that
    /// [`forward`](Self::forward) gave for the same `frames` and `pass`.
    ///
    /// # Errors
    /// If a length does not fit, or there were no logits.
    pub fn backward(
        &self,
        frames: &[f32],
        pass: &mut Pass,
        slopes: &[f32],
        gradient: &mut [f32],
    ) -> Result<()> {
        let logits = pass.outputs.last().map_or(0, Vec::len);
        check::count("slopes", logits.max(1), slopes.len())?;
        check::count(
            "values of frames",
            (logits / self.width() + Self::BEFORE + Self::AFTER) * self.layers[0].0.frame,
            frames.len(),
        )?;
        check::count("values of the gradient", self.weights.len(), gradient.len())?;
        let [now, earlier] = &mut pass.slopes;
        slopes.clone_into(now);
        for (index, (layer, own)) in self.layers.iter().enumerate().rev() {
            let x = index
                .checked_sub(1)
                .map_or(frames, |before| &pass.outputs[before]);
            layer.backward(
                &self.weights[own.clone()],
                [x, &pass.outputs[index]],
                now,
                &mut gradient[own.clone()],
                (index > 0).then_some(earlier),
            );
            std::mem::swap(now, earlier);
        }
        Ok(())
    }

    fn check(&self, frames: &[f32]) -> Result<()> {
        check::count(
            "values past a whole frame",
            0,
            frames.len() % self.layers[0].0.frame,
        )
    }
}

#[cfg(test)]
mod tests {
    use activations::{Dual, relu};
    use proptest::prelude::*;
    use sampling::Generator;

    use super::*;

    /// The network as its definition reads, in dual numbers.
    fn plain(network: &Network, weights: &[Dual], frames: &[f32]) -> Vec<Dual> {
        let mut x = Vec::from_iter(frames.iter().map(|&value| Dual::from(f64::from(value))));
        for (layer, own) in &network.layers {
            let (
                Patches {
                    stride,
                    taps,
                    tap_step,
                    span,
                },
                weights,
            ) = (layer.patches, &weights[own.clone()]);
            let rows = (x.len() / layer.frame - layer.lost) * layer.frame / stride;
            let output = |index: usize| {
                let (row, column) = (index / layer.width, index % layer.width);
                let term = |input: usize| {
                    x[row * stride + input / span * tap_step + input % span]
                        * weights[input * layer.width + column]
                };
                let sum = (0..taps * span).map(term).sum::<Dual>()
                    + weights[taps * span * layer.width + column];
                match layer.ending {
                    Ending::Rectified => relu(sum),
                    Ending::Residual => relu(sum) + x[tap_step + index],
                    Ending::Linear => sum,
                }
            };
            x = (0..rows * layer.width).map(output).collect();
        }
        x
    }

    fn draws(count: usize, rng: &mut Generator) -> Vec<f32> {
        (0..count).map(|_| rng.normal() as f32).collect()
    }

    #[test]
    fn the_gradient_is_that_of_automatic_differentiation() {
        let rng = &mut Generator::fixed();
        let network = Network::new(
            Shape {
                bands: 8,
                channels: 2,
                outputs: 3,
            },
            || rng.normal() as f32,
        )
        .unwrap();
        let (frames, slopes) = (
            draws((Network::BEFORE + 9 + Network::AFTER) * 16, rng),
            draws(9 * 16, rng),
        );
        let (mut pass, mut gradient) = (Pass::default(), vec![0.0; network.weights.len()]);
        let logits = network.forward(&frames, &mut pass).unwrap().to_vec();
        network
            .backward(&frames, &mut pass, &slopes, &mut gradient)
            .unwrap();
        // One pass gives the slope along one direction: here a random one within each layer.
        for (_, own) in &network.layers {
            let mut direction = vec![0.0; gradient.len()];
            direction[own.clone()].copy_from_slice(&draws(own.len(), rng));
            let weights = network
                .weights
                .iter()
                .zip(&direction)
                .map(|(&w, &d)| Dual::new(w.into(), d.into()));
            let expected = plain(&network, &Vec::from_iter(weights), &frames);
            assert!(
                expected
                    .iter()
                    .zip(&logits)
                    .all(|(dual, &logit)| (dual.value() - f64::from(logit)).abs() < 1e-3)
            );
            let expected: f64 = expected
                .iter()
                .zip(&slopes)
                .map(|(dual, &slope)| dual.slope() * f64::from(slope))
                .sum();
            let found: f64 = gradient
                .iter()
                .zip(&direction)
                .map(|(&g, &d)| f64::from(g * d))
                .sum();
            assert!(
                (found - expected).abs() < 1e-3 * expected.abs().max(1.0),
                "{found} against {expected}"
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 16, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_stream_gives_the_logits_of_the_whole(seed: u64, count in 0..120_usize, block in 1..40_usize, outputs in 1..40_usize) {
            let rng = &mut Generator::new(seed);
            let network = Network::new(Shape { bands: 16, channels: 4, outputs }, || rng.normal() as f32).unwrap();
            let (frames, mut tails) = (draws(count * 64, rng), Tails::default());
            let streamed = Vec::from_iter(frames.chunks(block * 64).flat_map(|block| network.push(block, &mut tails).unwrap()));
            prop_assert_eq!(streamed, network.forward(&frames, &mut Pass::default()).unwrap().to_vec());
        }
    }
}
