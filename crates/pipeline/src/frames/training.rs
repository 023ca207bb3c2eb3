//! Training a network without each fold. Together they are the model, and each gives its fold's
//! held-out answers, so that honest figures cost no training of their own.

use std::collections::{BTreeMap, HashMap};

use clip_features::{Error, Recipe, Result};
use convnet::{Network, Shape};
use model_runtime::frames::{FrameModel, Rule};
use model_runtime::parts::Head;
use model_runtime::{Answer, BACKGROUND, Model};
use rayon::prelude::*;
use recordings::{DataSet, Entry, Verdict};
use sampling::Generator;

use super::descent::{self, STAGES};
use super::evaluating::{answered, whole_label};
use super::pieces::{self, Knowledge, MOST_CELLS, Piece, Recording};
use super::plan::Plan;
use super::rules::{self, PLAIN, Ranking, Trials};
use crate::examples::{Examples, Probe, at_common_rate};
use crate::params::ModelParams;
use crate::reading::{DataOptions, Job, Stage, each_recording, readable};
use crate::validation::{Candidate, HeldOut, Matches, SplitBy, Splits, numbered, parts, spread};

/// More folds would each learn from more, and for less time.
const FOLDS: usize = 3;
/// A stream is answered in windows of so many typical events, and at least so many frames.
const EVENTS_A_WINDOW: f64 = 4.0;
const FRAMES_A_WINDOW: f64 = 64.0;

type Read<'a> = (&'a Entry, Recording);

pub(crate) fn train(
    params: &ModelParams,
    data: &DataSet,
    options: &DataOptions,
) -> Result<(Model, HeldOut)> {
    let plan = Plan::new(data, params)?;
    let mut reviewed = BTreeMap::<_, Vec<&Verdict>>::new();
    data.verdicts()
        .iter()
        .for_each(|verdict| reviewed.entry(&verdict.path).or_default().push(verdict));
    let reviewed = Vec::from_iter(
        reviewed
            .into_iter()
            .map(|(path, verdicts)| (Entry::new(path), verdicts)),
    );
    let quiet = |entry: &Entry| match plan.is_timed {
        true => entry.clone().with_annotations([]),
        false => entry.clone().with_labels([""; 0]),
    };
    let background = Vec::from_iter(data.background().iter().map(quiet));
    let whole = data
        .entries()
        .iter()
        .chain(&background)
        .map(|entry| (entry, &[][..]));
    let sources = Vec::from_iter(
        whole.chain(
            reviewed
                .iter()
                .map(|(entry, verdicts)| (entry, &verdicts[..])),
        ),
    );
    let entries = Vec::from_iter(sources.iter().map(|source| source.0));

    let probe = Probe::new(&entries[..data.entries().len()], &options.read)?;
    probe
        .remarks
        .iter()
        .for_each(|remark| log::warn!("{remark}"));
    let (source, reason) = params
        .source
        .map_or(probe.source(true), |source| (source, "it was asked for"));
    let job_at = |rate| {
        // Only the rate and the channels of this recipe count, and its version.
        let recipe = Recipe::new(source, rate, probe.channels.width(), 0.0)?.of_latest_version();
        Ok(Job {
            recipe,
            channels: probe.channels.clone(),
            window: None,
            augmenter: None,
            is_new: true,
        })
    };
    let read = |job: &Job| {
        let grid = plan.grid(job.recipe.rate());
        each_recording(&entries, options, |(): &mut (), index| {
            pieces::read(
                sources[index],
                job,
                (&plan, &grid),
                MOST_CELLS / entries.len(),
                &options.read,
            )
        })
    };
    let (job, outcomes) = at_common_rate(probe.rate, job_at, read, |recording| recording.rate)?;
    let (recordings, skipped) = readable(&entries, outcomes, options)?;
    warn_of(&recordings);

    let (by, fold_of) = folds(&recordings, params.seed)?;
    let all = Vec::from_iter(
        recordings
            .iter()
            .flat_map(|(_, recording)| &recording.pieces)
            .zip(fold_of),
    );
    let count = all
        .iter()
        .filter_map(|(_, fold)| *fold)
        .max()
        .map_or(0, |last| last + 1);
    let grid = plan.grid(job.recipe.rate());
    let shape = Shape {
        bands: grid.bands,
        channels: 2 * job.recipe.channels(),
        outputs: 2 * plan.classes.len(),
    };
    let progress = options.start(Stage::Fitting, count * STAGES);
    let fit = |fold: usize| {
        let learned = Vec::from_iter(
            all.iter()
                .filter(|(_, own)| *own != Some(fold))
                .map(|(piece, _)| *piece),
        );
        descent::fit(
            &learned,
            shape,
            Generator::for_task(params.seed, fold),
            &progress,
        )
    };
    let networks: Vec<Network> = (0..count)
        .into_par_iter()
        .with_max_len(1)
        .panic_fuse()
        .map(fit)
        .collect::<Result<_>>()?;
    let score = |&(piece, fold): &(_, Option<usize>)| {
        fold.map(|fold| Ok((piece, fold, descent::chances(&networks[fold], piece)?)))
    };
    let held_out: Vec<rules::HeldOut<'_>> =
        all.par_iter().filter_map(score).collect::<Result<_>>()?;

    let frame_seconds = grid.hop as f64 / job.recipe.rate();
    let mut classes = plan.classes.clone();
    classes.extend(plan.is_timed.then(|| BACKGROUND.into()));
    classes.sort();
    let head = |rules: Vec<Rule>, networks| {
        let scored = |(class, rule): (usize, Rule)| {
            (
                classes.partition_point(|other| *other < plan.classes[class]),
                rule,
                plan.frequencies(class),
            )
        };
        FrameModel {
            grid,
            networks,
            classes: classes.clone(),
            scored: rules.into_iter().enumerate().map(scored).collect(),
        }
    };
    let mut examples = Examples::without_features(job.recipe, job.channels, skipped, Some(reason));
    let by_recording = by_recording(&recordings, &held_out);
    let trials = match plan.is_timed {
        true => {
            let typical = (0..plan.classes.len())
                .map(|class| plan.typical(Some(class)).unwrap_or_default() / frame_seconds);
            Trials::of_events(&held_out, count, &Vec::from_iter(typical))
        }
        false => clip_trials(&by_recording, count, plan.classes.len()),
    };
    // A fold is judged by rules that were chosen on the others.
    let judges = Vec::from_iter(
        (0..count).map(|fold| head(trials.choose(Some(fold), params.precision), Vec::new())),
    );
    let (mut answers, mut example_folds, mut matches) = (Vec::new(), Vec::new(), Vec::new());
    for ((entry, recording), pieces) in &by_recording {
        examples.add_recording(entry, recording.hash, recording.rate);
        let mut add = |(seconds, label), answer, fold| {
            examples.add_span(seconds, label);
            answers.push(answer);
            example_folds.push(fold);
        };
        if !plan.is_timed {
            let (fold, peaks) = (pieces[0].1, peaks(pieces, plan.classes.len()));
            add(
                (0.0..recording.seconds, whole_label(entry)),
                Answer::Labels(judges[fold].labels(&peaks)),
                fold,
            );
            continue;
        }
        for piece in *pieces {
            let (answered, found) =
                judge(&judges[piece.1], piece, frame_seconds, recording.seconds)?;
            answered
                .into_iter()
                .for_each(|(example, answer)| add(example, answer, piece.1));
            matches.push(found);
        }
    }
    let rules = trials.choose(None, params.precision);
    for (class, _) in plan
        .classes
        .iter()
        .zip(&rules)
        .filter(|(_, rule)| rule.threshold >= 1.0)
    {
        log::warn!(
            "no threshold finds the class {class:?} well enough on held-out recordings, so it is never told"
        );
    }
    let mut parts = parts(
        Head::Frames(head(rules, networks).into()),
        &examples,
        None,
        params,
    );
    if let Some(typical) = plan.typical(None).filter(|_| plan.is_timed) {
        parts.window = (EVENTS_A_WINDOW * typical)
            .max(FRAMES_A_WINDOW * frame_seconds)
            .max(parts.recipe.shortest_window());
    }
    parts.background.clone_from(&params.background);
    let events = plan.is_timed.then(|| Matches::total(matches));
    Ok((
        Model::new(parts),
        HeldOut {
            events,
            ..HeldOut::new(examples, answers, Splits::new(by, example_folds))
        },
    ))
}

