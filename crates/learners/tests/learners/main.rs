//! The learners against scikit-learn, and the checks that every estimator passes.

mod clustering;
mod every_estimator;
mod fixture;
mod neighbours;
mod online;
mod ridge;
