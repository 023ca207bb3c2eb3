//! How well a model finds the events of annotated recordings.

use std::collections::BTreeMap;

use clip_features::Result;
use measures::{EventCounts, match_events};
use model_runtime::{Event, EventOptions, Kind, Model};
use rayon::prelude::*;
use recordings::Entry;

use crate::examples::is_normal;
use crate::reading::{DataOptions, answers};

/// A curve has about so many points at most.
const CURVE_POINTS: usize = 100;

/// The events that a model found, set against the annotated ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct EventScores {
    /// The hits, false events and misses, with precision, recall and F1.
    pub counts: EventCounts,
    /// The length of the recordings together.
    pub seconds: f64,
}

impl EventScores {
    /// A hit has the right label, and shares this much of the time that either event covers. Any
    /// label but `normal` is right for a detector.
    pub const LEAST_OVERLAP: f64 = 0.3;

    /// The false events in an hour of such recordings.
    pub fn false_events_an_hour(&self) -> f64 {
        3600.0 * self.counts.false_events() as f64 / self.seconds.max(f64::MIN_POSITIVE)
    }

    pub(crate) fn metrics(&self) -> [(&'static str, Option<f64>); 4] {
        [
            ("event_precision", self.counts.precision()),
            ("event_recall", self.counts.recall()),
            ("event_f1", self.counts.f1()),
            ("false_events_an_hour", Some(self.false_events_an_hour())),
        ]
    }
}

/// How well the events of one class were found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassEvents {
    /// The class.
    pub label: String,
    /// Its hits, false events and misses.
    pub counts: EventCounts,
    /// The recall and the precision that ever lower thresholds would give.
    pub curve: Vec<[f64; 2]>,
}

/// A stretch that a model found. One under its class's threshold is not kept, and only shows in the curve.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub event: measures::Event<String>,
    pub confidence: f32,
    pub is_kept: bool,
}

/// Found events set against actual ones, by class.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matches {
    /// The counts, and each candidate's confidence with whether it would be a hit.
    classes: BTreeMap<String, (EventCounts, Vec<(f32, bool)>)>,
    seconds: f64,
}

impl Matches {
    /// Those of one recording of so many `seconds`.
    pub fn new(
        found: &[Candidate],
        actual: &[measures::Event<String>],
        seconds: f64,
    ) -> Result<Self> {
        let mut by_label =
            BTreeMap::<&String, (Vec<&Candidate>, Vec<measures::Event<String>>)>::new();
        found
            .iter()
            .for_each(|one| by_label.entry(one.event.label()).or_default().0.push(one));
        actual
            .iter()
            .for_each(|one| by_label.entry(one.label()).or_default().1.push(one.clone()));
        let mut classes = BTreeMap::new();
        for (label, (found, actual)) in by_label {
            let kept = Vec::from_iter(
                found
                    .iter()
                    .filter(|one| one.is_kept)
                    .map(|one| one.event.clone()),
            );
            let span = |event: &measures::Event<String>| [event.start(), event.end()];
            let ranked = ranked(
                found
                    .iter()
                    .map(|one| (span(&one.event), one.confidence))
                    .collect(),
                actual.iter().map(span).collect(),
            );
            classes.insert(
                label.clone(),
                (
                    match_events(&kept, &actual, EventScores::LEAST_OVERLAP)?,
                    ranked,
                ),
            );
        }
        Ok(Self { classes, seconds })
    }

    pub fn measure(model: &Model, entries: &[&Entry], options: &DataOptions) -> Result<Self> {
        let of_one = |entry: &&Entry| {
            let mut reader = answers::open(model, entry, &options.read)?;
            let found =
                answers::events(model, &mut reader, &EventOptions::new().with_candidates())?;
            let seconds = reader.frames().unwrap_or_default() as f64 / reader.rate();
            Self::of_entry(model, entry, &found, seconds, &options.events)
        };
        Ok(Self::total(
            entries.par_iter().map(of_one).collect::<Result<Vec<_>>>()?,
        ))
    }

    /// Any label but `normal` is right for a detector.
    pub fn of_entry(
        model: &Model,
        entry: &Entry,
        found: &[Event],
        seconds: f64,
        options: &EventOptions,
    ) -> Result<Self> {
        let is_detector = model.kind() == Kind::Detector;
        let event = |start, end, label: &str| {
            measures::Event::new(
                start,
                end,
                if is_detector { "anomalous" } else { label }.to_owned(),
            )
        };
        let candidate = |found: &Event| {
            let score = found.answer.detection().map(|detection| detection.score);
            let confidence = found
                .answer
                .classification()
                .map(|class| class.probability)
                .or(score)
                .unwrap_or_default();
            let is_kept = options.keeps(found)
                && model
                    .class_threshold(found.label())
                    .is_none_or(|least| confidence >= least);
            Candidate {
                event: event(found.start, found.end, found.label()),
                confidence: confidence as f32,
                is_kept,
            }
        };
        let actual = entry.annotations().unwrap_or_default().iter();
        let actual = actual.filter(|a| {
            !(is_detector && is_normal(Some(a.label())) || model.is_background(a.label()))
        });
        let actual = Vec::from_iter(actual.map(|a| event(a.start(), a.end(), a.label())));
        Self::new(
            &Vec::from_iter(found.iter().map(candidate)),
            &actual,
            seconds,
        )
    }

    pub fn total(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut total = Self::default();
        for part in parts {
            total.seconds += part.seconds;
            for (label, (counts, ranked)) in part.classes {
                let class = total.classes.entry(label).or_default();
                class.0 += counts;
                class.1.extend(ranked);
            }
        }
        total
    }

    pub fn scores(&self) -> EventScores {
        EventScores {
            counts: self.classes.values().map(|class| class.0).sum(),
            seconds: self.seconds,
        }
    }

    pub fn by_class(self) -> Vec<ClassEvents> {
        let class = |(label, (counts, mut ranked)): (String, (EventCounts, Vec<(f32, bool)>))| {
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            let (actual, mut hits) = ((counts.hits() + counts.misses()).max(1) as f64, 0.0);
            let points = (1..)
                .zip(&ranked)
                .filter(|(_, one)| one.1)
                .map(|(found, _)| {
                    hits += 1.0;
                    [hits / actual, hits / f64::from(found)]
                });
            let points = Vec::from_iter(points);
            ClassEvents {
                label,
                counts,
                curve: crate::examples::some_of(&points, CURVE_POINTS),
            }
        };
        self.classes.into_iter().map(class).collect()
    }
}

/// The confidence of each `found` span of one class, and whether it is a hit. The most confident
/// takes its partner first, so that the answer holds for every threshold.
pub(crate) fn ranked(
    mut found: Vec<([f64; 2], f32)>,
    mut actual: Vec<[f64; 2]>,
) -> Vec<(f32, bool)> {
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    actual.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let event = |[start, end]: [f64; 2]| measures::Event::new(start, end, ());
    let mut is_taken = vec![false; actual.len()];
    let judge = |(span @ [start, end], confidence): ([f64; 2], f32)| {
        // A partner that starts earlier than this would be too long.
        let earliest = end - (end - start) / EventScores::LEAST_OVERLAP - 1e-9;
        let near = actual.partition_point(|other| other[0] < earliest)
            ..actual.partition_point(|other| other[0] < end);
        let partner = near.into_iter().find(|&other| {
            !is_taken[other]
                && event(span).overlap(&event(actual[other])) >= EventScores::LEAST_OVERLAP - 1e-9
        });
        (
            confidence,
            partner.map(|other| is_taken[other] = true).is_some(),
        )
    };
    found.into_iter().map(judge).collect()
}
