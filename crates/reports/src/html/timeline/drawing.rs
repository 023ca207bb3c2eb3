//! One recording's timeline, laid out in percent of its length.

use std::cmp::Reverse;

use super::trace::{Mark, Marks, Trace};
use crate::html::palette::{BAD, Legend, css};
use crate::html::sonogram::Image;
use crate::words::answer_cells;
use crate::words::counted;

const MOST_LANES: usize = 12;

/// More events than this would hide the spectrogram, and show in their lanes alone.
const MOST_BOXES: usize = 150;

pub struct Drawing {
    pub path: String,
    pub summary: String,
    pub image: Image,
    pub has_boxes: bool,
    pub lanes: Vec<Lane>,
    pub curve: Option<Curve>,
    /// A place in percent, and the time there.
    pub ticks: Vec<(String, String)>,
    /// Each has a start, an end, a label, a probability or score, and any departures.
    pub strongest: Vec<Vec<String>>,
}

pub struct Lane {
    pub label: String,
    pub colour: String,
    pub count: usize,
    /// The style and the tooltip of each mark.
    pub marks: Vec<(String, String)>,
}

/// A detector's scores, in percent from the top left.
pub struct Curve {
    pub outline: String,
    pub threshold: String,
    pub ticks: Vec<(String, String)>,
}

impl Drawing {
    pub fn new(trace: Trace, image: Image, threshold: Option<f64>, legend: &Legend) -> Self {
        let seconds = trace.seconds;
        let mut lanes = Vec::from_iter(&trace.lanes);
        lanes.sort_by_key(|(_, marks)| Reverse(marks.count()));
        let others = lanes.split_off(lanes.len().min(MOST_LANES)).len();
        lanes.sort_by_key(|(label, _)| *label);

        let mut summary = format!(
            "{} in {}.",
            counted(trace.count(), "event"),
            duration(seconds)
        );
        if lanes.iter().any(|(_, marks)| marks.cell > 0.0) {
            summary += " Close events share a mark, which is darker the more they are.";
        }
        if trace.scores.cell > 0.0 {
            summary += " The band spans the lowest and the highest score of each stretch.";
        }
        if others > 0 {
            summary += &format!(" Not drawn: {}.", counted(others, "rarer label"));
        }
        let lane = |(label, marks): (&String, &Marks)| {
            let colour = threshold.map_or_else(|| legend.of(Some(label)).css(), |_| css(BAD));
            Lane::new(label, colour, marks, seconds)
        };
        let cells = |event: &pipeline::Event| {
            let times = [event.start, event.end].map(|time| clock(time, 3));
            let channel = event
                .answer
                .detection()
                .and_then(|detection| detection.channel.as_ref());
            let channel = channel.map(|name| format!("channel {name}"));
            times
                .into_iter()
                .chain(answer_cells(&event.answer))
                .chain(channel)
                .collect()
        };
        let threshold = threshold.filter(|_| !trace.scores.marks.is_empty());
        Self {
            summary,
            image,
            has_boxes: trace.count() <= MOST_BOXES,
            lanes: lanes.into_iter().map(lane).collect(),
            curve: threshold.map(|threshold| Curve::new(&trace.scores.marks, threshold, seconds)),
            ticks: time_ticks(seconds),
            strongest: trace.strongest.iter().map(cells).collect(),
            path: trace.path,
        }
    }
}

impl Lane {
    fn new(label: &str, colour: String, marks: &Marks, seconds: f64) -> Self {
        let fullest = marks.marks.iter().map(|mark| mark.count).max().unwrap_or(1);
        let place = |mark: &Mark| {
            let [left, width] =
                [mark.start, mark.end - mark.start].map(|time| 100.0 * time / seconds);
            let style = format!("left:{left:.2}%;width:{width:.2}%");
            if fullest == 1 {
                return (
                    style,
                    format!("{} to {}", clock(mark.start, 2), clock(mark.end, 2)),
                );
            }
            let opacity = 0.3 + 0.7 * mark.count as f64 / fullest as f64;
            (
                format!("{style};opacity:{opacity:.1}"),
                format!("{} from {}", mark.count, clock(mark.start, 0)),
            )
        };
        Self {
            label: label.into(),
            colour,
            count: marks.count(),
            marks: marks.marks.iter().map(place).collect(),
        }
    }
}

impl Curve {
    /// The scale is logarithmic, since one bad fault can score a thousand times the threshold.
    fn new(scores: &[Mark], threshold: f64, seconds: f64) -> Self {
        let least = scores
            .iter()
            .map(|mark| mark.least)
            .fold(threshold, f64::min)
            .max(0.1)
            / 1.2;
        let greatest = 1.2
            * scores
                .iter()
                .map(|mark| mark.greatest)
                .fold(threshold.max(least), f64::max);
        let height = |score: f64| 100.0 * (score.max(least) / least).ln() / (greatest / least).ln();
        let point = |time: f64, score: f64| {
            format!(
                "{:.2},{:.1} ",
                100.0 * time / seconds,
                100.0 - height(score)
            )
        };
        let upper = scores
            .iter()
            .map(|mark| point(mark.start, mark.greatest) + &point(mark.end, mark.greatest));
        let lower = scores
            .iter()
            .rev()
            .map(|mark| point(mark.end, mark.least) + &point(mark.start, mark.least));
        let mut ticks = vec![(height(threshold), format!("threshold {threshold:.2}"))];
        for score in
            (-1..12).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)))
        {
            let is_free = ticks
                .iter()
                .all(|tick| (tick.0 - height(score)).abs() > 13.0);
            if is_free && (4.0..96.0).contains(&height(score)) {
                ticks.push((height(score), score.to_string()));
            }
        }
        Self {
            outline: upper.chain(lower).collect(),
            threshold: format!("{:.1}", 100.0 - height(threshold)),
            ticks: ticks
                .into_iter()
                .map(|(place, text)| (format!("{place:.1}"), text))
                .collect(),
        }
    }
}

/// At most a dozen, at round times.
fn time_ticks(seconds: f64) -> Vec<(String, String)> {
    let short = (-4..1).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
    let long = [10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800].map(f64::from);
    let mut steps = short
        .chain(long)
        .chain((0..40).map(|power| 21_600.0 * 2_f64.powi(power)));
    let step = steps.find(|step| seconds / step <= 12.0).unwrap_or(seconds);
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let times = (0..=(seconds / step) as usize).map(|index| index as f64 * step);
    times
        .map(|time| {
            (
                format!("{:.2}", 100.0 * time / seconds),
                clock(time, decimals),
            )
        })
        .collect()
}

/// "0:02.50", or "1:15:00".
fn clock(seconds: f64, decimals: usize) -> String {
    let unit = 10_u64.pow(decimals as u32);
    let units = (seconds * unit as f64).round() as u64;
    let whole = units / unit;
    let fraction = (decimals > 0).then(|| format!(".{:0decimals$}", units % unit));
    let rest = format!("{:02}{}", whole % 60, fraction.unwrap_or_default());
    match whole / 3600 {
        0 => format!("{}:{rest}", whole / 60),
        hours => format!("{hours}:{:02}:{rest}", whole / 60 % 60),
    }
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{seconds:.1} s"),
        ..7200.0 => format!("{:.1} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}
