//! One convolution, forwards and backwards.

use crate::product::{Patches, Product, correlate, multiply};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Rectified,
    /// Rectified, and then added to its input at the middle tap.
    Residual,
    Linear,
}

/// Frames lie one after another, band by band, so a patch of bands is a run of values. The patch of
/// the highest bands runs on into the next frame, which spares all padding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layer {
    pub patches: Patches,
    /// The values in a frame of its input, and the frames that its output has fewer.
    pub frame: usize,
    pub lost: usize,
    pub width: usize,
    pub ending: Ending,
}

impl Layer {
    pub fn inputs(&self) -> usize {
        self.patches.taps * self.patches.span
    }

    /// The weights, and then a bias for each output.
    pub fn size(&self) -> usize {
        (self.inputs() + 1) * self.width
    }

    /// The frames of output for this input.
    pub fn frames(&self, x: &[f32]) -> usize {
        (x.len() / self.frame).saturating_sub(self.lost)
    }

    fn product<'a>(&self, x: &'a [f32], weights: &'a [f32]) -> Product<'a> {
        let rows = self.frames(x) * self.frame / self.patches.stride;
        Product {
            x,
            patches: self.patches,
            rows,
            weights,
            width: self.width,
            out_stride: self.width,
        }
    }

    /// The input that a residual layer adds to its output.
    fn bypass<'a>(&self, x: &'a [f32]) -> &'a [f32] {
        x.get(self.patches.tap_step..)
            .filter(|_| self.ending == Ending::Residual)
            .unwrap_or_default()
    }

    pub fn forward(&self, parameters: &[f32], x: &[f32], out: &mut Vec<f32>) {
        let (weights, biases) = parameters.split_at(self.inputs() * self.width);
        let product = self.product(x, weights);
        out.clear();
        (0..product.rows).for_each(|_| out.extend_from_slice(biases));
        multiply(&product, out);
        if self.ending != Ending::Linear {
            out.iter_mut().for_each(|value| *value = value.max(0.0));
        }
        out.iter_mut()
            .zip(self.bypass(x))
            .for_each(|(value, input)| *value += input);
    }

    /// From `slopes`, those of the loss by the output `out`, it adds to the `gradient` of the parameters.
    /// It then leaves in `earlier`, if that is given, the slopes by the input `x`.
    pub fn backward(
        &self,
        parameters: &[f32],
        [x, out]: [&[f32]; 2],
        slopes: &mut [f32],
        gradient: &mut [f32],
        mut earlier: Option<&mut Vec<f32>>,
    ) {
        if let Some(earlier) = &mut earlier {
            earlier.clear();
            earlier.resize(x.len(), 0.0);
            if self.ending == Ending::Residual {
                earlier[self.patches.tap_step..][..slopes.len()].copy_from_slice(slopes);
            }
        }
        let gate = |slope: &mut f32, is_open: bool| *slope = if is_open { *slope } else { 0.0 };
        match self.ending {
            Ending::Rectified => slopes
                .iter_mut()
                .zip(out)
                .for_each(|(slope, &out)| gate(slope, out > 0.0)),
            Ending::Residual => slopes
                .iter_mut()
                .zip(out.iter().zip(self.bypass(x)))
                .for_each(|(slope, (out, input))| gate(slope, out > input)),
            Ending::Linear => {}
        }
        let (of_weights, of_biases) = gradient.split_at_mut(self.inputs() * self.width);
        let product = self.product(x, slopes);
        correlate(&product, of_weights);
        for row in slopes.chunks_exact(self.width) {
            of_biases
                .iter_mut()
                .zip(row)
                .for_each(|(sum, slope)| *sum += slope);
        }

        let Some(earlier) = earlier else { return };
        let Patches {
            stride,
            taps,
            tap_step,
            span,
        } = self.patches;
        let mut transposed = vec![0.0; span * self.width];
        for (tap, weights) in parameters.chunks(span * self.width).take(taps).enumerate() {
            for (place, row) in weights.chunks_exact(self.width).enumerate() {
                transposed
                    .chunks_exact_mut(span)
                    .zip(row)
                    .for_each(|(column, &weight)| column[place] = weight);
            }
            let patches = Patches {
                stride: self.width,
                taps: 1,
                tap_step: 0,
                span: self.width,
            };
            let back = Product {
                x: slopes,
                patches,
                rows: product.rows,
                weights: &transposed,
                width: span,
                out_stride: stride,
            };
            multiply(&back, &mut earlier[tap * tap_step..]);
        }
    }
}