fn warn_of(recordings: &[Read<'_>]) {
    const SHOWN: usize = 10;
    let mut warnings = recordings
        .iter()
        .flat_map(|(_, recording)| &recording.warnings);
    warnings
        .by_ref()
        .take(SHOWN)
        .for_each(|warning| log::warn!("{warning}"));
    if let more @ 1.. = warnings.count() {
        log::warn!("{more} more warnings about recordings");
    }
    if recordings
        .iter()
        .any(|(_, recording)| recording.dropped > 0)
    {
        log::warn!(
            "the recordings are too long to learn whole, so stretches without events were left out first; false events may be more than the held-out figures say"
        );
    }
}

/// What decided the folds, and the fold of each piece in turn. One that is only reviewed has none.
fn folds(recordings: &[Read<'_>], seed: u64) -> Result<(SplitBy, Vec<Option<usize>>)> {
    let pieces = Vec::from_iter(
        recordings
            .iter()
            .flat_map(|read| read.1.pieces.iter().map(move |piece| (read, piece))),
    );
    let tested = Vec::from_iter(
        pieces
            .iter()
            .filter(|(_, piece)| piece.knowledge != Knowledge::Reviewed),
    );
    let mut counts = HashMap::<usize, usize>::new();
    tested
        .iter()
        .flat_map(|(_, piece)| &piece.marks)
        .for_each(|mark| *counts.entry(mark.class).or_default() += 1);
    // Spreading each piece's rarest class spreads the others too.
    let rarest = |piece: &Piece| {
        piece
            .marks
            .iter()
            .map(|mark| mark.class)
            .min_by_key(|class| (counts[class], *class))
    };
    let strata = Vec::from_iter(tested.iter().map(|(_, piece)| rarest(piece)));
    let first = recordings[0].0;
    let ways = [
        (SplitBy::Fold, first.fold().is_some()),
        (SplitBy::Group, first.group().is_some()),
        (SplitBy::Recording, true),
        (SplitBy::Time, first.annotations().is_some()),
    ];
    for (by, _) in ways.into_iter().filter(|way| way.1) {
        let units = numbered(tested.iter().map(|((entry, recording), piece)| {
            let name = match by {
                SplitBy::Fold => entry.fold(),
                SplitBy::Group => entry.group(),
                _ => None,
            };
            (
                name,
                name.is_none().then_some(recording.hash),
                (by == SplitBy::Time).then_some(piece.start),
            )
        }));
        let marked = numbered(
            units
                .iter()
                .zip(&strata)
                .filter(|(_, stratum)| stratum.is_some())
                .map(|(unit, _)| unit),
        );
        let folds = FOLDS.min(marked.into_iter().max().map_or(0, |last| last + 1));
        if folds >= 2 {
            let mut fold_of = numbered(spread(&strata, &units, folds, seed)?).into_iter();
            return Ok((
                by,
                pieces
                    .iter()
                    .map(|(_, piece)| {
                        (piece.knowledge != Knowledge::Reviewed)
                            .then(|| fold_of.next())
                            .flatten()
                    })
                    .collect(),
            ));
        }
    }
    Err(Error::Unsuitable("all the labels are in one short recording, so none can be held out; cross-validation needs at least two".into()))
}

/// Each recording that was held out, with its pieces.
fn by_recording<'a, 'b>(
    recordings: &'a [Read<'b>],
    mut held_out: &'a [rules::HeldOut<'a>],
) -> Vec<(&'a Read<'b>, &'a [rules::HeldOut<'a>])> {
    let tested = recordings.iter().filter(|(_, recording)| {
        recording
            .pieces
            .iter()
            .any(|piece| piece.knowledge != Knowledge::Reviewed)
    });
    tested
        .map(|read| {
            (
                read,
                held_out
                    .split_off(..read.1.pieces.len())
                    .unwrap_or_default(),
            )
        })
        .collect()
}

