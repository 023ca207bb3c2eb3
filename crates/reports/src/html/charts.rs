//! The charts, as SVG.

use std::{collections::BTreeMap, ops::Range};

use anyhow::Result;
use measures::RocCurve;
use pipeline::{Answer, ClassEvents, Evaluation};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::palette::{BAD, GOOD, GRID, INK, Legend, MUTED};

const HALF_PAGE: (u32, u32) = (520, 360);
pub const FONT: &str = "system-ui, sans-serif";

/// More points than this make a page heavy and show nothing new.
const MOST_POINTS: usize = 3000;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Chart<'a, 'b, X, Y> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<X, Y>>;

/// Each line has a level for each band. A tick has its place from 0 to 1, and its text.
pub fn spectra(
    lines: &[(RGBColor, &[f64])],
    levels: Range<f64>,
    ticks: &[(f64, String)],
) -> Result<String> {
    // Only an axis of integers takes ticks of one's own choosing.
    let position = |place: f64| (place * 10_000.0) as i32;
    let names: BTreeMap<i32, &String> = ticks
        .iter()
        .map(|(place, text)| (position(*place), text))
        .collect();
    draw(HALF_PAGE, |area| {
        let bands = (0..position(1.0)).with_key_points(names.keys().copied().collect());
        let name = |x: &i32| {
            names
                .get(x)
                .map(|name| name.to_string())
                .unwrap_or_default()
        };
        let mut chart = axes(
            area,
            bands,
            padded(levels.clone()),
            ["Frequency (Hz)", "Level (dB)"],
            &name,
        )?;
        for (colour, line) in lines {
            let place = |band: usize| position(band as f64 / (line.len() - 1) as f64);
            let points = line
                .iter()
                .enumerate()
                .map(|(band, level)| (place(band), level.max(levels.start)));
            chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
        }
        Ok(())
    })
}

pub fn projection(evaluation: &Evaluation, legend: &Legend) -> Result<String> {
    let examples = evaluation.examples();
    let places = examples.projection_2d()?;
    let range = |axis: usize| padded(span(places.iter().map(|place| place[axis])));
    let size = if legend.is_crowded() {
        (1080, 560)
    } else {
        HALF_PAGE
    };
    draw(size, |area| {
        let mut chart = axes(
            area,
            range(0),
            range(1),
            ["First component", "Second component"],
            &plain,
        )?;
        let mut centres = BTreeMap::<usize, (f64, f64, f64)>::new();
        let radius = if places.len() > 800 { 2 } else { 3 };
        for index in (0..places.len()).step_by(places.len().div_ceil(MOST_POINTS)) {
            let (entry, [x, y]) = (legend.of(examples.as_slice()[index].label()), places[index]);
            let area = chart.plotting_area();
            area.draw(&Circle::new(
                (x, y),
                radius,
                entry.colour.mix(0.75).filled(),
            ))?;
            if !evaluation.right()[index] {
                area.draw(&Circle::new((x, y), radius + 2, INK.mix(0.7)))?;
            }
            let centre = centres.entry(entry.number).or_default();
            *centre = (centre.0 + x, centre.1 + y, centre.2 + 1.0);
        }
        let font = (FONT, 14)
            .into_font()
            .color(&INK)
            .pos(Pos::new(HPos::Center, VPos::Center));
        let badge = |(number, (x, y, count)): (usize, (f64, f64, f64))| {
            EmptyElement::at((x / count, y / count))
                + Circle::new((0, 0), 9, WHITE.mix(0.9).filled())
                + Circle::new((0, 0), 9, legend.entries[number - 1].colour.stroke_width(2))
                + Text::new(number.to_string(), (0, -1), font.clone())
        };
        if centres.len() > 1 {
            chart.draw_series(centres.into_iter().map(badge))?;
        }
        Ok(())
    })
}

