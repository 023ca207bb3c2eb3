//! Watching a stream of frames.

use std::collections::VecDeque;

use pipeline::{
    AlarmChange, AlarmOptions, Event, EventFinder, EventOptions, Kind, Level, Listener, Model,
    Signal, Source, Transition,
};
use recordings::Time;
use reports::Examination;

use crate::change::Change;
use crate::error::Result;
use crate::options::WatchOptions;
use crate::watch::Watch;

/// A classifier of sounds answers for at most so many seconds, so that a start is told within two.
const LONGEST_SOUND_WINDOW: f64 = 1.5;
/// A classifier answers so many times a window.
const HOPS_A_WINDOW: f64 = 5.0;
/// Sounds of under so many seconds would drown in a window, and are cut out as events.
const LONGEST_CUT_OUT: f64 = 1.0;

/// How answers come from the stream.
enum Ear {
    Windows(Box<Listener>),
    /// With the events whose start has been told.
    Events(EventFinder, Vec<Event>),
}

/// A [`Watch`] on a stream. Its memory does not grow.
pub struct StreamWatch {
    watch: Watch,
    signal: Signal,
    ear: Ear,
    /// The frames so far, and those before the ear's first.
    frames: u64,
    ear_start: u64,
    /// The latest samples, for a diagnosis.
    recent: VecDeque<f32>,
}

impl Watch {
    /// Starts on a stream of `signal`.
    ///
    /// # Errors
    /// If the signal does not suit the model.
    pub fn stream(self, signal: Signal) -> Result<StreamWatch> {
        let ear = ear(&self.model, &signal, &self.options)?;
        Ok(StreamWatch {
            watch: self,
            signal,
            ear,
            frames: 0,
            ear_start: 0,
            recent: VecDeque::new(),
        })
    }
}

fn ear(model: &Model, signal: &Signal, options: &WatchOptions) -> Result<Ear> {
    model.check_signal(signal, &options.read)?;
    let is_sound = model.recipe().source() != Some(Source::Sensor);
    let (window, hop) = match model.kind() {
        Kind::Detector => (model.window(), model.window()),
        _ if model.runtime().has_learned_events()
            || is_sound && model.window() < LONGEST_CUT_OUT =>
        {
            return Ok(Ear::Events(
                model.find_events(signal, &EventOptions::new())?,
                Vec::new(),
            ));
        }
        _ => {
            let longest = if is_sound {
                LONGEST_SOUND_WINDOW.max(model.recipe().shortest_window())
            } else {
                f64::MAX
            };
            (
                model.window().min(longest),
                model.window().min(longest) / HOPS_A_WINDOW,
            )
        }
    };
    Ok(Ear::Windows(model.listen_to(signal, window, hop)?.into()))
}

impl StreamWatch {
    /// The model, its level and its page.
    pub fn watch(&self) -> &Watch {
        &self.watch
    }

    /// Takes the next frames, and gives what they change. While none arrive, call it with none now
    /// and then, so that it follows the store.
    ///
    /// # Errors
    /// If a sample is NaN or infinite, or a frame is not whole. The block is then left out, and the
    /// stream can go on.
    pub fn push(&mut self, frames: &[f32]) -> Result<Vec<Change>> {
        let (mut changes, options) = (Vec::new(), self.watch.options.clone());
        let before = (self.watch.model.clone(), self.watch.record().version());
        if let Some(ear) = self
            .watch
            .follow(|model| ear(model, &self.signal, &options))
        {
            // A window's alarm goes on under the new version, but an event is the old one's.
            let old = std::mem::replace(&mut self.ear, ear);
            let goes_on = matches!((&old, &self.ear), (Ear::Windows(_), Ear::Windows(_)))
                && before.0.classes() == self.watch.model.classes();
            if !goes_on {
                changes = self.close(old)?;
            }
            changes
                .iter_mut()
                .for_each(|change| (change.model, change.version) = before.clone());
            self.ear_start = self.frames;
        }
        // In short steps, so that a diagnosis has the samples of its own alarm.
        let step = ((self.watch.model.window() * self.signal.rate()) as usize).clamp(1, 1 << 16);
        for block in frames.chunks(step * self.signal.width()) {
            changes.extend(self.take(block, &options.alarm)?);
        }
        Ok(changes)
    }

