use core_types::{AsMatrix, Error, Float, MatrixView, Result};

/// The columns that hold at least one missing value (NaN), in rising order. A row that is shorter
/// than the others is missing its last values.
///
/// ```
/// let x = preprocess::rows(&[1.0, f64::NAN, 3.0, 4.0, 5.0, 6.0], 3)?;
/// assert_eq!(preprocess::columns_with_missing(&x), [1]);
/// # Ok::<(), preprocess::Error>(())
/// ```
pub fn columns_with_missing<T: Float>(x: &dyn AsMatrix<T>) -> Vec<usize> {
    if let Ok(x) = x.dense() {
        let x = x.as_matrix();
        let has_nan = |&column: &usize| column_values(x, column).any(f64::is_nan);
        return (0..x.ncols()).filter(has_nan).collect();
    }
    let ragged = x.to_rows();
    let lacks = |row: &Vec<T>, column: usize| row.get(column).is_none_or(|v| v.as_f64().is_nan());
    (0..ragged.iter().map(Vec::len).max().unwrap_or(0))
        .filter(|&column| ragged.iter().any(|row| lacks(row, column)))
        .collect()
}

pub(crate) fn column_values<T: Float>(
    x: MatrixView<'_, T>,
    column: usize,
) -> impl Iterator<Item = f64> + Clone {
    (0..x.nrows()).map(move |row| x[(row, column)].as_f64())
}

/// Refuses the first infinity, in reading order. NaN passes, as a missing value.
pub(crate) fn check_no_infinity<T: Float>(x: MatrixView<'_, T>) -> Result<()> {
    let first_in = |column| Some((column_values(x, column).position(f64::is_infinite)?, column));
    match (0..x.ncols()).filter_map(first_in).min() {
        None => Ok(()),
        Some((row, column)) => Err(Error::NotFinite {
            what: "the input",
            row,
            column,
            value: x[(row, column)].as_f64(),
        }),
    }
}

/// Checks that columns named in the settings exist.
pub(crate) fn check_columns<'a>(
    columns: impl IntoIterator<Item = &'a usize>,
    width: usize,
) -> Result<()> {
    match columns.into_iter().find(|&&column| column >= width) {
        None => Ok(()),
        Some(column) => Err(Error::invalid(
            "a column in the settings",
            column,
            format!("an index below the {width} columns"),
        )),
    }
}
