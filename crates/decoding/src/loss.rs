//! Notices when averaging the channels of audio loses much.

use crate::warning::{WarningKind, Warnings};
use signals::settings::CHANNEL;

/// Every frame is examined up to this many, and then only the first few of each block.
const EXAMINED_IN_FULL: usize = 4096;
const EXAMINED_IN_EACH_BLOCK: usize = 256;
/// Too few frames to tell likeness from chance.
const MIN_EXAMINED: usize = 60;

/// Whether sound cards record at this rate in Hz. Instruments mostly have rates of their own.
fn is_usual_for_sound(rate: f64) -> bool {
    rate % 4000.0 == 0.0 || rate % 11_025.0 == 0.0
}

#[derive(Clone, Copy, Default)]
struct Sums {
    values: f64,
    squares: f64,
    squared_steps: f64,
}

impl Sums {
    fn add(&mut self, mut values: impl Iterator<Item = f32>) {
        let mut before = values.next().map_or(0.0, f64::from);
        for value in values.map(f64::from) {
            self.values += value;
            self.squares += value * value;
            self.squared_steps += (value - before).powi(2);
            before = value;
        }
    }

    fn traits(&self, count: f64) -> Traits {
        let offset = self.values / count;
        let power = (self.squares / count - offset * offset).max(0.0);
        Traits {
            offset,
            power,
            brightness: self.squared_steps / count / power,
        }
    }
}

struct Traits {
    offset: f64,
    /// The variance.
    power: f64,
    /// Grows with the square of the typical frequency.
    brightness: f64,
}

/// Compares the channels of audio with their mean.
#[derive(Default)]
pub struct Loss {
    channels: Vec<Sums>,
    mean: Sums,
    count: usize,
}

impl Loss {
    /// Examines `frames` and their `means`, of which there is at least one.
    pub fn examine(&mut self, frames: &[f32], means: &[f32]) {
        let width = frames.len() / means.len();
        if self.channels.is_empty() {
            self.channels.resize(width, Sums::default());
        }
        let wanted = EXAMINED_IN_FULL.saturating_sub(self.count);
        let means = &means[..means.len().min(wanted.max(EXAMINED_IN_EACH_BLOCK))];
        if width != self.channels.len() || !means.iter().all(|mean| mean.is_finite()) {
            return;
        }
        for (index, sums) in self.channels.iter_mut().enumerate() {
            let values = frames[index..].iter().step_by(width);
            sums.add(values.take(means.len()).copied());
        }
        self.mean.add(means.iter().copied());
        self.count += means.len() - 1;
    }

    pub fn report(&self, rate: f64, warnings: &mut Warnings) {
        if let Some(cause) = self.cause(rate) {
            let count = self.channels.len();
            let message = format!(
                "its {count} channels {cause}, so their average loses much; keep them apart with {}",
                CHANNEL.set_to("all")
            );
            warnings.add(WarningKind::Averaged, message);
        }
    }

    fn cause(&self, rate: f64) -> Option<&'static str> {
        let count = self.count as f64;
        let mut live: Vec<Traits> = self.channels.iter().map(|c| c.traits(count)).collect();
        let loudest = live.iter().map(|c| c.power).fold(0.0, f64::max);
        // An unused input adds nothing to the mean and takes nothing from it.
        live.retain(|channel| channel.power > loudest * 1e-4);
        if live.len() < 2 || self.count < MIN_EXAMINED {
            return None;
        }
        let of_sum = self.mean.traits(count).power * (self.channels.len() as f64).powi(2);
        let if_unrelated: f64 = live.iter().map(|c| c.power).sum();
        let if_equal = live.iter().map(|c| c.power.sqrt()).sum::<f64>().powi(2);
        let correlation = (of_sum - if_unrelated) / (if_equal - if_unrelated);
        let span = |of: fn(&Traits) -> f64| {
            let values = || live.iter().map(of);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        // Microphones apart in one room are unrelated too, but they hear the same spectrum.
        let unlike = if is_usual_for_sound(rate) {
            correlation < 0.1 && span(|c| c.brightness.log2()) > 3.0
        } else {
            correlation < 0.3
        };
        if of_sum < if_unrelated * 0.25 {
            Some("cancel one another")
        } else if span(|c| c.offset) > loudest.sqrt().max(0.01) || unlike {
            Some("look like different sensors")
        } else {
            None
        }
    }
}
