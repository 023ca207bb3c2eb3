use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use pipeline::simulation::{Bearing, Condition};
use pipeline::{Evaluation, Event, EventOptions, Model, ReadOptions};
use reports::html::{Timeline, Tracer};
use reports::{json::joined, summary};
use serde_json::{Value, json};

use super::answers::{Lines, Style};
use super::{evaluate, train};
use crate::arguments::{Data, Shared, Speed};
use crate::console::{printable, say};
use crate::output_file::cannot_write;
use crate::registry::Stored;
use crate::report;

const CLASSIFIER: &str = "demo-faults";
const DETECTOR: &str = "demo-detector";

/// The motor loads in percent. The models are tested at one that they have not heard.
const TRAINING_LOADS: [u64; 4] = [0, 25, 50, 100];
const TEST_LOAD: u64 = 75;
const CLIPS_A_LOAD: u64 = 15;

/// A longer recording, in which two faults come and go: each state and its seconds.
const SHIFT: [(Condition, f64); 5] = [
    (Condition::Normal, 8.0),
    (Condition::OuterRace, 5.0),
    (Condition::Normal, 10.0),
    (Condition::InnerRace, 7.0),
    (Condition::Normal, 6.0),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder for the recordings and the report
    #[arg(short, long, value_name = "FOLDER", default_value = "earmark-demo")]
    output: PathBuf,

    /// Write the report here [default: report.html in that folder]
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let folder = &arguments.output;
    let (training, test) = synthesise(folder)?;
    let page = report::prepare(
        &arguments
            .report
            .clone()
            .unwrap_or(folder.join("report.html")),
    )?;

    let (classifier, validation) = train::train(
        CLASSIFIER,
        &Model::params(),
        (&training, training.list(false)?),
        &Speed::default(),
        &[],
        shared,
    )?;
    let classified = evaluated(&classifier, &test)?;
    let healthy = Data::at(folder.join("train").join(Condition::Normal.label()));
    let (detector, _) = train::train(
        DETECTOR,
        &Model::params().anomaly(true),
        (&healthy, healthy.list(false)?),
        &Speed::default(),
        &[],
        shared,
    )?;
    let detected = evaluated(&detector, &test)?;
    let page = report::write(page, &classifier, &validation, &training)?;
    let (shift, timeline) = (folder.join("shift.wav"), folder.join("events.html"));
    let events = search_shift(&detector, &shift, &timeline)?;
    let lines = Lines::new(&detector.model, Style::of(shared.json, false));
    let events = events.iter().map(|event| lines.event(None, event));

    if shared.json {
        let events = events.map(|line| serde_json::from_str(&line));
        let more = json!({
            "evaluation": evaluate::to_json(&classifier, &classified),
            "detector": evaluate::to_json(&detector, &detected),
            "report": page.to_string_lossy(),
        "events": events.collect::<Result<Vec<Value>, _>>()?,
        "timeline": timeline.to_string_lossy(),
        });
        return Ok(say!(
            "{}",
            joined(train::to_json(&classifier, &validation), more)
        )?);
    }
    let name = |stored: &Stored| stored.record.reference();
    say!("Simulated a motor bearing, healthy and with three faults, at five loads.")?;
    say!(
        "\n{}: {}",
        name(&classifier),
        train::describe(&classifier.model, &validation)
    )?;
    say!("{}", summary::figures(&validation, &classifier.model))?;
    say!(
        "\n{} at a load it has not heard: {}",
        name(&classifier),
        summary::size(&classified)
    )?;
    say!("{}", summary::figures(&classified, &classifier.model))?;
    say!(
        "\n{}, which has heard only healthy bearings, on the same",
        name(&detector)
    )?;
    say!("{}", summary::figures(&detected, &detector.model))?;
    say!("\nreport: {}", printable(&page.to_string_lossy()))?;
    let shown = |path: &Path| printable(&path.to_string_lossy()).into_owned();
    say!(
        "next:   earmark predict {DETECTOR} {}",
        shown(&test.path.join("ball"))
    )?;
    say!("\nIn a longer recording, two faults come and go. The detector's events:")?;
    for line in events {
        say!("{line}")?;
    }
    say!("\nreport: {}", shown(&timeline))?;
    Ok(say!("next:   earmark events {DETECTOR} {}", shown(&shift))?)
}

/// Writes the longer recording and its timeline, and gives its events.
fn search_shift(detector: &Stored, path: &Path, page: &Path) -> Result<Vec<Event>> {
    let record = |(seed, (condition, seconds))| {
        Bearing::new(condition)
            .load(TEST_LOAD as f64 / 100.0)
            .record(seconds, seed)
    };
    let samples: Vec<f32> = (1000..).zip(SHIFT).flat_map(record).collect();
    recordings::write_wav(path, &samples, Bearing::RATE as u32)?;
    let model = &detector.model;
    let mut reader = model.open(path, &ReadOptions::new())?;
    let events = model.events(&mut reader, &EventOptions::new())?;
    let (mut tracer, mut timeline) = (Tracer::new(model, &reader)?, Timeline::default());
    tracer.push(&samples, &events)?;
    timeline.add(tracer.finish()?);
    let name = detector.record.reference().to_string();
    report::save(report::prepare(page)?, &timeline.page(&name, model)?)?;
    Ok(events)
}

fn evaluated(stored: &Stored, data: &Data) -> Result<Evaluation> {
    let evaluation = data.process(&Speed::default(), |data, options| {
        stored.model.evaluate(data, options)
    })?;
    evaluate::record(stored, &evaluation, data)?;
    Ok(evaluation)
}

/// Writes a manifest to train on, with each load as a group, and a folder to test on.
fn synthesise(folder: &Path) -> Result<(Data, Data)> {
    let mut manifest = String::from("path,label,group\n");
    let mut next_seed = 0;
    for load in TRAINING_LOADS.into_iter().chain([TEST_LOAD]) {
        for &condition in Condition::ALL {
            let seeds = next_seed..next_seed + CLIPS_A_LOAD;
            next_seed = seeds.end;
            let part = if load == TEST_LOAD { "test" } else { "train" };
            Bearing::new(condition)
                .load(load as f64 / 100.0)
                .write(folder.join(part), seeds.clone())?;
            let label = condition.label();
            for seed in seeds.filter(|_| load != TEST_LOAD) {
                writeln!(manifest, "train/{label}/{seed:03}.wav,{label},load {load}%")?;
            }
        }
    }
    let path = folder.join("train.csv");
    std::fs::write(&path, manifest).with_context(|| cannot_write(&path))?;
    Ok((Data::at(path), Data::at(folder.join("test"))))
}
