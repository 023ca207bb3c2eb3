//! The figures of an anomaly detector.

use clip_features::Result;
use measures::RocCurve;
use model_runtime::Answer;

use crate::validation::share;

/// How well an anomaly detector did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DetectorScores {
    /// The ROC curve; `None` unless there were both normal and anomalous examples.
    pub roc: Option<RocCurve>,
    /// The share of normal examples that raised an alarm; `None` if there were none.
    pub false_alarm_rate: Option<f64>,
    /// The share of anomalous examples that raised an alarm; `None` if there were none.
    pub detection_rate: Option<f64>,
}

impl DetectorScores {
    /// The false-alarm rate up to which [`partial_auc`](Self::partial_auc) looks.
    pub const PARTIAL_AUC_LIMIT: f64 = 0.1;

    pub(crate) fn new(answers: &[Answer], normal: &[bool]) -> Result<Self> {
        let detections = || answers.iter().filter_map(Answer::detection);
        let scores: Vec<f64> = detections().map(|detection| detection.score).collect();
        let anomalous: Vec<bool> = normal.iter().map(|normal| !normal).collect();
        let alarm_rate = |among: &[bool]| {
            share(
                detections()
                    .zip(among)
                    .filter(|(_, among)| **among)
                    .map(|(detection, _)| detection.anomalous),
            )
        };
        Ok(Self {
            roc: measures::roc_curve(&scores, &anomalous)?,
            false_alarm_rate: alarm_rate(normal),
            detection_rate: alarm_rate(&anomalous),
        })
    }

    pub(crate) fn metrics(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("auc", self.auc()),
            ("partial_auc", self.partial_auc()),
            ("detection_rate", self.detection_rate),
            ("false_alarm_rate", self.false_alarm_rate),
        ]
    }

    /// The area under the ROC curve.
    pub fn auc(&self) -> Option<f64> {
        self.roc.as_ref().map(RocCurve::auc)
    }

    /// The area up to [`PARTIAL_AUC_LIMIT`](Self::PARTIAL_AUC_LIMIT), rescaled so that chance is
    /// 0.5, as scikit-learn's `max_fpr` does.
    pub fn partial_auc(&self) -> Option<f64> {
        self.roc
            .as_ref()?
            .standardised_partial_auc(Self::PARTIAL_AUC_LIMIT)
            .ok()
    }
}
