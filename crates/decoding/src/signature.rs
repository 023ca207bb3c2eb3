//! What the first bytes of a file say.

use signals::{Error, ErrorKind, Result};

/// The first bytes of files that get mistaken for recordings, and what to say of each.
const MISTAKEN: &[(&[u8], &str)] = &[
    (
        b"PK\x03\x04",
        "is a ZIP archive, such as .npz or .xlsx; unpack it, or save the signal as .npy or CSV",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "is an Office document; save the signal as CSV",
    ),
    (b"\x1f\x8b", "is compressed with gzip; unpack it first"),
    (
        b"\x89HDF",
        "is an HDF5 file; save the signal as .npy or CSV, or from MATLAB with save(FILE, '-v7')",
    ),
    (
        b"# Created by Octave",
        "is in Octave's text format; save it with save('-v7', FILE)",
    ),
    (
        b"version https://git-lfs",
        "is a Git LFS pointer; fetch the recording with `git lfs pull`",
    ),
    (
        b"\x00\x05\x16\x07",
        "is macOS metadata about another file, not a recording",
    ),
    (
        b"TDSh",
        "is the index of a TDMS file; give the .tdms file beside it",
    ),
    (b"%PDF", "is a PDF document, not a recording"),
    (b"\x89PNG", "is an image, not a recording"),
    (b"\xff\xd8\xff", "is an image, not a recording"),
];

/// Whether `head` has one of `magics` at `position`.
pub fn is_at(head: &[u8], position: usize, magics: &[&[u8]]) -> bool {
    head.get(position..)
        .is_some_and(|rest| magics.iter().any(|magic| rest.starts_with(magic)))
}

pub fn refuse_empty(head: &[u8]) -> Result<()> {
    match head {
        [] => Err(Error::new(ErrorKind::Empty, "the file is empty")),
        _ => Ok(()),
    }
}

/// Names a file that is plainly no recording.
pub fn refuse_mistaken(head: &[u8]) -> Result<()> {
    let found = MISTAKEN.iter().find(|(magic, _)| head.starts_with(magic));
    found.map_or(Ok(()), |(_, what)| Err(Error::unsupported(*what)))
}
