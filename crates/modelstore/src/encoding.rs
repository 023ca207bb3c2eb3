//! MessagePack with named fields: the encoding of models, settings and manifests.

use serde::{
    Serialize,
    de::{DeserializeOwned, IgnoredAny},
};
use serde_json::Value as Json;

use crate::{Error, Result};

pub(crate) fn encode<V: Serialize + ?Sized>(what: &str, value: &V) -> Result<Vec<u8>> {
    rmp_serde::to_vec_named(value)
        .map_err(|cause| Error::Encoding(format!("cannot encode {what}: {cause}")))
}

/// Encodes a caller's value, and refuses one nested so deeply that the decoder would not take it back.
pub(crate) fn encode_checked<V: Serialize + ?Sized>(what: &str, value: &V) -> Result<Vec<u8>> {
    let bytes = encode(what, value)?;
    check_decodable(what, &bytes)?;
    Ok(bytes)
}

fn check_decodable(what: &str, bytes: &[u8]) -> Result<()> {
    decode::<IgnoredAny>(bytes).map(drop).map_err(|cause| {
        Error::Encoding(format!(
            "cannot encode {what} so that it loads again: {cause}"
        ))
    })
}

pub(crate) fn decode<V: DeserializeOwned>(bytes: &[u8]) -> Result<V, rmp_serde::decode::Error> {
    rmp_serde::from_slice(bytes)
}

/// The nearest JSON, for display: keys become text, and floats that are not finite become null.
pub(crate) fn to_json(mut bytes: &[u8]) -> Json {
    rmpv::decode::read_value(&mut bytes).map_or(Json::Null, value_to_json)
}

fn value_to_json(value: rmpv::Value) -> Json {
    use rmpv::Value;
    let key = |key| match value_to_json(key) {
        Json::String(text) => text,
        other => other.to_string(),
    };
    match value {
        Value::Nil => Json::Null,
        Value::Boolean(flag) => flag.into(),
        Value::Integer(n) => n.as_u64().map_or_else(|| n.as_i64().into(), Json::from),
        // By way of its shortest digits, so that 0.1 does not show as 0.10000000149.
        Value::F32(x) => x.to_string().parse::<f64>().ok().into(),
        Value::F64(x) => x.into(),
        Value::String(text) => text.into_str().into(),
        Value::Binary(bytes) | Value::Ext(_, bytes) => bytes.into(),
        Value::Array(items) => items.into_iter().map(value_to_json).collect(),
        Value::Map(pairs) => pairs
            .into_iter()
            .map(|(k, v)| (key(k), value_to_json(v)))
            .collect(),
    }
}
