//! Forward-mode automatic differentiation.

use core_types::check;

use crate::{Dual, Error, Float, Matrix, Result};

/// The Jacobian of `f` at `x`: one row an output, one column an input.
///
/// `f` runs once for each input. It returns a `Result`, so that it can call [`softmax`] and the like.
///
/// ```
/// use activations::{jacobian, nalgebra::{self, dmatrix}};
///
/// let slopes = jacobian(|x| Ok(vec![x[0] * x[1], 3.0 * x[0], x[1].powi(2)]), &[2.0, 5.0])?;
/// assert_eq!(slopes, dmatrix![5.0, 2.0; 3.0, 0.0; 0.0, 10.0]);
/// # Ok::<(), activations::Error>(())
/// ```
///
/// # Errors
/// If `x` is empty or not finite, `f` fails or changes its number of outputs, or an output or a
/// derivative is not finite.
///
/// [`softmax`]: crate::softmax()
#[doc(alias = "autoJacobian")]
pub fn jacobian<T: Float>(
    mut f: impl FnMut(&[Dual]) -> Result<Vec<Dual>>,
    x: &[T],
) -> Result<Matrix<T>> {
    if x.is_empty() {
        return Err(Error::Empty { what: "the input" });
    }
    check::finite_values("the input", x)?;
    let mut point: Vec<Dual> = x.iter().map(|value| value.as_f64().into()).collect();
    let mut slopes = Matrix::zeros(0, 0);
    for (column, value) in x.iter().map(|value| value.as_f64()).enumerate() {
        point[column] = Dual::new(value, 1.0);
        let outputs = f(&point)?;
        point[column] = Dual::from(value);
        if column == 0 {
            let values: Vec<f64> = outputs.iter().map(|output| output.value()).collect();
            check::finite_values("the function's output", &values)?;
            slopes = Matrix::zeros(outputs.len(), x.len());
        }
        check::count("outputs from every call", slopes.nrows(), outputs.len())?;
        for (row, output) in outputs.iter().enumerate() {
            slopes[(row, column)] = T::cast(output.slope());
        }
    }
    check::finite("the Jacobian", core_types::AsMatrix::as_matrix(&slopes))?;
    Ok(slopes)
}

/// The gradient at `x` of a function with one output.
///
/// ```
/// let slopes = activations::gradient(|x| Ok(x[0] * x[1].exp()), &[3.0, 0.0])?;
/// assert_eq!(slopes, [1.0, 3.0]);
/// # Ok::<(), activations::Error>(())
/// ```
///
/// # Errors
/// As [`jacobian`].
pub fn gradient<T: Float>(mut f: impl FnMut(&[Dual]) -> Result<Dual>, x: &[T]) -> Result<Vec<T>> {
    Ok(jacobian(|x| Ok(vec![f(x)?]), x)?.data.into())
}
