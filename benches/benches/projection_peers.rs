//! Times one fit by linfa or ferrolearn, named by the first argument, and prints its seconds.
//!
//! These take too long for criterion's ten samples. Without an argument it times them all.

use std::hint::black_box;
use std::time::Instant;

use benches::labelled_rows::{COLUMNS, COMPONENTS, ROWS, generate};

const CASES: [&str; 4] = [
    "linfa-pca",
    "ferrolearn-pca",
    "ferrolearn-incremental-pca",
    "ferrolearn-lda",
];

fn seconds<M>(fit: impl FnOnce() -> M) -> f64 {
    let start = Instant::now();
    black_box(fit());
    start.elapsed().as_secs_f64()
}

fn linfa_pca(values: Vec<f64>) -> f64 {
    use linfa::traits::Fit;

    let x = ndarray::Array2::from_shape_vec((ROWS, COLUMNS), values).unwrap();
    let data = linfa::DatasetBase::from(x);
    seconds(|| linfa_reduction::Pca::params(COMPONENTS).fit(&data).unwrap())
}

fn time(case: &str) -> f64 {
    use ferrolearn_core::Fit;
    use ferrolearn_decomp::{IncrementalPCA, PCA};
    use ndarray_ferrolearn::{Array1, Array2};

    let (values, labels) = generate(ROWS, COLUMNS);
    if case == "linfa-pca" {
        return linfa_pca(values);
    }
    let x = Array2::from_shape_vec((ROWS, COLUMNS), values).unwrap();
    let labels = Array1::from(labels);
    match case {
        "ferrolearn-pca" => seconds(|| PCA::new(COMPONENTS).fit(&x, &()).unwrap()),
        "ferrolearn-incremental-pca" => {
            seconds(|| IncrementalPCA::new(COMPONENTS).fit(&x, &()).unwrap())
        }
        _ => seconds(|| ferrolearn_linear::LDA::new(None).fit(&x, &labels).unwrap()),
    }
}

fn main() {
    let chosen = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    for case in CASES {
        if chosen.as_ref().is_none_or(|chosen| chosen == case) {
            println!("{case} {}", time(case));
        }
    }
}
