#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod softmax;

pub use softmax::{
    log_softmax, log_sum_exp, softmax, softmax_derivative, softmax_in_place, softmax_into,
    softmax_with,
};

pub use core_types::{Error, Float, Matrix, Result, nalgebra};
