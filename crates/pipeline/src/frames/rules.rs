//! Choosing, on held-out pieces, how each class's probabilities become events.

use model_runtime::frames::{Found, Rule, Runs};
use rayon::prelude::*;

use super::pieces::Piece;
use crate::validation::ranked;

const SMOOTHINGS: [usize; 3] = [0, 1, 3];
const EDGES: [f32; 4] = [0.15, 0.3, 0.45, 0.6];
/// No chance passes the last, so it never parts a run.
const RESTARTS: [f32; 3] = [0.25, 0.45, 1.0];
/// A run is only parted once it has this share of its class's typical length.
const SHORTEST_SHARE: f64 = 0.4;
/// With fewer events than these, a class would choose its rule or its threshold by chance, and
/// takes that of all the classes together.
const FEWEST_FOR_A_RULE: usize = 60;
const FEWEST_FOR_A_THRESHOLD: usize = 10;

/// A piece with its fold, and the chances from the network that has not learned it.
pub(super) type HeldOut<'a> = (&'a Piece, usize, Vec<u8>);

/// The confidence of each candidate with whether it is a hit, and how many events there are.
#[derive(Clone, Default)]
pub(super) struct Ranking {
    pub candidates: Vec<(f32, bool)>,
    pub actual: usize,
}

/// For each class and each rule to try, its ranking in each fold.
pub(super) struct Trials(pub Vec<Vec<(Rule, Vec<Ranking>)>>);

/// A rule that takes the runs as they come.
pub(super) const PLAIN: Rule = Rule {
    smoothing: 1,
    edge: 0.1,
    restart: 1.0,
    shortest: 1,
    threshold: 0.5,
};

pub(super) fn runs(chances: &[u8], classes: usize, class: usize, rule: Rule) -> Vec<Found> {
    let frames = chances
        .chunks_exact(2 * classes)
        .map(|frame| [0, 1].map(|which| f32::from(frame[2 * class + which]) / 255.0));
    if frames.clone().all(|chances| chances[0] <= rule.edge) {
        return Vec::new();
    }
    let mut runs = Runs::new(class, rule);
    let mut found = Vec::from_iter(frames.filter_map(|chances| runs.push(chances)));
    found.extend(runs.finish());
    found
}

impl Trials {
    /// `typical` has the usual frames of each class's events.
    pub fn of_events(held_out: &[HeldOut<'_>], folds: usize, typical: &[f64]) -> Self {
        let of_class = |(class, frames): (usize, &f64)| {
            let shortest = ((SHORTEST_SHARE * frames) as u64).max(2);
            let rules = SMOOTHINGS.into_iter().flat_map(|smoothing| {
                EDGES.into_iter().flat_map(move |edge| {
                    RESTARTS.map(|restart| Rule {
                        smoothing,
                        edge,
                        restart,
                        shortest,
                        ..PLAIN
                    })
                })
            });
            let trial = |rule| {
                let mut rankings = vec![Ranking::default(); folds];
                for (piece, fold, chances) in held_out {
                    let marks = piece.marks.iter().filter(|mark| mark.class == class);
                    let actual =
                        Vec::from_iter(marks.map(|mark| [mark.frames.start, mark.frames.end]));
                    let found = runs(chances, typical.len(), class, rule).into_iter();
                    rankings[*fold].actual += actual.len();
                    rankings[*fold].candidates.extend(ranked(
                        found
                            .map(|run| {
                                (
                                    [run.frames.start as f64, run.frames.end as f64],
                                    run.confidence,
                                )
                            })
                            .collect(),
                        actual,
                    ));
                }
                (rule, rankings)
            };
            Vec::from_par_iter(Vec::from_iter(rules).into_par_iter().map(trial))
        };
        Self(typical.iter().enumerate().map(of_class).collect())
    }

    /// Each class's rule, from all the folds but one that is `left_out`. The thresholds give the most
    /// F1 over all the classes, or else the most events at a `precision`.
    pub fn choose(&self, left_out: Option<usize>, precision: Option<f64>) -> Vec<Rule> {
        let joined = |parts: &mut dyn Iterator<Item = &Vec<Ranking>>| {
            let mut all = Ranking::default();
            for (_, part) in parts
                .flat_map(|folds| folds.iter().enumerate())
                .filter(|(fold, _)| Some(*fold) != left_out)
            {
                all.candidates.extend(&part.candidates);
                all.actual += part.actual;
            }
            all.candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
            all
        };
        let together = (0..self.0[0].len()).map(|trial| {
            let all = joined(&mut self.0.iter().map(|class| &class[trial].1));
            (
                trial,
                all.best(|hits, found| 2.0 * hits / (found + all.actual as f64)),
                all,
            )
        });
        let Some((usual, (usual_threshold, f1), all)) =
            together.max_by(|a, b| a.1.1.total_cmp(&b.1.1))
        else {
            return Vec::new();
        };
        let of_class = |trials: &Vec<(Rule, Vec<Ranking>)>| {
            let own = |trial: usize| joined(&mut std::iter::once(&trials[trial].1));
            // An event raises the F1 of all if it is a hit more often than half that F1.
            let gain = |trial: usize| own(trial).best(|hits, found| hits - f1 / 2.0 * found);
            let actual = own(usual).actual;
            let best = (0..trials.len())
                .filter(|&trial| trial == usual || actual >= FEWEST_FOR_A_RULE)
                .map(|trial| (trial, gain(trial)));
            let (trial, (threshold, _)) = best
                .max_by(|a, b| a.1.1.total_cmp(&b.1.1))
                .unwrap_or((usual, (usual_threshold, 0.0)));
            let threshold = match (precision, actual >= FEWEST_FOR_A_THRESHOLD) {
                (None, true) if threshold < 1.0 => threshold,
                (None, _) => usual_threshold,
                (Some(least), true) => own(trial).at_precision(least),
                (Some(least), false) => all.at_precision(least),
            };
            Rule {
                threshold,
                ..trials[trial].0
            }
        };
        self.0.iter().map(of_class).collect()
    }
}

impl Ranking {
    /// The threshold at which `worth` of the hits and the found events is greatest, and that worth.
    /// It lies halfway to the next candidate, and is 1 if nothing is worth finding.
    fn best(&self, worth: impl Fn(f64, f64) -> f64) -> (f32, f64) {
        let (mut best, mut hits) = ((1.0, 0.0), 0.0);
        for (index, &(confidence, is_hit)) in self.candidates.iter().enumerate() {
            hits += f64::from(is_hit);
            let next = self.candidates.get(index + 1).map_or(0.0, |next| next.0);
            if next < confidence && worth(hits, index as f64 + 1.0) > best.1 {
                best = ((confidence + next) / 2.0, worth(hits, index as f64 + 1.0));
            }
        }
        best
    }

    fn at_precision(&self, least: f64) -> f32 {
        self.best(|hits, found| if hits >= least * found { hits } else { 0.0 })
            .0
    }
}
