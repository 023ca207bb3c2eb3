//! Scores for things that are found in time, such as calls in a long recording.

mod counts;
mod matching;

use crate::{Error, Label, Result};
pub use counts::EventCounts;

/// Something that happens from one time to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event<L> {
    start: f64,
    end: f64,
    label: L,
}

impl<L> Event<L> {
    /// An event from `start` to `end`, in any one unit of time.
    pub fn new(start: f64, end: f64, label: L) -> Self {
        Self { start, end, label }
    }

    /// When it starts.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// When it ends.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// What kind of event it is.
    pub fn label(&self) -> &L {
        &self.label
    }

    /// The time that both events cover, as a share of the time that either does. Labels play no part.
    pub fn overlap(&self, other: &Self) -> f64 {
        let both = self.end.min(other.end) - self.start.max(other.start);
        let either = self.end.max(other.end) - self.start.min(other.start);
        if both > 0.0 { both / either } else { 0.0 }
    }
}

/// Pairs the predicted events of one recording with the actual ones, and counts the outcome.
///
/// A pair has one label and an [`overlap`](Event::overlap) of at least `min_overlap`; with 0, any
/// shared time will do. No event is in two pairs, and there are as many pairs as can be. The events
/// may come in any order. The work grows with their number and with the number that overlap.
///
/// ```
/// use measures::{Event, match_events};
///
/// let actual = [Event::new(1.0, 2.0, "wren"), Event::new(5.0, 6.0, "owl")];
/// let predicted = [Event::new(1.2, 2.1, "wren")];
/// let counts = match_events(&predicted, &actual, 0.3)?;
/// assert_eq!((counts.precision(), counts.recall()), (Some(1.0), Some(0.5)));
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
///
/// `min_overlap` is not from 0 to 1, or an event's times are not finite or end before they start.
pub fn match_events<L: Label>(
    predicted: &[Event<L>],
    actual: &[Event<L>],
    min_overlap: f64,
) -> Result<EventCounts> {
    if !(0.0..=1.0).contains(&min_overlap) {
        let expected = "a share from 0 to 1";
        return Err(Error::invalid("min_overlap", min_overlap, expected));
    }
    check("a predicted event", predicted)?;
    check("an actual event", actual)?;
    let hits = matching::most_pairs(&candidates(predicted, actual, min_overlap), actual.len());
    let (false_events, misses) = (predicted.len() - hits, actual.len() - hits);
    Ok(EventCounts::new(hits, false_events, misses))
}

fn check<L>(what: &'static str, events: &[Event<L>]) -> Result<()> {
    let is_faulty = |event: &Event<L>| !(0.0..f64::INFINITY).contains(&(event.end - event.start));
    match events.iter().position(is_faulty) {
        None => Ok(()),
        Some(index) => {
            let Event { start, end, .. } = events[index];
            let found = format!("from {start} to {end}, at index {index}");
            Err(Error::invalid(what, found, "finite times, the start first"))
        }
    }
}

/// For each predicted event in order of time, the indices of the actual ones that it may pair with.
fn candidates<L: Label>(
    predicted: &[Event<L>],
    actual: &[Event<L>],
    min_overlap: f64,
) -> Vec<Vec<usize>> {
    // Times such as 0.1 and 0.4 are not exact, which must not decide an overlap of just 0.3.
    let least = (min_overlap - 1e-9).max(f64::MIN_POSITIVE);
    let (predicted, actual) = (in_order(predicted), in_order(actual));
    let (mut open, mut next) = (Vec::<usize>::new(), 0);
    let mut partners = Vec::with_capacity(predicted.len());
    for event in predicted {
        let starts_by =
            |other: &&Event<L>| (&other.label, other.start) <= (&event.label, event.start);
        while actual.get(next).is_some_and(starts_by) {
            open.push(next);
            next += 1;
        }
        open.retain(|&index| actual[index].label == event.label && actual[index].end > event.start);
        let starts_within =
            |&index: &usize| actual[index].label == event.label && actual[index].start < event.end;
        let later = (next..actual.len()).take_while(starts_within);
        let touching = open.iter().copied().chain(later);
        partners.push(
            touching
                .filter(|&index| event.overlap(actual[index]) >= least)
                .collect(),
        );
    }
    partners
}

fn in_order<L: Label>(events: &[Event<L>]) -> Vec<&Event<L>> {
    let mut sorted = Vec::from_iter(events);
    sorted.sort_by(|a, b| a.label.cmp(&b.label).then(a.start.total_cmp(&b.start)));
    sorted
}
