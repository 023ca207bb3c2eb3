//! From the entries of a data set to its examples.

use std::{ops::Range, time::Instant};

use clip_features::{Error, Recipe, Result, Source, internal::same_rate};
use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::{Kind, segmentation::Segmentation};
use recordings::Entry;

use super::annotated::{self, Background, Scheme, Surveyed};
use super::gathering::gather;
use super::probe::Probe;
use super::set::Examples;
use crate::augmentation::Augmenter;
use crate::params::ModelParams;
use crate::reading::{DataOptions, Job, Outcomes, readable};
use crate::segmentation::{self, Lengths};

/// The window of a detector for annotated recordings, unless one is given.
const DETECTOR_WINDOW: f64 = 1.0;

/// What a first pass over annotated recordings found.
pub(crate) struct Annotated<'a> {
    pub scheme: Scheme,
    pub lengths: Option<Lengths>,
    pub recordings: Vec<Surveyed<'a>>,
}

impl Examples {
    /// Reads the recordings for a new model, and chooses its recipe from them.
    pub(crate) fn for_training<'a>(
        entries: &[&'a Entry],
        params: &ModelParams,
        options: &DataOptions,
    ) -> Result<(Self, Option<Annotated<'a>>)> {
        let started = Instant::now();
        let is_annotated = entries.iter().any(|entry| entry.annotations().is_some());
        let lengths = annotated::lengths(entries);
        let probe = Probe::new(entries, &options.read)?;
        probe
            .remarks
            .iter()
            .for_each(|remark| log::warn!("{remark}"));
        let (source, reason) = match (params.source, params.kind()) {
            (Some(source), _) => (source, "it was asked for"),
            (None, Kind::Detector) => (Source::Sensor, "a detector should notice any change"),
            (None, _) => probe.source(is_annotated),
        };
        let seconds = params.window.or(lengths.as_ref().map(Lengths::window));
        let job_at = |rate| {
            let width = probe.channels.width();
            let mut recipe = Recipe::new(source, rate, width, seconds.unwrap_or(probe.seconds))?;
            if let Some(window) = params.window {
                recipe.check_window(window)?;
                recipe = recipe.for_clips_of(window);
            }
            Ok::<_, Error>(Job {
                augmenter: Some(Augmenter::new(
                    &recipe,
                    params.kind() == Kind::Classifier,
                    params.seed,
                )),
                recipe,
                channels: probe.channels.clone(),
                window: params.window.filter(|_| !is_annotated),
                is_new: true,
            })
        };

        let (mut examples, found) = if is_annotated {
            let known = lengths.as_ref().filter(|_| params.kind() != Kind::Detector);
            if params.kind() != Kind::Detector && known.is_none() {
                return Err(no_events());
            }
            let survey = |job: &Job| annotated::survey(entries, job, timing(known, job), options);
            let (job, surveyed) = at_common_rate(probe.rate, job_at, survey, |one| one.rate)?;
            let (recordings, skipped) = surveyed_well(entries, surveyed, options)?;
            let scheme = scheme(&recordings, known, &job, params.window);
            let examples = Self::of_annotated(&recordings, skipped, job, &scheme, options)?;
            (
                examples,
                Some(Annotated {
                    scheme,
                    lengths,
                    recordings,
                }),
            )
        } else {
            let decode = |job: &Job| job.run(entries, None, options);
            let (job, decoded) = at_common_rate(probe.rate, job_at, decode, |one| one.rate)?;
            (gather(entries, decoded, None, job, started, options)?, None)
        };
        examples.source_reason = Some(reason);
        examples.warn_of_copies();
        examples.warn_of_lost_energy();
        Ok((examples, found))
    }

    /// Reads the recordings for a model that exists. Annotated ones are cut by `scheme`.
    pub(crate) fn for_model(
        entries: &[&Entry],
        mut job: Job,
        scheme: &Scheme,
        options: &DataOptions,
    ) -> Result<Self> {
        let started = Instant::now();
        if entries.iter().all(|entry| entry.annotations().is_none()) {
            let decoded = job.run(entries, None, options)?;
            return gather(entries, decoded, None, job, started, options);
        }
        job.window = None;
        let longest = match scheme.segmentation {
            Segmentation::Bursts(cutting) => cutting.longest,
            Segmentation::States => scheme.window,
        };
        let surveyed = annotated::survey(entries, &job, (scheme.window, longest), options)?;
        let (recordings, skipped) = surveyed_well(entries, surveyed, options)?;
        Self::of_annotated(&recordings, skipped, job, scheme, options)
    }

