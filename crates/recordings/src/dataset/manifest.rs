use std::path::Path;

use super::Entry;
use crate::error::quoted;
use crate::warning::Warnings;
use crate::{Error, Result};

pub(super) fn entries(path: &Path, _: &mut Warnings) -> Result<Vec<Entry>> {
    let text = std::fs::read_to_string(path)?;
    let mut lines = text.lines().zip(1..);
    let header = lines.next().map_or("", |(line, _)| line);
    let column = |name: &str| {
        header
            .split(',')
            .position(|cell| cell.eq_ignore_ascii_case(name))
    };
    let paths = column("path")
        .ok_or_else(|| Error::malformed(format!("no path column in {}", quoted(header))))?;
    let folder = path.parent().unwrap_or(Path::new(""));
    lines
        .map(|(line, number)| {
            let cell = |index| {
                line.split(',')
                    .nth(index)
                    .map(String::from)
                    .ok_or_else(|| Error::malformed("too few cells").at_line(number))
            };
            Ok(Entry {
                path: folder.join(cell(paths)?),
                label: column("label").map(cell).transpose()?,
                group: column("group").map(cell).transpose()?,
                fold: column("fold").map(cell).transpose()?,
                listed_at: Some((path.into(), number)),
            })
        })
        .collect()
}
