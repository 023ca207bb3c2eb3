//! The examples in annotated recordings: their events, and the background between them.

use std::ops::Range;

use clip_features::{Recipe, Result, internal::Resamplers};
use model_runtime::BACKGROUND;
use model_runtime::segmentation::{Activity, Segmentation};
use recordings::{Annotation, Entry};

use super::spacing::some_of;
use crate::reading::{DataOptions, Job, Outcomes, each_recording};
use crate::segmentation::{self, Lengths, Survey};

/// A long event gives at most this many windows, and a burst is heard for at most so long.
const MOST_WINDOWS: usize = 40;
const LONGEST_SECONDS: f64 = 30.0;

/// A recording gives as many examples of background as of events, and at least this many.
const LEAST_BACKGROUND: usize = 12;

/// Between bursts, one example in so many is of the background at rest, and the others of whatever
/// else stood out of it.
const ONE_AT_REST_IN: usize = 6;

/// A cut with this overlap is of an annotated event, but different enough to be an example too.
const OTHER_CUT_OVERLAP: Range<f64> = 0.3..0.85;

/// How to cut the recordings into examples.
#[derive(Clone, Copy)]
pub(crate) struct Scheme {
    pub segmentation: Segmentation,
    pub window: f64,
    pub background: Background,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Background {
    /// The model has no class for it.
    Ignored,
    Class,
    /// All of it counts, as normal.
    Normal,
}

/// An annotated recording after a first pass.
pub(crate) struct Surveyed<'a> {
    pub entry: &'a Entry,
    pub(super) rate: f64,
    seconds: f64,
    activity: Vec<f32>,
}

impl Surveyed<'_> {
    pub fn survey(&self) -> Survey<'_> {
        Survey {
            annotations: self.entry.annotations().unwrap_or_default(),
            activity: &self.activity,
        }
    }

    /// The labelled stretches to learn or test, by their start.
    pub(super) fn spans(&self, scheme: &Scheme, recipe: &Recipe) -> Vec<(Range<f64>, &str)> {
        let events = self.survey().annotations;
        let mut cuts = match scheme.segmentation {
            Segmentation::Bursts(cutting) => {
                segmentation::stretches(&self.activity, &cutting, recipe)
            }
            Segmentation::States => Vec::new(),
        };
        let mut spans = Vec::new();
        for event in events {
            let seconds = event.start()..event.end().min(self.seconds);
            let parts = match scheme.segmentation {
                Segmentation::Bursts(_) => {
                    vec![seconds.start..seconds.end.min(seconds.start + LONGEST_SECONDS)]
                }
                Segmentation::States => self.covering(seconds, scheme.window),
            };
            // Were only the strays learned as they are cut, any cut would look like background.
            let cut = other_cut(event, &cuts).filter(|_| scheme.background == Background::Class);
            spans.extend(
                parts
                    .into_iter()
                    .chain(cut)
                    .map(|part| (part, event.label())),
            );
        }
        let gaps = gaps(events, self.seconds);
        let at_rest = gaps.iter().flat_map(|gap| tiles(gap, scheme.window));
        let (at_rest, room) = (Vec::from_iter(at_rest), spans.len().max(LEAST_BACKGROUND));
        let (background, label) = match (scheme.background, scheme.segmentation) {
            (Background::Ignored, _) => (Vec::new(), ""),
            (Background::Normal, _) => (at_rest, "normal"),
            (Background::Class, Segmentation::States) => (some_of(&at_rest, room), BACKGROUND),
            (Background::Class, Segmentation::Bursts(_)) => {
                cuts.retain(|cut| lies_in_a_gap(cut, &gaps));
                let at_rest = some_of(&at_rest, room / ONE_AT_REST_IN);
                ([some_of(&cuts, room), at_rest].concat(), BACKGROUND)
            }
        };
        spans.extend(background.into_iter().map(|span| (span, label)));
        spans.sort_by(|a, b| a.0.start.total_cmp(&b.0.start));
        spans
    }

    /// Windows that overlap by half within an event, or the one around a shorter event.
    fn covering(&self, event: Range<f64>, window: f64) -> Vec<Range<f64>> {
        let slack = event.end - event.start - window;
        let count = ((2.0 * slack / window) as usize + 1).min(MOST_WINDOWS);
        let start = |index: usize| match count {
            1 => (event.start + slack / 2.0)
                .min(self.seconds - window)
                .max(0.0),
            _ => event.start + slack * index as f64 / (count - 1) as f64,
        };
        (0..count)
            .map(start)
            .map(|start| start..(start + window).min(self.seconds))
            .collect()
    }
}

