//! Setting up a handler.

use std::{collections::BTreeMap, fmt, sync::Arc};

use core_types::{
    AsMatrix, ColumnChange, Fit, FitUnsupervised, Float, Label, PartialFit, PartialFitUnsupervised,
    Predict, Tagged, Transform,
};
use serde::{Serialize, de::DeserializeOwned};
use serde_bytes::ByteBuf;

use super::{
    Handler,
    monitor::{self, Monitor},
    preprocessing::{NoPreprocessing, Preprocessing},
};
use crate::{Episode, Mode, Result, Scheme, Store, encoding};

type Learn<T, Y, M> = Box<dyn Fn(&dyn AsMatrix<T>, &[Y]) -> core_types::Result<M> + Send + Sync>;
type Advance<T, Y, M> = fn(&M, &dyn AsMatrix<T>, &[Y]) -> core_types::Result<M>;

/// All of a handler's set-up but its preprocessing.
pub(super) struct Setup<T: Float, Y, M> {
    pub store: Store,
    pub name: String,
    pub type_tag: String,
    pub learn: Option<Learn<T, Y, M>>,
    pub initial: Option<Arc<M>>,
    /// Learns on a copy, so that a step that fails later on changes nothing. `None` for a batch model.
    pub advance: Option<Advance<T, Y, M>>,
    /// A copy that is ready for a change in its columns, unless the model refuses the change.
    pub follow: fn(&M, &ColumnChange) -> Option<M>,
    /// Copies targets, which not every method knows to be `Clone`.
    pub copy: fn(&[Y]) -> Vec<Y>,
    pub monitor: Monitor<Y>,
    pub episode: Episode,
    pub scheme: Option<Scheme>,
    pub metadata: BTreeMap<String, String>,
    pub settings: Option<ByteBuf>,
}

/// The set-up of a [`Handler`], from [`Handler::classifier`] or [`Handler::regressor`].
#[must_use]
pub struct HandlerBuilder<T: Float, Y, M, P = NoPreprocessing> {
    setup: Setup<T, Y, M>,
    preprocessing: Preprocessing<T, P>,
}

impl<T: Float, Y: Label, M> Handler<T, Y, M> {
    /// Sets up a handler for the classifier `name`, whose versions carry `type_tag`. Its default
    /// metrics are `accuracy` and `macro_f1`.
    pub fn classifier(store: &Store, name: &str, type_tag: &str) -> HandlerBuilder<T, Y, M> {
        HandlerBuilder::new(store, name, type_tag, Monitor::new(monitor::classification))
    }

    /// [`Handler::classifier`] for a model that has its own type tag, as the built-in ones do.
    pub fn tagged_classifier(store: &Store, name: &str) -> HandlerBuilder<T, Y, M>
    where
        M: Tagged,
    {
        Self::classifier(store, name, M::TYPE_TAG)
    }
}

impl<T: Float, M> Handler<T, T, M> {
    /// Sets up a handler for the regressor `name`, whose versions carry `type_tag`. Its default
    /// metrics are `mse`, `mae` and, when the targets vary, `r2`.
    pub fn regressor(store: &Store, name: &str, type_tag: &str) -> HandlerBuilder<T, T, M> {
        HandlerBuilder::new(store, name, type_tag, Monitor::new(monitor::regression))
    }

    /// [`Handler::regressor`] for a model that has its own type tag, as the built-in ones do.
    pub fn tagged_regressor(store: &Store, name: &str) -> HandlerBuilder<T, T, M>
    where
        M: Tagged,
    {
        Self::regressor(store, name, M::TYPE_TAG)
    }
}

impl<T: Float, Y, M> HandlerBuilder<T, Y, M> {
    fn new(store: &Store, name: &str, type_tag: &str, monitor: Monitor<Y>) -> Self
    where
        Y: Clone,
    {
        let setup = Setup {
            store: store.clone(),
            name: name.to_owned(),
            type_tag: type_tag.to_owned(),
            learn: None,
            initial: None,
            advance: None,
            follow: |_, _| None,
            copy: <[Y]>::to_vec,
            monitor,
            episode: Episode::new(Mode::Backtest),
            scheme: None,
            metadata: BTreeMap::new(),
            settings: None,
        };
        Self {
            setup,
            preprocessing: Preprocessing::None,
        }
    }

    /// Preprocesses rows with a transform that is fitted whenever the model is fitted afresh.
    pub fn preprocess<S>(self, params: S) -> HandlerBuilder<T, Y, M, S::Model>
    where
        S: FitUnsupervised<T> + Send + Sync + 'static,
    {
        self.with_preprocessing(Preprocessing::Learned {
            start: Box::new(move |x| params.fit(x)),
            advance: None,
        })
    }

