//! The unchanging description of a version, as a store and an export both hold it.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_bytes::ByteBuf;

use crate::{Error, ModelRef, Result, Version, encoding};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub name: String,
    #[serde(with = "version_text")]
    pub version: Version,
    pub created: i64,
    pub description: Description,
    pub origin: Option<ModelRef>,
}

/// What is known of a version before the store gives it a number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Description {
    pub type_tag: String,
    pub raw: bool,
    pub size: u64,
    pub hash: String,
    pub settings: Option<ByteBuf>,
    /// Shared, because the versions that a search finds mostly repeat it.
    #[serde(with = "shared")]
    pub metadata: Arc<BTreeMap<String, String>>,
    pub parent: Option<ModelRef>,
    pub fingerprint: Option<String>,
}

impl Manifest {
    pub fn reference(&self) -> ModelRef {
        ModelRef::exact(&self.name, self.version)
    }

    /// The encoded manifest, followed by its hash.
    pub fn seal(&self) -> Result<Vec<u8>> {
        let mut bytes = encoding::encode("the manifest", self)?;
        bytes.extend(*blake3::hash(&bytes).as_bytes());
        Ok(bytes)
    }

    /// `None` if the bytes are not what [`Manifest::seal`] wrote.
    pub fn unseal(sealed: &[u8]) -> Option<Self> {
        let (bytes, hash) = sealed.split_last_chunk::<32>()?;
        (blake3::hash(bytes) == *hash).then(|| encoding::decode(bytes).ok())?
    }

    pub fn check_content(&self, content: &[u8]) -> Result<()> {
        if blake3::hash(content).to_hex().as_str() == self.description.hash {
            return Ok(());
        }
        Err(Error::damaged(
            self.reference(),
            "its content does not match its hash",
        ))
    }

    pub fn decode<M: DeserializeOwned>(&self, type_tag: &str, content: &[u8]) -> Result<M> {
        self.check_type(type_tag)?;
        encoding::decode(content).map_err(|cause| {
            let model = self.reference();
            Error::Encoding(format!(
                "{model} is tagged {type_tag:?} but does not decode as this type: {cause}"
            ))
        })
    }

    pub fn check_type(&self, expected: &str) -> Result<()> {
        let model = self.reference();
        if self.description.type_tag != expected {
            return Err(Error::WrongType {
                model: model.to_string(),
                stored: self.description.type_tag.clone(),
                expected: expected.to_owned(),
            });
        }
        if self.description.raw {
            return Err(Error::Encoding(format!(
                "{model} was saved as raw bytes, so it loads only as bytes"
            )));
        }
        Ok(())
    }
}

mod shared {
    use std::sync::Arc;

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<V: Serialize, S: Serializer>(
        value: &Arc<V>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        V::serialize(value, serializer)
    }

    pub fn deserialize<'de, V: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Arc<V>, D::Error> {
        V::deserialize(deserializer).map(Arc::new)
    }
}

mod version_text {
    use serde::{Deserialize, Deserializer, Serializer, de};

    use crate::Version;

    pub fn serialize<S: Serializer>(version: &Version, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(version)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Version, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(de::Error::custom)
    }
}
