//! The samples of each event, gathered in a second pass over its recording.

use std::ops::Range;

use pipeline::clip_features::internal::History;
use pipeline::{Reader, Result};

/// Hands `take` the number and the frames of each of the `spans` in seconds, as far as the recording has them.
///
/// # Errors
/// If the recording cannot be read, or `take` fails.
pub fn each_snippet<E: From<pipeline::Error>>(
    reader: &mut Reader,
    spans: &[Range<f64>],
    mut take: impl FnMut(usize, &[f32]) -> Result<(), E>,
) -> Result<(), E> {
    let mut order = Vec::from_iter(0..spans.len());
    order.sort_by(|&a, &b| spans[a].start.total_cmp(&spans[b].start));
    let (mut history, rate) = (History::new(reader.width()), reader.rate());
    for index in order {
        let [start, end] =
            [spans[index].start, spans[index].end].map(|seconds| (seconds * rate).round() as u64);
        while history.end() < end
            && let Some(block) = reader.next_frames().map_err(pipeline::Error::from)?
        {
            history.push(block);
            history.forget_before(start);
        }
        take(index, history.get(start..end))?;
    }
    Ok(())
}
