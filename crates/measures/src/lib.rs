#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod accuracy;
mod assignment;
mod calibration;
mod combinatorics;
mod confusion;
mod counts;
mod criteria;
mod cross_entropy;
mod distance;
mod events;
mod input;
mod kernel;
mod label_cache;
mod mode;
mod ranking;
mod regression;
mod relative_error;
mod sums;
mod tally;
mod top_k;

pub use accuracy::{
    accuracy, accuracy_ignoring_labels, balanced_accuracy, error_rate, error_rate_ignoring_labels,
    mcc,
};
pub use calibration::{confidence_calibration_error, expected_calibration_error};
pub use combinatorics::{permutations, relabellings, stirling};
pub use confusion::{Average, ClassScores, ConfusionMatrix, Report, Section};
pub use counts::{
    class_counts, class_counts_in, entropy, entropy_of_rows, entropy_of_values, gini, gini_of_rows,
    gini_of_values,
};
pub use criteria::{aic, bic};
pub use cross_entropy::{cross_entropy, log_loss, weighted_cross_entropy};
pub use distance::{
    cosine_distance, cosine_similarity, l1_distance, l2_distance, row_distances,
    row_distances_into, squared_l2_distance,
};
pub use events::{Event, EventCounts, match_events};
pub use kernel::{polynomial_kernel, polynomial_kernel_with, radial_kernel, radial_kernel_with};
pub use mode::{map_modes, mode, mode_of_map, modes, modes_of_map, row_modes};
pub use ranking::{RocCurve, RocPoint, auc, average_precision, mean_average_precision, roc_curve};
pub use regression::{mean_absolute_error, mse, r_squared, rmse, squared_cost, variance};
pub use relative_error::{RelativeError, mean_relative_error};
pub use top_k::{
    top_k_accuracy, top_k_accuracy_ignoring_labels, top_k_accuracy_of_maps, top_k_error_rate,
    top_k_error_rate_of_maps,
};

pub use core_types::{self, AsMatrix, Error, Float, Label, Matrix, Result, nalgebra, row, rows};
