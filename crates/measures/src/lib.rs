#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod accuracy;
mod calibration;
mod confusion;
mod input;
mod ranking;
mod tally;

pub use accuracy::{accuracy, balanced_accuracy, error_rate, mcc};
pub use calibration::{confidence_calibration_error, expected_calibration_error};
pub use confusion::{Average, ClassScores, ConfusionMatrix, Report, Section};
pub use ranking::{RocCurve, RocPoint, auc, average_precision, roc_curve};

pub use core_types::{AsMatrix, Error, Float, Label, Matrix, Result, nalgebra, row, rows};
