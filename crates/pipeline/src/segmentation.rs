//! Learning from annotated recordings how to look for their events.

use std::{collections::BTreeMap, ops::Range};

use clip_features::Recipe;
use core_types::{QuantileMethod::Floor, quantile};
use measures::EventCounts;
use model_runtime::segmentation::{Activity, Cutter, Cutting, Segmentation, Smoother};
use rayon::prelude::*;
use recordings::Annotation;

/// What is tried: levels in decibels, and lengths as shares of a typical event's.
const LEVELS: [f32; 9] = [5.0, 7.0, 10.0, 13.0, 16.0, 20.0, 24.0, 28.0, 33.0];
const SMOOTHINGS: [f64; 3] = [0.02, 0.06, 0.2];
const PAUSES: [f64; 6] = [0.0, 0.03, 0.1, 0.2, 0.4, 0.8];

/// A cut is held to a closer overlap than a hit needs, so that the classifier gets whole sounds.
const GOOD_OVERLAP: f64 = 0.6;

/// If cutting finds less than this share of the events, they do not stand out by their level.
const LEAST_RECALL: f64 = 0.55;

/// A class of fewer events has no say in that.
const FEWEST_EVENTS: usize = 5;

/// A stray cut can still be classified as background, so it costs this share of a missed event.
const STRAY_COST: f64 = 0.1;
const LONGEST_BURST: f64 = 30.0;

/// The lengths of annotated events in seconds. There is at least one.
pub(crate) struct Lengths(Vec<f64>);

impl Lengths {
    pub fn of<'a>(annotations: impl Iterator<Item = &'a Annotation>) -> Option<Self> {
        let lengths: Vec<f64> = annotations
            .map(|event| event.end() - event.start())
            .collect();
        (!lengths.is_empty()).then_some(Self(lengths))
    }

    pub fn typical(&self) -> f64 {
        self.quantile(0.5)
    }

    pub fn longest(&self) -> f64 {
        (1.5 * self.quantile(0.98)).min(LONGEST_BURST)
    }

    /// The window for events that are found as states: one that most of them fill.
    pub fn window(&self) -> f64 {
        self.quantile(0.2).min((self.typical() / 4.0).max(1.0))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    fn quantile(&self, share: f64) -> f64 {
        quantile(&mut self.0.clone(), share, Floor).unwrap_or_default()
    }
}

/// An annotated recording and its activity.
pub(crate) struct Survey<'a> {
    pub annotations: &'a [Annotation],
    pub activity: &'a [f32],
}

/// The cutting that best gives back the annotated events, unless none does well.
pub(crate) fn tune(surveys: &[Survey<'_>], lengths: &Lengths, recipe: &Recipe) -> Segmentation {
    let (step, typical) = (step_seconds(recipe), lengths.typical());
    let try_smoothing = |share: &f64| {
        let plain = Cutting {
            smoothing: share * typical,
            level: 0.0,
            pause: 0.0,
            shortest: lengths.quantile(0.02) / 2.0,
            longest: lengths.longest(),
        };
        let smooth = |survey: &Survey<'_>| smoothed(survey.activity, &plain, step);
        let series: Vec<Vec<f32>> = surveys.iter().map(smooth).collect();
        let settings = LEVELS
            .iter()
            .flat_map(|&level| PAUSES.map(|share| (level, share)));
        let tried = settings.map(|(level, share)| {
            let pause = (share * typical).min(1.0);
            let cutting = Cutting {
                level,
                pause,
                ..plain
            };
            let pairs = surveys.iter().zip(&series);
            let counts =
                pairs.map(|(survey, series)| compare(&cut(series, &cutting, step), survey));
            (cutting, counts.sum::<EventCounts>())
        });
        tried.collect::<Vec<_>>()
    };
    let tried: Vec<_> = SMOOTHINGS.par_iter().flat_map(try_smoothing).collect();
    let cost =
        |counts: &EventCounts| counts.misses() as f64 + STRAY_COST * counts.false_events() as f64;
    let best = tried
        .iter()
        .min_by(|a, b| cost(&a.1).total_cmp(&cost(&b.1)));
    let best = best.filter(|(_, counts)| counts.recall() >= Some(LEAST_RECALL));
    best.filter(|(cutting, _)| !misses_a_class(surveys, cutting, recipe))
        .map_or(Segmentation::States, |(cutting, _)| {
            Segmentation::Bursts(*cutting)
        })
}

/// The share of the annotated events that the best cutting gives back.
pub(crate) fn best_recall(surveys: &[Survey<'_>], lengths: &Lengths, recipe: &Recipe) -> f64 {
    let Segmentation::Bursts(cutting) = tune(surveys, lengths, recipe) else {
        return 0.0;
    };
    let counts = surveys
        .iter()
        .map(|survey| compare(&stretches(survey.activity, &cutting, recipe), survey));
    counts.sum::<EventCounts>().recall().unwrap_or_default()
}

/// Standing still never stands out, however well the steps around it do.
fn misses_a_class(surveys: &[Survey<'_>], cutting: &Cutting, recipe: &Recipe) -> bool {
    let mut by_label = BTreeMap::<&str, (usize, usize)>::new();
    for survey in surveys {
        let found = stretches(survey.activity, cutting, recipe);
        for event in survey.annotations {
            let middle = (event.start() + event.end()) / 2.0;
            let around = found.get(found.partition_point(|span| span.end < middle));
            let (heard, all) = by_label.entry(event.label()).or_default();
            *heard += usize::from(around.is_some_and(|span| span.start <= middle));
            *all += 1;
        }
    }
    let is_missed = |&(heard, all): &(usize, usize)| {
        all >= FEWEST_EVENTS && (heard as f64) < LEAST_RECALL * all as f64
    };
    by_label.values().any(is_missed)
}

/// The stretches that `cutting` finds in a recording's activity.
pub(crate) fn stretches(activity: &[f32], cutting: &Cutting, recipe: &Recipe) -> Vec<Range<f64>> {
    let step = step_seconds(recipe);
    cut(&smoothed(activity, cutting, step), cutting, step)
}

fn step_seconds(recipe: &Recipe) -> f64 {
    Activity::step_frames(recipe) as f64 / recipe.rate()
}

fn smoothed(activity: &[f32], cutting: &Cutting, step: f64) -> Vec<f32> {
    let mut smoother = Smoother::new(cutting, step);
    activity.iter().map(|&value| smoother.push(value)).collect()
}

fn cut(smoothed: &[f32], cutting: &Cutting, step: f64) -> Vec<Range<f64>> {
    let mut cutter = Cutter::new(cutting, step);
    let mut pieces: Vec<_> = smoothed
        .iter()
        .filter_map(|&value| cutter.push(value))
        .collect();
    pieces.extend(cutter.finish());
    pieces.into_iter().map(|piece| piece.seconds).collect()
}

fn compare(found: &[Range<f64>], survey: &Survey<'_>) -> EventCounts {
    let event = |start, end| measures::Event::new(start, end, ());
    let found: Vec<_> = found
        .iter()
        .map(|span| event(span.start, span.end))
        .collect();
    let actual: Vec<_> = survey
        .annotations
        .iter()
        .map(|a| event(a.start(), a.end()))
        .collect();
    measures::match_events(&found, &actual, GOOD_OVERLAP).unwrap_or_default()
}
