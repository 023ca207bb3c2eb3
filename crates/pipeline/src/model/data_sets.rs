//! A model on labelled recordings: scoring it, and teaching it more.

use clip_features::{Error, Result};
use model_runtime::parts::Head;
use model_runtime::segmentation::Segmentation;
use model_runtime::{BACKGROUND, Kind};
use rayon::prelude::*;
use recordings::{DataSet, Entry};

use super::wrapper::Model;
use crate::augmentation::Augmenter;
use crate::evaluation::Evaluation;
use crate::examples::{Background, Examples, Scheme};
use crate::reading::{DataOptions, Job};
use crate::validation::Matches;
use crate::{classifier, detector, frames, regressor};

impl Model {
    /// Whether the model can [learn more](Self::update): an online classifier, or a detector of any
    /// recipe but the first.
    pub fn can_update(&self) -> bool {
        matches!(
            self.runtime().parts().head,
            Head::Online(_) | Head::Detector(_)
        )
    }

    /// Whether the model is a classifier that was trained [online](crate::ModelParams::online).
    pub fn is_online(&self) -> bool {
        matches!(self.runtime().parts().head, Head::Online(_))
    }

    /// Scores the model on labelled recordings, cut into windows if the training ones were, or on
    /// annotated ones.
    ///
    /// For an anomaly detector the label `normal` is normal and any other is not. Recordings
    /// without labels are taken to be normal, which measures the false-alarm rate.
    ///
    /// # Errors
    /// If recordings cannot be read, or a classifier knows none of their labels.
    pub fn evaluate(&self, data: &DataSet, options: &DataOptions) -> Result<Evaluation> {
        match self.kind() {
            Kind::Classifier => classifier::check_labels(self.classes(), data)?,
            Kind::Regressor => regressor::check_numbers(data)?,
            _ => {}
        }
        let listed = (self.kind() == Kind::MultiLabel)
            .then(|| data.multi_label())
            .transpose()?;
        let entries = Vec::from_iter(listed.as_ref().unwrap_or(data).entries());
        if let Head::Frames(head) = &self.runtime().parts().head {
            let (mut examples, answers, events) =
                frames::evaluate(self.runtime(), head, &entries, options)?;
            self.count_learned(&mut examples, "so the result flatters it");
            let mut evaluation = Evaluation::new(examples, answers, self.runtime())?;
            evaluation.add_events(events);
            return Ok(evaluation);
        }
        let examples = self.read(&entries, None, options, "so the result flatters it")?;
        self.evaluate_examples(examples, options)
    }

    /// The model that has learned these recordings too, and how this model did on them before.
    ///
    /// An online classifier becomes the one that training on the old recordings and these together
    /// would give, and they may bring new classes. A detector takes them for another normal run:
    /// those labelled `normal`, or all if none is. It refuses those that are marked as faults.
    ///
    /// # Errors
    /// [`Error::BatchModel`] unless the model [can be updated](Self::can_update). Also if the
    /// recordings cannot be read, have no labels for a classifier, or are too few for a detector.
    pub fn update(&self, data: &DataSet, options: &DataOptions) -> Result<(Self, Evaluation)> {
        let (recipe, parts) = (self.recipe(), self.runtime().parts());
        let read = |entries: &[&Entry]| {
            let augmenter = Augmenter::new(
                recipe,
                recipe.is_for_sound() && self.is_online(),
                parts.seed,
            );
            let examples = self.read(entries, Some(augmenter), options, "and now count twice")?;
            examples.warn_of_lost_energy();
            Ok(examples)
        };
        let (mut updated, examples) = match &parts.head {
            Head::Online(head) => {
                let examples = read(&Vec::from_iter(data.entries()))?;
                (classifier::updated(parts, head, &examples)?, examples)
            }
            Head::Detector(head) => detector::updated(parts, head, data, read, options)?,
            _ => return Err(Error::BatchModel),
        };
        updated.seen.extend(examples.hashes());
        Ok((
            model_runtime::Model::new(updated).into(),
            self.evaluate_examples(examples, options)?,
        ))
    }

    fn read(
        &self,
        entries: &[&Entry],
        augmenter: Option<Augmenter>,
        options: &DataOptions,
        if_seen: &str,
    ) -> Result<Examples> {
        let has_background = self.classes().iter().any(|class| class == BACKGROUND);
        let (segmentation, background) = match self.kind() {
            Kind::Detector => (Segmentation::States, Background::Normal),
            _ if has_background => (self.runtime().segmentation(), Background::Class),
            _ => (self.runtime().segmentation(), Background::Ignored),
        };
        let scheme = Scheme {
            segmentation,
            window: self.window(),
            background,
        };
        let job = Job {
            recipe: self.recipe().clone(),
            channels: self.runtime().parts().channels.clone(),
            window: self.runtime().parts().cut,
            augmenter,
            is_new: false,
        };
        let mut examples = Examples::for_model(entries, job, &scheme, options)?;
        self.count_learned(&mut examples, if_seen);
        Ok(examples)
    }

    fn count_learned(&self, examples: &mut Examples, if_seen: &str) {
        let recorded = examples.recorded.iter();
        let seen = recorded
            .filter(|one| self.runtime().parts().seen.contains(&one.hash))
            .count();
        examples.already_learned = seen;
        if seen > 0 {
            log::warn!(
                "{seen} of the {} recordings were in the model's training data, {if_seen}",
                examples.recordings()
            );
        }
    }

    fn evaluate_examples(&self, examples: Examples, options: &DataOptions) -> Result<Evaluation> {
        let rows = (0..examples.len()).into_par_iter();
        let answers = rows
            .map(|row| self.runtime().answer(examples.measured(row)))
            .collect::<Result<_>>()?;
        let entries = examples.recorded.iter().map(|one| &*one.entry);
        let annotated: Vec<&Entry> = entries
            .filter(|entry| entry.annotations().is_some())
            .collect();
        let events =
            (!annotated.is_empty()).then(|| Matches::measure(self.runtime(), &annotated, options));
        let mut evaluation = Evaluation::new(examples, answers, self.runtime())?;
        evaluation.add_events(events.transpose()?);
        Ok(evaluation)
    }
}
