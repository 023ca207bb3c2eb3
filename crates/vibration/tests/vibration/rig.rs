//! A simulated test rig.

use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug)]
pub struct Rig {
    pub rate: f64,
    pub rpm: f64,
    pub turns: f64,
    /// Where the housing rings, as a share of the rate.
    pub resonance: f64,
    pub seed: u64,
}

impl Default for Rig {
    fn default() -> Self {
        Self {
            rate: 12_000.0,
            rpm: 1500.0,
            turns: 16.0,
            resonance: 0.3,
            seed: 1,
        }
    }
}

impl Rig {
    /// Noise, unbalance and the tones of a gear and a drive, which are louder than any fault.
    pub fn healthy(&self) -> Vec<f32> {
        let (mut uniform, shaft) = (uniform(self.seed), self.rpm / 60.0);
        let sample = |i: usize| {
            let tone = |hertz: f64| (TAU * hertz * i as f64 / self.rate).sin();
            let noise = (-2.0 * uniform().ln()).sqrt() * (TAU * uniform()).cos();
            let gear = (1.0 + 0.5 * tone(shaft)) * tone(23.0 * shaft);
            let drive = tone(0.2 * self.rate) + tone(0.2 * self.rate + 100.0);
            (0.2 * noise + 3.0 * tone(shaft) + gear + drive) as f32
        };
        let count = (self.turns / shaft * self.rate) as usize;
        (0..count).map(sample).collect()
    }

    /// The same with `order` impacts a turn, which slip a little. A fault that `turns` with the shaft
    /// passes in and out of the load.
    pub fn faulty(&self, order: f64, turns: bool) -> Vec<f32> {
        let (mut samples, mut uniform) = (self.healthy(), uniform(self.seed ^ 0xFACE));
        let turn = self.rate * 60.0 / self.rpm;
        let (period, mut at) = (turn / order, 0.0);
        while (at as usize) < samples.len() {
            let load = 1.0 + f64::from(turns) * 0.7 * (TAU * at / turn).cos();
            for (since, sample) in samples[at as usize..].iter_mut().take(100).enumerate() {
                let ring =
                    (-0.08 * since as f64).exp() * (TAU * self.resonance * since as f64).sin();
                *sample += (1.5 * load * ring) as f32;
            }
            at += period * (1.0 + 0.01 * (uniform() - 0.5));
        }
        samples
    }
}

/// Numbers above 0 and below 1, from a linear congruential generator.
fn uniform(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        ((state >> 32) as f64 + 0.5) / 2_f64.powi(32)
    }
}
