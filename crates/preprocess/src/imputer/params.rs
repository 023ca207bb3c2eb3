use std::collections::BTreeMap;

use core_types::{
    AsMatrix, Error, Fit, FitUnsupervised, Float, MatrixView, Predict, Result, check,
};

use super::column::{Column, Filling, Role, in_column};
use super::{Categorical, Either, Imputer};
use crate::missing::{check_columns, check_no_infinity, column_values};
use crate::{moments::Moments, scaler::owned};

/// The settings of [`Imputer`], with its estimators.
#[derive(Clone, Debug)]
#[must_use]
pub struct ImputerParams<E> {
    /// The first is for the columns that have none of their own.
    estimators: Vec<E>,
    choices: BTreeMap<usize, Choice>,
    max_rounds: usize,
    tolerance: f64,
    empty_value: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Choice {
    estimator: usize,
    categorical: bool,
}

impl<E> ImputerParams<E> {
    pub(super) fn new(estimator: E) -> Self {
        Self {
            estimators: vec![estimator],
            choices: BTreeMap::new(),
            max_rounds: 10,
            tolerance: 1e-3,
            empty_value: 0.0,
        }
    }

    /// Predicts these columns with a regressor of any type. The last choice for a column holds.
    pub fn numeric<F>(
        self,
        columns: impl IntoIterator<Item = usize>,
        regressor: F,
    ) -> ImputerParams<Either<E, F>> {
        self.widen()
            .choose(columns, Either::Second(regressor), false)
    }

    /// As [`Self::numeric`] for a regressor of the type already held, so it can be called in a loop.
    pub fn numeric_alike(self, columns: impl IntoIterator<Item = usize>, regressor: E) -> Self {
        self.choose(columns, regressor, false)
    }

    /// Treats each distinct value of these columns as a category, and predicts them with a
    /// classifier of `usize` labels. Their holes start from the commonest category, and the other
    /// columns' estimators see them one-hot encoded. A category not met in training is all zeros.
    pub fn categorical<F>(
        self,
        columns: impl IntoIterator<Item = usize>,
        classifier: F,
    ) -> ImputerParams<Either<E, Categorical<F>>> {
        let estimator = Either::Second(Categorical(classifier));
        self.widen().choose(columns, estimator, true)
    }

    /// The most rounds over the columns. The default is 10.
    pub fn max_rounds(mut self, rounds: usize) -> Self {
        self.max_rounds = rounds;
        self
    }

    /// The values have settled when a round changes no category and moves no number by more than
    /// this share of its column's deviation. The default is 0.001.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// What fills a column that was wholly missing in training. The default is 0.
    pub fn empty_value(mut self, value: f64) -> Self {
        self.empty_value = value;
        self
    }

    fn widen<F>(self) -> ImputerParams<Either<E, F>> {
        ImputerParams {
            estimators: self.estimators.into_iter().map(Either::First).collect(),
            choices: self.choices,
            max_rounds: self.max_rounds,
            tolerance: self.tolerance,
            empty_value: self.empty_value,
        }
    }

    fn choose(
        mut self,
        columns: impl IntoIterator<Item = usize>,
        estimator: E,
        categorical: bool,
    ) -> Self {
        let choice = Choice {
            estimator: self.estimators.len(),
            categorical,
        };
        self.estimators.push(estimator);
        (self.choices).extend(columns.into_iter().map(|column| (column, choice)));
        self
    }

    fn choice(&self, column: usize) -> Choice {
        self.choices.get(&column).copied().unwrap_or_default()
    }

    fn check<T: Float>(&self, x: MatrixView<'_, T>) -> Result<()> {
        if self.max_rounds == 0 {
            return Err(Error::invalid("the most rounds", 0, "at least 1"));
        }
        if !(self.tolerance.is_finite() && self.tolerance >= 0.0) {
            let expected = "a finite number from 0 up";
            return Err(Error::invalid("the tolerance", self.tolerance, expected));
        }
        check::finite_values("the value for empty columns", &[T::cast(self.empty_value)])?;
        if x.is_empty() {
            return Err(Error::Empty { what: "the input" });
        }
        check_columns(self.choices.keys(), x.ncols())?;
        check_no_infinity(x)
    }

    fn describe<T: Float>(&self, x: MatrixView<'_, T>, column: usize) -> Result<Column> {
        let moments = Moments::of(column_values(x, column));
        Ok(if !moments.is_valid() {
            return Err(Error::Numerical(format!(
                "the variance of column {column} overflows"
            )));
        } else if moments.count == 0 {
            log::warn!(
                "column {column} is wholly missing; filling it with {}",
                self.empty_value
            );
            Column::constant(self.empty_value)
        } else if moments.deviation == 0.0 {
            Column::constant(moments.mean)
        } else if self.choice(column).categorical {
            Column::categorical(column_values(x, column))
        } else {
            Column::numeric(moments, self.tolerance)
        })
    }
}

impl<T: Float, E> FitUnsupervised<T> for ImputerParams<E>
where
    E: Fit<T, T, Model: Predict<T, Output = T>>,
{
    type Model = Imputer<E::Model>;

    /// Learns to fill every column from the others. NaN marks a missing value.
    ///
    /// # Errors
    /// If `x` is empty or holds an infinity, a setting is out of range, or an estimator fails.
    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Self::Model> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        self.check(x)?;
        let columns = (0..x.ncols()).map(|column| self.describe(x, column));
        let columns: Vec<Column> = columns.collect::<Result<_>>()?;
        let mut filling = Filling::new(&columns, owned(x));

        let mut order: Vec<usize> = (0..x.ncols()).collect();
        order.retain(|&column| columns[column].role != Role::Unused);
        if order.len() == 1 {
            // Nothing can predict the only useful column.
            order.clear();
        }
        order.sort_by_key(|&column| filling.holes[column].len());
        let complete = order.partition_point(|&column| filling.holes[column].is_empty());

        let learn = |filling: &Filling<'_, T>, column: usize| {
            let mut rows: Vec<usize> = (0..x.nrows()).collect();
            rows.retain(|&row| x[(row, column)].is_finite());
            let targets: Vec<T> = rows.iter().map(|&row| x[(row, column)]).collect();
            (self.estimators[self.choice(column).estimator])
                .fit(&filling.predictors(column, &rows), &targets)
                .map_err(|error| in_column(column, error))
        };
        let mut steps: Vec<_> = order.iter().map(|&column| (column, Vec::new())).collect();
        let mut settled = false;
        for round in 1..=self.max_rounds {
            filling.moved.fill(false);
            for (column, models) in &mut steps[complete..] {
                let model = learn(&filling, *column)?;
                filling.refill(*column, &model)?;
                models.push(model);
            }
            let moved = filling.moved.iter().filter(|&&moved| moved).count();
            log::debug!("imputation round {round} moved {moved} rows");
            settled = moved == 0;
            if settled {
                break;
            }
        }
        // New rows may have holes where the training rows had none.
        for (column, models) in &mut steps[..complete] {
            models.push(learn(&filling, *column)?);
        }
        Imputer::new(columns, steps, self.max_rounds, settled)
    }
}
