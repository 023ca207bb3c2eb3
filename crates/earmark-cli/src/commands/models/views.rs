//! The commands that look at a store.

use anyhow::{Result, ensure};
use modelstore::{HistoryFilter, Mode, ModelRef, Record, Search, Selector, Store, Timestamp};
use pipeline::{Model, ModelParams};
use reports::{Provenance, history::measurements, json::joined, words::counted};
use serde_json::{Value, json};

use crate::arguments::Shared;
use crate::console::{print_table, say};
use crate::failure::AlreadyReported;
use crate::registry;

/// The metric that stands for a version in a list: the first of these that it has.
const HEADLINES: [&str; 7] = [
    "event_f1",
    "accuracy",
    "auc",
    "mean_absolute_error",
    "mean_average_precision",
    "false_alarm_rate",
    "accuracy_before_update",
];

/// A watch records many times a day.
const MOST_LIVE_ROWS: usize = 24;

pub fn list(
    name: Option<&str>,
    tags: &[(String, String)],
    best: Option<&str>,
    shared: &Shared,
) -> Result<()> {
    let mut search = name.into_iter().fold(Search::new(), Search::name);
    for (key, value) in tags {
        search = search.metadata(key, value);
    }
    if let Some(metric) = best {
        search = search.best(metric, Mode::Backtest);
    }
    let store = registry::existing(shared)?;
    let found = store.as_ref().map(|store| store.search(&search));
    let mut records = found.transpose()?.unwrap_or_default();
    if best.is_none() {
        records.sort_by(|a, b| (a.name(), a.version()).cmp(&(b.name(), b.version())));
    }
    if shared.json {
        return Ok(say!("{}", json!(records))?);
    }
    if records.is_empty() {
        match (&store, best) {
            (None, _) => log::info!("there is no model store yet; `train` makes one"),
            (_, Some(metric)) => log::info!("no model found that has the metric {metric:?}"),
            _ => log::info!("no model found"),
        }
        return Ok(());
    }
    let row = |record: &Record| {
        let score = |metric| {
            Some(format!(
                "{metric} {:.3}",
                record.metric(metric, Mode::Backtest)?
            ))
        };
        vec![
            record.name().into(),
            format!(
                "{}{}",
                record.version(),
                if record.is_live() { " (live)" } else { "" }
            ),
            record
                .metadata()
                .get(Provenance::KIND)
                .map_or(record.type_tag(), String::as_str)
                .into(),
            record.created().to_string(),
            best.into_iter()
                .chain(HEADLINES)
                .find_map(score)
                .unwrap_or_default(),
        ]
    };
    let header = ["NAME", "VERSION", "KIND", "CREATED", "LATEST SCORE"]
        .map(String::from)
        .into();
    Ok(print_table(&Vec::from_iter(
        [header].into_iter().chain(records.iter().map(row)),
    ))?)
}

pub fn show((store, model): (Store, ModelRef), json: bool) -> Result<()> {
    let record = store.record(model)?;
    let mut about = json!({});
    if record.type_tag() == Model::TYPE_TAG {
        let (model, _): (Model, _) = store.load(&record)?;
        about = json!({
            "kind": model.kind(),
            "classes": model.classes(),
            "threshold": model.threshold(),
            "window": model.window(),
            "recipe": model.recipe(),
            "settings": record.settings::<ModelParams>()?,
        });
    }
    let all = joined(json!(record), about);
    if json {
        return Ok(say!("{all}")?);
    }
    let mut rows = Vec::new();
    flatten("", &all, &mut rows);
    Ok(print_table(&rows)?)
}

/// One row for each value that is set, under its dotted path.
fn flatten(path: &str, value: &Value, rows: &mut Vec<Vec<String>>) {
    let text = |value: &Value| match value {
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => number
            .as_f64()
            .map_or(String::new(), |number| (number as f32).to_string()),
        other => other.to_string(),
    };
    match value {
        Value::Null => {}
        Value::Array(items) if items.is_empty() => {}
        Value::Array(items) => rows.push(vec![
            path.into(),
            items.iter().map(text).collect::<Vec<_>>().join(", "),
        ]),
        Value::Object(fields) => {
            for (key, field) in fields {
                flatten(format!("{path}.{key}").trim_start_matches('.'), field, rows);
            }
        }
        single => rows.push(vec![path.into(), text(single)]),
    }
}

pub fn history((store, model): (Store, ModelRef), json: bool) -> Result<()> {
    let mut promotions = store.promotions(model.name())?;
    let mut filter = HistoryFilter::new();
    if model.selector() == Selector::Latest {
        filter = filter.all_versions();
    } else {
        let version = Some(store.record(&model)?.version());
        promotions
            .retain(|promotion| promotion.version() == version || promotion.previous() == version);
    }
    let points = store.history(&model, &filter)?;
    if json {
        return Ok(say!(
            "{}",
            json!({"name": model.name(), "metrics": points, "promotions": promotions})
        )?);
    }
    let (mut events, mut live) = (Vec::new(), Vec::new());
    for run in measurements(&points) {
        let values: Vec<String> = run
            .iter()
            .map(|point| format!("{} {:.3}", point.metric(), point.value()))
            .collect();
        let row = (
            run[0].time(),
            run[0].version().to_string(),
            run[0].episode().to_owned(),
            values.join(", "),
        );
        if run[0].mode() == Mode::Live {
            &mut live
        } else {
            &mut events
        }
        .push(row);
    }
    for promotion in &promotions {
        let version = promotion
            .version()
            .map_or("-".into(), |version| version.to_string());
        events.push((
            promotion.time(),
            version,
            promotion.kind().to_string(),
            String::new(),
        ));
    }
    events.sort_by_key(|event| event.0.unix_micros());
    let table = |what: &str, rows: &[(Timestamp, String, String, String)]| {
        let header = ["TIME", "VERSION", what, "METRICS"]
            .map(String::from)
            .into();
        let rows = rows
            .iter()
            .cloned()
            .map(|(time, version, what, values)| vec![time.to_string(), version, what, values]);
        print_table(&Vec::from_iter([header].into_iter().chain(rows)))
    };
    table("EVENT", &events)?;
    if !live.is_empty() {
        let shown = live.len().min(MOST_LIVE_ROWS);
        say!(
            "\nlive: the latest {shown} of {} (--json gives all)",
            live.len()
        )?;
        table("LIVE", &live[live.len() - shown..])?;
    }
    Ok(())
}

pub fn verify(store: &Store, json: bool) -> Result<()> {
    let verification = store.verify()?;
    let problems = verification.problems();
    problems.iter().for_each(|problem| log::error!("{problem}"));
    if json {
        let problems = problems
            .iter()
            .map(|problem| json!({"subject": problem.subject(), "cause": problem.cause()}));
        say!(
            "{}",
            json!({"ok": verification.is_ok(), "versions": verification.versions(), "problems": Value::from_iter(problems)})
        )?;
    } else {
        let verdict = if problems.is_empty() {
            "all sound".into()
        } else {
            counted(problems.len(), "problem")
        };
        say!(
            "checked {}: {verdict}",
            counted(verification.versions(), "version")
        )?;
    }
    ensure!(verification.is_ok(), AlreadyReported);
    Ok(())
}