    /// As [`HandlerBuilder::preprocess`], and the transform also learns from all that an online
    /// model learns from, just before the model does.
    ///
    /// The model is told how its columns change, through [`PartialFit::follow_columns`]. If it
    /// cannot follow, the transform stays as it is.
    pub fn preprocess_online<S>(self, params: S) -> HandlerBuilder<T, Y, M, S::Model>
    where
        S: FitUnsupervised<T, Model: PartialFitUnsupervised<T> + Clone> + Send + Sync + 'static,
    {
        self.with_preprocessing(Preprocessing::Learned {
            start: Box::new(move |x| params.fit(x)),
            advance: Some(|current: &S::Model, x| {
                let mut next = current.clone();
                next.partial_fit(x)?;
                let change = next.change_since(current);
                Ok((next, change))
            }),
        })
    }

    /// Preprocesses rows with a transform that is already fitted.
    pub fn preprocess_with<P>(self, fitted: P) -> HandlerBuilder<T, Y, M, P> {
        self.with_preprocessing(Preprocessing::Fixed(Arc::new(fitted)))
    }

    fn with_preprocessing<P>(
        self,
        preprocessing: Preprocessing<T, P>,
    ) -> HandlerBuilder<T, Y, M, P> {
        HandlerBuilder {
            setup: self.setup,
            preprocessing,
        }
    }
}

impl<T: Float, Y, M, P> HandlerBuilder<T, Y, M, P> {
    /// The learner's settings, with which [`Handler::fit`] makes a model.
    pub fn learner(mut self, params: impl Fit<T, Y, Model = M> + Send + Sync + 'static) -> Self {
        self.setup.learn = Some(Box::new(move |x, y| params.fit(x, y)));
        self
    }

    /// The model to save as the first version if the store has none: a blank online model, or
    /// one that was trained elsewhere.
    pub fn initial(mut self, model: M) -> Self {
        self.setup.initial = Some(Arc::new(model));
        self
    }

    /// Lets the model go on learning. Without this it is a batch model.
    pub fn online(mut self) -> Self
    where
        M: PartialFit<T, Y> + Clone,
    {
        self.setup.advance = Some(|current, x, y| {
            let mut next = current.clone();
            next.partial_fit(x, y).map(|()| next)
        });
        self.setup.follow = |current, change| {
            let mut next = current.clone();
            next.follow_columns(change).then_some(next)
        };
        self
    }

    /// Adds a metric of `(predicted, actual)`.
    pub fn metric(
        mut self,
        name: &str,
        measure: impl Fn(&[Y], &[Y]) -> core_types::Result<f64> + Send + Sync + 'static,
    ) -> Self {
        self.setup
            .monitor
            .own
            .push((name.to_owned(), Box::new(measure)));
        self
    }

    /// Records only the metrics given to [`HandlerBuilder::metric`].
    pub fn without_default_metrics(mut self) -> Self {
        self.setup.monitor.defaults = None;
        self
    }

    /// The episode that metrics are recorded under. The default is a fresh backtest.
    pub fn episode(mut self, episode: Episode) -> Self {
        self.setup.episode = episode;
        self
    }

    /// How versions are numbered: see [`NewVersion::scheme`](crate::NewVersion::scheme).
    pub fn scheme(mut self, scheme: Scheme) -> Self {
        self.setup.scheme = Some(scheme);
        self
    }

    /// Metadata for each version that the handler saves, on top of that of its parent.
    pub fn metadata(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.setup.metadata.insert(key.into(), value.into());
        self
    }

    /// Settings to keep with each model that the handler creates. A model that goes on learning
    /// keeps the settings it was created with.
    ///
    /// # Errors
    /// If their `Serialize` fails.
    pub fn settings<S: Serialize + ?Sized>(mut self, settings: &S) -> Result<Self> {
        self.setup.settings = Some(encoding::encode_checked("the settings", settings)?.into());
        Ok(self)
    }

    /// Makes the handler, and runs [`Handler::verify`] and [`Handler::reset`].
    ///
    /// # Errors
    /// As those two.
    pub fn open(self) -> Result<Handler<T, Y, M, P>>
    where
        Y: Serialize,
        M: Predict<T, Output = Y> + Serialize + DeserializeOwned,
        P: Transform<T> + Serialize + DeserializeOwned,
    {
        let mut handler = Handler {
            setup: self.setup,
            preprocessing: self.preprocessing,
            current: None,
            relearn: |handler, state, x, y| handler.advanced(state, x, y),
        };
        handler.verify()?;
        handler.reset()?;
        Ok(handler)
    }
}

impl<T: Float, Y, M, P> fmt::Debug for HandlerBuilder<T, Y, M, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HandlerBuilder")
            .field("name", &self.setup.name)
            .finish_non_exhaustive()
    }
}
