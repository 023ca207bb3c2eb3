//! Limited-memory BFGS.

use std::collections::VecDeque;

use crate::learn::linalg::{self, dot};

/// The steps remembered.
const MEMORY: usize = 10;

/// The most points tried along one direction.
const TRIALS: usize = 25;

/// The value and the gradient at a point.
pub(super) type Loss<'a> = &'a dyn Fn(&[f64]) -> (f64, Vec<f64>);

struct Point {
    at: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
}

struct Step {
    moved: Vec<f64>,
    turned: Vec<f64>,
    curvature: f64,
}

/// Descends from `start` until a step gains less than `tolerance`, or for `iterations` steps.
/// Returns the last point and its value.
pub(super) fn minimise(
    loss: Loss<'_>,
    start: Vec<f64>,
    iterations: usize,
    tolerance: f64,
) -> (Vec<f64>, f64) {
    let mut point = evaluate(loss, start);
    let mut history = VecDeque::new();
    for _ in 0..iterations {
        let Some(next) = search(loss, &point, &direction(&point, &history)) else {
            break;
        };
        let difference =
            |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>();
        let moved = difference(&next.at, &point.at);
        let turned = difference(&next.gradient, &point.gradient);
        let curvature = dot(&moved, &turned);
        if curvature > 0.0 {
            history.push_front(Step {
                moved,
                turned,
                curvature,
            });
            history.truncate(MEMORY);
        }
        let gain = point.value - next.value;
        point = next;
        if gain < tolerance {
            break;
        }
    }
    (point.at, point.value)
}

fn evaluate(loss: Loss<'_>, at: Vec<f64>) -> Point {
    let (value, gradient) = loss(&at);
    Point {
        at,
        value,
        gradient,
    }
}

fn add_scaled(target: &mut [f64], factor: f64, values: &[f64]) {
    for (target, value) in target.iter_mut().zip(values) {
        *target += factor * value;
    }
}

/// The two-loop recursion; `history` has the newest step first.
fn direction(point: &Point, history: &VecDeque<Step>) -> Vec<f64> {
    let mut direction: Vec<f64> = point.gradient.iter().map(|slope| -slope).collect();
    let mut shares = Vec::with_capacity(history.len());
    for step in history {
        let share = dot(&step.moved, &direction) / step.curvature;
        add_scaled(&mut direction, -share, &step.turned);
        shares.push(share);
    }
    let scale = match history.front() {
        Some(step) => step.curvature / dot(&step.turned, &step.turned),
        // With no curvature to go by, try moving a tenth of the way from the origin.
        None => 0.1 * (dot(&point.at, &point.at) / dot(&direction, &direction)).sqrt(),
    };
    linalg::scale(&mut direction, scale);
    for (step, share) in history.iter().zip(shares).rev() {
        let back = dot(&step.turned, &direction) / step.curvature;
        add_scaled(&mut direction, share - back, &step.moved);
    }
    direction
}

/// A point that meets the weak Wolfe conditions, by doubling and bisection; failing that, the last
/// that was lower.
fn search(loss: Loss<'_>, from: &Point, direction: &[f64]) -> Option<Point> {
    let slope = dot(&from.gradient, direction);
    if !(slope.is_finite() && slope < 0.0) {
        return None;
    }
    let (mut short, mut long, mut length) = (0.0, f64::INFINITY, 1.0);
    let mut found = None;
    for _ in 0..TRIALS {
        let mut at = from.at.clone();
        add_scaled(&mut at, length, direction);
        let trial = evaluate(loss, at);
        if trial.value <= from.value + 1e-4 * length * slope {
            if dot(&trial.gradient, direction) >= 0.9 * slope {
                return Some(trial);
            }
            (short, found) = (length, Some(trial));
        } else {
            long = length;
        }
        length = (2.0 * length).min(0.5 * (short + long));
    }
    found
}