/// Histograms of the normal and of the anomalous examples, each as a share of its kind.
pub fn scores(evaluation: &Evaluation, threshold: f64) -> Result<String> {
    const BINS: usize = 36;
    let detections = evaluation.answers().iter().filter_map(Answer::detection);
    let scores: Vec<f64> = detections.map(|detection| detection.score).collect();
    let range = padded(span(scores.iter().copied().chain([threshold])));
    let width = (range.end - range.start) / BINS as f64;
    let mut shares = [[0.0; BINS]; 2];
    for (score, anomalous) in scores.iter().zip(truly_anomalous(evaluation)) {
        shares[usize::from(anomalous)][(((score - range.start) / width) as usize).min(BINS - 1)] +=
            1.0;
    }
    for kind in &mut shares {
        let total = kind.iter().sum::<f64>().max(1.0);
        kind.iter_mut().for_each(|count| *count *= 100.0 / total);
    }
    let top = 1.1 * span(shares.into_iter().flatten()).end;
    draw(HALF_PAGE, |area| {
        let mut chart = axes(
            area,
            range.clone(),
            0.0..top,
            ["Score", "Share of its kind (%)"],
            &plain,
        )?;
        for (kind, colour) in shares.iter().zip([GOOD, BAD]) {
            let edge = |bin: usize| range.start + bin as f64 * width;
            let bar = |bin: usize| {
                Rectangle::new(
                    [(edge(bin), 0.0), (edge(bin + 1), kind[bin])],
                    colour.mix(0.65).filled(),
                )
            };
            chart.draw_series((0..BINS).filter(|&bin| kind[bin] > 0.0).map(bar))?;
        }
        chart.draw_series(DashedLineSeries::new(
            [(threshold, 0.0), (threshold, top)],
            6,
            4,
            INK.stroke_width(2),
        ))?;
        Ok(())
    })
}

/// Each estimate against its true number, around the line on which they would be equal.
pub fn estimates(evaluation: &Evaluation, actual: &[f64]) -> Result<String> {
    let estimates = evaluation.answers().iter().filter_map(Answer::regression);
    let points = Vec::from_iter(
        actual
            .iter()
            .copied()
            .zip(estimates.map(|estimate| estimate.value)),
    );
    let both = padded(span(points.iter().flat_map(|&(x, y)| [x, y])));
    draw((1080, 520), |area| {
        let mut chart = axes(
            area,
            both.clone(),
            both.clone(),
            ["Actual", "Predicted"],
            &plain,
        )?;
        let dots = points
            .iter()
            .zip(evaluation.right())
            .step_by(points.len().div_ceil(MOST_POINTS));
        chart.draw_series(dots.map(|(&point, &is_covered)| {
            Circle::new(
                point,
                3,
                if is_covered { GOOD } else { BAD }.mix(0.5).filled(),
            )
        }))?;
        let diagonal = [(both.start, both.start), (both.end, both.end)];
        chart.draw_series(DashedLineSeries::new(diagonal, 6, 4, INK.stroke_width(2)))?;
        Ok(())
    })
}

/// Each class's precision against its recall, with a dot where its threshold is.
pub fn precision_and_recall(classes: &[ClassEvents], legend: &Legend) -> Result<String> {
    draw(HALF_PAGE, |area| {
        let mut chart = axes(
            area,
            -1.0..101.0,
            -1.0..102.0,
            ["Recall (%)", "Precision (%)"],
            &plain,
        )?;
        for class in classes {
            let colour = legend.of(Some(&class.label)).colour;
            chart.draw_series(LineSeries::new(
                class
                    .curve
                    .iter()
                    .map(|[recall, precision]| (100.0 * recall, 100.0 * precision)),
                colour.stroke_width(2),
            ))?;
            let point = class.counts.recall().zip(class.counts.precision());
            chart.draw_series(point.map(|(recall, precision)| {
                Circle::new((100.0 * recall, 100.0 * precision), 5, colour.filled())
            }))?;
        }
        Ok(())
    })
}

