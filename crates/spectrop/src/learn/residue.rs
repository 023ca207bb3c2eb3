//! What is left of rows outside some directions, computed as it is read.

use core_types::Result;
use faer::Mat;

use super::input::{self, Rows};
use super::linalg::{self, View};

/// A direction adds nothing to a span if less than this share of its length lies outside.
const DEPENDENT: f64 = 1e-7;

/// Some columns of `rows`, less their parts along the directions removed so far.
pub(super) struct Residue<'a> {
    rows: &'a dyn Rows,
    columns: Option<&'a [usize]>,
    /// Orthonormal, direction after direction.
    span: Vec<f64>,
    /// Columns that lie within the span. Only rounding is left of them, which a learner that
    /// standardises its columns would take for data.
    spent: Vec<usize>,
    /// For the same reason, rounding in the directions is kept out of columns that do not vary.
    varies: Vec<bool>,
}

impl<'a> Residue<'a> {
    pub(super) fn new(rows: &'a dyn Rows, columns: Option<&'a [usize]>) -> Result<Self> {
        let mut residue = Self {
            rows,
            columns,
            span: Vec::new(),
            spent: Vec::new(),
            varies: Vec::new(),
        };
        let (mut first, mut varies) = (vec![0.0; residue.width()], vec![false; residue.width()]);
        residue.read(0, &mut first)?;
        input::for_each_block(&residue, 0..rows.height(), |_, block| {
            for row in block.chunks_exact(first.len()) {
                for ((varies, value), first) in varies.iter_mut().zip(row).zip(&first) {
                    *varies |= value != first;
                }
            }
        })?;
        residue.varies = varies;
        Ok(residue)
    }

    /// Takes directions learned on this residue out of it. Returns the directions that give on the
    /// whole rows what these gave on the residue.
    pub(super) fn remove(&mut self, mut directions: Mat<f64>) -> Mat<f64> {
        let width = self.width();
        linalg::remove_span(directions.as_mut(), self.span());
        for j in 0..directions.ncols() {
            let length = directions.col(j).norm_l2().max(f64::MIN_POSITIVE);
            let weights = directions.col_as_slice(j).iter().zip(&self.varies);
            let mut direction: Vec<f64> = weights
                .map(|(weight, &varies)| if varies { weight / length } else { 0.0 })
                .collect();
            if linalg::orthogonalise(&mut direction, &self.span) > DEPENDENT {
                self.span.extend(direction);
            }
        }
        let is_spent = |&j: &usize| self.span().row(j).squared_norm_l2() > 1.0 - 1e-14;
        self.spent = (0..width).filter(is_spent).collect();
        directions
    }

    fn span(&self) -> View<'_> {
        linalg::columns(&self.span, self.width())
    }
}

impl Rows for Residue<'_> {
    fn height(&self) -> usize {
        self.rows.height()
    }

    fn width(&self) -> usize {
        self.columns.map_or(self.rows.width(), <[usize]>::len)
    }

    fn read(&self, start: usize, block: &mut [f64]) -> Result<()> {
        let width = self.width();
        if let Some(columns) = self.columns {
            let mut whole = vec![0.0; block.len() / width * self.rows.width()];
            self.rows.read(start, &mut whole)?;
            let whole = whole.chunks_exact(self.rows.width());
            for (row, whole) in block.chunks_exact_mut(width).zip(whole) {
                for (value, &column) in row.iter_mut().zip(columns) {
                    *value = whole[column];
                }
            }
        } else {
            self.rows.read(start, block)?;
        }
        linalg::remove_span(linalg::columns_mut(block, width), self.span());
        for row in block.chunks_exact_mut(width) {
            for &column in &self.spent {
                row[column] = 0.0;
            }
        }
        Ok(())
    }
}