    /// Ends the stream, and gives the end of each alarm that is still open.
    ///
    /// # Errors
    /// If the model fails on the last samples.
    pub fn finish(&mut self) -> Result<Vec<Change>> {
        let fresh = ear(&self.watch.model, &self.signal, &self.watch.options)?;
        let old = std::mem::replace(&mut self.ear, fresh);
        let changes = self.close(old);
        self.ear_start = self.frames;
        changes
    }

    fn close(&mut self, ear: Ear) -> Result<Vec<Change>> {
        let mut changes = match ear {
            Ear::Windows(_) => {
                let ended = self
                    .watch
                    .alarm
                    .end()
                    .map(|change| (change, self.seconds(self.frames - self.ear_start)));
                Vec::from_iter(ended.map(|(change, seconds)| self.told(change, seconds)))
            }
            Ear::Events(finder, mut begun) => {
                let found = event_changes(
                    finder.finish()?,
                    Vec::new(),
                    &mut begun,
                    &self.watch.options.alarm,
                );
                found
                    .into_iter()
                    .map(|(change, seconds)| self.told(change, seconds))
                    .collect()
            }
        };
        changes
            .iter_mut()
            .for_each(|change| change.is_open = change.transition == Transition::End);
        Ok(changes)
    }

    fn take(&mut self, block: &[f32], options: &AlarmOptions) -> Result<Vec<Change>> {
        let (answers, found) = match &mut self.ear {
            Ear::Windows(listener) => (listener.push(block)?, Vec::new()),
            Ear::Events(finder, begun) => (
                Vec::new(),
                event_changes(finder.push(block)?, finder.open(), begun, options),
            ),
        };
        self.frames += (block.len() / self.signal.width()) as u64;
        self.remember(block);
        let mut changes = Vec::new();
        for timed in answers {
            let seconds = Some(self.seconds(self.ear_start) + timed.end);
            let judged = self.watch.judge(&timed.answer, Time::now(), options);
            changes.extend(
                judged
                    .into_iter()
                    .map(|change| Change { seconds, ..change }),
            );
        }
        for (change, seconds) in found {
            if change.transition == Transition::End {
                self.watch.count(&change.answer, Time::now(), change.level);
            }
            changes.push(self.told(change, seconds));
        }
        for change in &mut changes {
            self.watch.diagnose(change, || {
                Ok((self.recent.iter().copied().collect(), self.signal.clone()))
            });
        }
        Ok(changes)
    }

    fn remember(&mut self, block: &[f32]) {
        if self.watch.options.orders.is_some() {
            // The three windows that raised an alarm.
            let seconds = (3.0 * self.watch.model.window()).min(Examination::MOST_SECONDS);
            let most = ((seconds * self.signal.rate()) as usize).max(1) * self.signal.width();
            self.recent.extend(block);
            self.recent.drain(..self.recent.len().saturating_sub(most));
        }
    }

    /// `seconds` count from the ear's start.
    fn told(&mut self, change: AlarmChange, seconds: f64) -> Change {
        Change {
            seconds: Some(self.seconds(self.ear_start) + seconds),
            ..self.watch.tell(change, Time::now())
        }
    }

    fn seconds(&self, frames: u64) -> f64 {
        frames as f64 / self.signal.rate()
    }
}

/// The starts and ends of events, each with its moment. `begun` keeps those that have had their start.
fn event_changes(
    ended: Vec<Event>,
    open: Vec<Event>,
    begun: &mut Vec<Event>,
    options: &AlarmOptions,
) -> Vec<(AlarmChange, f64)> {
    let mut changes = Vec::new();
    let mut tell = |transition, event: &Event, seconds| {
        changes.push((
            AlarmChange::new(transition, Level::Notice, event.answer.clone()),
            seconds,
        ))
    };
    let is_same =
        |a: &Event, b: &Event| a.label() == b.label() && a.start < b.end && b.start < a.end;
    let is_of_interest = |event: &&Event| options.level_of(&event.answer) != Level::Normal;
    for event in &ended {
        match begun.iter().position(|known| is_same(known, event)) {
            Some(place) => drop(begun.remove(place)),
            None if is_of_interest(&event) => tell(Transition::Start, event, event.start),
            None => continue,
        }
        tell(Transition::End, event, event.end);
    }
    // An event that came to nothing ends too.
    for event in begun.extract_if(.., |known| !open.iter().any(|event| is_same(known, event))) {
        tell(Transition::End, &event, event.end);
    }
    for event in open.iter().filter(is_of_interest) {
        if !begun.iter().any(|known| is_same(known, event)) {
            tell(Transition::Start, event, event.start);
            begun.push(event.clone());
        }
    }
    changes
}
