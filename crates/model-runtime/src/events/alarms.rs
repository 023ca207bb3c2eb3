//! A detector's events: alarms that last.

use clip_features::internal::Extracted;
use clip_features::{Clip, Result, Windows};

use super::event::{Event, Search};
use crate::answer::Answer;
use crate::detector::Detection;
use crate::model::Model;
use crate::rows::Rows;

/// So many alarms in a row make an event, and so many calm windows end it. At a false-alarm rate
/// of 0.05, chance gives three in a row once in 8,000 windows.
const WINDOWS_IN_A_ROW: usize = 3;

/// Two alarms are enough if both score this many times the threshold.
const PLAIN_ALARM: f64 = 1.5;

pub(super) struct Alarms {
    model: Model,
    threshold: f64,
    windows: Windows,
    extractor: Rows,
    open: Option<Open>,
}

/// From the first alarm to the latest.
struct Open {
    start: f64,
    end: f64,
    peak: Detection,
    alarms: usize,
    plain_alarms: usize,
    /// The windows since the latest alarm.
    calm: f64,
}

impl Open {
    fn has_lasted(&self) -> bool {
        self.alarms >= WINDOWS_IN_A_ROW || self.plain_alarms >= 2
    }
}

impl Alarms {
    pub fn new(model: &Model, rate: f64) -> Result<Self> {
        Ok(Self {
            model: model.clone(),
            threshold: model.threshold().unwrap_or_default(),
            extractor: model.extractor(rate)?,
            windows: Windows::new(rate, model.window(), model.window())?,
            open: None,
        })
    }

    fn take(&mut self, clip: Clip<Extracted>, events: &mut Vec<Event>) -> Result<()> {
        let Answer::Detection(detection) = self.model.answer(&clip.features)? else {
            return Ok(());
        };
        if detection.anomalous {
            let open = self.open.get_or_insert_with(|| Open {
                start: clip.seconds.start,
                end: 0.0,
                peak: detection.clone(),
                alarms: 0,
                plain_alarms: 0,
                calm: 0.0,
            });
            (open.end, open.calm) = (clip.seconds.end, 0.0);
            open.alarms += 1;
            open.plain_alarms += usize::from(detection.score > PLAIN_ALARM * self.threshold);
            if detection.score > open.peak.score {
                open.peak = detection;
            }
        } else if let Some(open) = &mut self.open {
            // A fault that hovers at the threshold is still one fault, so a near miss counts half.
            let is_near_miss = detection.score > (1.0 + self.threshold) / 2.0;
            open.calm += if is_near_miss { 0.5 } else { 1.0 };
            if !open.has_lasted() || open.calm >= WINDOWS_IN_A_ROW as f64 {
                self.close(events);
            }
        }
        Ok(())
    }

    fn close(&mut self, events: &mut Vec<Event>) {
        let open = self.open.take().filter(Open::has_lasted);
        events.extend(
            open.map(|open| Event::new(open.start..open.end, Answer::Detection(open.peak))),
        );
    }
}

impl Search for Alarms {
    fn push(&mut self, frames: &[f32], events: &mut Vec<Event>) -> Result<()> {
        let clips = self.windows.push(frames, &mut self.extractor)?;
        clips
            .into_iter()
            .try_for_each(|clip| self.take(clip, events))
    }

    fn finish(&mut self, events: &mut Vec<Event>) -> Result<()> {
        self.close(events);
        Ok(())
    }

    fn open(&self) -> Vec<Event> {
        let lasting = self.open.iter().filter(|open| open.has_lasted());
        lasting
            .map(|open| Event::new(open.start..open.end, Answer::Detection(open.peak.clone())))
            .collect()
    }

    fn shortest(&self) -> f64 {
        WINDOWS_IN_A_ROW as f64 * self.model.window()
    }

    fn delay(&self) -> f64 {
        (2 * WINDOWS_IN_A_ROW) as f64 * self.model.window()
    }
}
