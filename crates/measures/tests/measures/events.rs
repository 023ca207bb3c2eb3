use measures::{Event, EventCounts, match_events};
use proptest::prelude::*;

use crate::{assert_close, assert_refused, seeded};

fn events(spans: &[(f64, f64)]) -> Vec<Event<u8>> {
    Vec::from_iter(spans.iter().map(|&(start, end)| Event::new(start, end, 0)))
}

fn hits(predicted: &[(f64, f64)], actual: &[(f64, f64)], min_overlap: f64) -> usize {
    let counts = match_events(&events(predicted), &events(actual), min_overlap);
    counts.unwrap().hits()
}

#[test]
fn a_hit_needs_the_label_and_the_overlap_and_is_counted_once() {
    let actual = [(0.0, 1.0, "a"), (2.0, 3.0, "b"), (4.0, 5.0, "a")];
    let predicted = [
        (0.0, 0.5, "a"),
        (0.5, 1.0, "a"),
        (2.0, 3.0, "a"),
        (4.9, 6.0, "a"),
    ];
    let event = |(start, end, label)| Event::new(start, end, label);
    let counts = match_events(&predicted.map(event), &actual.map(event), 0.3).unwrap();
    assert_eq!(counts, EventCounts::new(1, 3, 2));
    assert_close(counts.precision(), 0.25);
    assert_close(counts.recall(), 1.0 / 3.0);
    assert_close(counts.f1(), 2.0 / 7.0);
}

#[test]
fn the_least_overlap_counts_and_touching_does_not() {
    assert_eq!(hits(&[(0.4, 0.7)], &[(0.0, 1.0)], 0.3), 1);
    assert_eq!(hits(&[(0.4, 0.699)], &[(0.0, 1.0)], 0.3), 0);
    assert_eq!(hits(&[(1.0, 2.0)], &[(0.0, 1.0)], 0.0), 0);
}

#[test]
fn every_pair_of_a_long_recording_moves_up_to_make_room() {
    let count = 100_000;
    let spans = |shift: f64| (0..count).map(move |i| (i as f64 + shift, i as f64 + shift + 1.0));
    // Each prediction fits two events. The extra one fits only the first event.
    let mut actual = Vec::from_iter(spans(0.0));
    actual.push((count as f64, count as f64 + 1.0));
    let mut predicted = Vec::from_iter(spans(0.5));
    predicted.push((0.6, 0.95));
    assert_eq!(hits(&predicted, &actual, 0.3), count + 1);
}

#[test]
fn counts_add_up_and_an_empty_side_is_undefined() {
    let none = match_events::<u8>(&[], &[], 0.3).unwrap();
    assert_eq!([none.precision(), none.recall(), none.f1()], [None; 3]);
    let missed = EventCounts::new(0, 0, 2);
    assert_eq!((missed.precision(), missed.f1()), (None, Some(0.0)));
    let total: EventCounts = [missed, none, EventCounts::new(3, 1, 1)].into_iter().sum();
    let text = serde_json::to_string(&total).unwrap();
    assert_eq!(text, r#"{"hits":3,"false_events":1,"misses":3}"#);
    assert_eq!(serde_json::from_str::<EventCounts>(&text).unwrap(), total);
}

#[test]
fn faulty_times_and_shares_are_refused() {
    for span in [(2.0, 1.0), (f64::NAN, 1.0), (0.0, f64::INFINITY)] {
        assert_refused(match_events(&[], &events(&[span]), 0.3), "an actual event");
    }
    assert_refused(match_events::<u8>(&[], &[], 30.0), "min_overlap is 30");
}

fn by_trying_all(predicted: &[Event<u8>], actual: &[Event<u8>], least: f64) -> usize {
    let Some((first, rest)) = predicted.split_first() else {
        return 0;
    };
    let fits =
        |&at: &usize| actual[at].label() == first.label() && first.overlap(&actual[at]) >= least;
    let paired = |at| 1 + by_trying_all(rest, &[&actual[..at], &actual[at + 1..]].concat(), least);
    let best = (0..actual.len()).filter(fits).map(paired).max();
    best.unwrap_or(0).max(by_trying_all(rest, actual, least))
}

fn crowded() -> impl Strategy<Value = Vec<Event<u8>>> {
    let event = (0..8u8, 1..7u8, 0..2u8)
        .prop_map(|(start, len, label)| Event::new(start.into(), (start + len).into(), label));
    prop::collection::vec(event, 0..9)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_matching_has_more_pairs(predicted in crowded(), actual in crowded(), least in 0.01..0.7) {
        let counts = match_events(&predicted, &actual, least).unwrap();
        prop_assert_eq!(counts.hits(), by_trying_all(&predicted, &actual, least));
    }
}
