//! Scoring a model of frames on other recordings.

use std::ops::Range;

use clip_features::Result;
use model_runtime::frames::FrameModel;
use model_runtime::{Answer, BACKGROUND, EventOptions, Model, Signal};
use recordings::{Entry, Target};
use xxhash_rust::xxh3::Xxh3;

use crate::examples::{Examples, some_of};
use crate::reading::{DataOptions, answers, each_recording, readable};
use crate::validation::Matches;

/// A stretch in seconds, and a scored class with the model's confidence in it or a label.
pub(super) type Span<T> = (Range<f64>, T);

/// The examples of an annotated stretch of `seconds`: its `events`, and as many stretches between them.
/// Each has the answer that the `runs` which reach into it give.
pub(super) fn answered(
    model: &FrameModel,
    seconds: Range<f64>,
    mut events: Vec<Span<String>>,
    runs: &[Span<(usize, f32)>],
) -> Result<Vec<(Span<String>, Answer)>> {
    events.sort_by(|a, b| a.0.start.total_cmp(&b.0.start));
    let (mut gaps, mut covered) = (Vec::new(), seconds.start);
    for span in events
        .iter()
        .map(|event| event.0.clone())
        .chain(Some(seconds.end..seconds.end))
    {
        // The edges of a gap may hold the skirts of its neighbours.
        let margin = (span.start - covered) / 4.0;
        gaps.extend(
            (margin > 0.0).then(|| (covered + margin..span.start - margin, BACKGROUND.to_owned())),
        );
        covered = covered.max(span.end);
    }
    events.extend(some_of(&gaps, events.len().max(1)));
    let answer = |example: Span<String>| {
        let mut peaks = vec![0.0_f32; model.scored.len()];
        for (_, (class, confidence)) in runs
            .iter()
            .filter(|(run, _)| run.start < example.0.end && example.0.start < run.end)
        {
            peaks[*class] = peaks[*class].max(*confidence);
        }
        Ok((
            example,
            Answer::Classification(model.classification(&peaks)?),
        ))
    };
    events.into_iter().map(answer).collect()
}

/// The label of a whole recording: its own, or the list of them.
pub(super) fn whole_label(entry: &Entry) -> String {
    match entry.target() {
        Target::Labels(labels) => labels.join(";"),
        _ => entry.label().unwrap_or_default().into(),
    }
}

/// The examples, their answers, and for annotated recordings the events. `head` is that of `model`.
pub(crate) fn evaluate(
    model: &Model,
    head: &FrameModel,
    entries: &[&Entry],
    options: &DataOptions,
) -> Result<(Examples, Vec<Answer>, Option<Matches>)> {
    let outcomes = each_recording(entries, options, |(): &mut (), index| {
        let (entry, mut hash, mut events) = (entries[index], Xxh3::new(), Vec::new());
        let mut reader = answers::open(model, entry, &options.read)?;
        let signal = Signal::from(&reader);
        let mut intake = model.parts().channels.intake(&signal)?;
        let mut feed = |push: &mut dyn FnMut(&[f32]) -> Result<()>| {
            while let Some(block) = reader.next_frames()? {
                hash.update(bytemuck::cast_slice(intake.take(block)?));
                push(block)?;
            }
            Ok(())
        };
        let whole = match entry.annotations() {
            None => Some(model.predict_blocks(&signal, feed)?.0),
            Some(_) => {
                let mut finder =
                    model.find_events(&signal, &EventOptions::new().with_candidates())?;
                feed(&mut |block| finder.push(block).map(|found| events.extend(found)))?;
                events.extend(finder.finish()?);
                None
            }
        };
        let seconds = reader.frames().unwrap_or_default() as f64 / reader.rate();
        entry.check_annotations(seconds)?;
        reader
            .warnings()
            .iter()
            .for_each(|warning| log::warn!("{warning}"));
        let known = (hash.digest(), reader.rate());
        if let Some(answer) = whole {
            return Ok((
                known,
                vec![((0.0..seconds, whole_label(entry)), answer)],
                None,
            ));
        }
        let run = |event: &model_runtime::Event| {
            let class = head
                .scored
                .iter()
                .position(|scored| head.classes[scored.0] == event.label())?;
            Some((
                event.start..event.end,
                (class, event.answer.classification()?.probability as f32),
            ))
        };
        let marks = entry
            .annotations()
            .unwrap_or_default()
            .iter()
            .filter(|mark| !model.is_background(mark.label()));
        let marks = marks
            .map(|mark| (mark.start()..mark.end(), mark.label().into()))
            .collect();
        let examples = answered(
            head,
            0.0..seconds,
            marks,
            &Vec::from_iter(events.iter().filter_map(run)),
        )?;
        Ok((
            known,
            examples,
            Some(Matches::of_entry(
                model,
                entry,
                &events,
                seconds,
                &options.events,
            )?),
        ))
    })?;
    let (good, skipped) = readable(entries, outcomes, options)?;
    let mut examples = Examples::without_features(
        model.recipe().clone(),
        model.parts().channels.clone(),
        skipped,
        None,
    );
    let (mut all, mut matches) = (Vec::new(), Vec::new());
    for (entry, ((hash, rate), answered, own)) in good {
        examples.add_recording(entry, hash, rate);
        for ((seconds, label), answer) in answered {
            examples.add_span(seconds, label);
            all.push(answer);
        }
        matches.extend(own);
    }
    Ok((
        examples,
        all,
        (!matches.is_empty()).then(|| Matches::total(matches)),
    ))
}
