use std::convert::Infallible;

use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::rand_core::{SeedableRng, TryRng};
use crate::{Rng, draw};

/// The seed of [`Generator::fixed`], and the default of every setting that takes one.
pub const FIXED_SEED: u64 = 123;

/// A seeded random generator (ChaCha8). One seed gives the same values in every release.
///
/// It needs no other crate, and it implements [`Rng`], so `rand`'s distributions take it too.
/// A clone repeats the original's values; [`Generator::spawn`] gives independent ones. A
/// generator that is serialised and read back goes on where it was.
///
/// ```
/// use sampling::Generator;
///
/// let mut rng = Generator::new(7);
/// let die = 1 + rng.below(6);
/// assert_eq!(die, 1 + Generator::new(7).below(6));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Position", into = "Position")]
pub struct Generator(ChaCha8Rng);

/// How far a generator has come. Few formats have 128-bit numbers, so the count is in two parts.
#[derive(Serialize, Deserialize)]
struct Position {
    key: [u8; 32],
    stream: u64,
    block: u64,
    word: u8,
}

const BLOCK_WORDS: u128 = 16;

impl From<Generator> for Position {
    fn from(Generator(generator): Generator) -> Self {
        let words = generator.get_word_pos();
        Self {
            key: generator.get_seed(),
            stream: generator.get_stream(),
            block: (words / BLOCK_WORDS) as u64,
            word: (words % BLOCK_WORDS) as u8,
        }
    }
}

impl From<Position> for Generator {
    fn from(at: Position) -> Self {
        let mut generator = ChaCha8Rng::from_seed(at.key);
        generator.set_stream(at.stream);
        generator.set_word_pos(u128::from(at.block) * BLOCK_WORDS + u128::from(at.word));
        Self(generator)
    }
}

impl Generator {
    /// The generator for `seed`.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// The generator for [`FIXED_SEED`].
    pub fn fixed() -> Self {
        Self::new(FIXED_SEED)
    }

    /// The generator of one task in a parallel job: a ChaCha stream of its own under `seed`.
    ///
    /// Number the tasks, not the threads, and the result is the same for any thread count.
    ///
    /// ```
    /// use sampling::Generator;
    ///
    /// assert_ne!(Generator::for_task(7, 0).uniform(), Generator::for_task(7, 1).uniform());
    /// ```
    pub fn for_task(seed: u64, task: usize) -> Self {
        Self::new(seed).stream(task)
    }

    /// One independent generator for each of `tasks` tasks.
    ///
    /// The generator of a task does not depend on how many there are. `self` advances, so a
    /// second call gives new ones.
    pub fn spawn(&mut self, tasks: usize) -> Vec<Self> {
        let root = Self::from_rng(self);
        (0..tasks).map(|task| root.stream(task)).collect()
    }

    /// A uniform integer in `0..bound`.
    ///
    /// # Panics
    /// If `bound` is 0, as `% 0` does. [`choice`](crate::choice()) returns an error instead.
    pub fn below(&mut self, bound: usize) -> usize {
        assert!(bound > 0, "the bound is 0; expected at least 1");
        draw::below(bound, self)
    }

    /// A uniform number in `[0, 1)`.
    pub fn uniform(&mut self) -> f64 {
        draw::unit(self)
    }

    /// A normal number with mean 0 and standard deviation 1 (Marsaglia's polar method).
    ///
    /// Its last bit follows the platform's logarithm.
    pub fn normal(&mut self) -> f64 {
        loop {
            let x = 2.0 * self.uniform() - 1.0;
            let y = 2.0 * self.uniform() - 1.0;
            let squared_radius = x * x + y * y;
            if squared_radius > 0.0 && squared_radius < 1.0 {
                return x * (-2.0 * squared_radius.ln() / squared_radius).sqrt();
            }
        }
    }

    /// Stream 0 is the parent's, so tasks count from 1.
    pub(crate) fn stream(&self, task: usize) -> Self {
        let mut stream = ChaCha8Rng::from_seed(self.0.get_seed());
        stream.set_stream((task as u64).wrapping_add(1));
        Self(stream)
    }
}

impl Default for Generator {
    fn default() -> Self {
        Self::fixed()
    }
}

impl SeedableRng for Generator {
    type Seed = [u8; 32];

    fn from_seed(seed: Self::Seed) -> Self {
        Self(ChaCha8Rng::from_seed(seed))
    }
}

impl TryRng for Generator {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0.next_u32())
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.next_u64())
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}
