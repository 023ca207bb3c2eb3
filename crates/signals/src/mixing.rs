//! Averages channels into one.

/// Appends the mean of each frame of `width` values.
///
/// Models keep hashes of these samples, so the order of the arithmetic is fixed. `halve_first`
/// keeps the sum of two huge values finite.
pub fn average(frames: &[f32], width: usize, halve_first: bool, mono: &mut Vec<f32>) {
    let pairs = frames.as_chunks().0.iter();
    match width {
        2 if halve_first => mono.extend(pairs.map(|[left, right]| left * 0.5 + right * 0.5)),
        2 => mono.extend(pairs.map(|[left, right]| (left + right) / 2.0)),
        _ => mono.extend(
            frames
                .chunks_exact(width)
                .map(|frame| frame.iter().sum::<f32>() / width as f32),
        ),
    }
}
