//! The HTML report: one page with nothing to fetch.
//!
//! The template escapes all text. The charts go in unescaped, so no user's text is ever drawn in
//! them: classes appear there by colour and number, and their names in the legends.

mod charts;
mod confusion;
mod excerpt;
mod figures;
mod palette;
mod sonogram;
mod spectra;
mod tables;
mod timeline;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use askama::Template;
use modelstore::MetricPoint;
use pipeline::{Evaluation, Model};

use crate::arguments::{Data, Shared};
use crate::console::{printable, say};
use crate::output_file::{OutputFile, cannot_write, ensure_replaceable};
use crate::registry::Stored;
use crate::summary;
use palette::Legend;
pub use timeline::{Timeline, Tracer};

/// Sounds are left out, the least confident first, until a page is smaller than this.
const MOST_BYTES: usize = 4_900_000;

#[derive(Template)]
#[template(path = "report.html")]
struct Page {
    model: String,
    subject: String,
    headline: figures::Headline,
    figures: Vec<figures::Figure>,
    event_figures: Vec<figures::Figure>,
    robustness: Vec<(String, String)>,
    findings: Vec<(&'static str, String)>,
    confusion: Option<confusion::HeatMap>,
    score_chart: Option<String>,
    roc_chart: Option<String>,
    legend: Legend,
    spectra: spectra::Spectra,
    projection_chart: String,
    mistakes: tables::Mistakes,
    history: tables::History,
}

/// Claims the page's file before the work starts. Only an earlier page may be replaced.
pub fn prepare(path: &Path) -> Result<OutputFile> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    ensure_replaceable(path, "an HTML page", |_| {
        extension == "html" || extension == "htm"
    })?;
    OutputFile::create(path)
}

/// Writes the page, and gives its path.
pub fn write(
    file: OutputFile,
    stored: &Stored,
    evaluation: &Evaluation,
    data: &Data,
) -> Result<PathBuf> {
    let name = stored.record.reference().to_string();
    let page = html(&name, &stored.model, &stored.history()?, evaluation, data)?;
    save(file, &page)
}

fn save(mut file: OutputFile, page: &str) -> Result<PathBuf> {
    let path = file.path().to_owned();
    let written = file.writer.write_all(page.as_bytes());
    written.with_context(|| cannot_write(&path))?;
    file.keep()?;
    Ok(path)
}

/// The page for the model called `name`, which need not be stored.
pub fn html(
    name: &str,
    model: &Model,
    history: &[MetricPoint],
    evaluation: &Evaluation,
    data: &Data,
) -> Result<String> {
    let examples = evaluation.examples();
    let legend = Legend::new(examples);
    let source = data
        .path
        .file_name()
        .unwrap_or(data.path.as_os_str())
        .to_string_lossy();
    let action = if evaluation.cross_validation().is_some() {
        "Cross-validated"
    } else {
        "Evaluated"
    };
    let roc = evaluation.detector().and_then(|scores| scores.roc.as_ref());
    let mut page = Page {
        model: name.into(),
        subject: format!(
            "{action} on {} in {source}, at {} Hz",
            summary::size(evaluation),
            model.recipe().rate()
        ),
        headline: figures::headline(evaluation),
        figures: figures::others(evaluation, model),
        event_figures: figures::events(evaluation),
        robustness: tables::robustness(evaluation),
        findings: tables::findings(evaluation, model, &data.path),
        confusion: evaluation
            .classifier()
            .map(|scores| confusion::HeatMap::new(&scores.confusion)),
        score_chart: model
            .threshold()
            .map(|threshold| charts::scores(evaluation, threshold))
            .transpose()?,
        roc_chart: roc.map(charts::roc).transpose()?,
        spectra: spectra::Spectra::new(examples, model.recipe(), &legend)?,
        projection_chart: charts::projection(evaluation, &legend)?,
        mistakes: tables::Mistakes::new(evaluation, model, data),
        history: tables::History::new(history, evaluation)?,
        legend,
    };
    let mut excess = page.render()?.len().saturating_sub(MOST_BYTES);
    for excerpt in page
        .mistakes
        .rows
        .iter_mut()
        .rev()
        .filter_map(|row| row.excerpt.as_mut())
    {
        let dropped = excerpt.sound.take_if(|_| excess > 0);
        excess = excess.saturating_sub(dropped.map_or(0, |sound| sound.len()));
    }
    Ok(page.render()?)
}

pub fn announce(written: Option<PathBuf>, shared: &Shared) -> Result<()> {
    if let Some(path) = written.filter(|_| !shared.json) {
        say!("report: {}", printable(&path.to_string_lossy()))?;
    }
    Ok(())
}
