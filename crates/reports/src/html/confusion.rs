//! The confusion matrix as a heat map.

use measures::ConfusionMatrix;

use super::figures::percent;
use super::palette::{BAD, GOOD, css, tint};

/// More classes than this leave no room for a grid; the most frequent mistakes remain.
const LARGEST_GRID: usize = 100;

pub struct HeatMap {
    /// The CSS class that sizes the cells.
    pub size: &'static str,
    pub rows: Vec<Row>,
    pub commonest: Vec<Mixup>,
}

pub struct Row {
    pub label: String,
    pub recall: String,
    pub cells: Vec<Option<Cell>>,
}

pub struct Cell {
    pub count: u64,
    pub style: String,
    pub title: String,
}

pub struct Mixup {
    pub actual: String,
    pub predicted: String,
    pub count: u64,
    pub share: String,
}

impl HeatMap {
    pub fn new(confusion: &ConfusionMatrix<String>) -> Self {
        let classes = confusion.classes();
        let (mut rows, mut commonest) = (Vec::new(), Vec::new());
        for (actual, counts) in classes.iter().zip(confusion.rows()) {
            let total: u64 = counts.iter().sum();
            let mut cells = Vec::new();
            for (predicted, &count) in classes.iter().zip(counts) {
                let share = count as f64 / total as f64;
                cells.push((count > 0).then(|| cell(actual, predicted, count, share)));
                if count > 0 && predicted != actual {
                    commonest.push(Mixup {
                        actual: actual.clone(),
                        predicted: predicted.clone(),
                        count,
                        share: percent(share),
                    });
                }
            }
            let recall = confusion.class(actual).and_then(|scores| scores.recall());
            if classes.len() <= LARGEST_GRID {
                rows.push(Row {
                    label: actual.clone(),
                    recall: recall.map_or("–".into(), percent),
                    cells,
                });
            }
        }
        commonest.sort_by_key(|mixup| std::cmp::Reverse(mixup.count));
        commonest.truncate(8);
        let size = match classes.len() {
            0..=5 => "large",
            6..=14 => "medium",
            _ => "small",
        };
        Self {
            size,
            rows,
            commonest,
        }
    }
}

fn cell(actual: &str, predicted: &str, count: u64, share: f64) -> Cell {
    // The root makes a rare mistake visible.
    let strength = share.sqrt().max(0.14);
    let background = css(tint(if actual == predicted { GOOD } else { BAD }, strength));
    let ink = if strength > 0.7 { ";color:#fff" } else { "" };
    Cell {
        count,
        style: format!("background:{background}{ink}"),
        title: format!(
            "{actual} taken for {predicted}: {count} ({})",
            percent(share)
        ),
    }
}
