//! Fixed projections of a spectrum onto bands.

mod buckets;
mod geometric;
mod mel;
mod sums;

use std::{fmt, ops::Range, sync::Arc};

use core_types::{AsMatrix, Error, Float, Matrix, Result, Transform, check};
use serde::{Deserialize, Serialize};

pub use buckets::Buckets;
pub use geometric::geometric_sequence;
pub use mel::{Mel, MelNorm, MelParams, MelScale};
pub(crate) use sums::Run;
use sums::Sums;

use crate::{
    limits::{MAX_FRAME, check_size},
    rows::{check_rows, map_rows},
};

/// A band matrix, stored so that applying it costs about one pass over the spectrum.
///
/// Each band is a weighted sum of bins. No band is computed as a difference of sums, so a quiet
/// band beside a loud one keeps its precision. The default is the 11 logarithmic bands of 1025
/// bins. Mel bands come from [`Mel`]. Clones share their weights.
///
/// ```
/// use spectrop::{Bands, Transform};
///
/// let bands = Bands::logarithmic(4, 2.0)?;
/// assert_eq!(bands.transform_one(&[8.0, 4.0, 2.0, 2.0])?, [4.0, 6.0, 8.0]);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored<T>", into = "Stored<T>", bound = "")]
pub struct Bands<T: Float> {
    bins: usize,
    sums: Arc<Sums<T>>,
    /// For nested bands, one over each band's length. Each sum then covers only the bins that the
    /// next, narrower band lacks.
    nested_scales: Option<Arc<[T]>>,
}

impl<T: Float> Bands<T> {
    /// Nested bands that all start at bin 0, each `factor` times narrower than the one before.
    ///
    /// Each is the mean of its bins: the first of all `bins`, the last of bin 0 alone. Their
    /// lengths are the [`geometric_sequence`] with ratio `1 / factor`. [`Bands::first`] keeps fewer.
    ///
    /// # Errors
    /// If `bins` is 0 or above [`MAX_FRAME`], or `factor` is not a finite number above 1.
    pub fn logarithmic(bins: usize, factor: f64) -> Result<Self> {
        check_bins(bins)?;
        if !(factor > 1.0 && factor.is_finite()) {
            let expected = "a finite number above 1";
            return Err(Error::invalid("the factor", factor, expected));
        }
        Self::nested(bins, &geometric_sequence(bins, 1.0 / factor)?)
    }

    /// One band for each range, such as the [`Buckets`]: the mean of its bins, or 0 if it has none.
    ///
    /// # Errors
    /// If `bins` is 0 or above [`MAX_FRAME`], there are no ranges, or one runs backwards or past
    /// `bins`.
    pub fn flat(bins: usize, ranges: &[Range<usize>]) -> Result<Self> {
        check_bins(bins)?;
        let mean = |range: &Range<usize>| {
            if range.start > range.end || range.end > bins {
                let expected = format!("a range within 0..{bins}");
                return Err(Error::invalid("a band", format!("{range:?}"), expected));
            }
            Ok(Run::constant(range.clone(), 1.0 / range.len() as f64))
        };
        Self::from_runs(bins, ranges.iter().map(mean).collect::<Result<_>>()?)
    }

    /// One band for each list of indices: the mean of those bins, or 0 if there are none. An index
    /// listed twice counts twice.
    ///
    /// # Errors
    /// If `bins` is 0 or above [`MAX_FRAME`], there are no lists, or an index is not below `bins`.
    pub fn from_indices(bins: usize, lists: &[impl AsRef<[usize]>]) -> Result<Self> {
        check_bins(bins)?;
        let means = lists.iter().map(|list| mean_of(list.as_ref(), bins));
        Self::from_runs(bins, means.collect::<Result<_>>()?)
    }

    /// Keeps the bins at `indices`, in that order.
    ///
    /// # Errors
    /// As [`Bands::from_indices`].
    pub fn keep(bins: usize, indices: &[usize]) -> Result<Self> {
        Self::from_indices(bins, indices.as_chunks::<1>().0)
    }

    /// Any weights, one band a row. Zeros at either end of a row cost nothing.
    ///
    /// # Errors
    /// If the matrix is empty, not finite, or wider than [`MAX_FRAME`].
    pub fn from_matrix(weights: &dyn AsMatrix<T>) -> Result<Self> {
        let weights = &weights.dense()?;
        let weights = weights.as_matrix();
        check::finite("the band matrix", weights)?;
        let trimmed = |band: usize| {
            let is_used = |&bin: &usize| weights[(band, bin)] != T::zero();
            let start = (0..weights.ncols()).find(is_used).unwrap_or(0);
            let end = (0..weights.ncols()).rfind(is_used).map_or(0, |i| i + 1);
            Run::new(start, (start..end).map(|bin| weights[(band, bin)].as_f64()))
        };
        Self::from_runs(weights.ncols(), (0..weights.nrows()).map(trimmed).collect())
    }

    /// The first `count` of these bands.
    ///
    /// # Errors
    /// If `count` is 0 or more than there are.
    pub fn first(&self, count: usize) -> Result<Self> {
        check_size("the number of bands", count, self.count())?;
        match self.nested_lengths() {
            Some(lengths) => Self::nested(self.bins, &lengths[..count]),
            None => Self::from_runs(self.bins, self.sums.runs()[..count].to_vec()),
        }
    }

    /// The values in a spectrum.
    pub fn bins(&self) -> usize {
        self.bins
    }

