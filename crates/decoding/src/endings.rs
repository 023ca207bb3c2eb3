//! What the ending of a file's name suggests. Reading a file never depends on it.

use std::path::Path;

/// Files with these endings are recordings, readable or not, so that none is dropped in silence.
pub const RECORDINGS: &[&str] = &[
    "wav", "wave", "bwf", "rf64", "w64", "aif", "aiff", "aifc", "au", "snd", "caf", "flac", "ogg",
    "oga", "mp3", "mp2", "m4a", "m4b", "mp4", "aac", "npy", "mat", "opus", "wma", "webm", "amr",
    "wv", "npz", "tdms", "uff", "unv", "lvm", "weba", "mka",
];
/// Files with these endings are recordings unless they are plainly notes or lists.
pub const TABLES: &[&str] = &["csv", "tsv"];

pub fn ends_in(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| {
        endings
            .iter()
            .any(|known| ending.eq_ignore_ascii_case(known))
    })
}

/// Whether a cell of a table reads like the path of a recording.
pub fn names_a_recording(cell: &str) -> bool {
    ends_in(cell.as_ref(), RECORDINGS) || ends_in(cell.as_ref(), TABLES)
}
