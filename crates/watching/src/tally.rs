//! The live metrics of one interval.

use pipeline::Answer;

use crate::follower::Metrics;

#[derive(Default)]
pub(crate) struct Tally {
    answers: f64,
    pub alarms: f64,
    /// Of a detector's scores, or of a classifier's probabilities.
    sum: f64,
    highest: f64,
    /// The answers that were anomalous, or unknown.
    odd: f64,
    is_detector: bool,
}

impl Tally {
    pub fn add(&mut self, answer: &Answer) {
        let (value, is_odd) = match answer {
            Answer::Detection(detection) => (detection.score, detection.anomalous),
            Answer::Classification(class) => (class.probability, class.unknown),
            _ => return,
        };
        self.is_detector = answer.detection().is_some();
        self.answers += 1.0;
        self.sum += value;
        self.highest = self.highest.max(value);
        self.odd += f64::from(is_odd);
    }

    /// `None` if nothing was answered.
    pub fn metrics(self) -> Option<Metrics> {
        let (mean, share) = (self.sum / self.answers, self.odd / self.answers);
        let mut metrics = vec![("answers", self.answers), ("alarms", self.alarms)];
        metrics.extend(match self.is_detector {
            true => vec![
                ("mean_score", mean),
                ("max_score", self.highest),
                ("anomalous_share", share),
            ],
            false => vec![("mean_probability", mean), ("unknown_share", share)],
        });
        (self.answers + self.alarms > 0.0).then(|| {
            metrics
                .into_iter()
                .filter(|metric| metric.1.is_finite())
                .collect()
        })
    }
}
