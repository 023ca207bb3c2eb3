//! Kernel ridge classification, in time that grows linearly with the rows.

use std::ops::Range;

use core_types::{AsMatrix, Error, Fit, Float, Label, Matrix, Predict, Result, check};
use faer::{Mat, MatRef};
use serde::{Deserialize, Serialize, Serializer};

use crate::symmetric::{dot, product, solve_definite};
use crate::{classes, draws::Draws, setting, table::Table};

/// Rows are compared with the landmarks this many at a time, which keeps memory flat.
const BLOCK: usize = 512;

/// A triangle of the kernel is computed in strips of so many columns.
const STRIP: usize = 128;

/// The settings of [`KernelClassifier`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct KernelClassifierParams {
    sharpness: f64,
    alpha: f64,
    landmarks: usize,
    seed: u64,
}

impl Default for KernelClassifierParams {
    fn default() -> Self {
        Self {
            sharpness: 1.0,
            alpha: 0.1,
            landmarks: 512,
            seed: 0,
        }
    }
}

impl KernelClassifierParams {
    /// The kernel is `exp(−sharpness · d² / m)`, where `m` is the mean squared distance between
    /// training rows, so the units of the data do not matter. The default is 1.
    pub fn sharpness(mut self, sharpness: f64) -> Self {
        self.sharpness = sharpness;
        self
    }

    /// The weight of the ridge penalty. The default is 0.1.
    pub fn alpha(mut self, alpha: f64) -> Self {
        self.alpha = alpha;
        self
    }

    /// The most training rows that the model keeps. The default is 512.
    pub fn landmarks(mut self, count: usize) -> Self {
        self.landmarks = count;
        self
    }

    /// The seed that picks the landmarks.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Fits on rows that are never all in memory. `read` gives those that it is asked for by number,
    /// each `width` long, one after another. The model is the one that `fit` gives.
    ///
    /// ```
    /// use learners::{KernelClassifier, Predict};
    ///
    /// let read = |rows: &[usize]| Ok(rows.iter().map(|&row| row as f32).collect());
    /// let model = KernelClassifier::params().fit_blocks(1, read, &["low", "low", "high", "high"])?;
    /// assert_eq!(model.predict_one(&[2.6])?, "high");
    /// # Ok::<(), learners::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `y` is empty, a setting is out of range, or `read` fails or gives other rows than were asked for.
    pub fn fit_blocks<T: Float, L: Label>(
        &self,
        width: usize,
        read: impl Fn(&[usize]) -> Result<Vec<T>>,
        y: &[L],
    ) -> Result<KernelClassifier<L>> {
        if y.is_empty() {
            return Err(Error::Empty { what: "the input" });
        }
        let read = |rows: &[usize]| {
            let block = Table::training(&core_types::rows(&read(rows)?, width)?)?;
            check::count("rows read", rows.len(), block.height()).map(|()| block)
        };
        let (classes, targets) = classes::numbered(y);
        let machine = self.solve(&read, &targets, classes.len())?;
        Ok(KernelClassifier { classes, machine })
    }

    /// Takes rows from the classes in turn, so that a rare class has landmarks too.
    fn pick_landmarks(&self, targets: &[usize], classes: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..targets.len()).collect();
        if order.len() <= self.landmarks {
            return order;
        }
        let mut draws = Draws::new(self.seed, 0);
        for last in (1..order.len()).rev() {
            order.swap(last, draws.below(last + 1));
        }
        let mut taken = vec![0; classes];
        let turn = |row: usize| {
            taken[targets[row]] += 1;
            (taken[targets[row]], row)
        };
        let mut turns: Vec<(usize, usize)> = order.into_iter().map(turn).collect();
        turns.sort_by_key(|&(turn, _)| turn);
        turns[..self.landmarks]
            .iter()
            .map(|&(_, row)| row)
            .collect()
    }

    fn solve(&self, read: Reader<'_>, targets: &[usize], classes: usize) -> Result<Machine> {
        setting::positive("the sharpness", self.sharpness)?;
        setting::positive("alpha", self.alpha)?;
        setting::at_least_one("the number of landmarks", self.landmarks)?;
        let (rows, all) = (targets.len(), Vec::from_iter(0..targets.len()));
        let (centre, mean_distance) = centre_and_mean_distance(read, &all)?;
        // Distances come from products, which lose precision far from the origin.
        let centred = |rows: &[usize]| {
            let mut table = read(rows)?;
            table.subtract(&centre);
            Ok::<_, Error>(table)
        };
        let gamma = self.sharpness / mean_distance.max(1e-200);
        let kernel = Kernel::new(centred(&self.pick_landmarks(targets, classes))?, gamma);

        let mut shares = vec![0.0; classes];
        targets
            .iter()
            .for_each(|&class| shares[class] += 1.0 / rows as f64);
        let wanted = Mat::from_fn(rows, classes, |row, class| {
            f64::from(targets[row] == class) - shares[class]
        });

        let mut system = kernel.among_landmarks();
        let count = system.nrows();
        let weights = if count == rows {
            (0..count).for_each(|i| system[(i, i)] += self.alpha);
            solve_definite(system, wanted)
        } else {
            system *= faer::Scale(self.alpha);
            let mut right = Mat::zeros(count, classes);
            for part in all.chunks(BLOCK) {
                let block = kernel.of(centred(part)?.as_faer());
                system += product(block.transpose(), block.as_ref());
                right += product(block.transpose(), wanted.subrows(part[0], part.len()));
            }
            // Landmarks that nearly coincide leave the system singular to rounding.
            (0..count).for_each(|i| system[(i, i)] *= 1.0 + 1e-10);
            solve_definite(system, right)
        };
        let singular = || Error::Numerical("the kernel matrix is singular; raise alpha".into());
        let weights = weights.ok_or_else(singular)?;
        let weights = weights.row_iter().flat_map(|row| row.iter().copied());
        Ok(Machine {
            weights: Table::new(weights.collect(), classes),
            kernel,
            centre,
            shares,
        })
    }
}

