//! `SVMClassifier` and `SVMRegressor`: kernel machines in libsvm's layout.

use std::ops::Range;

use tract_onnx::{pb::NodeProto, tract_hir::internal::*};

use super::{
    Parsed,
    coupling::{couple, pairs},
    link::link_name,
    row_operator::{RowOperator, first_largest},
};
use crate::onnx::labels;

pub(super) fn regressor(node: &NodeProto) -> Parsed {
    let count = node.get_attr::<usize>("n_supports")?;
    let machine = Machine::parse(node, count, 1, 1)?;
    let gives_sign = node.get_attr_opt::<bool>("one_class")? == Some(true);
    let function = move |row: &[f32], output: &mut [f32]| {
        let value =
            machine.sum(&machine.kernels(row)?, 0, 0..count) + f64::from(machine.offsets[0]);
        output[0] = match (gives_sign, value > 0.0) {
            (false, _) => value as f32,
            (true, true) => 1.0,
            (true, false) => -1.0,
        };
        Ok(())
    };
    RowOperator::new("SVMRegressor", function).width(1).parsed()
}

/// One machine for each pair of classes votes for the label.
pub(super) fn classifier(node: &NodeProto) -> Parsed {
    let labels = labels::of_node(node)?.context("the machine has no class labels")?;
    let classes = labels.len();
    let counts = node.get_attr_vec::<usize>("vectors_per_class")?;
    ensure!(
        classes >= 2 && counts.len() == classes,
        "vectors_per_class does not fit {classes} classes"
    );
    let mut total = 0_usize;
    let mut spans = Vec::new();
    for count in counts {
        spans.push(total..total.saturating_add(count));
        total = total.saturating_add(count);
    }
    let pair_count = classes * (classes - 1) / 2;
    let machine = Machine::parse(node, total, classes - 1, pair_count)?;
    let platt = platt_curves(node, pair_count)?;
    let width = if platt.is_some() {
        classes
    } else {
        pair_count.max(2)
    };

    let function = move |row: &[f32], output: &mut [f32]| {
        let kernels = machine.kernels(row)?;
        let mut votes = vec![0.0; classes];
        let mut margins = Vec::with_capacity(pair_count);
        for ((i, j), &offset) in pairs(classes).zip(&machine.offsets) {
            let margin = machine.sum(&kernels, j - 1, spans[i].clone())
                + machine.sum(&kernels, i, spans[j].clone())
                + f64::from(offset);
            votes[if margin > 0.0 { i } else { j }] += 1.0;
            margins.push(margin);
        }
        let scores = match (&platt, &margins[..]) {
            (Some(curves), _) => {
                let win =
                    |(margin, (a, b)): (&f64, &(f64, f64))| 1.0 / (1.0 + (a * margin + b).exp());
                couple(classes, margins.iter().zip(curves).map(win))?
            }
            // ONNX Runtime's order, which the graphs built on this operator rely on.
            (None, &[margin]) => vec![-margin, margin],
            (None, _) => margins,
        };
        for (output, score) in output.iter_mut().zip(scores) {
            *output = score as f32;
        }
        Ok(first_largest(&votes))
    };
    RowOperator::classifier("SVMClassifier", labels, function)
        .width(width)
        .parsed()
}

/// The slope and intercept that turn each pair's margin into a probability.
fn platt_curves(node: &NodeProto, pair_count: usize) -> TractResult<Option<Vec<(f64, f64)>>> {
    let slopes = node
        .get_attr_opt_slice::<f32>("prob_a")?
        .unwrap_or_default();
    if slopes.is_empty() {
        return Ok(None);
    }
    let intercepts = node.get_attr_slice::<f32>("prob_b")?;
    ensure!(
        slopes.len() == pair_count && intercepts.len() == pair_count,
        "prob_a and prob_b do not fit {pair_count} pairs of classes"
    );
    Ok(Some(
        slopes
            .iter()
            .zip(intercepts)
            .map(|(&a, &b)| (a.into(), b.into()))
            .collect(),
    ))
}

enum Kernel {
    Linear,
    Polynomial,
    Radial,
    Sigmoid,
}

struct Machine {
    kernel: Kernel,
    gamma: f64,
    constant: f64,
    degree: f64,
    width: usize,
    vectors: Vec<f32>,
    /// Sets of one coefficient a vector.
    coefficients: Vec<f32>,
    offsets: Vec<f32>,
}

impl Machine {
    fn parse(
        node: &NodeProto,
        count: usize,
        sets: usize,
        offset_count: usize,
    ) -> TractResult<Self> {
        let link = link_name(node)?;
        ensure!(link == "NONE", "unsupported post_transform {link:?}");
        let kernel = match node.get_attr_opt("kernel_type")?.unwrap_or("LINEAR") {
            "LINEAR" => Kernel::Linear,
            "POLY" => Kernel::Polynomial,
            "RBF" => Kernel::Radial,
            "SIGMOID" => Kernel::Sigmoid,
            other => bail!("unsupported kernel_type {other:?}"),
        };
        let settings = node
            .get_attr_opt_slice::<f32>("kernel_params")?
            .unwrap_or(&[0.0; 3]);
        let [gamma, constant, degree] = <[f32; 3]>::try_from(settings)?.map(f64::from);
        let vectors = node.get_attr_vec::<f32>("support_vectors")?;
        let coefficients = node.get_attr_vec::<f32>("coefficients")?;
        let offsets = node.get_attr_vec::<f32>("rho")?;
        ensure!(
            !vectors.is_empty()
                && vectors.len().is_multiple_of(count)
                && Some(coefficients.len()) == count.checked_mul(sets)
                && offsets.len() == offset_count,
            "the machine's attributes do not fit {count} support vectors"
        );
        let width = vectors.len() / count;
        Ok(Self {
            kernel,
            gamma,
            constant,
            degree,
            width,
            vectors,
            coefficients,
            offsets,
        })
    }

    /// The kernel of `row` with each support vector.
    fn kernels(&self, row: &[f32]) -> TractResult<Vec<f64>> {
        ensure!(
            row.len() == self.width,
            "the machine needs {} columns, not {}",
            self.width,
            row.len()
        );
        let kernel = |vector: &[f32]| {
            let values = || {
                row.iter()
                    .zip(vector)
                    .map(|(&a, &b)| (f64::from(a), f64::from(b)))
            };
            let dot = || values().map(|(a, b)| a * b).sum::<f64>();
            match self.kernel {
                Kernel::Linear => dot(),
                Kernel::Polynomial => (self.gamma * dot() + self.constant).powf(self.degree),
                Kernel::Radial => {
                    (-self.gamma * values().map(|(a, b)| (a - b) * (a - b)).sum::<f64>()).exp()
                }
                Kernel::Sigmoid => (self.gamma * dot() + self.constant).tanh(),
            }
        };
        Ok(self.vectors.chunks(self.width).map(kernel).collect())
    }

    /// The kernels of a span of vectors, weighted by one set of coefficients.
    fn sum(&self, kernels: &[f64], set: usize, span: Range<usize>) -> f64 {
        let coefficients = &self.coefficients[set * kernels.len()..];
        span.map(|i| f64::from(coefficients[i]) * kernels[i]).sum()
    }
}
