//! Information criteria, which weigh a model's fit against its size. Lower is better.

use crate::{Error, Result, input};

/// Akaike's information criterion, `2 · parameters − 2 · log_likelihood`. Lower is better.
///
/// # Errors
/// If `log_likelihood` is not finite, or the result overflows.
pub fn aic(log_likelihood: f64, parameters: usize) -> Result<f64> {
    penalised(log_likelihood, 2.0 * parameters as f64)
}

/// The Bayesian information criterion, `parameters · ln observations − 2 · log_likelihood`. Lower
/// is better.
///
/// # Errors
/// As [`aic`], and if `observations` is 0.
pub fn bic(log_likelihood: f64, parameters: usize, observations: usize) -> Result<f64> {
    if observations == 0 {
        return Err(Error::invalid(
            "the number of observations",
            0,
            "at least 1",
        ));
    }
    penalised(
        log_likelihood,
        parameters as f64 * (observations as f64).ln(),
    )
}

fn penalised(log_likelihood: f64, penalty: f64) -> Result<f64> {
    if !log_likelihood.is_finite() {
        return Err(Error::invalid(
            "the log-likelihood",
            log_likelihood,
            "a finite number",
        ));
    }
    input::no_overflow(penalty - 2.0 * log_likelihood)
}
