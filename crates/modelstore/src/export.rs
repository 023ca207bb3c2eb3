use std::{
    fmt,
    fs::{self, File},
    io::{self, Read, Write},
    path::Path,
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{
    Error, FORMAT, NewVersion, Record, Result, Tagged, check_name, encoding,
    latest_metrics::LatestMetrics, manifest::Manifest, metric::Measurement,
};

const MAGIC: &[u8; 8] = b"EARMARK\0";

/// One version with its metric history, outside any store: what an export file holds.
///
/// [`Store::export`](crate::Store::export) makes one and [`Store::import`](crate::Store::import)
/// takes one. A device needs no store to use it:
///
/// ```
/// use modelstore::{Export, NewVersion, Store};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let (location, file) = (folder.path().join("store"), folder.path().join("pump.earmark"));
/// let store = Store::open(location)?;
/// store.save("pump", &NewVersion::tagged("weights", &[0.5, -1.25])?)?;
/// store.export("pump")?.write(&file)?;
///
/// let weights: Vec<f64> = Export::read(&file)?.load_tagged("weights")?;
/// assert_eq!(weights, [0.5, -1.25]);
/// # Ok::<(), modelstore::Error>(())
/// ```
#[derive(Clone)]
pub struct Export {
    pub(crate) record: Record,
    pub(crate) history: Vec<Measurement>,
    pub(crate) content: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct Header<M, H> {
    manifest: M,
    history: H,
}

impl Export {
    /// A version that is in no store, as the first of `name`. It keeps a model whose store has failed.
    ///
    /// # Errors
    /// If the name is malformed.
    pub fn of(name: &str, new: &NewVersion) -> Result<Self> {
        check_name(name)?;
        let manifest = new.manifest(name, None)?;
        Ok(Self::new(
            manifest,
            new.history.clone(),
            new.content.clone(),
        ))
    }

    /// Whether the file starts as an export does, of any format, whole or damaged.
    pub fn is_at(path: impl AsRef<Path>) -> bool {
        let mut start = [0; MAGIC.len()];
        let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
        read.is_ok() && start == *MAGIC
    }

    /// Reads and checks an export file. Memory grows with the bytes read, never with a length field.
    ///
    /// # Errors
    /// If the file cannot be read, is not an export, is cut or altered, or has a newer format.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|cause| Error::io("read", path, cause))?;
        Parser {
            file,
            path,
            hasher: blake3::Hasher::new(),
        }
        .parse()
    }

    /// Writes the export as one file. A file already there is replaced whole or not at all.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let header = Header {
            manifest: &self.record.manifest,
            history: &self.history,
        };
        let header = encoding::encode("the export's header", &header)?;
        let parts: [&[u8]; 6] = [
            MAGIC,
            &FORMAT.to_le_bytes(),
            &(header.len() as u64).to_le_bytes(),
            &(self.content.len() as u64).to_le_bytes(),
            &header,
            &self.content,
        ];
        write_atomically(path, &parts).map_err(|cause| Error::io("write", path, cause))
    }

    /// The version's record. Being live belongs to a store, so it is never live here.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// Decodes the model.
    ///
    /// # Errors
    /// As [`Export::load_tagged`].
    pub fn load<M: DeserializeOwned + Tagged>(&self) -> Result<M> {
        self.load_tagged(M::TYPE_TAG)
    }

    /// Decodes a model that was saved under `type_tag`.
    ///
    /// # Errors
    /// If it has another tag or does not decode as `M`.
    pub fn load_tagged<M: DeserializeOwned>(&self, type_tag: &str) -> Result<M> {
        self.record.manifest.decode(type_tag, &self.content)
    }

    /// The content as it is stored.
    pub fn bytes(&self) -> &[u8] {
        &self.content
    }

    pub(crate) fn new(manifest: Manifest, history: Vec<Measurement>, content: Vec<u8>) -> Self {
        let mut metrics = LatestMetrics::default();
        for point in &history {
            metrics.set(point.mode, point.metric.clone(), point.value);
        }
        Self {
            record: Record {
                manifest,
                live: false,
                metrics,
            },
            history,
            content,
        }
    }
}

impl fmt::Debug for Export {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Export")
            .field("record", &self.record)
            .finish_non_exhaustive()
    }
}

struct Parser<'a> {
    file: File,
    path: &'a Path,
    hasher: blake3::Hasher,
}

impl Parser<'_> {
    fn parse(mut self) -> Result<Export> {
        if self.up_to(MAGIC.len() as u64)? != MAGIC {
            return Err(Error::Encoding(format!(
                "{} is not an exported model",
                self.path.display()
            )));
        }
        let format = self.number(4)?;
        if format > FORMAT.into() {
            return Err(Error::NewerFormat {
                what: self.what(),
                found: format,
                supported: FORMAT,
            });
        }
        let (header_size, content_size) = (self.number(8)?, self.number(8)?);
        let (header, content) = (self.exactly(header_size)?, self.exactly(content_size)?);
        let hash = self.hasher.finalize();
        if hash != *self.exactly(32)? || format == 0 {
            return Err(Error::damaged(
                self.what(),
                "it does not match its checksum",
            ));
        }
        if !self.up_to(1)?.is_empty() {
            return Err(Error::damaged(self.what(), "bytes follow its end"));
        }
        let Header::<Manifest, _> { manifest, history } =
            encoding::decode(&header).map_err(|cause| Error::damaged(self.what(), cause))?;
        check_name(&manifest.name)?;
        manifest.check_content(&content)?;
        Ok(Export::new(manifest, history, content))
    }

    fn what(&self) -> String {
        format!("the export {}", self.path.display())
    }

    fn up_to(&mut self, size: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let outcome = (&self.file).take(size).read_to_end(&mut bytes);
        outcome.map_err(|cause| Error::io("read", self.path, cause))?;
        self.hasher.update(&bytes);
        Ok(bytes)
    }

    fn exactly(&mut self, size: u64) -> Result<Vec<u8>> {
        let bytes = self.up_to(size)?;
        if bytes.len() as u64 != size {
            return Err(Error::damaged(self.what(), "it is cut short"));
        }
        Ok(bytes)
    }

    fn number(&mut self, size: u64) -> Result<u64> {
        let little_endian = self.exactly(size)?;
        Ok(little_endian
            .iter()
            .rev()
            .fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }
}

fn write_atomically(path: &Path, parts: &[&[u8]]) -> io::Result<()> {
    // Renaming over a pipe or a device would replace it, and over a link would break it.
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return write_with_checksum(&File::create(path)?, parts);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // Opened here so that the file gets the usual permissions, not a temporary file's.
    let draft = tempfile::Builder::new().make_in(folder, |draft| File::create_new(draft))?;
    write_with_checksum(draft.as_file(), parts)?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    crate::backend::sync_folder(folder);
    Ok(())
}

fn write_with_checksum(mut file: &File, parts: &[&[u8]]) -> io::Result<()> {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(part);
        file.write_all(part)?;
    }
    file.write_all(hasher.finalize().as_bytes())
}
