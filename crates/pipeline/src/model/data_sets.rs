//! A model on labelled recordings: scoring it, and teaching it more.

use std::collections::BTreeSet;

use rayon::prelude::*;
use recordings::{DataSet, Entry};

use super::{Head, Model, Parts};
use crate::changes::Copier;
use crate::classifier::Labelled;
use crate::examples::{Background, Job, Scheme, no_labels};
use crate::training::{keep_normal_stretches, normal_entries};
use crate::{BACKGROUND, DataOptions, Error, Evaluation, EventScores, Examples, Result};

impl Model {
    /// Scores the model on labelled recordings, cut into windows if the training ones were, or on
    /// annotated ones.
    ///
    /// For an anomaly detector the label `normal` is normal and any other is not. Recordings
    /// without labels are taken to be normal, which measures the false-alarm rate.
    ///
    /// # Errors
    /// If recordings cannot be read, or a classifier knows none of their labels.
    pub fn evaluate(&self, data: &DataSet, options: &DataOptions) -> Result<Evaluation> {
        if self.threshold().is_none() {
            self.check_labels(data)?;
        }
        let entries = Vec::from_iter(data.entries());
        let examples = self.read(&entries, None, options, "so the result flatters it")?;
        self.evaluate_examples(examples, options)
    }

    /// The model that has learned these recordings too, and how this model did on them before.
    ///
    /// An online classifier becomes the one that training on the old recordings and these together
    /// would give, and they may bring new classes. A detector takes them for another normal run:
    /// those labelled `normal`, or all if none is.
    ///
    /// # Errors
    /// [`Error::BatchModel`] unless the model [can be updated](Self::can_update). Also if the
    /// recordings cannot be read, have no labels for a classifier, or are too few for a detector.
    pub fn update(&self, data: &DataSet, options: &DataOptions) -> Result<(Self, Evaluation)> {
        let (recipe, seed) = (self.recipe(), self.parts.seed);
        let read = |entries: Vec<&Entry>| {
            let copier = Copier::new(recipe, recipe.is_for_sound() && self.is_online(), seed);
            let examples = self.read(&entries, Some(copier), options, "and now count twice")?;
            examples.warn_of_lost_energy();
            Ok::<_, Error>(examples)
        };
        let mut heard = self.parts.heard.clone();
        let (head, examples) = match &self.parts.head {
            Head::Online(classifier) => {
                let examples = read(data.entries().iter().collect())?;
                let data = Labelled::new(&examples)?;
                self.warn_of_case(&data.classes);
                if recipe.source().is_some() {
                    heard = heard.and(&examples, 0..examples.len());
                }
                (Head::Online(classifier.updated(&data)?.into()), examples)
            }
            Head::Runs(detector) => {
                let mut examples = read(normal_entries(data))?;
                match data.is_annotated() {
                    true => keep_normal_stretches(&mut examples)?,
                    false => examples.take_all_for_normal(),
                }
                (
                    Head::Runs(detector.updated(&examples, seed, options)?.into()),
                    examples,
                )
            }
            Head::Batch(_) | Head::Detector(_) => return Err(Error::BatchModel),
        };
        let updated = Self::new(Parts {
            head,
            heard,
            seen: &self.parts.seen | &examples.hashes(),
            recipe: recipe.clone(),
            channels: self.parts.channels.clone(),
            ..*self.parts
        });
        Ok((updated, self.evaluate_examples(examples, options)?))
    }

    fn read(
        &self,
        entries: &[&Entry],
        copier: Option<Copier>,
        options: &DataOptions,
        if_seen: &str,
    ) -> Result<Examples> {
        let background = match self.threshold() {
            Some(_) => Background::Normal,
            None if self.classes().iter().any(|class| class == BACKGROUND) => Background::Class,
            None => Background::Ignored,
        };
        let scheme = Scheme {
            finding: self
                .threshold()
                .map_or(self.finding(), |_| crate::events::Finding::States),
            window: self.window(),
            background,
        };
        let job = Job {
            recipe: self.recipe().clone(),
            channels: self.parts.channels.clone(),
            window: self.parts.cut,
            copier,
            is_new: false,
        };
        let mut examples = Examples::for_model(entries, job, &scheme, options)?;
        let recorded = examples.recorded.iter();
        let seen = recorded
            .filter(|one| self.parts.seen.contains(&one.hash))
            .count();
        examples.already_learned = seen;
        if seen > 0 {
            log::warn!(
                "{seen} of the {} recordings were in the model's training data, {if_seen}",
                examples.recordings()
            );
        }
        Ok(examples)
    }

    fn evaluate_examples(&self, examples: Examples, options: &DataOptions) -> Result<Evaluation> {
        let rows = examples.features().par_chunks(examples.width());
        let answers = rows.map(|row| self.answer(row)).collect::<Result<_>>()?;
        let entries = examples.recorded.iter().map(|one| &*one.entry);
        let annotated: Vec<&Entry> = entries
            .filter(|entry| entry.annotations().is_some())
            .collect();
        let events =
            (!annotated.is_empty()).then(|| EventScores::measure(self, &annotated, &options.read));
        let mut evaluation = Evaluation::new(examples, answers, self.classes())?;
        evaluation.events = events.transpose()?;
        Ok(evaluation)
    }

    fn warn_of_case(&self, labels: &[String]) {
        for label in labels
            .iter()
            .filter(|label| !self.classes().contains(label))
        {
            let is_alike = |class: &&String| class.to_lowercase() == label.to_lowercase();
            if let Some(class) = self.classes().iter().find(is_alike) {
                log::warn!("the new label {label:?} differs from the class {class:?} only in case");
            }
        }
    }

    fn check_labels(&self, data: &DataSet) -> Result<()> {
        let mut labels = BTreeSet::new();
        for entry in data.entries() {
            match entry.annotations() {
                Some(events) => labels.extend(events.iter().map(|event| event.label())),
                None => labels.extend([entry.label().ok_or_else(no_labels)?]),
            }
        }
        let is_new = |label: &&str| !self.classes().iter().any(|class| class == label);
        let new: Vec<&str> = labels.iter().copied().filter(is_new).collect();
        if new.is_empty() {
            return Ok(());
        }
        if new.len() == labels.len() {
            return Err(Error::Unsuitable(format!(
                "the model knows none of the labels {new:?}; its classes are {:?}",
                self.classes()
            )));
        }
        log::warn!(
            "the model does not know the labels {new:?}, so their recordings count as wrong"
        );
        Ok(())
    }
}
