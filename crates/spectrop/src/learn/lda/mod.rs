//! Linear discriminant analysis.

mod deviations;
mod discriminants;
mod params;
mod within;

use core_types::{AsMatrix, Error, Float, Label, Matrix, Predict, PredictProba, Result, Transform};
use serde::{Deserialize, Serialize};

use discriminants::Discriminants;
pub use params::{LdaParams, Priors, Shrinkage};

use super::{affine, linalg, stored};

/// Linear discriminant analysis: a classifier, and the projection that best separates the classes.
///
/// Each class is taken to be Gaussian, with one covariance `S` shared by all: the pooled
/// within-class covariance, shrunk as the settings say. The transform gives the rows unit variance
/// under `S`, its directions in falling order of separation. The model holds about
/// `classes · columns` numbers.
///
/// Constant columns are ignored. If `S` is singular, as with collinear columns or more columns
/// than rows, a millionth of its diagonal is added; [`Shrinkage`] generalises far better there.
///
/// ```
/// use spectrop::{Fit, Predict, Transform, rows};
/// use spectrop::learn::{Lda, Shrinkage};
///
/// let x = rows(&[0.0, 1.0, 1.0, 3.0, 8.0, 2.0, 9.0, 1.0], 2)?;
/// let labels = ["hum", "hum", "knock", "knock"];
/// let lda = Lda::params().shrinkage(Shrinkage::Diagonal(0.5)).fit(&x, &labels)?;
/// assert_eq!(lda.predict_one(&[7.0, 2.0])?, "knock");
/// assert_eq!(lda.transform(&x)?.shape(), (4, 1));
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredLda<L>")]
#[serde(bound(deserialize = "L: Label + Deserialize<'de>"))]
pub struct Lda<L> {
    classes: Vec<L>,
    discriminants: Discriminants,
}

impl Lda<()> {
    /// The default settings, for labels of any type.
    pub fn params() -> LdaParams {
        LdaParams::default()
    }
}

impl<L> Lda<L> {
    /// The classes, in order.
    pub fn classes(&self) -> &[L] {
        &self.classes
    }

    /// The number of input columns.
    pub fn inputs(&self) -> usize {
        self.mean().len()
    }

    /// The number of columns that the transform gives.
    pub fn components(&self) -> usize {
        self.discriminants.shares.len()
    }

    /// The prior probability of each class.
    pub fn priors(&self) -> &[f64] {
        &self.discriminants.priors
    }

    /// The mean of the class means, weighted by the priors. It is subtracted from every row.
    pub fn mean(&self) -> &[f64] {
        &self.discriminants.centre
    }

    /// The directions of the transform as rows, each with its largest loading positive. They
    /// are not orthogonal.
    pub fn basis(&self) -> Matrix<f64> {
        linalg::to_matrix(self.discriminants.directions().transpose())
    }

    /// Each direction's share of the variance between the classes.
    pub fn explained_variance_ratio(&self) -> &[f64] {
        &self.discriminants.shares
    }

    /// The weights of the [scores](Self::decision_scores), one row a class.
    pub fn coefficients(&self) -> Matrix<f64> {
        linalg::to_matrix(self.discriminants.coefficients().transpose())
    }

    /// The [scores](Self::decision_scores) of the [mean](Self::mean), one a class.
    pub fn intercepts(&self) -> &[f64] {
        &self.discriminants.intercepts
    }

    /// `(x − mean) · coefficientsᵀ + intercepts`, one column a class, also when there are two.
    /// Their softmax is the probabilities.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite.
    pub fn decision_scores<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let rows = x.as_matrix();
        affine::output(
            &self.discriminants.scores(&rows)?,
            rows.nrows(),
            self.classes.len(),
        )
    }
}

impl<T: Float, L> Transform<T> for Lda<L> {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let rows = x.as_matrix();
        affine::output(
            &self.discriminants.transform(&rows)?,
            rows.nrows(),
            self.components(),
        )
    }
}

impl<T: Float, L: Label> Predict<T> for Lda<L> {
    type Output = L;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<L>> {
        let x = &x.dense()?;
        let best = self.discriminants.best_classes(&x.as_matrix())?;
        Ok(best
            .iter()
            .map(|&class| self.classes[class].clone())
            .collect())
    }
}

impl<T: Float, L: Label> PredictProba<T> for Lda<L> {
    fn classes(&self) -> &[L] {
        &self.classes
    }

    fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let rows = x.as_matrix();
        affine::output(
            &self.discriminants.probabilities(&rows)?,
            rows.nrows(),
            self.classes.len(),
        )
    }
}

#[derive(Deserialize)]
struct StoredLda<L> {
    classes: Vec<L>,
    discriminants: Discriminants,
}

impl<L: Label> TryFrom<StoredLda<L>> for Lda<L> {
    type Error = Error;

    fn try_from(
        StoredLda {
            classes,
            discriminants,
        }: StoredLda<L>,
    ) -> Result<Self> {
        discriminants.check()?;
        stored::classes(&classes, discriminants.priors.len())?;
        Ok(Self {
            classes,
            discriminants,
        })
    }
}
