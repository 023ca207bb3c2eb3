//! The operators, by what stands on the other side.

mod map;
mod named;
mod scalar;
mod unary;