    /// The number of bands.
    pub fn count(&self) -> usize {
        self.sums.runs().len()
    }

    /// The weights as a dense matrix, one band a row.
    pub fn to_matrix(&self) -> Matrix<T> {
        let mut matrix = Matrix::zeros(self.count(), self.bins);
        for (band, run) in self.sums.runs().iter().enumerate() {
            let mut row = matrix.row_mut(band);
            match &self.nested_scales {
                Some(scales) => row.columns_mut(0, end_of(run)).fill(scales[band]),
                None => (run.start..)
                    .zip(&run.weights)
                    .for_each(|(bin, &weight)| row[bin] = weight),
            }
        }
        matrix
    }

    /// Applies the bands to any number of spectra, one after another in `spectra`, without
    /// allocating.
    ///
    /// The values are not checked: a NaN or an infinity may also spoil other bands of its row.
    ///
    /// # Errors
    /// If `spectra` is not whole spectra, or `out` is not as many rows of bands.
    pub fn apply_into(&self, spectra: &[T], out: &mut [T]) -> Result<()> {
        check_rows(spectra, self.bins, out, self.count())?;
        self.apply(spectra, out);
        Ok(())
    }

    fn apply(&self, spectra: &[T], out: &mut [T]) {
        self.sums.apply(spectra, out);
        let Some(scales) = &self.nested_scales else {
            return;
        };
        for row in out.chunks_exact_mut(scales.len()) {
            let mut running = T::zero();
            for (value, &scale) in row.iter_mut().zip(scales.iter()).rev() {
                running += *value;
                *value = running * scale;
            }
        }
    }

    pub(crate) fn from_runs(bins: usize, runs: Vec<Run<T>>) -> Result<Self> {
        check_bins(bins)?;
        check_size("the number of bands", runs.len(), MAX_FRAME)?;
        for run in &runs {
            if end_of(run) > bins {
                let expected = format!("at most the {bins} bins");
                return Err(Error::invalid("the end of a band", end_of(run), expected));
            }
            check::finite_values("a band", &run.weights)?;
        }
        Ok(Self {
            bins,
            sums: Arc::new(Sums::new(bins, runs)),
            nested_scales: None,
        })
    }

    fn nested(bins: usize, lengths: &[usize]) -> Result<Self> {
        check_bins(bins)?;
        let starts = lengths.iter().skip(1).chain([&0]);
        let ring = |(&end, &start): (&usize, &usize)| {
            if start >= end || end > bins {
                let expected = format!("at most {bins}, and more than the next band's");
                return Err(Error::invalid("the length of a nested band", end, expected));
            }
            Ok(Run::constant(start..end, 1.0))
        };
        let rings = lengths.iter().zip(starts).map(ring);
        let scales = lengths.iter().map(|&length| T::cast(1.0 / length as f64));
        Ok(Self {
            nested_scales: Some(scales.collect()),
            ..Self::from_runs(bins, rings.collect::<Result<_>>()?)?
        })
    }

    fn nested_lengths(&self) -> Option<Vec<usize>> {
        let lengths = || self.sums.runs().iter().map(end_of).collect();
        self.nested_scales.is_some().then(lengths)
    }
}

fn check_bins(bins: usize) -> Result<()> {
    check_size("the number of bins", bins, MAX_FRAME)
}

fn end_of<T>(run: &Run<T>) -> usize {
    run.start.saturating_add(run.weights.len())
}

fn mean_of<T: Float>(indices: &[usize], bins: usize) -> Result<Run<T>> {
    let (Some(&first), Some(&last)) = (indices.iter().min(), indices.iter().max()) else {
        return Ok(Run::new(0, []));
    };
    if last >= bins {
        let expected = format!("0 to {}", bins - 1);
        return Err(Error::invalid("the index of a bin", last, expected));
    }
    let mut weights = vec![0.0; last + 1 - first];
    for index in indices {
        weights[index - first] += 1.0 / indices.len() as f64;
    }
    Ok(Run::new(first, weights))
}

impl<T: Float> Default for Bands<T> {
    fn default() -> Self {
        Self::logarithmic(1025, 2.0).expect("these settings are valid")
    }
}

impl<T: Float> Transform<T> for Bands<T> {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        map_rows(x, self.bins, self.count(), |row, out| self.apply(row, out))
    }
}

impl<T: Float> PartialEq for Bands<T> {
    fn eq(&self, other: &Self) -> bool {
        self.bins == other.bins
            && self.nested_scales == other.nested_scales
            && self.sums.runs() == other.sums.runs()
    }
}

impl<T: Float> fmt::Debug for Bands<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bands")
            .field("count", &self.count())
            .field("bins", &self.bins)
            .finish_non_exhaustive()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Stored<T> {
    Weighted { bins: usize, runs: Vec<Run<T>> },
    Nested { bins: usize, lengths: Vec<usize> },
}

impl<T: Float> From<Bands<T>> for Stored<T> {
    fn from(bands: Bands<T>) -> Self {
        let bins = bands.bins;
        match bands.nested_lengths() {
            Some(lengths) => Self::Nested { bins, lengths },
            None => Self::Weighted {
                bins,
                runs: bands.sums.runs().to_vec(),
            },
        }
    }
}

impl<T: Float> TryFrom<Stored<T>> for Bands<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        match stored {
            Stored::Weighted { bins, runs } => Self::from_runs(bins, runs),
            Stored::Nested { bins, lengths } => Self::nested(bins, &lengths),
        }
    }
}
