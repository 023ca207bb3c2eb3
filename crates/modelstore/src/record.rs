use std::collections::BTreeMap;

use serde::{Serialize, Serializer, de::DeserializeOwned, ser::SerializeStruct};

use crate::{
    Error, Mode, ModelRef, Result, Timestamp, Version, encoding, latest_metrics::LatestMetrics,
    manifest::Manifest,
};

/// What a store knew about one version when it was asked: everything but the content.
///
/// It serialises with the fields `name`, `version`, `live`, `created`, `type_tag`, `size`, `hash`,
/// `parent`, `origin`, `fingerprint`, `metadata`, `settings`, and `metrics`, which holds the latest
/// values under `backtest` and `live`.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub(crate) manifest: Manifest,
    pub(crate) live: bool,
    pub(crate) metrics: LatestMetrics,
}

impl Record {
    /// The model's name.
    pub fn name(&self) -> &str {
        &self.manifest.name
    }

    /// The version's number.
    pub fn version(&self) -> Version {
        self.manifest.version
    }

    /// A reference to exactly this version, which prints as `NAME@VERSION`.
    pub fn reference(&self) -> ModelRef {
        self.manifest.reference()
    }

    /// Whether this is the version that `NAME@live` means.
    pub fn is_live(&self) -> bool {
        self.live
    }

    /// When the version was first saved.
    pub fn created(&self) -> Timestamp {
        Timestamp::from_micros(self.manifest.created)
    }

    /// The type tag that it was saved with.
    pub fn type_tag(&self) -> &str {
        &self.manifest.description.type_tag
    }

    /// The content's size in bytes.
    pub fn size(&self) -> u64 {
        self.manifest.description.size
    }

    /// The content's BLAKE3 hash, in hexadecimal.
    pub fn hash(&self) -> &str {
        &self.manifest.description.hash
    }

    /// The version that this one was made from, numbered as in the store that first saved it.
    pub fn parent(&self) -> Option<&ModelRef> {
        self.manifest.description.parent.as_ref()
    }

    /// For an imported version, its name and number in the store that first saved it.
    pub fn origin(&self) -> Option<&ModelRef> {
        self.manifest.origin.as_ref()
    }

    /// The fingerprint of the training data.
    pub fn fingerprint(&self) -> Option<&str> {
        self.manifest.description.fingerprint.as_deref()
    }

    /// The descriptive metadata.
    pub fn metadata(&self) -> &BTreeMap<String, String> {
        &self.manifest.description.metadata
    }

    /// The settings, if any were saved.
    ///
    /// # Errors
    /// If they do not decode as `S`.
    pub fn settings<S: DeserializeOwned>(&self) -> Result<Option<S>> {
        let bytes = self.manifest.description.settings.as_ref();
        bytes
            .map(|bytes| encoding::decode(bytes))
            .transpose()
            .map_err(|cause| {
                let model = self.reference();
                Error::Encoding(format!(
                    "the settings of {model} do not decode as this type: {cause}"
                ))
            })
    }

    /// The latest value of each metric in one mode.
    pub fn metrics(&self, mode: Mode) -> &BTreeMap<String, f64> {
        self.metrics.map(mode)
    }

    /// The latest value of one metric in one mode.
    pub fn metric(&self, metric: &str, mode: Mode) -> Option<f64> {
        self.metrics.get(metric, mode)
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let settings = self.manifest.description.settings.as_ref();
        let mut fields = serializer.serialize_struct("Record", 13)?;
        fields.serialize_field("name", self.name())?;
        fields.serialize_field("version", &self.version())?;
        fields.serialize_field("live", &self.live)?;
        fields.serialize_field("created", &self.created())?;
        fields.serialize_field("type_tag", self.type_tag())?;
        fields.serialize_field("size", &self.size())?;
        fields.serialize_field("hash", self.hash())?;
        fields.serialize_field("parent", &self.parent())?;
        fields.serialize_field("origin", &self.origin())?;
        fields.serialize_field("fingerprint", &self.fingerprint())?;
        fields.serialize_field("metadata", self.metadata())?;
        fields.serialize_field("settings", &settings.map(|bytes| encoding::to_json(bytes)))?;
        fields.serialize_field("metrics", &self.metrics)?;
        fields.end()
    }
}
