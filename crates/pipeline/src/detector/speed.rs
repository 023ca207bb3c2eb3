//! Learning how the features of normal clips follow the speed of the shaft.

use model_runtime::detector::SpeedTrend;

use crate::examples::Examples;

/// Speeds that differ by less than this share are one speed.
const SAME_SPEED: f64 = 0.03;

/// A number for each example that those of one speed share; `None` unless all state a speed.
pub(super) fn steps(examples: &Examples) -> Option<Vec<usize>> {
    let speeds: Vec<f64> = examples
        .as_slice()
        .iter()
        .map(|example| example.rpm)
        .collect::<Option<_>>()?;
    let mut firsts = speeds.clone();
    firsts.sort_by(f64::total_cmp);
    firsts.dedup_by(|next, first| *next < *first * (1.0 + SAME_SPEED));
    Some(
        speeds
            .iter()
            .map(|speed| firsts.partition_point(|first| first <= speed) - 1)
            .collect(),
    )
}

/// The trend of the `chosen` examples; `None` unless they have several speeds.
pub(super) fn trend(examples: &Examples, chosen: &[usize]) -> Option<SpeedTrend> {
    let logarithm = |&row: &usize| examples.as_slice()[row].rpm.map(f64::ln);
    let speeds: Vec<f64> = chosen.iter().map(logarithm).collect::<Option<_>>()?;
    let range = speeds
        .iter()
        .fold([f64::MAX, f64::MIN], |[low, high], &speed| {
            [low.min(speed), high.max(speed)]
        });
    if range[1] - range[0] < SAME_SPEED {
        return None;
    }
    let centre = speeds.iter().sum::<f64>() / speeds.len() as f64;
    let spread: f64 = speeds.iter().map(|speed| (speed - centre).powi(2)).sum();
    let slope = |column: usize| {
        let terms = chosen
            .iter()
            .zip(&speeds)
            .map(|(&row, speed)| (speed - centre) * f64::from(examples.row(row)[column]));
        (terms.sum::<f64>() / spread) as f32
    };
    Some(SpeedTrend {
        centre,
        range,
        slopes: (0..examples.width()).map(slope).collect(),
    })
}

/// An example's features without what the `trend` explains.
pub(super) fn levelled(examples: &Examples, row: usize, trend: Option<&SpeedTrend>) -> Vec<f32> {
    match trend.zip(examples.as_slice()[row].rpm) {
        Some((trend, rpm)) => trend.removed(examples.row(row), rpm),
        None => examples.row(row).to_vec(),
    }
}
