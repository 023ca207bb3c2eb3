//! The detections that a reader can play and judge in a page.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pipeline::{Event, Model, ReadOptions, Signal};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::excerpt::Excerpt;
use crate::snippets::each_snippet;

/// So many detections are offered, with up to so many seconds of each and this much around it.
const MOST_CARDS: usize = 300;
const LONGEST_SECONDS: f64 = 4.0;
const MARGIN_SECONDS: f64 = 0.2;
/// Cards are left out until they are smaller than this, so that a browser opens the page at once.
const MOST_BYTES: usize = 15_000_000;

/// A sample of the detections, which is all of them unless there are very many.
#[derive(Default)]
pub struct Review {
    /// By a hash, so that the first so many are a random sample.
    sample: BTreeMap<u64, (PathBuf, Event)>,
    pub total: usize,
}

pub struct Card {
    /// The whole path, so that the verdicts can be saved anywhere.
    pub path: String,
    pub name: String,
    pub start: f64,
    pub end: f64,
    pub label: String,
    pub score: String,
    /// Where the detection lies in the picture.
    pub style: String,
    pub excerpt: Excerpt,
}

impl Review {
    pub fn add(&mut self, path: &Path, event: &Event) {
        let key = format!("{} {} {}", path.display(), event.start, event.label());
        self.offer(xxh3_64(key.as_bytes()), (path.into(), event.clone()));
        self.total += 1;
    }

    pub fn merge(&mut self, other: Self) {
        other
            .sample
            .into_iter()
            .for_each(|(key, found)| self.offer(key, found));
        self.total += other.total;
    }

    fn offer(&mut self, key: u64, found: (PathBuf, Event)) {
        self.sample.insert(key, found);
        if self.sample.len() > MOST_CARDS {
            self.sample.pop_last();
        }
    }

    /// In the order of their recordings and times. One that cannot be read again has no card.
    pub fn cards(&self, model: &Model, options: &ReadOptions) -> Vec<Card> {
        let mut by_path = BTreeMap::<&PathBuf, Vec<(u64, &Event)>>::new();
        for (key, (path, event)) in self.sample.iter().filter(|(_, (path, _))| path.is_file()) {
            by_path.entry(path).or_default().push((*key, event));
        }
        let of_file = |(path, events): (&&PathBuf, &Vec<(u64, &Event)>)| {
            cards_of(path, events, model, options).unwrap_or_default()
        };
        let mut cards = Vec::from_par_iter(by_path.par_iter().flat_map(of_file));
        cards.sort_by_key(|(key, _)| *key);
        let mut bytes = 0;
        cards.retain(|(_, card)| {
            bytes += card.excerpt.image.source.len()
                + card.excerpt.sound.as_ref().map_or(0, String::len);
            bytes <= MOST_BYTES
        });
        cards.sort_by(|(_, a), (_, b)| a.path.cmp(&b.path).then(a.start.total_cmp(&b.start)));
        cards.into_iter().map(|(_, card)| card).collect()
    }
}

fn cards_of(
    path: &Path,
    events: &[(u64, &Event)],
    model: &Model,
    options: &ReadOptions,
) -> anyhow::Result<Vec<(u64, Card)>> {
    let (mut reader, mut cards) = (model.open(path, options)?, Vec::new());
    let (signal, whole) = (Signal::from(&reader), std::path::absolute(path)?);
    let span = |(_, event): &(u64, &Event)| {
        let margin = MARGIN_SECONDS.min(4.0 * (event.end - event.start));
        // A slow sensor's event is long, and has few samples.
        let longest = LONGEST_SECONDS.max(8000.0 / signal.rate());
        (event.start - margin).max(0.0)..event.end.min(event.start + longest) + margin
    };
    let spans = Vec::from_iter(events.iter().map(span));
    each_snippet(&mut reader, &spans, |index, frames| {
        let ((key, event), seconds) = (
            events[index],
            (frames.len() / signal.width()) as f64 / signal.rate(),
        );
        let [left, right] = [event.start, event.end]
            .map(|time| (100.0 * (time - spans[index].start) / seconds).min(100.0));
        cards.push((
            key,
            Card {
                path: whole.to_string_lossy().into(),
                name: path.display().to_string(),
                start: event.start,
                end: event.end,
                label: event.label().into(),
                score: crate::words::answer_cells(&event.answer).swap_remove(1),
                style: format!("left:{left:.1}%;width:{:.1}%", right - left),
                excerpt: Excerpt::of_frames(frames, &signal, model, 128)?,
            },
        ));
        anyhow::Ok(())
    })?;
    Ok(cards)
}