/// Copies the named rows of the input, which may be too large to copy whole.
type Reader<'a> = &'a dyn Fn(&[usize]) -> Result<Table>;

/// The mean of the rows, and the mean squared distance between two of them.
fn centre_and_mean_distance(read: Reader<'_>, rows: &[usize]) -> Result<(Vec<f64>, f64)> {
    let mut centre = read(&rows[..1])?.into_values();
    let (mut seen, mut squares) = (0.0, 0.0);
    for part in rows.chunks(BLOCK) {
        let mut block = read(part)?;
        let means = block.centre();
        let share = part.len() as f64 / (seen + part.len() as f64);
        squares += dot(block.values(), block.values());
        for (centre, mean) in centre.iter_mut().zip(means) {
            squares += seen * share * (mean - *centre).powi(2);
            *centre += share * (mean - *centre);
        }
        seen += part.len() as f64;
    }
    Ok((centre, 2.0 * squares / seen))
}

impl<T: Float, L: Label> Fit<T, L> for KernelClassifierParams {
    type Model = KernelClassifier<L>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<Self::Model> {
        let x = x.dense()?;
        let x = x.as_matrix();
        if x.is_empty() {
            return Err(Error::Empty { what: "the input" });
        }
        check::count("targets (one a row)", x.nrows(), y.len())?;
        let read = |rows: &[usize]| Table::copy_rows("the input", x, rows.len(), &|at| rows[at]);
        let (classes, targets) = classes::numbered(y);
        let machine = self.solve(&read, &targets, classes.len())?;
        Ok(KernelClassifier { classes, machine })
    }
}

/// Ridge regression on the class indicators with a Gaussian kernel: as accurate as a support
/// vector machine, from one linear solve.
///
/// Up to the number of [landmarks](KernelClassifierParams::landmarks) the fit is exact. Past it,
/// all rows are fitted through that many of them (the Nyström method), so time is linear in the
/// rows and the model does not grow.
///
/// ```
/// use learners::{Fit, KernelClassifier, Predict, rows};
///
/// let x = rows(&[0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0, 0.0], 2)?;
/// let model = KernelClassifier::params().fit(&x, &["same", "same", "differ", "differ"])?;
/// assert_eq!(model.predict_one(&[0.9, 0.1])?, "differ");
///
/// let (_, distances) = model.scores_and_distances(&rows(&[3.0, 1.0], 2)?)?;
/// assert!((distances[0] - 4.0).abs() < 1e-9);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    try_from = "Stored<L>",
    bound(deserialize = "L: Label + Deserialize<'de>")
)]
pub struct KernelClassifier<L> {
    classes: Vec<L>,
    machine: Machine,
}

#[derive(Deserialize)]
struct Stored<L> {
    classes: Vec<L>,
    machine: Machine,
}

impl<L: Label> TryFrom<Stored<L>> for KernelClassifier<L> {
    type Error = Error;

    fn try_from(Stored { classes, machine }: Stored<L>) -> Result<Self> {
        classes::check_sorted(&classes)?;
        let landmarks = &machine.kernel.landmarks;
        setting::positive("the kernel's gamma", machine.kernel.gamma)?;
        check::count("columns", landmarks.width(), machine.centre.len())?;
        check::count(
            "rows of weights",
            landmarks.height(),
            machine.weights.height(),
        )?;
        check::count("columns of weights", classes.len(), machine.weights.width())?;
        check::count("class shares", classes.len(), machine.shares.len())?;
        check::finite_values("the centre", &machine.centre)?;
        check::finite_values("the list of class shares", &machine.shares)?;
        Ok(Self { classes, machine })
    }
}

// On one concrete type, so that the call needs no label type: `fit` finds it.
impl KernelClassifier<()> {
    /// The default settings, for labels of any type.
    pub fn params() -> KernelClassifierParams {
        KernelClassifierParams::default()
    }
}

/// The numbers of a [`KernelClassifier`], for a runtime that scores without this crate.
#[doc(hidden)]
pub struct KernelParts<L> {
    pub classes: Vec<L>,
    pub centre: Vec<f64>,
    /// Row after row, less the centre.
    pub landmarks: Vec<f64>,
    pub gamma: f64,
    /// One row a landmark, one column a class.
    pub weights: Vec<f64>,
    pub shares: Vec<f64>,
}

