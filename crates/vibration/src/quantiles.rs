//! The floor of a spectrum, under its lines.

/// The quantile `share` of `values` within about `width` places of each. It is computed every half
/// width, and interpolated between.
pub(crate) fn running_quantile(values: &[f32], width: usize, share: f64) -> Vec<f32> {
    let width = width.clamp(1, values.len());
    let step = width.div_ceil(2);
    let quantile = |knot: usize| {
        let start = (knot * step).saturating_sub(width / 2);
        let mut near = values[start.min(values.len() - width)..][..width].to_vec();
        let rank = (share * width as f64) as usize;
        *near.select_nth_unstable_by(rank, f32::total_cmp).1
    };
    let knots: Vec<f32> = (0..values.len() / step + 2).map(quantile).collect();
    let between = |place: usize| {
        let (left, right) = (knots[place / step], knots[place / step + 1]);
        left + (right - left) * (place % step) as f32 / step as f32
    };
    (0..values.len()).map(between).collect()
}
