//! The classes, the frame and the band that the annotations call for.

use std::collections::BTreeSet;

use clip_features::{Error, Result};
use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::frames::Grid;
use recordings::{Annotation, DataSet, Target};

use crate::params::ModelParams;

/// A typical event has about so many frames, within these bounds in seconds. Finer frames part
/// quick calls better, and leave the network less context and fewer passes over the data.
const FRAMES_AN_EVENT: f64 = 6.0;
const USUAL_FRAME: f64 = 0.02;
/// Clips without times have no edges to resolve, and gain more from context.
const UNTIMED_FRAME: f64 = 0.04;
/// A long event has no more frames than this, so that the network sees all of it.
const MOST_FRAMES_AN_EVENT: f64 = 40.0;
/// Without boxes the band ends here, unless the rate shows that ultrasound was wanted.
const AUDIBLE_HERTZ: f64 = 14_000.0;
const HIGHEST_AUDIBLE_RATE: f64 = 96_000.0;
/// The band reaches this ratio beyond nearly all the boxes.
const MARGIN: f64 = 1.25;

pub(super) struct Plan<'a> {
    /// Sorted, without the background.
    pub classes: Vec<String>,
    pub is_timed: bool,
    events: Vec<&'a Annotation>,
    band: Option<[f64; 2]>,
}

impl<'a> Plan<'a> {
    pub fn new(data: &'a DataSet, params: &ModelParams) -> Result<Self> {
        let mut events = Vec::from_iter(
            data.entries()
                .iter()
                .filter_map(|entry| entry.annotations())
                .flatten(),
        );
        events.extend(
            data.verdicts()
                .iter()
                .filter(|verdict| verdict.is_right)
                .map(|verdict| &verdict.event),
        );
        events.retain(|event| !params.is_background(event.label()));
        let listed = data
            .entries()
            .iter()
            .flat_map(|entry| match entry.target() {
                Target::Labels(labels) => labels,
                _ => &[],
            });
        let labels = events
            .iter()
            .map(|event| event.label())
            .chain(listed.map(String::as_str));
        let classes = BTreeSet::from_iter(labels.filter(|label| !params.is_background(label)));
        if classes.is_empty() {
            return Err(Error::Unsuitable(
                "no recording has a label, so there is nothing to learn".into(),
            ));
        }
        Ok(Self {
            classes: classes.into_iter().map(String::from).collect(),
            is_timed: data.is_annotated(),
            events,
            band: params.band,
        })
    }

    pub fn class(&self, label: &str) -> Option<usize> {
        self.classes
            .binary_search_by(|class| class.as_str().cmp(label))
            .ok()
    }

    /// The median length of a class's events, or of all.
    pub fn typical(&self, class: Option<usize>) -> Option<f64> {
        quantile(
            &mut Vec::from_iter(self.of(class).map(|event| event.end() - event.start())),
            0.5,
            Floor,
        )
    }

    pub fn grid(&self, rate: f64) -> Grid {
        // The class with the shortest events must be resolved too, if it has more than a few.
        let is_common = |&class: &usize| {
            10 * self.classes.len() * self.of(Some(class)).count() >= 5 * self.events.len()
        };
        let shortest = (0..self.classes.len())
            .filter(is_common)
            .filter_map(|class| self.typical(Some(class)))
            .reduce(f64::min);
        let seconds = match self.typical(None).zip(shortest).filter(|_| self.is_timed) {
            Some((typical, shortest)) => (typical / FRAMES_AN_EVENT)
                .min(USUAL_FRAME)
                .max(typical / MOST_FRAMES_AN_EVENT)
                .min(shortest / 3.0),
            None => UNTIMED_FRAME.max(16.0 / rate),
        };
        let top = 0.45 * rate;
        let usual = [
            rate / 1000.0,
            if rate > HIGHEST_AUDIBLE_RATE {
                top
            } else {
                top.min(AUDIBLE_HERTZ)
            },
        ];
        let boxed = self
            .boxes(None, 0.02)
            .map(|[low, high]| [(low / MARGIN).max(usual[0]), (high * MARGIN).min(top)]);
        // A selection in Raven's waveform spans all frequencies, and so tells nothing.
        let boxed = boxed.filter(|[low, high]| low < high && (*low > usual[0] || *high < top));
        Grid::new(rate, seconds, self.band.or(boxed).unwrap_or(usual))
    }

    /// The band to write for a class's events.
    pub fn frequencies(&self, class: usize) -> Option<[f64; 2]> {
        self.boxes(Some(class), 0.5).or(self.band)
    }

    /// The band that all but a share `outside` of the boxes keep to at each end, if most events are boxes.
    fn boxes(&self, class: Option<usize>, outside: f64) -> Option<[f64; 2]> {
        let (mut lows, mut highs): (Vec<f64>, Vec<f64>) = self
            .of(class)
            .filter_map(Annotation::frequencies)
            .map(|[low, high]| (low, high))
            .unzip();
        let band = [
            quantile(&mut lows, outside, Floor)?,
            quantile(&mut highs, 1.0 - outside, Floor)?,
        ];
        (2 * lows.len() > self.of(class).count()).then_some(band)
    }

    fn of(&self, class: Option<usize>) -> impl Iterator<Item = &Annotation> {
        self.events
            .iter()
            .copied()
            .filter(move |event| class.is_none_or(|class| event.label() == self.classes[class]))
    }
}
