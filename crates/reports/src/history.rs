//! A model's metric history, as it is listed.

use modelstore::MetricPoint;

/// Runs of points that were recorded together.
pub fn measurements(history: &[MetricPoint]) -> Vec<&[MetricPoint]> {
    let mut runs = Vec::new();
    let mut rest = history;
    while let Some(first) = rest.first() {
        let together = |&index: &usize| {
            let point = &rest[index];
            (point.version(), point.episode(), point.mode())
                == (first.version(), first.episode(), first.mode())
                && rest[..index]
                    .iter()
                    .all(|earlier| earlier.metric() != point.metric())
        };
        let (run, later) = rest.split_at((0..rest.len()).take_while(together).count());
        runs.push(run);
        rest = later;
    }
    runs
}
