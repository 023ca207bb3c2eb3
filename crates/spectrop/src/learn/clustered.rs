//! Supervised projections on labels that a clusterer finds.

use core_types::{AsMatrix, Cluster, Fit, FitUnsupervised, Float, Result};
use serde::{Deserialize, Serialize};

use super::{ChainParams, Lda, LdaParams, Nca, NcaParams};
use crate::Projector;

/// Settings that cluster the rows and then learn with the clusters as classes.
///
/// [`LdaParams::clustered`], [`NcaParams::clustered`] and [`ChainParams::clustered`] make one from
/// any [`Cluster`]. A clusterer that takes a count is asked for one cluster more than there are
/// components; if no number of components is set, it keeps its own count.
///
/// ```
/// use spectrop::{AsMatrix, Cluster, FitUnsupervised, Result, rows};
/// use spectrop::learn::Lda;
///
/// struct BySign;
///
/// impl Cluster<f64> for BySign {
///     fn cluster(&self, x: &dyn AsMatrix<f64>) -> Result<Vec<usize>> {
///         Ok(x.as_matrix().column(0).iter().map(|&v| usize::from(v > 0.0)).collect())
///     }
/// }
///
/// let x = rows(&[-5.0, -4.0, 4.0, 5.0], 1)?;
/// assert_eq!(Lda::params().components(1).clustered(BySign).fit(&x)?.classes(), [0, 1]);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Clustered<P, C> {
    params: P,
    clusterer: C,
}

impl LdaParams {
    /// Learns without labels, on the clusters that `clusterer` finds.
    pub fn clustered<C>(self, clusterer: C) -> Clustered<Self, C> {
        Clustered {
            params: self,
            clusterer,
        }
    }
}

impl NcaParams {
    /// Learns without labels, on the clusters that `clusterer` finds.
    pub fn clustered<C>(self, clusterer: C) -> Clustered<Self, C> {
        Clustered {
            params: self,
            clusterer,
        }
    }
}

impl ChainParams {
    /// Learns without labels: each LDA or NCA stage clusters the residue that it is given.
    pub fn clustered<C>(self, clusterer: C) -> Clustered<Self, C> {
        Clustered {
            params: self,
            clusterer,
        }
    }
}

pub(super) fn labels<T: Float>(
    clusterer: &dyn Cluster<T>,
    x: &dyn AsMatrix<T>,
    components: Option<usize>,
) -> Result<Vec<usize>> {
    match components {
        Some(count) => clusterer.cluster_with_count(x, count.saturating_add(1)),
        None => clusterer.cluster(x),
    }
}

impl<T: Float, C: Cluster<T>> FitUnsupervised<T> for Clustered<LdaParams, C> {
    type Model = Lda<usize>;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Lda<usize>> {
        self.params
            .fit(x, &labels(&self.clusterer, x, self.params.components)?)
    }
}

impl<T: Float, C: Cluster<T>> FitUnsupervised<T> for Clustered<NcaParams, C> {
    type Model = Nca;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Nca> {
        self.params
            .fit(x, &labels(&self.clusterer, x, self.params.components)?)
    }
}

impl<T: Float, C: Cluster<T>> FitUnsupervised<T> for Clustered<ChainParams, C> {
    type Model = Projector<T>;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Projector<T>> {
        self.params.fit_clustered(x, &self.clusterer)
    }
}