/// Reads each recording for its length and its activity, and checks its annotations against them.
pub(super) fn survey<'a>(
    entries: &[&'a Entry],
    job: &Job,
    (typical, longest): (f64, f64),
    options: &DataOptions,
) -> Result<Outcomes<Surveyed<'a>>> {
    each_recording(entries, options, |(): &mut (), index| {
        let entry = entries[index];
        let (mut reader, mut intake) = job.open(entry, &options.read)?;
        let mut resamplers = Resamplers::new(&job.recipe, reader.rate())?;
        let mut meter = Activity::new(&job.recipe, typical, longest)?;
        let mut channels = vec![Vec::new(); job.recipe.channels()];
        let (mut activity, mut samples) = (Vec::new(), 0);
        while let Some(block) = reader.next_frames()? {
            samples += block.len();
            resamplers.process(intake.take(block)?, false, &mut channels);
            meter.push(&channels, &mut activity)?;
            channels.iter_mut().for_each(Vec::clear);
        }
        meter.finish(&mut activity);
        let seconds = (samples / reader.width()) as f64 / reader.rate();
        entry.check_annotations(seconds)?;
        Ok(Surveyed {
            entry,
            rate: reader.rate(),
            seconds,
            activity,
        })
    })
}

pub(super) fn lengths(entries: &[&Entry]) -> Option<Lengths> {
    Lengths::of(
        entries
            .iter()
            .filter_map(|entry| entry.annotations())
            .flatten(),
    )
}

/// The cut around the middle of `event`, if it differs from the annotation.
fn other_cut(event: &Annotation, cuts: &[Range<f64>]) -> Option<Range<f64>> {
    let middle = (event.start() + event.end()) / 2.0;
    let cut = cuts.get(cuts.partition_point(|cut| cut.end < middle))?;
    let span = |start, end| measures::Event::new(start, end, ());
    let overlap = span(cut.start, cut.end).overlap(&span(event.start(), event.end()));
    OTHER_CUT_OVERLAP.contains(&overlap).then(|| cut.clone())
}

/// The stretches that no event covers. The events are in the order of their starts.
fn gaps(events: &[Annotation], seconds: f64) -> Vec<Range<f64>> {
    let (mut gaps, mut covered) = (Vec::new(), 0.0_f64);
    for event in events {
        gaps.push(covered..event.start());
        covered = covered.max(event.end());
    }
    gaps.push(covered..seconds);
    gaps.retain(|gap| !gap.is_empty());
    gaps
}

/// A tenth of it may reach into an event, because no annotation's edges are exact.
fn lies_in_a_gap(span: &Range<f64>, gaps: &[Range<f64>]) -> bool {
    let slack = (span.end - span.start) / 10.0;
    let gap = gaps.get(gaps.partition_point(|gap| gap.end < span.end - slack));
    gap.is_some_and(|gap| gap.start <= span.start + slack)
}

/// As many windows as fit side by side, in the middle of `gap`.
fn tiles(gap: &Range<f64>, window: f64) -> impl Iterator<Item = Range<f64>> {
    let count = ((gap.end - gap.start) / window + 1e-9).floor();
    let first = ((gap.start + gap.end - count * window) / 2.0).max(0.0);
    (0..count as usize).map(move |i| first + i as f64 * window..first + (i + 1) as f64 * window)
}
