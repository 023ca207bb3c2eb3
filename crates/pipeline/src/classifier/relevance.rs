//! How much each feature counts in the kernel's distances. Without it, the few features that matter
//! to a task drown among the hundreds that do not.

/// No column's variance within the classes counts as less, so that none outweighs all the others.
const LEAST_WITHIN: f64 = 0.01;

/// Added to each ratio, since a column that tells nothing alone may tell something with others.
const LEAST_RATIO: f64 = 0.02;

/// At 0 every column would count the same, and at 0.5 its weight would be Fisher's.
const POWER: f64 = 0.375;

/// The sums of standardised rows, by class.
pub(super) struct Relevance {
    classes: Vec<(f64, Vec<f64>)>,
    squares: Vec<f64>,
}

impl Relevance {
    pub fn new(classes: usize, width: usize) -> Self {
        Self {
            classes: vec![(0.0, vec![0.0; width]); classes],
            squares: vec![0.0; width],
        }
    }

    pub fn add(&mut self, x: &[f32], targets: &[usize]) {
        for (row, &class) in x.chunks_exact(self.squares.len()).zip(targets) {
            let (members, sum) = &mut self.classes[class];
            *members += 1.0;
            for ((sum, square), &value) in sum.iter_mut().zip(&mut self.squares).zip(row) {
                *sum += f64::from(value);
                *square += f64::from(value * value);
            }
        }
    }

    /// Each grows with its column's ratio of variance between the classes to variance within them.
    pub fn weights(&self) -> Vec<f32> {
        let count: f64 = self.classes.iter().map(|class| class.0).sum();
        let weight = |column: usize| {
            let sums = self
                .classes
                .iter()
                .map(|(members, sum)| (members, sum[column]));
            let mean = sums.clone().map(|(_, sum)| sum).sum::<f64>() / count;
            let explained = sums
                .map(|(members, sum)| sum.powi(2) / members)
                .sum::<f64>()
                / count;
            let between = (explained - mean * mean).max(0.0);
            let within = (self.squares[column] / count - explained).max(LEAST_WITHIN);
            (between / within + LEAST_RATIO).powf(POWER) as f32
        };
        (0..self.squares.len()).map(weight).collect()
    }
}
