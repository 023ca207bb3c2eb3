//! The bytes of an ONNX file: reading them, and storing them through serde.

use std::{
    fmt,
    fs::File,
    io::{Read, Seek, SeekFrom},
    path::Path,
    sync::Arc,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use prost::Message;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use tract_onnx::{
    data_resolver::ModelDataResolver,
    pb::{ModelProto, TensorProto, tensor_proto::DataLocation},
    tract_hir::internal::{TractResult, ensure, format_err},
};

/// A self-contained ONNX file. Text formats store it as base64, binary formats as it is.
#[derive(Clone)]
pub(super) struct OnnxFile(Arc<[u8]>);

impl OnnxFile {
    pub(super) fn new(bytes: &[u8]) -> Self {
        Self(bytes.into())
    }

    /// Reads a file, and folds in the weights that it keeps in files beside it.
    pub(super) fn read(path: &Path) -> TractResult<Self> {
        let file = Self(std::fs::read(path)?.into());
        let mut proto = file.parse()?;
        let weights = proto
            .graph
            .iter_mut()
            .flat_map(|graph| &mut graph.initializer);
        let external: Vec<_> = weights.filter(|tensor| is_external(tensor)).collect();
        if external.is_empty() {
            return Ok(file);
        }
        let folder = path.parent().and_then(Path::to_str);
        let folder = folder.ok_or_else(|| format_err!("its folder's name is not UTF-8"))?;
        for tensor in external {
            fold_in(tensor, folder)?;
        }
        Ok(Self(proto.encode_to_vec().into()))
    }

    pub(super) fn parse(&self) -> TractResult<ModelProto> {
        ModelProto::decode(&*self.0).map_err(|error| format_err!("not an ONNX file: {error}"))
    }
}

pub(super) fn is_external(tensor: &TensorProto) -> bool {
    tensor.data_location == Some(DataLocation::External as i32)
}

fn fold_in(tensor: &mut TensorProto, folder: &str) -> TractResult<()> {
    let entries = std::mem::take(&mut tensor.external_data);
    let entry = |key| {
        entries
            .iter()
            .find(|entry| entry.key == key)
            .map(|entry| entry.value.as_str())
    };
    let location = entry("location").ok_or_else(|| format_err!("{:?} has no data", tensor.name))?;
    let offset = entry("offset").map_or(Ok(0), str::parse)?;
    let length = entry("length").map(str::parse).transpose()?;
    tensor.data_location = None;
    tensor.raw_data.clear();
    // `read_external` refuses a location outside the folder.
    WeightsReader.read_external(&mut tensor.raw_data, folder, location, offset, length)
}

/// Reads no more than the file holds, whatever length the model states.
struct WeightsReader;

impl ModelDataResolver for WeightsReader {
    fn read_bytes_from_path(
        &self,
        bytes: &mut Vec<u8>,
        path: &Path,
        offset: usize,
        length: Option<usize>,
    ) -> TractResult<()> {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(offset as u64))?;
        let read = file
            .take(length.map_or(u64::MAX, |n| n as u64))
            .read_to_end(bytes)?;
        ensure!(
            length.is_none_or(|n| n == read),
            "{} is cut short",
            path.display()
        );
        Ok(())
    }
}

impl Serialize for OnnxFile {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if to.is_human_readable() {
            to.serialize_str(&BASE64_STANDARD.encode(&self.0))
        } else {
            to.serialize_bytes(&self.0)
        }
    }
}

impl<'de> Deserialize<'de> for OnnxFile {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        if from.is_human_readable() {
            from.deserialize_string(FileVisitor)
        } else {
            from.deserialize_byte_buf(FileVisitor)
        }
    }
}

struct FileVisitor;

impl de::Visitor<'_> for FileVisitor {
    type Value = OnnxFile;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an ONNX file, as bytes or base64")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<OnnxFile, E> {
        Ok(OnnxFile::new(bytes))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<OnnxFile, E> {
        self.visit_bytes(&BASE64_STANDARD.decode(text).map_err(E::custom)?)
    }
}
