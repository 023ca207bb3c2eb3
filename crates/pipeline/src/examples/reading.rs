//! From the entries of a data set to its examples.

use std::{collections::HashMap, ops::Range, sync::Arc, time::Instant};

use recordings::Entry;

use super::annotated::{self, Background, Scheme, Surveyed};
use super::copies::{Kin, join_near_copies};
use super::job::{self, Decoded, Job, Outcomes};
use super::{Example, Examples, Recorded, probe::Probe, warnings};
use crate::changes::Copier;
use crate::events::{self, Finding, Lengths};
use crate::features::{Mark, same_rate};
use crate::{DataOptions, Error, Recipe, Result, Source};

/// The window of a detector for annotated recordings, unless one is given.
const DETECTOR_WINDOW: f64 = 1.0;

/// What training asks of the reading.
pub(crate) struct Request {
    pub for_classifier: bool,
    pub source: Option<Source>,
    pub window: Option<f64>,
    pub seed: u64,
}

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
        request: &Request,
        options: &DataOptions,
    ) -> Result<(Self, Option<Annotated<'a>>)> {
        let started = Instant::now();
        let is_annotated = entries.iter().any(|entry| entry.annotations().is_some());
        let lengths = annotated::lengths(entries);
        let probe = Probe::new(entries, &options.read)?;
        let (source, reason) = match (request.source, request.for_classifier) {
            (Some(source), _) => (source, "it was asked for"),
            (None, false) => (Source::Sensor, "a detector should notice any change"),
            (None, true) => probe.source(is_annotated),
        };
        let seconds = request.window.or(lengths.as_ref().map(Lengths::window));
        let job_at = |rate| {
            let width = probe.channels.width();
            let mut recipe = Recipe::new(source, rate, width, seconds.unwrap_or(probe.seconds))?;
            if let Some(window) = request.window {
                recipe.check_window(window)?;
                recipe = recipe.for_clips_of(window);
            }
            Ok::<_, Error>(Job {
                copier: Some(Copier::new(&recipe, request.for_classifier, request.seed)),
                recipe,
                channels: probe.channels.clone(),
                window: request.window.filter(|_| !is_annotated),
                is_new: true,
            })
        };

        let mut job = job_at(probe.rate)?;
        let (mut examples, found) = if is_annotated {
            let (found, skipped) = Annotated::new(entries, lengths, &job, request, options)?;
            let examples =
                Self::of_annotated(&found.recordings, skipped, job, &found.scheme, options)?;
            (examples, Some(found))
        } else {
            // The rate is guessed from a few files. If the rest disagree, they are read again.
            let mut decoded = job.run(entries, None, options)?;
            let rate = common_rate(decoded.iter().flatten().map(|recording| recording.rate));
            if let Some(rate) = rate.filter(|&rate| !same_rate(rate, probe.rate)) {
                job = job_at(rate)?;
                decoded = job.run(entries, None, options)?;
            }
            (gather(entries, decoded, None, job, started, options)?, None)
        };
        examples.source_reason = Some(reason);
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
        let longest = match scheme.finding {
            Finding::Bursts(cutting) => cutting.longest,
            Finding::States => scheme.window,
        };
        let (recordings, skipped) =
            annotated::survey(entries, &job, (scheme.window, longest), options)?;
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

impl<'a> Annotated<'a> {
    /// Also gives the number of recordings that were skipped.
    fn new(
        entries: &[&'a Entry],
        lengths: Option<Lengths>,
        job: &Job,
        request: &Request,
        options: &DataOptions,
    ) -> Result<(Self, usize)> {
        let shortest = job.recipe.frame_seconds();
        let known = lengths.as_ref().filter(|_| request.for_classifier);
        if request.for_classifier && known.is_none() {
            return Err(no_events());
        }
        let typical = known
            .map_or(DETECTOR_WINDOW, Lengths::typical)
            .max(shortest);
        let timing = (typical, known.map_or(typical, Lengths::longest));
        let (recordings, skipped) = annotated::survey(entries, job, timing, options)?;
        let surveys = Vec::from_iter(recordings.iter().map(Surveyed::survey));
        let finding = known
            .filter(|_| request.window.is_none())
            .map_or(Finding::States, |lengths| {
                events::tune(&surveys, lengths, &job.recipe)
            });
        let window = match finding {
            Finding::Bursts(_) => typical,
            Finding::States => known.map_or(typical, Lengths::window).max(shortest),
        };
        let scheme = Scheme {
            finding,
            window: request.window.unwrap_or(window),
            background: known.map_or(Background::Normal, |_| Background::Class),
        };
        let found = Self {
            scheme,
            lengths,
            recordings,
        };
        Ok((found, skipped))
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
    let mut rates: Vec<f64> = rates.collect();
    rates.sort_by(f64::total_cmp);
    rates.get(rates.len() / 10).copied()
}

/// `labels` has those of each entry's clips. Otherwise a clip has its recording's label.
fn gather(
    entries: &[&Entry],
    outcomes: Outcomes<Decoded>,
    labels: Option<Vec<Vec<&str>>>,
    mut job: Job,
    started: Instant,
    options: &DataOptions,
) -> Result<Examples> {
    let read = outcomes
        .iter()
        .enumerate()
        .filter(|(_, outcome)| outcome.is_ok());
    let places: Vec<usize> = read.map(|(place, _)| place).collect();
    let (good, skipped) = job::readable(entries, outcomes, options)?;
    warnings::of_recordings(&good, &job);
    if job.is_new && good.iter().any(|(_, decoded)| decoded.has_other_names) {
        job.channels.forget_names();
    }
    let seconds =
        |of: fn(&Decoded) -> f64| good.iter().map(|(_, decoded)| of(decoded)).sum::<f64>();
    let decoding =
        seconds(|d| d.decoding.as_secs_f64()) / seconds(|d| d.elapsed.as_secs_f64()).max(1e-9);
    let mut all = Examples {
        recipe: job.recipe,
        channels: job.channels,
        changes: job
            .copier
            .map(|copier| copier.changes().to_vec())
            .unwrap_or_default(),
        examples: Vec::new(),
        recorded: Vec::new(),
        features: Vec::new(),
        copies: Vec::new(),
        source_reason: None,
        skipped,
        already_learned: 0,
        decoding: started.elapsed().mul_f64(decoding),
    };
    let (mut kin, mut first_copy) = (Kin::apart(good.len()), HashMap::new());
    let mut sketches = vec![Vec::new(); good.len()];
    for (recording, (entry, decoded)) in good.into_iter().enumerate() {
        let (entry, hash) = (Arc::new(entry.clone()), decoded.hash);
        kin.join(recording, *first_copy.entry(hash).or_insert(recording));
        for (index, clip) in decoded.clips.into_iter().enumerate() {
            let label = labels
                .as_ref()
                .map(|labels| labels[places[recording]][index]);
            all.examples.push(Example {
                label: label.or(entry.label()).map(String::from),
                entry: Arc::clone(&entry),
                seconds: clip.seconds,
                recording,
                hash,
                is_steady: clip.extracted.is_steady,
                lost_share: clip.extracted.lost_share,
            });
            all.features.extend(clip.extracted.features);
            all.copies.extend(clip.extracted.copies);
            if sketches[recording].len() < Mark::ENOUGH {
                sketches[recording].extend(clip.extracted.sketch);
            }
        }
        all.recorded.push(Recorded {
            entry,
            hash,
            rate: decoded.rate,
            kin: recording,
        });
    }
    join_near_copies(&sketches, &mut kin);
    all.recorded
        .iter_mut()
        .for_each(|one| one.kin = kin.first(one.kin));
    Ok(all)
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
