use std::{fmt, sync::Arc};

use serde::Serialize;

use crate::{
    Episode, Record, Result, Scheme, Tagged, Timestamp, Version, encoding,
    manifest::{Description, Manifest},
    metric::Measurement,
};

/// A model and what describes it, ready for [`Store::save`](crate::Store::save).
///
/// ```
/// use modelstore::{Episode, NewVersion};
///
/// let version = NewVersion::tagged("weights", &[0.5, -1.25])?
///     .settings(&("ridge", 0.1))?
///     .metadata("site", "north")
///     .metric(&Episode::backtest("cross-validation"), "accuracy", 0.93);
/// # Ok::<(), modelstore::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct NewVersion {
    pub(crate) description: Description,
    pub(crate) content: Vec<u8>,
    pub(crate) scheme: Option<Scheme>,
    pub(crate) history: Vec<Measurement>,
    pub(crate) succession: Succession,
}

/// What a version expects of those before it.
#[derive(Clone, Copy)]
pub(crate) enum Succession {
    /// It may follow any.
    Free,
    /// It is the first of its name.
    First,
    /// It adds to its parent, which was loaded while this was the latest.
    Update { latest: Version },
}

impl NewVersion {
    /// A serde model under its own type tag.
    ///
    /// # Errors
    /// As [`NewVersion::tagged`].
    pub fn new<M: Serialize + Tagged>(model: &M) -> Result<Self> {
        Self::tagged(M::TYPE_TAG, model)
    }

    /// Any serde model under the type tag given.
    ///
    /// # Errors
    /// If the model's `Serialize` fails, or it nests too deeply to be loaded again.
    pub fn tagged<M: Serialize + ?Sized>(type_tag: &str, model: &M) -> Result<Self> {
        let content = encoding::encode_checked("the model", model)?;
        Ok(Self::with_content(type_tag, content, false))
    }

    /// Raw bytes, such as an ONNX file, under the type tag given.
    pub fn bytes(type_tag: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self::with_content(type_tag, bytes.into(), true)
    }

    fn with_content(type_tag: &str, content: Vec<u8>, raw: bool) -> Self {
        let description = Description {
            type_tag: type_tag.to_owned(),
            raw,
            size: content.len() as u64,
            hash: blake3::hash(&content).to_string(),
            settings: None,
            metadata: Arc::default(),
            parent: None,
            fingerprint: None,
        };
        Self {
            description,
            content,
            scheme: None,
            history: Vec::new(),
            succession: Succession::Free,
        }
    }

    /// The settings that the model was trained with: any serde value.
    ///
    /// # Errors
    /// As [`NewVersion::tagged`].
    pub fn settings<S: Serialize + ?Sized>(mut self, settings: &S) -> Result<Self> {
        self.description.settings =
            Some(encoding::encode_checked("the settings", settings)?.into());
        Ok(self)
    }

    /// One piece of descriptive metadata, which a [`Search`](crate::Search) can ask for.
    pub fn metadata(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        Arc::make_mut(&mut self.description.metadata).insert(key.into(), value.into());
        self
    }

    /// The version that this one was made from.
    pub fn parent(mut self, parent: &Record) -> Self {
        self.description.parent = Some(parent.reference());
        self
    }

    /// As [`NewVersion::parent`], for a model that has learned more than `parent` had. `latest` is
    /// the [latest version](crate::Store::latest_version) at the time when `parent` was loaded.
    ///
    /// Saving it under the parent's name gives [`Error::Superseded`](crate::Error::Superseded) if it
    /// would hide another writer's work: if `parent` was the latest and no longer is, or if the
    /// latest is now another update of `parent`.
    /// [`Store::update`](crate::Store::update) then learns again.
    pub fn updates(mut self, parent: &Record, latest: Version) -> Self {
        let latest = latest.max(parent.version());
        self.succession = Succession::Update { latest };
        self.parent(parent)
    }

    /// The first version of `name`, or the one after `last`.
    pub(crate) fn manifest(&self, name: &str, last: Option<Version>) -> Result<Manifest> {
        Ok(Manifest {
            name: name.to_owned(),
            version: Version::next(name, last, self.scheme)?,
            created: Timestamp::now().unix_micros(),
            description: self.description.clone(),
            origin: None,
        })
    }

    /// Text that identifies the training data, such as [`Fingerprint`](crate::Fingerprint) gives.
    pub fn fingerprint(mut self, fingerprint: impl Into<String>) -> Self {
        self.description.fingerprint = Some(fingerprint.into());
        self
    }

    /// How to number the version. Without this, a new name counts from 1, and a name with semantic
    /// versions has its minor part raised.
    pub fn scheme(mut self, scheme: Scheme) -> Self {
        self.scheme = Some(scheme);
        self
    }

    /// A first metric, saved in the same transaction as the version.
    pub fn metric(mut self, episode: &Episode, metric: &str, value: f64) -> Self {
        self.history.push(Measurement::now(episode, metric, value));
        self
    }
}

impl fmt::Debug for NewVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NewVersion")
            .field("description", &self.description)
            .field("scheme", &self.scheme)
            .finish_non_exhaustive()
    }
}