impl<L: Label> KernelClassifier<L> {
    #[doc(hidden)]
    pub fn into_parts(self) -> KernelParts<L> {
        KernelParts {
            classes: self.classes,
            centre: self.machine.centre,
            landmarks: self.machine.kernel.landmarks.into_values(),
            gamma: self.machine.kernel.gamma,
            weights: self.machine.weights.into_values(),
            shares: self.machine.shares,
        }
    }

    /// The classes, in rising order.
    pub fn classes(&self) -> &[L] {
        &self.classes
    }

    /// One column a class: near 1 for a row's own class and near 0 for the others. They are not
    /// probabilities.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite.
    pub fn decision_scores<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        Ok(self.scores_and_distances(x)?.0)
    }

    /// The [scores](Self::decision_scores), and each row's squared distance to the nearest
    /// landmark. A row far from them all is of a kind that the model has not seen.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite.
    pub fn scores_and_distances<T: Float>(
        &self,
        x: &dyn AsMatrix<T>,
    ) -> Result<(Matrix<T>, Vec<f64>)> {
        let (scores, distances) = self.scores(x)?;
        Ok((
            classes::share_matrix(self.classes.len(), &scores),
            distances,
        ))
    }

    fn scores<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<(Vec<Vec<f64>>, Vec<f64>)> {
        Ok(self
            .machine
            .scores(Table::input(x, self.machine.centre.len())?))
    }
}

impl<T: Float, L: Label> Predict<T> for KernelClassifier<L> {
    type Output = L;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<L>> {
        Ok(classes::most_likely(&self.classes, &self.scores(x)?.0))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Machine {
    centre: Vec<f64>,
    kernel: Kernel,
    /// One row a landmark, one column a class.
    weights: Table,
    shares: Vec<f64>,
}

impl Machine {
    fn scores(&self, mut x: Table) -> (Vec<Vec<f64>>, Vec<f64>) {
        x.subtract(&self.centre);
        let (mut scores, mut distances) = (Vec::new(), Vec::new());
        for start in (0..x.height()).step_by(BLOCK) {
            let block = x.as_faer().subrows(start, BLOCK.min(x.height() - start));
            let likeness = self.kernel.of(block);
            distances.extend(likeness.row_iter().map(|row| {
                let nearest = row.iter().fold(f64::MIN_POSITIVE, |most, &k| most.max(k));
                nearest.recip().ln() / self.kernel.gamma
            }));
            let sums = product(likeness.as_ref(), self.weights.as_faer());
            for row in sums.row_iter() {
                scores.push(
                    row.iter()
                        .zip(&self.shares)
                        .map(|(sum, share)| sum + share)
                        .collect(),
                );
            }
        }
        (scores, distances)
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(from = "(Table, f64)")]
struct Kernel {
    landmarks: Table,
    gamma: f64,
    squared_norms: Vec<f64>,
}

impl Kernel {
    fn new(landmarks: Table, gamma: f64) -> Self {
        Self {
            squared_norms: landmarks.rows().map(|row| dot(row, row)).collect(),
            landmarks,
            gamma,
        }
    }

    /// The kernel between each of `rows` and each landmark.
    fn of(&self, rows: MatRef<'_, f64>) -> Mat<f64> {
        let norms: Vec<f64> = rows.row_iter().map(|row| row.squared_norm_l2()).collect();
        self.between(rows, &norms, 0..self.landmarks.height())
    }

    /// The kernel between the landmarks. Only its lower triangle is complete.
    fn among_landmarks(&self) -> Mat<f64> {
        let count = self.landmarks.height();
        let mut kernel = Mat::zeros(count, count);
        for start in (0..count).step_by(STRIP) {
            let later = self.landmarks.as_faer().subrows(start, count - start);
            let strip = start..count.min(start + STRIP);
            let values = self.between(later, &self.squared_norms[start..], strip.clone());
            kernel.get_mut(start.., strip).copy_from(values);
        }
        kernel
    }

    fn between(&self, rows: MatRef<'_, f64>, norms: &[f64], landmarks: Range<usize>) -> Mat<f64> {
        let others = self.landmarks.as_faer().get(landmarks.clone(), ..);
        let mut kernel = product(rows, others.transpose());
        for (column, landmark_norm) in self.squared_norms[landmarks].iter().enumerate() {
            for (value, norm) in kernel.col_as_slice_mut(column).iter_mut().zip(norms) {
                // After a product, the C library's `exp` is many times slower on some processors.
                *value = libm::exp(-self.gamma * (norm + landmark_norm - 2.0 * *value).max(0.0));
            }
        }
        kernel
    }
}

impl From<(Table, f64)> for Kernel {
    fn from((landmarks, gamma): (Table, f64)) -> Self {
        Self::new(landmarks, gamma)
    }
}

impl Serialize for Kernel {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        (&self.landmarks, self.gamma).serialize(serializer)
    }
}
