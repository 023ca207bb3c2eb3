//! The page of an evaluation.

use askama::Template;
use modelstore::MetricPoint;
use pipeline::{Evaluation, Model};

use super::{charts, confusion, figures, palette::Legend, spectra, tables};
use crate::error::{Error, Result};
use crate::{origin::Origin, summary};

/// Sounds are left out, the least confident first, until a page is smaller than this.
const MOST_BYTES: usize = 4_900_000;

#[derive(Template)]
#[template(path = "report.html")]
struct Page {
    model: String,
    subject: String,
    headline: figures::Headline,
    figures: Vec<figures::Figure>,
    further_figures: Vec<figures::Figure>,
    robustness: Vec<(String, String)>,
    classes: Vec<[String; 6]>,
    curves: Option<(String, Legend)>,
    findings: Vec<(&'static str, String)>,
    confusion: Option<confusion::HeatMap>,
    score_chart: Option<String>,
    roc_chart: Option<String>,
    legend: Legend,
    estimate_chart: Option<String>,
    /// The spectra and the projection, for examples that have one class each.
    by_class: Option<(spectra::Spectra, String)>,
    mistakes: tables::Mistakes,
    history: tables::History,
}

/// The page for the model called `name`, which need not be stored. `history` has the metrics of all its versions.
///
/// # Errors
/// If a chart cannot be drawn. A recording that cannot be read again only loses its picture.
pub fn evaluation(
    name: &str,
    model: &Model,
    history: &[MetricPoint],
    evaluation: &Evaluation,
    origin: &Origin,
) -> Result<String> {
    render(name, model, history, evaluation, origin).map_err(Error::of)
}

fn render(
    name: &str,
    model: &Model,
    history: &[MetricPoint],
    evaluation: &Evaluation,
    origin: &Origin,
) -> anyhow::Result<String> {
    let examples = evaluation.examples();
    let legend = Legend::new(examples);
    let source = origin
        .path
        .file_name()
        .unwrap_or(origin.path.as_os_str())
        .to_string_lossy();
    let action = if evaluation.cross_validation().is_some() {
        "Cross-validated"
    } else {
        "Evaluated"
    };
    let roc = evaluation.detector().and_then(|scores| scores.roc.as_ref());
    let by_class = match evaluation.regressor().is_none() && examples.have_features() {
        false => None,
        true => Some((
            spectra::Spectra::new(examples, model.recipe(), &legend)?,
            charts::projection(evaluation, &legend)?,
        )),
    };
    let (classes, mut curves) = (evaluation.events_by_class(), None);
    if !classes.is_empty() {
        let legend = Legend::of_labels(classes.iter().map(|class| class.label.as_str()));
        curves = Some((charts::precision_and_recall(classes, &legend)?, legend));
    }
    let mut page = Page {
        model: name.into(),
        subject: format!(
            "{action} on {} in {source}, at {} Hz",
            summary::size(evaluation),
            model.recipe().rate()
        ),
        headline: figures::headline(evaluation),
        figures: figures::others(evaluation, model),
        further_figures: figures::events(evaluation),
        classes: summary::by_class(evaluation, model),
        curves,
        robustness: tables::robustness(evaluation),
        findings: tables::findings(evaluation, model, &origin.path),
        confusion: evaluation
            .classifier()
            .map(|scores| confusion::HeatMap::new(&scores.confusion)),
        score_chart: model
            .threshold()
            .map(|threshold| charts::scores(evaluation, threshold))
            .transpose()?,
        roc_chart: roc.map(charts::roc).transpose()?,
        estimate_chart: evaluation
            .regressor()
            .map(|scores| charts::estimates(evaluation, &scores.actual))
            .transpose()?,
        by_class,
        mistakes: tables::Mistakes::new(evaluation, model, origin),
        history: tables::History::new(history, evaluation)?,
        legend,
    };
    // With annotations the figures of the events lead.
    if !page.further_figures.is_empty() {
        std::mem::swap(&mut page.figures, &mut page.further_figures);
    }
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
