#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod autodiff;
mod dual;
mod real;
mod rectifiers;
mod smooth;
mod softmax;

pub use autodiff::{gradient, jacobian};
pub use dual::Dual;
pub use real::Real;
pub use rectifiers::{
    Celu, Elu, Plu, celu, celu_derivative, elu, elu_derivative, plu, plu_derivative, relu,
    relu_derivative,
};
pub use smooth::{
    mish, mish_derivative, sigmoid, sigmoid_derivative, softplus, softplus_derivative, tanh,
    tanh_derivative,
};
pub use softmax::{
    log_softmax, log_sum_exp, softmax, softmax_derivative, softmax_in_place, softmax_into,
    softmax_with,
};

pub use core_types::{self, Error, Float, Matrix, Result, nalgebra};
