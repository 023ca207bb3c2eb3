//! The page of a bearing's diagnosis.

use askama::Template;
use plotters::prelude::*;
use vibration::Fault;

use super::charts::{axes, draw, plain};
use super::figures::Figure;
use super::palette::{BAD, GOOD};
use crate::error::{Error, Result};
use crate::{examination::Examination, words::quantity};

/// The spectrum is drawn past so many harmonics of its fault.
const HARMONICS: u8 = 4;

#[derive(Template)]
#[template(path = "diagnosis.html")]
struct Page<'a> {
    model: &'a str,
    subject: String,
    likeliest: &'a str,
    figures: Vec<Figure>,
    /// The name, the evidence in words and the chart of each fault, the strongest first.
    faults: Vec<(&'a str, String, String)>,
}

/// The page for the recording called `name`: each fault's envelope spectrum, with its harmonics.
///
/// # Errors
/// If a chart cannot be drawn.
pub fn diagnosis(name: &str, examination: &Examination) -> Result<String> {
    let Examination {
        rpm,
        channel,
        diagnosis,
        indicators,
        velocity_rms,
    } = examination;
    let mut faults = Vec::from_iter(diagnosis.faults());
    faults.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    let section = |fault: &&Fault| {
        let band = fault.spectrum.band();
        let evidence = format!(
            "Order {:.3}, found at {:.1} Hz and {:.1} dB above the noise, in the band from {:.0} to {:.0} Hz. The dashed lines are its harmonics.",
            fault.order, fault.hertz, fault.strength, band.start, band.end
        );
        Ok((evidence, chart(fault).map_err(Error::of)?))
    };
    let figure = |name, value: f64, meaning: &str| Figure {
        name,
        value: quantity(value),
        meaning: meaning.into(),
    };
    let mut figures = vec![
        figure("RMS", indicators.rms, "In the recording's unit."),
        figure(
            "Crest factor",
            indicators.crest_factor,
            "The peak over the rms.",
        ),
        figure(
            "Kurtosis",
            indicators.kurtosis,
            "Noise has 3, and impacts more.",
        ),
    ];
    figures.extend(velocity_rms.map(|rms| {
        figure(
            "Velocity rms",
            rms,
            "10 to 1,000 Hz, in that unit times seconds.",
        )
    }));
    let page = Page {
        model: name,
        subject: format!(
            "Envelope analysis at {rpm} rpm{}",
            channel
                .as_ref()
                .map_or(String::new(), |name| format!(", in channel {name}"))
        ),
        likeliest: diagnosis.likeliest().map_or("none", |fault| &fault.name),
        figures,
        faults: faults
            .iter()
            .map(|fault| section(fault).map(|(evidence, chart)| (&*fault.name, evidence, chart)))
            .collect::<Result<_>>()?,
    };
    page.render().map_err(Error::of)
}

fn chart(fault: &Fault) -> anyhow::Result<String> {
    let (step, end) = (
        fault.spectrum.step(),
        (f64::from(HARMONICS) + 0.5) * fault.hertz.max(1.0),
    );
    let depths = fault.spectrum.depths().iter().enumerate().skip(1);
    let points = Vec::from_iter(
        depths
            .map(|(bin, &depth)| (bin as f64 * step, f64::from(depth)))
            .take_while(|point| point.0 <= end),
    );
    let top = 1.1 * points.iter().fold(1e-3, |top: f64, point| top.max(point.1));
    draw((1080, 280), |area| {
        let mut chart = axes(
            area,
            0.0..end,
            0.0..top,
            ["Frequency of the envelope (Hz)", "Depth"],
            &plain,
        )?;
        for hertz in (1..=HARMONICS).map(|harmonic| f64::from(harmonic) * fault.hertz) {
            chart.draw_series(DashedLineSeries::new(
                [(hertz, 0.0), (hertz, top)],
                6,
                4,
                BAD.mix(0.6).into(),
            ))?;
        }
        chart.draw_series(LineSeries::new(points, GOOD.stroke_width(2)))?;
        Ok(())
    })
}
