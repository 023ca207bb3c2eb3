//! The frequency ranges in which a clip departs most from normal.

use super::detection::Departure;

const MOST_RANGES: usize = 3;

/// `gaps` holds each band's level less the nearest normal level, in decibels. `scales` holds how
/// far each band varies among normal clips, and `edges` the corners of the bands in Hz.
pub(super) fn departures(gaps: &[f64], scales: &[f64], edges: &[f64]) -> Vec<Departure> {
    // In a band that hardly varies, a gap too small to hear must not come first.
    let surprise: Vec<f64> = gaps
        .iter()
        .zip(scales)
        .map(|(gap, scale)| gap / scale.hypot(0.5))
        .collect();
    let mut by_size: Vec<usize> = (0..surprise.len()).collect();
    by_size.sort_by(|&a, &b| surprise[b].abs().total_cmp(&surprise[a].abs()));
    let least = surprise[by_size[0]].abs() / 2.0;

    let mut taken = vec![false; surprise.len()];
    let mut ranges = Vec::new();
    for peak in by_size {
        if ranges.len() == MOST_RANGES || surprise[peak].abs() < least {
            break;
        }
        if taken[peak] {
            continue;
        }
        let joins = |&band: &usize| !taken[band] && surprise[band] / surprise[peak] >= 0.5;
        let first = (0..peak).rev().take_while(joins).last().unwrap_or(peak);
        let last = (peak + 1..surprise.len())
            .take_while(joins)
            .last()
            .unwrap_or(peak);
        // The skirts of a range are no range of their own.
        taken[first.saturating_sub(1)..(last + 2).min(surprise.len())].fill(true);
        ranges.push(Departure {
            low: edges[first],
            high: edges[last + 2],
            decibels: gaps[first..=last].iter().sum::<f64>() / (last + 1 - first) as f64,
        });
    }
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_merge_and_the_strongest_comes_first() {
        let gaps = [0.0, -8.0, 0.0, 0.1, 10.0, 12.0, 1.0, 0.0, 2.0];
        let edges: Vec<f64> = (0..11).map(|i| f64::from(i) * 100.0).collect();
        let found = departures(&gaps, &[1.0; 9], &edges);
        let found: Vec<_> = found.iter().map(|d| (d.low, d.high, d.decibels)).collect();
        assert_eq!(found, [(400.0, 700.0, 11.0), (100.0, 300.0, -8.0)]);
    }
}
