//! The names under which a model store keeps these types. Stores hold them, so they never change.

use core_types::Tagged;

impl<M> Tagged for crate::Imputer<M> {
    const TYPE_TAG: &'static str = "preprocess.imputer";
}

impl<L> Tagged for crate::IntegerEncoder<L> {
    const TYPE_TAG: &'static str = "preprocess.integer-encoder";
}

impl<L> Tagged for crate::OneHotEncoder<L> {
    const TYPE_TAG: &'static str = "preprocess.one-hot-encoder";
}

impl Tagged for crate::Scaler {
    const TYPE_TAG: &'static str = "preprocess.scaler";
}
