//! The names under which a model store keeps these types. Stores hold them, so they never change.

use core_types::{Float, Tagged};

impl<T: Float> Tagged for crate::Bands<T> {
    const TYPE_TAG: &'static str = "spectrop.bands";
}

impl<T: Float, A> Tagged for crate::ChunkTransform<T, A> {
    const TYPE_TAG: &'static str = "spectrop.chunk-transform";
}

impl<T: Float> Tagged for crate::Projector<T> {
    const TYPE_TAG: &'static str = "spectrop.projector";
}

impl<T: Float> Tagged for crate::Residues<T> {
    const TYPE_TAG: &'static str = "spectrop.residues";
}

impl<T: Float, A> Tagged for crate::SpectralProjector<T, A> {
    const TYPE_TAG: &'static str = "spectrop.spectral-projector";
}

#[cfg(feature = "learn")]
impl<L> Tagged for crate::learn::ClassMoments<L> {
    const TYPE_TAG: &'static str = "spectrop.class-moments";
}

#[cfg(feature = "learn")]
impl<L> Tagged for crate::learn::IncrementalLda<L> {
    const TYPE_TAG: &'static str = "spectrop.incremental-lda";
}

#[cfg(feature = "learn")]
impl Tagged for crate::learn::IncrementalPca {
    const TYPE_TAG: &'static str = "spectrop.incremental-pca";
}

#[cfg(feature = "learn")]
impl<L> Tagged for crate::learn::Lda<L> {
    const TYPE_TAG: &'static str = "spectrop.lda";
}

#[cfg(feature = "learn")]
impl Tagged for crate::learn::LinearRegression {
    const TYPE_TAG: &'static str = "spectrop.linear-regression";
}

#[cfg(feature = "learn")]
impl Tagged for crate::learn::Moments {
    const TYPE_TAG: &'static str = "spectrop.moments";
}

#[cfg(feature = "learn")]
impl Tagged for crate::learn::Nca {
    const TYPE_TAG: &'static str = "spectrop.nca";
}

#[cfg(feature = "learn")]
impl Tagged for crate::learn::Pca {
    const TYPE_TAG: &'static str = "spectrop.pca";
}
