//! Sounds that stand out of a background: cut them out, and then classify each.

use std::ops::Range;

use clip_features::FeatureSource;
use clip_features::Result;
use clip_features::internal::{History, Resamplers};

use super::event::{Event, Search};
use super::joiner::Joiner;
use crate::classifier::Classification;
use crate::model::Model;
use crate::rows::Rows;
use crate::segmentation::{Activity, Cutter, Cutting, Piece, Smoother};

/// A sound starts and ends under the level, so this share of the pause is added on each side.
const MARGIN_SHARE: f64 = 0.05;

/// A moment of crackling can be as plain as a clip of it, and may have this share of its doubt.
const LEAST_DOUBT_SHARE: f64 = 1.0 / 3.0;

pub(super) struct Bursts {
    model: Model,
    cutting: Cutting,
    resamplers: Resamplers,
    channels: Vec<Vec<f32>>,
    history: History,
    activity: Activity,
    smoother: Smoother,
    cutter: Cutter,
    extractor: Rows,
    joiner: Joiner,
    /// Rain that goes on becomes the background. So if the model knows a class that lasts, the time
    /// between bursts is classified too, in stretches of this many seconds.
    quiet_stretch: Option<f64>,
    /// Where the last classified stretch ended, and whether it was cut off.
    covered: f64,
    was_cut_off: bool,
}

impl Bursts {
    pub fn new(model: &Model, cutting: Cutting, rate: f64) -> Result<Self> {
        let recipe = model.recipe();
        let activity = Activity::new(recipe, model.window(), cutting.longest)?;
        let some_last = model.classes().iter().any(|class| model.lasts(class));
        Ok(Self {
            model: model.clone(),
            resamplers: Resamplers::new(recipe, rate)?,
            channels: vec![Vec::new(); recipe.channels()],
            history: History::new(recipe.channels()),
            smoother: Smoother::new(&cutting, activity.step_seconds()),
            cutter: Cutter::new(&cutting, activity.step_seconds()),
            activity,
            cutting,
            extractor: model.extractor(recipe.rate())?,
            joiner: Joiner::new(model),
            quiet_stretch: some_last.then_some(model.window() / 2.0),
            covered: 0.0,
            was_cut_off: false,
        })
    }

    /// Goes through the resampled samples in `channels`.
    fn advance(&mut self, is_last: bool, events: &mut Vec<Event>) -> Result<()> {
        match &self.channels[..] {
            [only] => self.history.push(only),
            several => {
                let frame = |index| several.iter().map(move |channel| channel[index]);
                self.history
                    .push(&Vec::from_iter((0..several[0].len()).flat_map(frame)));
            }
        }
        let mut values = Vec::new();
        self.activity.push(&self.channels, &mut values)?;
        self.channels.iter_mut().for_each(Vec::clear);
        if is_last {
            self.activity.finish(&mut values);
        }
        for value in values {
            if let Some(piece) = self.cutter.push(self.smoother.push(value)) {
                self.burst(piece, events)?;
            }
            self.between(events)?;
        }
        let needed = self
            .quiet_stretch
            .map_or(self.cutter.settled(), |_| self.covered);
        self.history.forget_before(
            self.frame(
                needed
                    - self.cutting.pause
                    - self
                        .model
                        .parts()
                        .sounding_share
                        .map_or(0.0, |_| self.model.window()),
            ),
        );
        Ok(())
    }

