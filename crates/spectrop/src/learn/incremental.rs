//! Models that keep their moments, and refit when they are next used.

use std::sync::OnceLock;

use core_types::{
    AsMatrix, ColumnChange, Float, Label, Matrix, PartialFit, PartialFitUnsupervised, Predict,
    PredictProba, Result, Transform,
};
use serde::{Deserialize, Serialize};

use super::{ClassMoments, Lda, LdaParams, Moments, Pca, PcaParams};

fn get_or_fit<M>(cell: &OnceLock<M>, fit: impl FnOnce() -> Result<M>) -> Result<&M> {
    if let Some(model) = cell.get() {
        return Ok(model);
    }
    let model = fit()?;
    Ok(cell.get_or_init(|| model))
}

/// A [`Pca`] that goes on learning: at any time it is the batch PCA of all the rows so far.
///
/// A batch may have any number of rows and only updates the [`Moments`]. The components are found
/// when they are next needed.
///
/// ```
/// use spectrop::{PartialFitUnsupervised, Transform, row};
/// use spectrop::learn::Pca;
///
/// let mut pca = Pca::params().components(1).incremental(2)?;
/// for values in [[0.0_f64, 0.0], [3.0, 4.0], [6.0, 8.0]] {
///     pca.partial_fit(&row(&values))?;
/// }
/// assert!((pca.transform_one(&[6.0_f64, 8.0])?[0] - 5.0).abs() < 1e-12);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IncrementalPca {
    params: PcaParams,
    moments: Moments,
    #[serde(skip)]
    model: OnceLock<Pca>,
}

impl PcaParams {
    /// An [`IncrementalPca`] for rows of `width` columns that has seen none yet.
    ///
    /// # Errors
    /// If `width` is 0 or a setting is out of range for it.
    pub fn incremental(&self, width: usize) -> Result<IncrementalPca> {
        let moments = Moments::new(width)?;
        self.check(width)?;
        Ok(IncrementalPca {
            params: self.clone(),
            moments,
            model: OnceLock::new(),
        })
    }
}

impl IncrementalPca {
    /// The PCA of the rows so far.
    ///
    /// # Errors
    /// As [`PcaParams::fit_moments`]: chiefly, while there are fewer rows than components.
    pub fn model(&self) -> Result<&Pca> {
        get_or_fit(&self.model, || self.params.fit_moments(&self.moments))
    }

    /// The moments of the rows so far.
    pub fn moments(&self) -> &Moments {
        &self.moments
    }

    /// Learns from the rows that `moments` has seen.
    ///
    /// # Errors
    /// If the widths differ.
    pub fn merge(&mut self, moments: &Moments) -> Result<()> {
        self.model.take();
        self.moments.merge(moments)
    }
}

impl<T: Float> PartialFitUnsupervised<T> for IncrementalPca {
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>) -> Result<()> {
        self.model.take();
        self.moments.partial_fit(x)
    }
}

impl<T: Float> Transform<T> for IncrementalPca {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.model()?.transform(x)
    }
}

/// An [`Lda`] that goes on learning: at any time it is the batch LDA of all the rows so far.
///
/// A batch may have any number of rows, may bring new classes, and only updates the
/// [`ClassMoments`]. The model is refitted when it is next needed.
///
/// ```
/// use spectrop::{PartialFit, Predict, rows};
/// use spectrop::learn::Lda;
///
/// let mut lda = Lda::params().incremental(1)?;
/// lda.partial_fit(&rows(&[0.0, 1.0, 5.0, 6.0], 1)?, &['a', 'a', 'b', 'b'])?;
/// assert_eq!(lda.predict_one(&[9.0])?, 'b');
/// lda.partial_fit(&rows(&[10.0], 1)?, &['c'])?;
/// assert_eq!(lda.predict_one(&[9.0])?, 'c');
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(bound(deserialize = "L: Label + Deserialize<'de>"))]
pub struct IncrementalLda<L> {
    params: LdaParams,
    moments: ClassMoments<L>,
    #[serde(skip)]
    model: OnceLock<Lda<L>>,
}

impl LdaParams {
    /// An [`IncrementalLda`] for rows of `width` columns that has seen none yet.
    ///
    /// # Errors
    /// If `width` is 0, or the shrinkage is out of range or Ledoit-Wolf.
    pub fn incremental<L: Label>(&self, width: usize) -> Result<IncrementalLda<L>> {
        self.check_for_moments()?;
        let moments = ClassMoments::new(width)?;
        Ok(IncrementalLda {
            params: self.clone(),
            moments,
            model: OnceLock::new(),
        })
    }
}

impl<L: Label> IncrementalLda<L> {
    /// The LDA of the rows so far.
    ///
    /// # Errors
    /// As [`LdaParams::fit_moments`]: chiefly, until there are two classes.
    pub fn model(&self) -> Result<&Lda<L>> {
        get_or_fit(&self.model, || self.params.fit_moments(&self.moments))
    }

    /// The classes so far, in order.
    pub fn classes(&self) -> &[L] {
        self.moments.classes()
    }

    /// The moments of the rows so far.
    pub fn moments(&self) -> &ClassMoments<L> {
        &self.moments
    }

    /// Learns from the rows that `moments` has seen.
    ///
    /// # Errors
    /// If the widths differ.
    pub fn merge(&mut self, moments: &ClassMoments<L>) -> Result<()> {
        self.model.take();
        self.moments.merge(moments)
    }
}

impl<T: Float, L: Label> PartialFit<T, L> for IncrementalLda<L> {
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<()> {
        self.model.take();
        self.moments.partial_fit(x, y)
    }

    fn follow_columns(&mut self, change: &ColumnChange) -> bool {
        self.model.take();
        PartialFit::<T, L>::follow_columns(&mut self.moments, change)
    }
}

impl<T: Float, L: Label> Transform<T> for IncrementalLda<L> {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.model()?.transform(x)
    }
}

impl<T: Float, L: Label> Predict<T> for IncrementalLda<L> {
    type Output = L;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<L>> {
        self.model()?.predict(x)
    }
}

impl<T: Float, L: Label> PredictProba<T> for IncrementalLda<L> {
    fn classes(&self) -> &[L] {
        self.moments.classes()
    }

    fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.model()?.predict_proba(x)
    }
}
