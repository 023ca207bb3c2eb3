//! Adam (Kingma and Ba 2015), with decoupled weight decay.

use core_types::{Result, check};

const MOMENTUM: f32 = 0.9;
/// Shorter than the usual 0.999, since a training has only thousands of steps.
const MEMORY: f32 = 0.99;
const LEAST_SIZE: f32 = 1e-8;

/// The running moments of the gradients of one list of weights.
///
/// ```
/// let (mut adam, mut weights) = (convnet::Adam::default(), [1.0]);
/// adam.step(&mut weights, &[250.0], 0.1, 0.0)?;
/// assert!((weights[0] - 0.9).abs() < 1e-6); // the first step is as long as the rate
/// # Ok::<(), convnet::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Adam {
    means: Vec<f32>,
    squares: Vec<f32>,
    steps: i32,
}

impl Adam {
    /// Moves the `weights` against their `gradient`, and shrinks them by `rate` times `decay`.
    ///
    /// # Errors
    /// If the lengths differ.
    pub fn step(
        &mut self,
        weights: &mut [f32],
        gradient: &[f32],
        rate: f32,
        decay: f32,
    ) -> Result<()> {
        check::count("values of the gradient", weights.len(), gradient.len())?;
        self.means.resize(weights.len(), 0.0);
        self.squares.resize(weights.len(), 0.0);
        self.steps = self.steps.saturating_add(1);
        let pace =
            rate * (1.0 - MEMORY.powi(self.steps)).sqrt() / (1.0 - MOMENTUM.powi(self.steps));
        let moments = self.means.iter_mut().zip(&mut self.squares);
        for ((weight, slope), (mean, square)) in weights.iter_mut().zip(gradient).zip(moments) {
            // The traces keep the moments of an idle weight out of the slow subnormal numbers.
            *mean += (1.0 - MOMENTUM) * (slope + 1e-20 - *mean);
            *square += (1.0 - MEMORY) * (slope * slope + 1e-30 - *square);
            *weight -= pace * *mean / (square.sqrt() + LEAST_SIZE) + rate * decay * *weight;
        }
        Ok(())
    }
}
