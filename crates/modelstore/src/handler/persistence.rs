//! A handler's model on its way to and from the store.

use std::sync::Arc;

use core_types::Float;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Current, Handler, State, monitor::Metrics, unsaved::Batch};
use crate::{
    Episode, Error, ModelRef, NewVersion, Promotion, Record, Result, Selector, check_name,
    name::check_label, new_version::Succession,
};

/// The stored form of a model with preprocessing. A model without is stored as it is.
#[derive(Serialize, Deserialize)]
struct WithPreprocessor<M, P> {
    model: M,
    preprocessor: Option<P>,
}

impl<T: Float, Y, M, P> Handler<T, Y, M, P>
where
    M: Serialize + DeserializeOwned,
    P: Serialize + DeserializeOwned,
{
    /// Checks the set-up against the store, and changes nothing.
    ///
    /// # Errors
    /// If a name is malformed; if the latest version is damaged, has another type or uses the other
    /// versioning scheme; or if there is no version and neither a learner nor an initial model.
    pub fn verify(&self) -> Result<()> {
        check_name(self.name())?;
        check_label("type tag", &self.setup.type_tag)?;
        check_label("type tag", &self.stored_tag())?;
        check_label("episode name", self.episode().name())?;
        self.setup.monitor.check()?;
        match self.store().load_bytes(self.name()) {
            Ok((_, record)) => {
                record.manifest.check_type(&self.stored_tag())?;
                crate::Version::next(self.name(), Some(record.version()), self.setup.scheme)
                    .map(drop)
            }
            Err(Error::NotFound(_))
                if self.setup.learn.is_some() || self.setup.initial.is_some() =>
            {
                Ok(())
            }
            Err(error) => Err(error),
        }
    }

    /// Loads the latest version, in place of anything unsaved. If there is none, it saves the
    /// initial model as the first; with only a learner, the first fit or step does that.
    ///
    /// # Errors
    /// If the latest version is damaged or has another type.
    pub fn reset(&mut self) -> Result<()> {
        self.current = match (self.fetch(Selector::Latest), &self.setup.initial) {
            (Ok(current), _) => Some(current),
            (Err(Error::NotFound(_)), None) => None,
            (Err(Error::NotFound(_)), Some(initial)) => {
                let state = State {
                    model: Arc::clone(initial),
                    preprocessor: self.preprocessing.initial(),
                    fingerprint: None,
                };
                Some(match self.saved_afresh(state, Succession::First) {
                    Err(Error::Superseded { .. }) => self.fetch(Selector::Latest)?,
                    outcome => outcome?,
                })
            }
            (Err(error), _) => return Err(error),
        };
        Ok(())
    }

    /// Loads one version's model, preprocessor, settings and metadata, in place of anything unsaved.
    ///
    /// # Errors
    /// If the version is not found, is damaged or has another type.
    pub fn load_all(&mut self, version: Selector) -> Result<&Record> {
        let current = self.fetch(version)?;
        Ok(&self.current.insert(current).record)
    }

    /// The store's latest model of this name, which another process may have saved. The handler
    /// keeps its own.
    ///
    /// # Errors
    /// As [`Handler::load_all`].
    pub fn latest_model(&self) -> Result<M> {
        self.decode(Selector::Latest)
            .map(|(stored, _)| stored.model)
    }

    /// Saves the model, preprocessor, settings and metadata as a new version if anything has been
    /// learnt since the last one, and gives the version that now holds them.
    ///
    /// # Errors
    /// If there is no model yet, or the store cannot be written. [`Error::Superseded`] if another
    /// writer has saved a version, and the unsaved rows were too many to learn again on top of it.
    pub fn save_all(&mut self) -> Result<&Record> {
        if !self.current()?.unsaved.is_empty() {
            return self.upgrade();
        }
        Ok(&self.current()?.record)
    }

    /// Saves a new version by the versioning scheme, whether or not anything has been learnt.
    ///
    /// # Errors
    /// As [`Handler::save_all`].
    pub fn upgrade(&mut self) -> Result<&Record> {
        self.upgrade_with(|_, _| Ok(Metrics::new()))?;
        Ok(&self.current()?.record)
    }

    /// Saves a model that was trained elsewhere as a new version, and goes on with it. The
    /// preprocessor stays as it is.
    ///
    /// # Errors
    /// If the store cannot be written.
    pub fn replace(&mut self, model: M) -> Result<&Record> {
        let preprocessor = match &self.current {
            Some(current) => current.state.preprocessor.clone(),
            None => self.preprocessing.initial(),
        };
        let state = State {
            model: Arc::new(model),
            preprocessor,
            fingerprint: None,
        };
        let current = self.saved_afresh(state, Succession::Free)?;
        Ok(&self.current.insert(current).record)
    }

    /// Saves what has been learnt, promotes that version, and starts a live episode of the given name.
    ///
    /// # Errors
    /// As [`Handler::save_all`], or if the name is malformed. If only the promotion fails, the
    /// version stays saved.
    pub fn go_live(&mut self, episode: &str) -> Result<Promotion> {
        check_label("episode name", episode)?;
        let version = self.save_all()?.reference();
        let promotion = self.store().promote(version)?;
        self.set_episode(Episode::live(episode));
        if let Some(current) = &mut self.current {
            current.record.live = true;
        }
        Ok(promotion)
    }

    /// Saves the model in memory as a new version, with the first metrics that `measure` gives it.
    pub(super) fn upgrade_with(
        &mut self,
        measure: impl Fn(&Self, &State<M, P>) -> Result<Metrics>,
    ) -> Result<Metrics> {
        let own = self.current()?;
        let (saved, metrics) = self.saved_after(own, own.unsaved.batches(), measure)?;
        self.current = Some(saved);
        Ok(metrics)
    }

    /// Saves `own`, which has learned `batches` since its version. While other writers get in first,
    /// it learns them again on top of the latest version.
    pub(super) fn saved_after(
        &self,
        own: &Current<T, Y, M, P>,
        batches: Option<&[Batch<T, Y>]>,
        measure: impl Fn(&Self, &State<M, P>) -> Result<Metrics>,
    ) -> Result<(Current<T, Y, M, P>, Metrics)> {
        let mut caught_up = None;
        loop {
            let current = caught_up.as_ref().unwrap_or(own);
            let Current { state, record, .. } = current;
            let mut new = self.describe(state, Some(record))?;
            if self.is_online() {
                new = new.updates(record, current.latest);
            }
            // They describe how this model was made, even if the set-up has changed since.
            if let Some(settings) = &record.manifest.description.settings {
                new.description.settings = Some(settings.clone());
            }
            let metrics = measure(self, state)?;
            for (metric, &value) in &metrics {
                new = new.metric(self.episode(), metric, value);
            }
            match (self.store().save(self.name(), &new), batches) {
                (Err(Error::Superseded { .. }), Some(batches)) => {
                    caught_up = Some(self.latest_with(batches)?);
                }
                (outcome, _) => return Ok((Current::new(state.clone(), outcome?), metrics)),
            }
        }
    }

    /// The latest version, having learned `batches` too.
    pub(super) fn latest_with(&self, batches: &[Batch<T, Y>]) -> Result<Current<T, Y, M, P>> {
        let mut latest = self.fetch(Selector::Latest)?;
        for (x, y) in batches {
            latest.state = (self.relearn)(self, &latest.state, x, y)?;
        }
        Ok(latest)
    }

    /// Saves a model that does not continue the one in memory.
    pub(super) fn saved_afresh(
        &self,
        state: State<M, P>,
        succession: Succession,
    ) -> Result<Current<T, Y, M, P>> {
        let mut new = self.describe(&state, self.record())?;
        new.succession = succession;
        Ok(Current::new(state, self.store().save(self.name(), &new)?))
    }

    fn describe(&self, state: &State<M, P>, parent: Option<&Record>) -> Result<NewVersion> {
        let (model, preprocessor) = (&*state.model, state.preprocessor.as_deref());
        let mut new = if self.preprocessing.is_used() {
            NewVersion::tagged(
                &self.stored_tag(),
                &WithPreprocessor {
                    model,
                    preprocessor,
                },
            )?
        } else {
            NewVersion::tagged(&self.stored_tag(), model)?
        };
        if let Some(parent) = parent {
            new = new.parent(parent);
            new.description.metadata = parent.manifest.description.metadata.clone();
        }
        Arc::make_mut(&mut new.description.metadata).extend(self.setup.metadata.clone());
        new.description.settings = self.setup.settings.clone();
        new.description.fingerprint = state.fingerprint.clone();
        new.scheme = self.setup.scheme;
        Ok(new)
    }

    fn fetch(&self, version: Selector) -> Result<Current<T, Y, M, P>> {
        let (stored, record) = self.decode(version)?;
        let state = State {
            model: Arc::new(stored.model),
            preprocessor: stored.preprocessor.map(Arc::new),
            fingerprint: record.fingerprint().map(str::to_owned),
        };
        let mut current = Current::new(state, record);
        if version != Selector::Latest {
            current.latest = self.store().latest_version(self.name())?;
        }
        Ok(current)
    }

    fn decode(&self, version: Selector) -> Result<(WithPreprocessor<M, P>, Record)> {
        let reference = ModelRef::new(self.name(), version)?;
        if self.preprocessing.is_used() {
            return self.store().load_tagged(reference, &self.stored_tag());
        }
        let (model, record) = self.store().load_tagged(reference, &self.stored_tag())?;
        Ok((
            WithPreprocessor {
                model,
                preprocessor: None,
            },
            record,
        ))
    }

    /// A tag of its own keeps a model from being loaded without the preprocessor that it needs.
    fn stored_tag(&self) -> String {
        let suffix = if self.preprocessing.is_used() {
            "+preprocessor"
        } else {
            ""
        };
        format!("{}{suffix}", self.setup.type_tag)
    }
}
