//! Verdicts and recordings of background, as more examples for a model of clips.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use clip_features::Result;
use clip_features::internal::History;
use model_runtime::{BACKGROUND, Signal};
use recordings::{Annotation, DataSet, Entry, Samples, Verdict};

use crate::examples::{Probe, some_of};
use crate::params::ModelParams;
use crate::reading::DataOptions;

/// The recordings of background give about so many examples in all, or as many as there are others.
const FEWEST_OF_BACKGROUND: usize = 200;
/// Every other one is only its window's loudest part, as long as one of these shares, since that is
/// what a search for events cuts out.
const LOUD_SHARES: [f64; 3] = [0.04, 0.12, 0.3];

/// The entries of `data`, and then one in memory for each verdict and each stretch of background.
pub(super) fn with_additions(
    data: &DataSet,
    params: &ModelParams,
    options: &DataOptions,
) -> Result<Vec<Entry>> {
    let mut entries = data.entries().to_vec();
    let background = params.background.as_deref().unwrap_or(BACKGROUND);
    let folds = Vec::from_iter(BTreeSet::from_iter(
        data.entries().iter().filter_map(Entry::fold),
    ));
    let mut add = |entry: Entry, part: usize| {
        // Together they may be a class of their own, which has to be in every fold.
        let entry = match data.entries()[0].group() {
            Some(_) => entry.with_group(format!("added {}", part % 5)),
            None => entry,
        };
        entries.push(
            folds
                .get(part % folds.len().max(1))
                .into_iter()
                .copied()
                .fold(entry, Entry::with_fold),
        );
    };
    let labelled = |(entry, seconds): (Entry, f64), label: &str| match (
        data.is_annotated(),
        label == background,
    ) {
        (false, _) => Ok(entry.with_label(label)),
        (true, true) => Ok(entry.with_annotations([])),
        (true, false) => {
            Annotation::new(0.0, seconds, label).map(|event| entry.with_annotations([event]))
        }
    };

    let mut reviewed = BTreeMap::<_, Vec<&Verdict>>::new();
    data.verdicts()
        .iter()
        .for_each(|verdict| reviewed.entry(&verdict.path).or_default().push(verdict));
    let mut parts = 0..;
    for (path, mut verdicts) in reviewed {
        // What was relabelled is wrong under one label and right under another.
        let span = |verdict: &Verdict| verdict.event.start()..verdict.event.end();
        let right = Vec::from_iter(
            verdicts
                .iter()
                .filter(|verdict| verdict.is_right)
                .map(|verdict| span(verdict)),
        );
        verdicts.retain(|verdict| verdict.is_right || !right.contains(&span(verdict)));
        verdicts.sort_by(|a, b| a.event.start().total_cmp(&b.event.start()));
        let clips = cut(
            &Entry::new(path),
            &Vec::from_iter(verdicts.iter().map(|verdict| (span(verdict), 1.0))),
            options,
        )?;
        for ((clip, verdict), part) in clips.into_iter().zip(verdicts).zip(&mut parts) {
            add(
                labelled(
                    clip,
                    if verdict.is_right {
                        verdict.event.label()
                    } else {
                        background
                    },
                )?,
                part,
            );
        }
    }

    if data.is_annotated() {
        data.background()
            .iter()
            .zip(parts)
            .for_each(|(entry, part)| add(entry.clone().with_annotations([]), part));
    } else if !data.background().is_empty() {
        let window = params.window.map_or_else(
            || {
                Probe::new(&Vec::from_iter(data.entries()), &options.read)
                    .map(|probe| probe.seconds)
            },
            Ok,
        )?;
        let count = FEWEST_OF_BACKGROUND.max(data.entries().len());
        let chosen = some_of(data.background(), count);
        for (entry, part) in chosen.iter().zip(parts) {
            let mut reader = entry.open(&options.read.clone().all_signals())?;
            while reader.frames().is_none() && reader.next_frames()?.is_some() {}
            let windows =
                (reader.frames().unwrap_or_default() as f64 / reader.rate() / window) as usize;
            let starts = some_of(
                &Vec::from_iter(0..windows.max(1)),
                count.div_ceil(chosen.len()),
            );
            let share = |turn: usize| {
                if turn.is_multiple_of(2) {
                    1.0
                } else {
                    LOUD_SHARES[turn / 2 % LOUD_SHARES.len()]
                }
            };
            let spans = (part..).zip(starts).map(|(turn, start)| {
                (
                    start as f64 * window..(start + 1) as f64 * window,
                    share(turn),
                )
            });
            for (turn, clip) in cut(entry, &Vec::from_iter(spans), options)?
                .into_iter()
                .enumerate()
            {
                add(
                    labelled(clip, background)?,
                    if chosen.len() < 5 { turn } else { part },
                );
            }
        }
    }
    leave_out_lone(&mut entries, data.entries().len());
    Ok(entries)
}

/// Cross-validation needs two examples of a class, and one verdict should not stop the training.
fn leave_out_lone(entries: &mut Vec<Entry>, first_added: usize) {
    for index in (first_added..entries.len()).rev() {
        if let Some(label) = entries[index].label()
            && entries
                .iter()
                .filter(|entry| entry.label() == Some(label))
                .nth(1)
                .is_none()
        {
            log::warn!(
                "{label:?} has only one example, so it is not learned; review more detections"
            );
            entries.remove(index);
        }
    }
}

/// An entry in memory, with its seconds, for the loudest share of each span. They are in order of their starts.
fn cut(
    entry: &Entry,
    mut spans: &[(Range<f64>, f64)],
    options: &DataOptions,
) -> Result<Vec<(Entry, f64)>> {
    let mut reader = entry.open(&options.read.clone().all_signals())?;
    let (signal, mut clips) = (Signal::from(&reader), Vec::new());
    let (mut history, frame) = (History::new(signal.width()), |seconds: f64| {
        (seconds * signal.rate()).round() as u64
    });
    while let Some(((span, share), later)) = spans.split_first() {
        if history.end() < frame(span.end)
            && let Some(block) = reader.next_frames()?
        {
            history.push(block);
            history.forget_before(frame(span.start));
            continue;
        }
        let frames = history.get(frame(span.start)..frame(span.end).max(frame(span.start) + 1));
        let length =
            (((frames.len() / signal.width()) as f64 * share) as usize).max(1) * signal.width();
        let motion = |part: &&[f32]| {
            part.iter()
                .zip(&part[signal.width()..])
                .map(|(a, b)| (a - b).abs())
                .sum::<f32>()
        };
        let loudest = frames
            .chunks_exact(length)
            .max_by(|a, b| motion(a).total_cmp(&motion(b)));
        let name = format!("{} at {:.3} s", entry.path().display(), span.start);
        let samples = Samples::new(loudest.unwrap_or_default(), signal.clone())
            .map_err(|error| error.in_file(name.as_ref()))?;
        clips.push((
            Entry::from_samples(name, samples),
            (length / signal.width()) as f64 / signal.rate(),
        ));
        spans = later;
    }
    Ok(clips)
}