/// The highest chance of each class in a recording.
fn peaks(pieces: &[rules::HeldOut<'_>], classes: usize) -> Vec<f32> {
    let peak = |class: usize| {
        pieces
            .iter()
            .flat_map(|piece| piece.2.iter().skip(2 * class).step_by(2 * classes))
            .max()
    };
    (0..classes)
        .map(|class| peak(class).map_or(0.0, |&peak| f32::from(peak) / 255.0))
        .collect()
}

fn clip_trials(
    recordings: &[(&Read<'_>, &[rules::HeldOut<'_>])],
    folds: usize,
    classes: usize,
) -> Trials {
    let mut trials = vec![vec![(PLAIN, vec![Ranking::default(); folds])]; classes];
    for (_, pieces) in recordings {
        for (class, peak) in peaks(pieces, classes).into_iter().enumerate() {
            let (ranking, is_heard) = (
                &mut trials[class][0].1[pieces[0].1],
                pieces[0].0.marks.iter().any(|mark| mark.class == class),
            );
            ranking.candidates.push((peak, is_heard));
            ranking.actual += usize::from(is_heard);
        }
    }
    Trials(trials)
}

type Answered = Vec<(super::evaluating::Span<String>, Answer)>;

/// A held-out piece's examples with their answers, and its events against its marks.
fn judge(
    model: &FrameModel,
    (piece, _, chances): &rules::HeldOut<'_>,
    frame_seconds: f64,
    end: f64,
) -> Result<(Answered, Matches)> {
    let moment = |frame: f64| ((piece.start as f64 + frame) * frame_seconds).min(end);
    let label = |class: usize| model.classes[model.scored[class].0].clone();
    let runs = model
        .scored
        .iter()
        .enumerate()
        .flat_map(|(class, scored)| rules::runs(chances, model.scored.len(), class, scored.1));
    let runs = Vec::from_iter(runs.map(|run| {
        (
            moment(run.frames.start as f64)..moment(run.frames.end as f64),
            (run.class, run.confidence),
        )
    }));
    let marks = Vec::from_iter(piece.marks.iter().map(|mark| {
        (
            moment(mark.frames.start)..moment(mark.frames.end),
            label(mark.class),
        )
    }));
    let found = runs.iter().map(|(span, (class, confidence))| Candidate {
        event: measures::Event::new(span.start, span.end, label(*class)),
        confidence: *confidence,
        is_kept: *confidence >= model.scored[*class].1.threshold,
    });
    let actual = marks
        .iter()
        .map(|(span, label)| measures::Event::new(span.start, span.end, label.clone()));
    let seconds = moment(0.0)..moment(piece.frames as f64);
    let matches = Matches::new(
        &Vec::from_iter(found),
        &Vec::from_iter(actual),
        seconds.end - seconds.start,
    )?;
    Ok((answered(model, seconds, marks, &runs)?, matches))
}
