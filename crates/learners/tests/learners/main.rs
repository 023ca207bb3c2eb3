//! The learners against scikit-learn, and the checks that every estimator passes.

mod clustering;
mod fixture;
mod kernel;
mod neighbours;
mod online;
mod refusals;
mod ridge;
