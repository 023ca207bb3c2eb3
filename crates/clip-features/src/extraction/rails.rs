//! Counting the samples that sit at a channel's highest or lowest value, as those of a clipped
//! sensor do.

/// Any clip has a few samples at its extremes.
const FEWEST_HITS: u64 = 6;

#[derive(Clone, Copy)]
struct Rail {
    value: f32,
    hits: u64,
}

pub(super) struct Rails {
    /// For each channel, the rail of the samples and that of their opposites.
    channels: Vec<[Rail; 2]>,
    frames: u64,
}

impl Rails {
    pub fn new(channels: usize) -> Self {
        let unset = Rail {
            value: f32::NEG_INFINITY,
            hits: 0,
        };
        Self {
            channels: vec![[unset; 2]; channels],
            frames: 0,
        }
    }

    pub fn push(&mut self, frames: &[f32]) {
        let width = self.channels.len();
        self.frames += (frames.len() / width) as u64;
        for (index, rails) in self.channels.iter_mut().enumerate() {
            for &sample in frames.iter().skip(index).step_by(width) {
                for (rail, value) in rails.iter_mut().zip([sample, -sample]) {
                    if value >= rail.value {
                        let hits = if value > rail.value { 1 } else { rail.hits + 1 };
                        *rail = Rail { value, hits };
                    }
                }
            }
        }
    }

    /// The greatest share of any channel's samples that sit at a rail. A constant channel has none.
    pub fn share(&self) -> f32 {
        let varying = self
            .channels
            .iter()
            .filter(|[top, bottom]| top.value > -bottom.value);
        let hits = varying.map(|[top, bottom]| top.hits + bottom.hits).max();
        hits.filter(|&hits| hits >= FEWEST_HITS)
            .map_or(0.0, |hits| hits as f32 / self.frames as f32)
    }
}
