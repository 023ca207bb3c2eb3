//! The few weights of a softmax that give the least log loss.

/// How hard the fit is pulled towards equal members and the usual weight of the priors, in rows.
const PULL: f64 = 3.0;

/// Newton's method ends long before so many steps, when one gains less than this.
const MOST_STEPS: usize = 50;
const LEAST_GAIN: f64 = 1e-6;

/// No weight moves further in one step. One that does not help is shrunk, up to so many times.
const LONGEST_STEP: f64 = 2.0;
const SHRINKING: f64 = 0.25;
const MOST_SHRINKS: i32 = 8;

/// The passes over the axes that find a step. They cost nothing beside one pass over the cases.
const SWEEPS: usize = 300;

/// Added to a curvature that divides.
const LEAST_CURVATURE: f64 = 1e-9;

/// No member may count against its own answer.
const LEAST_WEIGHT: f64 = 1e-3;

/// One held-out example.
pub(super) struct Case {
    /// For each class in turn: each member's score, and then the log prior.
    pub terms: Vec<f64>,
    pub target: usize,
    pub weight: f64,
}

/// A weight for each of the `members`, none negative, and then that of the priors.
///
/// This is Newton's method within those bounds, with steps that shrink until they help.
pub(super) fn minimise(cases: &[Case], members: usize, usual_prior: f64) -> Vec<f64> {
    let mut weights = vec![1.0; members];
    weights.push(usual_prior);
    let mut here = Loss::at(&weights, cases, usual_prior);
    for _ in 0..MOST_STEPS {
        let step = here.newton_step(&weights);
        let longest = step
            .iter()
            .fold(LONGEST_STEP, |most, step| most.max(step.abs()));
        let better = (0..MOST_SHRINKS).find_map(|shrinks| {
            let share = LONGEST_STEP / longest * SHRINKING.powi(shrinks);
            let tried = weights.iter().zip(&step).map(|(w, step)| w + share * step);
            let tried: Vec<f64> = tried.collect();
            let there = Loss::at(&tried, cases, usual_prior);
            (there.value < here.value).then_some((tried, there))
        });
        let Some((tried, there)) = better else { break };
        let gain = here.value - there.value;
        (weights, here) = (tried, there);
        if gain < LEAST_GAIN {
            break;
        }
    }
    weights
}

struct Loss {
    value: f64,
    slope: Vec<f64>,
    curvature: Vec<Vec<f64>>,
}

impl Loss {
    fn at(weights: &[f64], cases: &[Case], usual_prior: f64) -> Self {
        let axes = weights.len();
        let mut loss = Self::of_pull(weights, usual_prior);
        // Laplace's rule of succession: n right answers in a row do not prove certainty.
        let doubt = 1.0 / (cases.len() + 2) as f64;
        let logit = |term: &[f64]| term.iter().zip(weights).map(|(t, w)| t * w).sum::<f64>();
        let (mut odds, mut mean) = (Vec::new(), vec![0.0; axes]);
        for case in cases {
            let terms = case.terms.chunks(axes);
            let peak = terms.clone().map(logit).fold(f64::MIN, f64::max);
            odds.clear();
            odds.extend(terms.clone().map(|term| (logit(term) - peak).exp()));
            let total: f64 = odds.iter().sum();
            loss.value += case.weight * (peak + total.ln());
            mean.fill(0.0);
            for (class, term) in terms.enumerate() {
                let chance = odds[class] / total;
                let wanted = match class == case.target {
                    true => 1.0 - doubt,
                    false => doubt / (odds.len() - 1) as f64,
                };
                loss.value -= case.weight * wanted * logit(term);
                for axis in 0..axes {
                    mean[axis] += chance * term[axis];
                    loss.slope[axis] += case.weight * (chance - wanted) * term[axis];
                }
                loss.curve(term, case.weight * chance);
            }
            loss.curve(&mean, -case.weight);
        }
        loss
    }

    fn of_pull(weights: &[f64], usual_prior: f64) -> Self {
        let members = weights.len() - 1;
        let mean = weights[..members].iter().sum::<f64>() / members as f64;
        let mut slope: Vec<f64> = weights.iter().map(|w| 2.0 * PULL * (w - mean)).collect();
        slope[members] = PULL * (weights[members] - usual_prior);
        let spread: f64 = weights[..members].iter().map(|w| (w - mean).powi(2)).sum();
        let curvature = |i: usize, j: usize| match i.max(j) == members {
            true => PULL * f64::from(i == j),
            false => 2.0 * PULL * (f64::from(i == j) - 1.0 / members as f64),
        };
        let row = |i| (0..=members).map(|j| curvature(i, j)).collect();
        Self {
            value: PULL * (spread + (weights[members] - usual_prior).powi(2) / 2.0),
            slope,
            curvature: (0..=members).map(row).collect(),
        }
    }

    fn curve(&mut self, direction: &[f64], weight: f64) {
        for (row, along) in self.curvature.iter_mut().zip(direction) {
            let pairs = row.iter_mut().zip(direction);
            pairs.for_each(|(cell, across)| *cell += weight * along * across);
        }
    }

    /// The step to the lowest point of the local parabola, found one axis at a time.
    fn newton_step(&self, weights: &[f64]) -> Vec<f64> {
        let mut step = vec![0.0; weights.len()];
        for axis in (0..weights.len()).cycle().take(SWEEPS * weights.len()) {
            let row = &self.curvature[axis];
            let slope = self.slope[axis] + row.iter().zip(&step).map(|(c, s)| c * s).sum::<f64>();
            step[axis] -= slope / (row[axis] + LEAST_CURVATURE);
            if axis + 1 < weights.len() {
                step[axis] = step[axis].max(LEAST_WEIGHT - weights[axis]);
            }
        }
        step
    }
}
