//! The traits through references and boxed trait objects.
//!
//! A blanket `Box<M>` is left out, since it would clash with a user's own impl for `Box<Theirs>`.

use crate::{
    AsMatrix, Cluster, ColumnChange, Dense, Fit, FitUnsupervised, Float, Matrix, MatrixView,
    PartialFit, PartialFitUnsupervised, Predict, PredictProba, Result, Transform,
};

/// `[generics] Trait, for Pointer { items }`, where a `dyn [Object]` stands for its three boxes.
macro_rules! forward {
    ([$($generics:tt)*] $name:path, for dyn [$($object:tt)*] $items:tt) => {
        forward!([$($generics)*] $name, for Box<dyn $($object)* + '_> $items);
        forward!([$($generics)*] $name, for Box<dyn $($object)* + Send + '_> $items);
        forward!([$($generics)*] $name, for Box<dyn $($object)* + Send + Sync + '_> $items);
    };
    ([$($generics:tt)*] $name:path, for $pointer:ty { $($items:tt)* }) => {
        impl<T: Float, $($generics)*> $name for $pointer { $($items)* }
    };
}

/// The methods of one trait, each handed on to what the pointer points to.
macro_rules! methods {
    (AsMatrix) => {
        methods!(as_matrix() -> MatrixView<'_, T>; dense() -> Result<Dense<'_, T>>; to_rows() -> Vec<Vec<T>>;);
    };
    (Fit) => {
        methods!(fit(x: &dyn AsMatrix<T>, y: &[Y]) -> Result<Self::Model>;);
    };
    (FitUnsupervised) => {
        methods!(fit(x: &dyn AsMatrix<T>) -> Result<Self::Model>;);
    };
    (PartialFit) => {
        methods!(mut partial_fit(x: &dyn AsMatrix<T>, y: &[Y]) -> Result<()>);
        methods!(mut follow_columns(change: &ColumnChange) -> bool);
    };
    (PartialFitUnsupervised) => {
        methods!(mut partial_fit(x: &dyn AsMatrix<T>) -> Result<()>);
    };
    (Transform) => {
        methods! {
            transform(x: &dyn AsMatrix<T>) -> Result<Matrix<T>>;
            transform_one(values: &[T]) -> Result<Vec<T>>;
        }
    };
    (Predict) => {
        methods! {
            predict(x: &dyn AsMatrix<T>) -> Result<Vec<Self::Output>>;
            predict_one(values: &[T]) -> Result<Self::Output>;
        }
    };
    (PredictProba) => {
        methods! {
            classes() -> &[Self::Output];
            predict_proba(x: &dyn AsMatrix<T>) -> Result<Matrix<T>>;
            predict_proba_one(values: &[T]) -> Result<Vec<T>>;
        }
    };
    (Cluster) => {
        methods! {
            cluster(x: &dyn AsMatrix<T>) -> Result<Vec<usize>>;
            cluster_with_count(x: &dyn AsMatrix<T>, count: usize) -> Result<Vec<usize>>;
        }
    };
    (mut $method:ident($($name:ident: $kind:ty),*) -> $result:ty) => {
        fn $method(&mut self, $($name: $kind),*) -> $result {
            (**self).$method($($name),*)
        }
    };
    ($($method:ident($($name:ident: $kind:ty),*) -> $result:ty;)+) => {$(
        fn $method(&self, $($name: $kind),*) -> $result {
            (**self).$method($($name),*)
        }
    )+};
}

forward!([M: AsMatrix<T> + ?Sized] AsMatrix<T>, for &M { methods!(AsMatrix); });
forward!([] AsMatrix<T>, for dyn [AsMatrix<T>] { methods!(AsMatrix); });

forward!([Y, M: Fit<T, Y> + ?Sized] Fit<T, Y>, for &M { type Model = M::Model; methods!(Fit); });
forward!([Y, M] Fit<T, Y>, for dyn [Fit<T, Y, Model = M>] { type Model = M; methods!(Fit); });

forward!([M: FitUnsupervised<T> + ?Sized] FitUnsupervised<T>, for &M {
    type Model = M::Model;
    methods!(FitUnsupervised);
});
forward!([M] FitUnsupervised<T>, for dyn [FitUnsupervised<T, Model = M>] {
    type Model = M;
    methods!(FitUnsupervised);
});

forward!([Y, M: PartialFit<T, Y> + ?Sized] PartialFit<T, Y>, for &mut M { methods!(PartialFit); });
forward!([Y] PartialFit<T, Y>, for dyn [PartialFit<T, Y>] { methods!(PartialFit); });

forward!([M: PartialFitUnsupervised<T> + ?Sized] PartialFitUnsupervised<T>, for &mut M {
    methods!(PartialFitUnsupervised);
});
forward!([] PartialFitUnsupervised<T>, for dyn [PartialFitUnsupervised<T>] {
    methods!(PartialFitUnsupervised);
});

forward!([M: Transform<T> + ?Sized] Transform<T>, for &M { methods!(Transform); });
forward!([] Transform<T>, for dyn [Transform<T>] { methods!(Transform); });

forward!([M: Predict<T> + ?Sized] Predict<T>, for &M { type Output = M::Output; methods!(Predict); });
forward!([Y] Predict<T>, for dyn [Predict<T, Output = Y>] { type Output = Y; methods!(Predict); });
forward!([Y] Predict<T>, for dyn [PredictProba<T, Output = Y>] { type Output = Y; methods!(Predict); });

// Not for every `&M`: behind two references its `classes` would hide a model's own method of that
// name, and the call would then need a float type.
forward!([Y] PredictProba<T>, for &(dyn PredictProba<T, Output = Y> + '_) { methods!(PredictProba); });
forward!([Y] PredictProba<T>, for dyn [PredictProba<T, Output = Y>] { methods!(PredictProba); });

forward!([M: Cluster<T> + ?Sized] Cluster<T>, for &M { methods!(Cluster); });
forward!([] Cluster<T>, for dyn [Cluster<T>] { methods!(Cluster); });
