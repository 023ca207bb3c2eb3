//! The kernels' types on processors that have none: no value of them can exist.

#[derive(Clone, Copy)]
pub(crate) enum Level {}

impl Level {
    pub(crate) fn best() -> Option<Self> {
        None
    }

    pub(crate) fn scaled_ln(self, _values: &mut [f32], _floor: f32, _scale: f32, _lowest: f32) {
        match self {}
    }

    pub(crate) fn all_within(self, _values: &[f32], _limit: f32) -> bool {
        match self {}
    }
}

#[derive(Clone)]
pub(crate) enum Fft {}

impl Fft {
    pub(crate) fn new(level: Level, _window: &[f32]) -> Option<Self> {
        match level {}
    }

    pub(crate) fn spectra(&mut self, _span: &[f32], _hop: usize, _root: bool, _out: &mut [f32]) {
        match *self {}
    }
}

pub(crate) enum PackedSums {}

impl PackedSums {
    pub(crate) fn new(level: Level, _bins: usize, _runs: &[(usize, &[f32])]) -> Option<Self> {
        match level {}
    }

    pub(crate) fn apply(&self, _rows: &[f32], _out: &mut [f32]) {
        match *self {}
    }
}
