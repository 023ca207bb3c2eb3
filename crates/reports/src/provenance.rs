//! What is stored beside a model: how it was made, from what, and how well it did.

use std::collections::BTreeMap;

use modelstore::{Episode, NewVersion, Record, Result};
use pipeline::{Evaluation, Model, ModelParams};
use serde::{Deserialize, Serialize};

use crate::origin::Origin;

/// How a model was made, from what, and how well it did.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Provenance {
    /// The tags of the version.
    pub metadata: BTreeMap<String, String>,
    settings: Option<ModelParams>,
    fingerprint: Option<String>,
    episode: String,
    metrics: Vec<(String, f64)>,
}

impl Provenance {
    /// The metadata key of the channel that a model was trained on.
    pub const CHANNEL: &str = "earmark.channel";

    /// The metadata key of the kind of model, in words.
    pub const KIND: &str = "earmark.kind";

    /// That of a model which `params` has just trained.
    pub fn trained(
        model: &Model,
        params: &ModelParams,
        evaluation: &Evaluation,
        origin: impl Into<Origin>,
    ) -> Self {
        let origin = origin.into();
        let online = if model.is_online() { "online " } else { "" };
        let mut metadata =
            BTreeMap::from([(Self::KIND.into(), format!("{online}{}", model.kind()))]);
        if let Some(channel) = origin.reading.asked_channels() {
            metadata.insert(Self::CHANNEL.into(), channel);
        }
        let mut metrics = evaluation.metrics();
        if let (Some(_), Some(folds)) = (evaluation.classifier(), evaluation.cross_validation()) {
            metrics.push(("accuracy_deviation", folds.deviation));
        }
        let metrics = metrics.into_iter();
        Self {
            metadata,
            settings: Some(params.clone()),
            fingerprint: Some(evaluation.examples().fingerprint()),
            episode: origin.episode("cross-validation on").name().into(),
            metrics: metrics.map(|(name, value)| (name.into(), value)).collect(),
        }
    }

    /// That of a stored version, whose metrics stay in its own history.
    ///
    /// # Errors
    /// If its settings are not those of an earmark model.
    pub fn stored(record: &Record) -> Result<Self> {
        Ok(Self {
            metadata: record.metadata().clone(),
            settings: record.settings()?,
            fingerprint: record.fingerprint().map(String::from),
            episode: String::new(),
            metrics: Vec::new(),
        })
    }

    /// The new version has learned the recordings, so the only honest figures are those from `before`.
    pub fn updated(&self, before: &Evaluation, origin: impl Into<Origin>) -> Self {
        let renamed = |(name, value)| (format!("{name}_before_update"), value);
        Self {
            fingerprint: Some(before.examples().fingerprint()),
            episode: origin.into().episode("update with").name().into(),
            metrics: before.metrics().into_iter().map(renamed).collect(),
            ..self.clone()
        }
    }

    /// The model with all this, ready to be saved.
    ///
    /// # Errors
    /// If the model or its settings cannot be encoded.
    pub fn version(&self, model: &Model) -> Result<NewVersion> {
        let mut version = NewVersion::new(model)?;
        if let Some(settings) = &self.settings {
            version = version.settings(settings)?;
        }
        if let Some(fingerprint) = &self.fingerprint {
            version = version.fingerprint(fingerprint);
        }
        for (key, value) in &self.metadata {
            version = version.metadata(key, value);
        }
        let episode = Episode::backtest(&self.episode);
        for (metric, value) in &self.metrics {
            version = version.metric(&episode, metric, *value);
        }
        Ok(version)
    }
}
