//! What every kind of training gives: a model, and answers for examples that were held out.

use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::Answer;
use model_runtime::parts::{Head, Parts};

use super::event_scores::Matches;
use super::splits::Splits;
use crate::augmentation::Change;
use crate::examples::{Examples, Scheme};
use crate::params::ModelParams;

/// Each example's answer from a model that had not learned it.
pub(crate) struct HeldOut {
    pub examples: Examples,
    pub answers: Vec<Answer>,
    pub splits: Splits,
    pub robustness: Vec<(Change, f64)>,
    pub events: Option<Matches>,
    /// For a regressor, what each answer would be from a model that does not listen.
    pub constants: Vec<f64>,
}

impl HeldOut {
    pub fn new(examples: Examples, answers: Vec<Answer>, splits: Splits) -> Self {
        Self {
            examples,
            answers,
            splits,
            robustness: Vec::new(),
            events: None,
            constants: Vec::new(),
        }
    }
}

/// The model around `head`. Annotated recordings were cut by a `scheme`.
pub(crate) fn parts(
    head: Head,
    examples: &Examples,
    scheme: Option<Scheme>,
    params: &ModelParams,
) -> Parts {
    let length = |share| quantile(&mut examples.lengths(), share, Floor).unwrap_or_default();
    let mut recipe = examples.recipe.clone();
    // No example is longer than this, so their features stand. An online model may yet meet one.
    if params.window.is_none() && !params.online {
        recipe = recipe.for_clips_of(length(1.0));
    }
    let usual = scheme.map_or(length(0.5).max(recipe.shortest_window()), |scheme| {
        scheme.window
    });
    let window = params.window.unwrap_or(usual);
    // Earlier releases take no window of under a frame.
    if window < recipe.frame_seconds() {
        recipe = recipe.of_latest_version();
    }
    Parts {
        cut: params.window,
        window,
        seen: examples.hashes(),
        channels: examples.channels.clone(),
        seed: params.seed,
        class_levels: Default::default(),
        background: None,
        sounding_share: None,
        lasting_doubt: None,
        segmentation: scheme.map(|scheme| scheme.segmentation),
        recipe,
        head,
    }
}

/// The share of `outcomes` that are true; `None` if there are none.
pub(crate) fn share(outcomes: impl Iterator<Item = bool>) -> Option<f64> {
    let (count, hits) = outcomes.fold((0.0, 0.0), |(count, hits), hit| {
        (count + 1.0, hits + f64::from(hit))
    });
    (count > 0.0).then(|| hits / count)
}
