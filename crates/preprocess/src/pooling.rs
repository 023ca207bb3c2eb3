use core_types::{Error, Float, Result, check};

/// Applies `pool` to every run of `size` neighbouring values, sliding by one.
///
/// `pool` is compiled into the loop, so it costs no more than the loop written by hand.
///
/// ```
/// let peaks = preprocess::pool1d(&[1, 5, 2, 4], 2, |window| window[0].max(window[1]))?;
/// assert_eq!(peaks, [5, 5, 4]);
/// # Ok::<(), preprocess::Error>(())
/// ```
///
/// # Errors
/// If `size` is 0 or more than the number of values.
#[inline]
pub fn pool1d<T, R>(values: &[T], size: usize, pool: impl FnMut(&[T]) -> R) -> Result<Vec<R>> {
    window_count(values.len(), size)?;
    Ok(values.windows(size).map(pool).collect())
}

/// As [`pool1d`], into a buffer of `values.len() - size + 1` items, without allocating.
///
/// # Errors
/// As [`pool1d`], or if `out` has another length.
#[inline]
pub fn pool1d_into<T, R>(
    values: &[T],
    size: usize,
    out: &mut [R],
    mut pool: impl FnMut(&[T]) -> R,
) -> Result<()> {
    check::count(
        "outputs (one a window)",
        window_count(values.len(), size)?,
        out.len(),
    )?;
    for (out, window) in out.iter_mut().zip(values.windows(size)) {
        *out = pool(window);
    }
    Ok(())
}

/// [`pool1d`] with the mean, summed in `f64`.
///
/// ```
/// assert_eq!(preprocess::mean_pool1d(&[1.0, 3.0, 7.0], 2)?, [2.0, 5.0]);
/// # Ok::<(), preprocess::Error>(())
/// ```
///
/// # Errors
/// As [`pool1d`].
pub fn mean_pool1d<T: Float>(values: &[T], size: usize) -> Result<Vec<T>> {
    pool1d(values, size, |window| {
        T::cast(window.iter().map(|value| value.as_f64()).sum::<f64>() / size as f64)
    })
}

#[inline]
fn window_count(length: usize, size: usize) -> Result<usize> {
    match (1..=length).contains(&size) {
        true => Ok(length - size + 1),
        false => Err(bad_size(length, size)),
    }
}

#[cold]
fn bad_size(length: usize, size: usize) -> Error {
    match length {
        0 => Error::Empty { what: "the input" },
        _ => Error::invalid(
            "the pool size",
            size,
            format!("from 1 to the {length} values"),
        ),
    }
}
