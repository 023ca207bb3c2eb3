#![cfg(any(feature = "linfa", feature = "onnx", feature = "smartcore"))]

#[cfg(any(feature = "linfa", feature = "smartcore"))]
mod contract;
mod fixtures;
mod handler;
#[cfg(feature = "smartcore")]
mod imputer;
#[cfg(feature = "linfa")]
mod linfa_models;
#[cfg(feature = "onnx")]
mod onnx_bad_input;
#[cfg(feature = "onnx")]
mod onnx_sklearn;
#[cfg(feature = "onnx")]
mod onnx_torch;
#[cfg(feature = "smartcore")]
mod smartcore_models;
