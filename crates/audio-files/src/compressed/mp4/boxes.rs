//! The nested boxes that MPEG-4 and QuickTime files are made of.

use std::ops::Range;

use decoding::input::Endian::Big;
use decoding::input::Input;
use signals::Result;

const MAX_BOXES: usize = 4096;

/// Takes the first box out of `span`, and gives its name and where its content lies.
pub(super) fn take(
    input: &mut Input,
    span: &mut Range<u64>,
) -> Result<Option<([u8; 4], Range<u64>)>> {
    let header = input.bytes_at(span.start, 16)?;
    let Some(&[a, b, c, d, ref name @ ..]) = header.first_chunk::<8>().filter(|_| !span.is_empty())
    else {
        return Ok(None);
    };
    let (size, header_len) = match u32::from_be_bytes([a, b, c, d]) {
        0 => (span.end - span.start, 8),
        1 => (Big.uint(&header[8..]), 16),
        size => (size.into(), 8),
    };
    let content = span.start + header_len..span.start.saturating_add(size);
    span.start = content.end;
    Ok((size >= header_len).then_some((*name, content)))
}

/// The contents of the boxes named `name`, or of all, that lie directly in `span`.
pub(super) fn boxes(
    input: &mut Input,
    span: &Range<u64>,
    name: Option<&[u8; 4]>,
) -> Result<Vec<Range<u64>>> {
    let (mut found, mut rest) = (Vec::new(), span.clone());
    for _ in 0..MAX_BOXES {
        let Some((other, content)) = take(input, &mut rest)? else {
            break;
        };
        if name.is_none_or(|name| other == *name) {
            found.push(content);
        }
    }
    Ok(found)
}

/// Where the content of the box at `path` below `span` lies; nowhere if it is not there.
pub(super) fn find(input: &mut Input, span: &Range<u64>, path: &[&[u8; 4]]) -> Result<Range<u64>> {
    path.iter().try_fold(span.clone(), |span, name| {
        let inner = boxes(input, &span, Some(name))?;
        Ok(inner.into_iter().next().unwrap_or_default())
    })
}

/// The first bytes of the box at `path` below `span`; none if it is not there.
pub(super) fn content(
    input: &mut Input,
    span: &Range<u64>,
    path: &[&[u8; 4]],
    limit: usize,
) -> Result<Vec<u8>> {
    let span = find(input, span, path)?;
    input.bytes_at(
        span.start,
        (span.end - span.start).min(limit as u64) as usize,
    )
}

/// The number of `len` bytes at `at`, or 0 if `bytes` end before it.
pub(super) fn field(bytes: &[u8], at: usize, len: usize) -> u64 {
    bytes.get(at..at + len).map_or(0, |field| Big.uint(field))
}

/// The field after the two dates of a header: the time scale of a movie or medium, or a track's id.
pub(super) fn after_dates(header: &[u8]) -> u64 {
    field(header, if header.first() == Some(&1) { 20 } else { 12 }, 4)
}