    fn burst(&mut self, Piece { seconds, goes_on }: Piece, events: &mut Vec<Event>) -> Result<()> {
        let margin = MARGIN_SHARE * self.cutting.pause;
        let mut class = self.classify(seconds.start - margin..seconds.end + margin)?;
        if self.model.parts().sounding_share.is_some() {
            // Its examples had room around their sounds, so this one gets what room there is.
            let end = seconds.end
                + if goes_on {
                    0.0
                } else {
                    self.cutting.pause / 2.0
                };
            let start = (end - self.model.window())
                .max(self.covered + self.cutting.pause / 2.0)
                .min(seconds.start - margin);
            let roomy = self.classify(start..end)?;
            if class.unknown || !roomy.unknown {
                class = roomy;
            }
        }
        let lasts = self.model.lasts(&class.label);
        if !(lasts || self.was_cut_off) {
            self.joiner.close(events);
        }
        (self.covered, self.was_cut_off) = (seconds.end, goes_on);
        self.joiner.add(seconds, class, events);
        if !(lasts || goes_on) {
            self.joiner.close(events);
        }
        Ok(())
    }

    /// Looks at the time since the last burst, as far as no other can start in it.
    fn between(&mut self, events: &mut Vec<Event>) -> Result<()> {
        let quiet = self.cutter.settled() - self.covered;
        if self.was_cut_off && quiet > self.cutting.pause + self.activity.step_seconds() {
            self.was_cut_off = false;
            if !self
                .joiner
                .label()
                .is_some_and(|label| self.model.lasts(label))
            {
                self.joiner.close(events);
            }
        }
        match self.quiet_stretch {
            Some(stretch) if quiet >= stretch => self.quiet(self.covered + stretch, events),
            _ => Ok(()),
        }
    }

    fn quiet(&mut self, end: f64, events: &mut Vec<Event>) -> Result<()> {
        let seconds = std::mem::replace(&mut self.covered, end)..end;
        let mut class = self.classify(seconds.clone())?;
        class.unknown |= !self.model.lasts(&class.label);
        self.joiner.add(seconds, class, events);
        Ok(())
    }

    fn classify(&mut self, seconds: Range<f64>) -> Result<Classification> {
        let start = self.frame(seconds.start);
        let frames = self
            .history
            .get(start..self.frame(seconds.end).max(start + 1));
        self.extractor.push(frames)?;
        self.model
            .classification(&self.extractor.finish()?.features)
    }

    /// Any background resembles some sound that goes on, for a while. So the shorter such an event
    /// is beside a clip, the surer it has to be.
    fn is_sure(&self, event: &Event) -> bool {
        let most = self
            .model
            .parts()
            .lasting_doubt
            .filter(|_| self.model.lasts(event.label()));
        let share = ((event.end - event.start) / self.model.window()).clamp(LEAST_DOUBT_SHARE, 1.0);
        most.zip(event.answer.classification())
            .is_none_or(|(most, class)| 1.0 - class.probability <= share * most)
    }

    fn frame(&self, seconds: f64) -> u64 {
        (seconds * self.model.recipe().rate()).round() as u64
    }
}

impl Search for Bursts {
    fn push(&mut self, frames: &[f32], events: &mut Vec<Event>) -> Result<()> {
        self.resamplers.process(frames, false, &mut self.channels);
        self.advance(false, events)?;
        events.retain(|event| self.is_sure(event));
        Ok(())
    }

    fn finish(&mut self, events: &mut Vec<Event>) -> Result<()> {
        self.resamplers.finish(&mut self.channels);
        self.advance(true, events)?;
        if let Some(piece) = self.cutter.finish() {
            self.burst(piece, events)?;
        }
        let end = self.history.end() as f64 / self.model.recipe().rate();
        if self
            .quiet_stretch
            .is_some_and(|stretch| end - self.covered > stretch / 2.0)
        {
            self.quiet(end, events)?;
        }
        self.joiner.close(events);
        events.retain(|event| self.is_sure(event));
        Ok(())
    }

    fn open(&self) -> Vec<Event> {
        Vec::from_iter(self.joiner.open().filter(|event| self.is_sure(event)))
    }

    fn delay(&self) -> f64 {
        let Cutting {
            pause,
            smoothing,
            longest,
            ..
        } = self.cutting;
        let lasting = self.quiet_stretch.map_or(0.0, |stretch| stretch + longest);
        self.activity.delay() + 2.0 * pause + smoothing + lasting
    }
}
