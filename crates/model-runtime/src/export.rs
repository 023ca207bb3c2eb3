//! Loading a model from the bytes of an export. `modelstore` writes them, and needs a database.

use clip_features::Result;
use core_types::Error;
use serde::Deserialize;

use crate::model::Model;

const MAGIC: &[u8] = b"EARMARK\0";
const FORMAT: u32 = 1;

#[derive(Deserialize)]
struct Header {
    manifest: Manifest,
}

#[derive(Deserialize)]
struct Manifest {
    description: Description,
}

#[derive(Deserialize)]
struct Description {
    type_tag: String,
}

impl Model {
    /// Loads the model in the bytes of an export, as `earmark models export` or `modelstore` wrote it.
    ///
    /// # Errors
    /// If the bytes are no export, are cut or altered, hold another type of model, or come from a
    /// newer earmark.
    pub fn from_export(bytes: &[u8]) -> Result<Self> {
        let (header, content) = split(bytes)?;
        let undecodable = |cause| Error::foreign(format!("the export does not load: {cause}"));
        let header: Header = rmp_serde::from_slice(header).map_err(undecodable)?;
        let tag = header.manifest.description.type_tag;
        if tag != Self::TYPE_TAG {
            let (found, expected) = (format!("{tag:?}"), format!("{:?}", Self::TYPE_TAG));
            return Err(Error::invalid("the export's type tag", found, expected).into());
        }
        Ok(rmp_serde::from_slice(content).map_err(undecodable)?)
    }
}

/// The header and the content of an export whose checksum holds.
fn split(bytes: &[u8]) -> core_types::Result<(&[u8], &[u8])> {
    let Some(rest) = bytes.strip_prefix(MAGIC) else {
        return Err(Error::foreign("the bytes are not an exported model"));
    };
    let damaged = || Error::foreign("the export is damaged: it does not match its checksum");
    let (format, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
    let format = u32::from_le_bytes(*format);
    if format > FORMAT {
        let expected = format!("at most {FORMAT}; a newer earmark wrote it");
        return Err(Error::invalid("the export's format", format, expected));
    }
    let (rest, checksum) = rest.split_last_chunk().ok_or_else(damaged)?;
    if blake3::hash(&bytes[..bytes.len() - checksum.len()]).as_bytes() != checksum {
        return Err(damaged());
    }
    let (header_size, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
    let (_content_size, rest) = rest.split_first_chunk::<8>().ok_or_else(damaged)?;
    let header_size = usize::try_from(u64::from_le_bytes(*header_size)).map_err(|_| damaged())?;
    rest.split_at_checked(header_size).ok_or_else(damaged)
}