    fn of_annotated(
        recordings: &[Surveyed<'_>],
        skipped: usize,
        job: Job,
        scheme: &Scheme,
        options: &DataOptions,
    ) -> Result<Self> {
        let started = Instant::now();
        let entries: Vec<&Entry> = recordings.iter().map(|one| one.entry).collect();
        let (spans, labels): (Vec<Vec<Range<f64>>>, Vec<Vec<&str>>) = recordings
            .iter()
            .map(|one| one.spans(scheme, &job.recipe).into_iter().unzip())
            .unzip();
        if spans.iter().all(Vec::is_empty) {
            return Err(no_events());
        }
        let decoded = job.run(&entries, Some(&spans), options)?;
        let mut examples = gather(&entries, decoded, Some(labels), job, started, options)?;
        examples.skipped += skipped;
        Ok(examples)
    }
}

/// The share of the events in a few of the recordings that cutting by level gives back.
pub(crate) fn share_that_stands_out(
    entries: &[&Entry],
    probe: &Probe,
    options: &DataOptions,
) -> Result<f64> {
    const RECORDINGS: usize = 16;
    let marked = entries
        .iter()
        .filter(|entry| entry.annotations().is_some_and(|events| !events.is_empty()));
    let few = super::some_of(&Vec::from_iter(marked.copied()), RECORDINGS);
    let Some(lengths) = annotated::lengths(&few) else {
        return Ok(0.0);
    };
    let recipe = Recipe::new(
        probe.source(true).0,
        probe.rate,
        probe.channels.width(),
        lengths.window(),
    )?;
    let job = Job {
        recipe,
        channels: probe.channels.clone(),
        window: None,
        augmenter: None,
        is_new: true,
    };
    let surveyed = annotated::survey(&few, &job, timing(Some(&lengths), &job), options)?;
    let surveys = Vec::from_iter(surveyed.iter().flatten().map(Surveyed::survey));
    Ok(segmentation::best_recall(&surveys, &lengths, &job.recipe))
}

/// The rate is `guessed` from a few files. If the rest disagree, they are read again.
pub(crate) fn at_common_rate<T>(
    guessed: f64,
    job_at: impl Fn(f64) -> Result<Job>,
    read: impl Fn(&Job) -> Result<Outcomes<T>>,
    rate_of: impl Fn(&T) -> f64,
) -> Result<(Job, Outcomes<T>)> {
    let job = job_at(guessed)?;
    let outcomes = read(&job)?;
    match common_rate(outcomes.iter().flatten().map(rate_of)) {
        Some(rate) if !same_rate(rate, guessed) => {
            drop(outcomes);
            let job = job_at(rate)?;
            read(&job).map(|outcomes| (job, outcomes))
        }
        _ => Ok((job, outcomes)),
    }
}

/// The recordings that could be read, and the number that were skipped.
fn surveyed_well<'a>(
    entries: &[&Entry],
    outcomes: Outcomes<Surveyed<'a>>,
    options: &DataOptions,
) -> Result<(Vec<Surveyed<'a>>, usize)> {
    let (good, skipped) = readable(entries, outcomes, options)?;
    Ok((good.into_iter().map(|(_, one)| one).collect(), skipped))
}

/// The typical and the longest length of the `events` to learn. A detector learns none.
fn timing(events: Option<&Lengths>, job: &Job) -> (f64, f64) {
    let typical = events.map_or(DETECTOR_WINDOW, Lengths::typical);
    let typical = typical.max(job.recipe.frame_seconds());
    (typical, events.map_or(typical, Lengths::longest))
}

fn scheme(
    recordings: &[Surveyed<'_>],
    events: Option<&Lengths>,
    job: &Job,
    window: Option<f64>,
) -> Scheme {
    let surveys = Vec::from_iter(recordings.iter().map(Surveyed::survey));
    let segmentation = match events.filter(|_| window.is_none()) {
        Some(lengths) => segmentation::tune(&surveys, lengths, &job.recipe),
        None => Segmentation::States,
    };
    let usual = match (segmentation, events) {
        (Segmentation::States, Some(lengths)) => lengths.window().max(job.recipe.frame_seconds()),
        _ => timing(events, job).0,
    };
    Scheme {
        segmentation,
        window: window.unwrap_or(usual),
        background: events.map_or(Background::Normal, |_| Background::Class),
    }
}

fn no_events() -> Error {
    Error::Unsuitable(
        "the annotations hold no event, so a classifier has nothing to learn or find".into(),
    )
}

/// The highest rate that nine recordings in ten reach. A higher one would let the model tell
/// classes apart by their bandwidth; the lowest would let one stray file blunt all the others.
fn common_rate(rates: impl Iterator<Item = f64>) -> Option<f64> {
    quantile(&mut Vec::from_iter(rates), 0.1, Floor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_common_rate_passes_over_a_stray_file_but_not_a_class() {
        let rates = |slow: usize| (0..40).map(move |i| if i < slow { 8e3 } else { 48e3 });
        assert_eq!(common_rate(rates(1)), Some(48e3));
        assert_eq!(common_rate(rates(10)), Some(8e3));
    }
}
