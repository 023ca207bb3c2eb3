use std::path::PathBuf;

use anyhow::{Context, Result};
use recordings::Reader;
use reports::{Examination, html, json::joined, words::quantity};
use serde_json::json;

use crate::arguments::{Bearing, Reading, Shared, positive};
use crate::console::{self, print_table, printable, say};
use crate::report;

#[derive(clap::Args)]
#[command(mut_group("bearing", |group| group.required(true)))]
pub struct Arguments {
    /// A recording of the bearing at a steady speed. Its first ten seconds are examined
    file: PathBuf,
    /// The speed of the shaft
    #[arg(long, value_name = "RPM", value_parser = positive)]
    rpm: f64,
    #[command(flatten)]
    bearing: Bearing,
    /// Write a page with each fault's envelope spectrum
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let orders = arguments
        .bearing
        .orders()
        .context("give --orders or --geometry")?;
    let page = arguments
        .report
        .as_deref()
        .map(report::prepare)
        .transpose()?;
    // Averaging would hide the channel that is nearest to the fault.
    let options = match &arguments.reading.channel {
        None => arguments.reading.options().channel("all"),
        Some(_) => arguments.reading.options(),
    };
    let (mut reader, path) = (
        Reader::open(&arguments.file, &options)?,
        arguments.file.to_string_lossy(),
    );
    let frames = Examination::opening(&mut reader)?;
    console::warn_of(reader.warnings());
    let found = Examination::of_frames(&frames, &(&reader).into(), arguments.rpm, &orders)
        .with_context(|| path.to_string())?;
    let written = page
        .map(|page| report::save(page, &html::diagnosis(&path, &found)?))
        .transpose()?;
    if shared.json {
        return Ok(say!("{}", joined(json!({"path": path}), found.json()))?);
    }

    say!("{}\n", printable(&found.verdict()))?;
    let mut rows = vec![
        ["fault", "order", "found at", "strength", "in the band"]
            .map(String::from)
            .into(),
    ];
    rows.extend(found.diagnosis.faults().iter().map(|fault| {
        let band = fault.spectrum.band();
        vec![
            fault.name.clone(),
            format!("{:.3}", fault.order),
            format!("{:.1} Hz", fault.hertz),
            format!("{:.1} dB", fault.strength),
            format!("{:.0}-{:.0} Hz", band.start, band.end),
        ]
    }));
    print_table(&rows)?;
    let figures = [
        ("channel", found.channel.clone()),
        ("rms", Some(quantity(found.indicators.rms))),
        (
            "crest factor",
            Some(quantity(found.indicators.crest_factor)),
        ),
        ("kurtosis", Some(quantity(found.indicators.kurtosis))),
        ("velocity rms", found.velocity_rms.map(quantity)),
    ];
    say!("")?;
    print_table(&Vec::from_iter(
        figures
            .into_iter()
            .filter_map(|(name, value)| Some(vec![name.into(), value?])),
    ))?;
    report::announce(written, shared)
}
