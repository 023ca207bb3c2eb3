//! Teaching an online classifier more examples.

use clip_features::Result;
use model_runtime::classifier::Online;
use model_runtime::parts::{Head, Parts};

use super::labelled::Labelled;
use super::online;
use crate::examples::Examples;

/// The parts of the model that has learned `examples` too. `classifier` is the head of `parts`.
pub(crate) fn updated(parts: &Parts, classifier: &Online, examples: &Examples) -> Result<Parts> {
    let data = Labelled::new(examples)?;
    warn_of_case(classifier.classes(), &data.classes);
    let classifier = online::updated(classifier, parts.window, &data)?;
    let follows_examples = parts.cut.is_none() && parts.segmentation.is_none();
    let median = online::median_length(&classifier.memory).filter(|_| follows_examples);
    let mut updated = parts.with_head(Head::Online(classifier.into()));
    updated.window = median.map_or(parts.window, |seconds| {
        seconds.max(parts.recipe.frame_seconds())
    });
    if parts.recipe.source().is_some() {
        data.add_levels(
            &mut updated.class_levels,
            &Vec::from_iter(0..examples.len()),
        );
    }
    Ok(updated)
}

fn warn_of_case(classes: &[String], labels: &[String]) {
    for label in labels.iter().filter(|label| !classes.contains(label)) {
        let is_alike = |class: &&String| class.to_lowercase() == label.to_lowercase();
        if let Some(class) = classes.iter().find(is_alike) {
            log::warn!("the new label {label:?} differs from the class {class:?} only in case");
        }
    }
}