pub fn roc(curve: &RocCurve) -> Result<String> {
    draw(HALF_PAGE, |area| {
        let titles = ["False alarms (%)", "Anomalies detected (%)"];
        let mut chart = axes(area, -1.0..101.0, -1.0..102.0, titles, &plain)?;
        chart.draw_series(DashedLineSeries::new(
            [(0.0, 0.0), (100.0, 100.0)],
            4,
            4,
            MUTED.into(),
        ))?;
        let points = curve
            .points()
            .iter()
            .step_by(curve.points().len().div_ceil(MOST_POINTS));
        let points = points.map(|point| {
            (
                100.0 * point.false_positive_rate,
                100.0 * point.true_positive_rate,
            )
        });
        chart.draw_series(LineSeries::new(
            points.chain([(100.0, 100.0)]),
            GOOD.stroke_width(3),
        ))?;
        Ok(())
    })
}

/// Each point has the number of a measurement and its value.
pub fn history(points: &[(i32, f64)]) -> Result<String> {
    let values = span(points.iter().map(|point| point.1));
    let last = points.last().map_or(1, |point| point.0);
    draw((1080, 220), |area| {
        // plotters overflows when it picks the ticks of an integer axis that has no minor ones.
        let ticks = (1..=last).step_by(last as usize / 12 + 1).collect();
        let mut chart = axes(
            area,
            (0..last + 1).with_key_points(ticks),
            values.start - 0.02..values.end + 0.02,
            ["Measurement", ""],
            &i32::to_string,
        )?;
        chart.draw_series(LineSeries::new(
            points.iter().copied(),
            GOOD.stroke_width(2),
        ))?;
        chart.draw_series(
            points
                .iter()
                .map(|&point| Circle::new(point, 4, GOOD.filled())),
        )?;
        Ok(())
    })
}

/// Whether each example of a detector's evaluation is labelled as an anomaly.
pub fn truly_anomalous(evaluation: &Evaluation) -> impl Iterator<Item = bool> {
    let detections = evaluation.answers().iter().filter_map(Answer::detection);
    detections
        .zip(evaluation.right())
        .map(|(detection, &right)| detection.anomalous == right)
}

/// From the least to the greatest value, and never empty.
pub fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (least, greatest) = values.fold((f64::MAX, f64::MIN), |(least, greatest), value| {
        (least.min(value), greatest.max(value))
    });
    least..greatest.max(least + 1e-3)
}

pub fn padded(range: Range<f64>) -> Range<f64> {
    let margin = 0.05 * (range.end - range.start);
    range.start - margin..range.end + margin
}

/// Without the rounding dust that a tick's value picks up, or a minus before zero.
pub fn plain(value: &f64) -> String {
    ((value * 1e6).round() / 1e6 + 0.0).to_string()
}

pub fn draw(size: (u32, u32), paint: impl FnOnce(&Area<'_>) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        paint(&area)?;
        area.present()?;
    }
    // Inside HTML the namespace is implied, and without it the page holds no address at all.
    Ok(svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1))
}

pub fn axes<'a, 'b, X: AsRangedCoord>(
    area: &'a Area<'b>,
    x: X,
    y: Range<f64>,
    [x_title, y_title]: [&str; 2],
    x_text: &dyn Fn(&X::Value) -> String,
) -> Result<Chart<'a, 'b, X::CoordDescType, <Range<f64> as AsRangedCoord>::CoordDescType>>
where
    X::CoordDescType: ValueFormatter<X::Value>,
{
    let mut chart = ChartBuilder::on(area)
        .margin(10)
        .x_label_area_size(42)
        .y_label_area_size(52)
        .build_cartesian_2d(x, y)?;
    let font = (FONT, 15).into_font().color(&MUTED);
    chart
        .configure_mesh()
        .max_light_lines(0)
        .light_line_style(TRANSPARENT)
        .bold_line_style(GRID)
        .axis_style(GRID)
        .label_style(font.clone())
        .axis_desc_style(font)
        .y_labels(8)
        .x_label_formatter(x_text)
        .y_label_formatter(&plain)
        .x_desc(x_title)
        .y_desc(y_title)
        .draw()?;
    Ok(chart)
}
