//! The page of a watch: score and level against the date, for any length of time in flat memory.

use askama::Template;
use pipeline::{AlarmChange, Answer, Level, Model};
use plotters::prelude::*;
use recordings::Time;
use serde::{Deserialize, Serialize};

use super::charts::{axes, draw, padded, span};
use super::dates::{DateAxis, shown};
use super::palette::{BAD, GOOD, INK, MUTED};
use crate::error::{Error, Result};

/// Past so many points, neighbours in time are joined.
const MOST_POINTS: usize = 1500;
const MOST_CHANGES: usize = 100;
/// The levels, with the one that a joined point shows last.
const LEVELS: [(Level, RGBColor); 6] = [
    (Level::Normal, GOOD),
    (Level::Stopped, MUTED),
    (Level::DeadSensor, INK),
    (Level::ClippedSensor, RGBColor(140, 80, 180)),
    (Level::Notice, RGBColor(232, 160, 20)),
    (Level::Danger, BAD),
];
/// What a watch has seen. A point stands for ever more time, and shows the worst of it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trend {
    /// In the order of their times.
    points: Vec<Point>,
    /// The seconds that a point stands for, or 0 while each answer has its own.
    resolution: f64,
    answers: u64,
    /// The time, the transition, the level and the answer of the latest changes.
    changes: Vec<[String; 4]>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Point {
    /// In seconds on the recorder's own clock.
    time: f64,
    value: f64,
    rise: Option<f64>,
    level: Level,
}

impl Point {
    fn join(&mut self, other: &Self) {
        let rank = |level| LEVELS.iter().position(|known| known.0 == level);
        self.value = self.value.max(other.value);
        self.rise = self.rise.into_iter().chain(other.rise).reduce(f64::max);
        if rank(other.level) > rank(self.level) {
            self.level = other.level;
        }
    }
}

#[derive(Template)]
#[template(path = "trend.html")]
struct Page<'a> {
    model: &'a str,
    subject: String,
    charts: Vec<(&'static str, &'static str, String)>,
    legend: Vec<(String, String)>,
    changes: Vec<&'a [String; 4]>,
}

impl Trend {
    /// Adds an answer, and the level that has lasted.
    pub fn push(&mut self, time: Time, answer: &Answer, level: Level) {
        let detection = answer.detection();
        let value = detection
            .map(|found| found.score)
            .or(answer.classification().map(|class| class.probability));
        // The level of a dead sensor would flatten the rest of the chart.
        let rise = detection
            .filter(|found| found.condition.is_none())
            .and_then(|found| found.rise);
        let point = Point {
            time: time.without_zone().unix(),
            value: value.unwrap_or_default(),
            rise,
            level,
        };
        self.answers += 1;
        self.points.insert(
            self.points
                .partition_point(|other| other.time <= point.time),
            point,
        );
        while self.points.len() > MOST_POINTS {
            let seconds = self.points[self.points.len() - 1].time - self.points[0].time;
            self.resolution = (2.0 * seconds / MOST_POINTS as f64)
                .max(self.resolution)
                .max(1e-3);
            let slot = |point: &Point| (point.time / self.resolution).floor();
            self.points.dedup_by(|next, kept| {
                (slot(next) == slot(kept))
                    .then(|| kept.join(next))
                    .is_some()
            });
        }
    }

    /// Adds a change to the list of the latest.
    pub fn note(&mut self, time: Time, change: &AlarmChange) {
        let time = time.to_string().replace('T', " ");
        self.changes.push([
            time,
            change.transition.to_string(),
            change.level.to_string(),
            change.answer.to_string(),
        ]);
        self.changes
            .drain(..self.changes.len().saturating_sub(MOST_CHANGES));
    }

    /// The page for the model called `name`.
    ///
    /// # Errors
    /// If it cannot be drawn.
    pub fn page(&self, name: &str, model: &Model) -> Result<String> {
        let mut charts = Vec::new();
        let mut add = |title, meaning, value: &dyn Fn(&Point) -> Option<f64>, limit, unit| {
            let points = Vec::from_iter(
                self.points
                    .iter()
                    .filter_map(|point| Some((point.time, value(point)?, point.level))),
            );
            let chart = (!points.is_empty())
                .then(|| self.chart(&points, limit, unit))
                .transpose();
            chart
                .map(|chart| charts.extend(chart.map(|chart| (title, meaning, chart))))
                .map_err(Error::of)
        };
        let doublings = |score: f64| score.max(0.25).log2();
        match model.threshold() {
            Some(threshold) => {
                add(
                    "Score",
                    "How unlike the normal recordings it is: 0 is typical, and each step doubles the score. Above the dashed line, what lasts is a notice.",
                    &|point| Some(doublings(point.value)),
                    Some(doublings(threshold)),
                    "Doublings of the score",
                )?;
                add(
                    "Level",
                    "The channel that has risen most, against its learned limit. Above the dashed line, what lasts is a danger.",
                    &|point| point.rise,
                    Some(0.0),
                    "dB over the limit",
                )?;
            }
            None => add(
                "Probability",
                "That of the likeliest class.",
                &|point| Some(point.value),
                None,
                "Probability",
            )?,
        }
        let when = |point: Option<&Point>| point.map(|point| shown(point.time, 0..19));
        let period = when(self.points.first()).zip(when(self.points.last()));
        let seen = LEVELS
            .iter()
            .filter(|(level, _)| self.points.iter().any(|point| point.level == *level));
        let page = Page {
            model: name,
            subject: period.map_or("Nothing has been answered yet".into(), |(first, last)| {
                format!("{} answers from {first} to {last}", self.answers)
            }),
            charts,
            legend: seen
                .map(|(level, RGBColor(r, g, b))| (level.to_string(), format!("rgb({r},{g},{b})")))
                .collect(),
            changes: self.changes.iter().rev().collect(),
        };
        page.render().map_err(Error::of)
    }

    fn chart(
        &self,
        points: &[(f64, f64, Level)],
        limit: Option<f64>,
        unit: &str,
    ) -> anyhow::Result<String> {
        let dates = DateAxis::new(span(self.points.iter().map(|point| point.time)));
        let place = |time| dates.place(time);
        let values = padded(span(points.iter().map(|point| point.1).chain(limit)));
        draw((1080, 320), |area| {
            let mut chart = axes(area, dates.axis(), values, ["", unit], &|x| dates.name(*x))?;
            chart.draw_series(LineSeries::new(
                points.iter().map(|point| (place(point.0), point.1)),
                MUTED.mix(0.4),
            ))?;
            for (level, colour) in LEVELS {
                let own = points.iter().filter(|point| point.2 == level);
                chart.draw_series(
                    own.map(|point| Circle::new((place(point.0), point.1), 3, colour.filled())),
                )?;
            }
            if let Some(limit) = limit {
                chart.draw_series(DashedLineSeries::new(
                    [(0, limit), (DateAxis::WIDTH, limit)],
                    6,
                    4,
                    INK.stroke_width(2),
                ))?;
            }
            Ok(())
        })
    }
}
