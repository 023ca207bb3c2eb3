//! The settings of a chain, and fitting it.

use std::collections::HashSet;

use core_types::{AsMatrix, Cluster, Error, Fit, FitUnsupervised, Float, Label, Result};
use faer::Mat;
use serde::{Deserialize, Serialize};

use super::{Chain, Stage};
use crate::Projector;
use crate::learn::input::{self, Classes, Rows};
use crate::learn::residue::Residue;
use crate::learn::{
    Lda, LinearRegression, NcaParams, Pca, Priors, Shrinkage, clustered, to_projector,
};

/// The settings for fitting a [`Chain`].
///
/// The fitted [`Projector`] gives, on whole rows, what each stage gives on its residue, less a
/// constant: it does not centre.
///
/// Every way of fitting fails if the input is empty or not finite, or if a stage is asked for more
/// components than it can give. That error states the maximum.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct ChainParams {
    chain: Chain,
    indices: Option<Vec<usize>>,
    shrinkage: Shrinkage,
    priors: Priors,
    nca: NcaParams,
}

/// Labels a residue for a stage of so many components.
type Labeller<'a> = &'a dyn Fn(&dyn Rows, usize) -> Result<Classes>;

/// What the stages have to learn from, besides the rows.
enum Guide<'a> {
    Nothing,
    Labels(Labeller<'a>),
    Targets(&'a dyn Rows, f64),
}

impl ChainParams {
    pub(super) fn new(chain: Chain) -> Self {
        Self {
            chain,
            ..Self::default()
        }
    }

    /// Learns from these columns alone. The projector still takes whole rows, and gives the other
    /// columns no weight.
    pub fn indices(mut self, columns: impl IntoIterator<Item = usize>) -> Self {
        self.indices = Some(columns.into_iter().collect());
        self
    }

    /// Sets the shrinkage of the LDA stages. By default there is none.
    pub fn shrinkage(mut self, shrinkage: Shrinkage) -> Self {
        self.shrinkage = shrinkage;
        self
    }

    /// Sets the priors of the LDA stages.
    pub fn priors(mut self, priors: Priors) -> Self {
        self.priors = priors;
        self
    }

    /// Sets all that the NCA stages use but their number of components.
    pub fn nca(mut self, params: NcaParams) -> Self {
        self.nca = params;
        self
    }

    /// Fits the chain on rows with one label each.
    ///
    /// # Errors
    /// Those [of every fit](Self); if the labels are not one a row; if a stage is a regression.
    pub fn fit<T: Float, L: Label>(
        &self,
        x: &dyn AsMatrix<T>,
        labels: &[L],
    ) -> Result<Projector<T>> {
        let x = &x.dense()?;
        let (classes, _) = Classes::number(&x.as_matrix(), labels)?;
        self.projector(x, &Guide::Labels(&|_, _| Ok(classes.clone())))
    }

    /// Fits the chain on rows alone.
    ///
    /// # Errors
    /// Those [of every fit](Self); if a stage is an LDA, an NCA or a regression.
    pub fn fit_unlabelled<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Projector<T>> {
        self.projector(x, &Guide::Nothing)
    }

    /// Fits the chain on rows with one number each, which a regression stage predicts.
    ///
    /// # Errors
    /// Those [of every fit](Self); if the targets are not one a row; if a stage is an LDA or an NCA.
    pub fn fit_targets<T: Float>(
        &self,
        x: &dyn AsMatrix<T>,
        targets: &[T],
    ) -> Result<Projector<T>> {
        let x = &x.dense()?;
        core_types::check::count("targets (one a row)", x.as_matrix().nrows(), targets.len())?;
        core_types::check::finite_values("the list of targets", targets)?;
        let targets = core_types::rows(targets, 1)?;
        self.projector(x, &Guide::Targets(&targets, T::EPSILON.as_f64()))
    }

    pub(in crate::learn) fn fit_clustered<T: Float>(
        &self,
        x: &dyn AsMatrix<T>,
        clusterer: &dyn Cluster<T>,
    ) -> Result<Projector<T>> {
        let cluster = |rows: &dyn Rows, components| {
            let values: Vec<T> = input::read_all(rows)?.into_iter().map(T::cast).collect();
            let residue = core_types::rows(&values, rows.width())?;
            let labels = clustered::labels(clusterer, &residue, Some(components))?;
            Ok(Classes::number(rows, &labels)?.0)
        };
        self.projector(x, &Guide::Labels(&cluster))
    }

    fn projector<T: Float>(&self, x: &dyn AsMatrix<T>, guide: &Guide<'_>) -> Result<Projector<T>> {
        let x = &x.dense()?;
        to_projector::from_columns(self.directions(&x.as_matrix(), guide)?.as_ref())
    }

    fn directions(&self, rows: &dyn Rows, guide: &Guide<'_>) -> Result<Mat<f64>> {
        input::check_not_empty(rows)?;
        let columns = match &self.indices {
            Some(indices) => check_indices(indices, rows.width()).map(|()| indices.clone())?,
            None => (0..rows.width()).collect(),
        };
        let mut residue = Residue::new(rows, self.indices.as_deref())?;
        let mut basis = Mat::zeros(rows.width(), 0);
        for stage in self.chain.stages() {
            let (count, left) = (stage.components(), columns.len() - basis.ncols());
            // The first stage's own learner knows its limits best.
            if count > left && basis.ncols() > 0 {
                let expected = format!("at most {left} components, the dimensions left for it");
                return Err(Error::invalid("a projection", stage, expected));
            }
            let learned = match (stage, guide) {
                (Stage::Pca(_), _) => Pca::params()
                    .components(count)
                    .fit_rows(&residue)?
                    .weights(),
                (Stage::Lda(_), Guide::Labels(label)) => {
                    let lda = Lda::params()
                        .priors(self.priors.clone())
                        .shrinkage(self.shrinkage);
                    lda.components(count)
                        .fit_rows(&residue, &label(&residue, count)?)?
                        .directions()
                }
                (Stage::Nca(_), Guide::Labels(label)) => {
                    let nca = self.nca.clone().components(count);
                    nca.fit_rows(&residue, &label(&residue, count)?)?
                        .directions()
                        .to_owned()
                }
                (Stage::Regression, &Guide::Targets(targets, precision)) => {
                    let model =
                        LinearRegression::params().fit_rows(&residue, targets, None, precision)?;
                    model.directions().to_owned()
                }
                (Stage::Keep(kept), _) => {
                    check_indices(kept, rows.width())?;
                    selection(kept, &columns)?
                }
                (Stage::Regression, _) => return Err(lacking(stage, "numeric targets")),
                (Stage::Lda(_) | Stage::Nca(_), _) => return Err(lacking(stage, "class labels")),
            };
            let (learned, first) = (residue.remove(learned), basis.ncols());
            basis.resize_with(rows.width(), first + count, |_, _| 0.0);
            for (row, &column) in learned.row_iter().zip(&columns) {
                basis
                    .as_mut()
                    .row_mut(column)
                    .subcols_mut(first, count)
                    .copy_from(row);
            }
        }
        Ok(basis)
    }
}

fn lacking(stage: &Stage, what: &str) -> Error {
    Error::invalid(
        "a projection",
        stage,
        format!("one that needs no {what}, since none were given"),
    )
}

fn check_indices(indices: &[usize], width: usize) -> Result<()> {
    if indices.is_empty() {
        return Err(Error::Empty {
            what: "the list of indices",
        });
    }
    let mut seen = HashSet::new();
    match indices
        .iter()
        .find(|&&index| index >= width || !seen.insert(index))
    {
        Some(index) => Err(Error::invalid(
            "an index",
            index,
            format!("distinct indices below {width}"),
        )),
        None => Ok(()),
    }
}

/// The directions, in the space of `columns`, that pick out the `kept` ones.
fn selection(kept: &[usize], columns: &[usize]) -> Result<Mat<f64>> {
    let mut directions = Mat::zeros(columns.len(), kept.len());
    for (j, index) in kept.iter().enumerate() {
        let place = columns.iter().position(|column| column == index);
        let unselected = || Error::invalid("a kept column", index, "one of the chain's indices");
        directions[(place.ok_or_else(unselected)?, j)] = 1.0;
    }
    Ok(directions)
}

impl<T: Float, L: Label> Fit<T, L> for ChainParams {
    type Model = Projector<T>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<Projector<T>> {
        ChainParams::fit(self, x, y)
    }
}

impl<T: Float> FitUnsupervised<T> for ChainParams {
    type Model = Projector<T>;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Projector<T>> {
        self.fit_unlabelled(x)
    }
}
