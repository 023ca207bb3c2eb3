//! Recording metrics and reading them back.

use std::collections::BTreeMap;

use super::{Store, lookup};
use crate::{
    Episode, MetricPoint, Mode, ModelRef, Result, ToModelRef,
    backend::{
        Backend,
        Param::{Int, Real, Text},
        Row,
    },
    metric::Measurement,
    name::check_label,
};

/// Which entries [`Store::history`] gives. A new filter passes every entry of the version.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct HistoryFilter {
    all_versions: bool,
    metric: Option<String>,
    episode: Option<String>,
    mode: Option<Mode>,
}

impl HistoryFilter {
    /// Every entry of the version.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes in every version of the model, not only the one referred to.
    pub fn all_versions(mut self) -> Self {
        self.all_versions = true;
        self
    }

    /// Only one metric.
    pub fn metric(mut self, metric: impl Into<String>) -> Self {
        self.metric = Some(metric.into());
        self
    }

    /// Only the episodes of this name.
    pub fn episode(mut self, episode: impl Into<String>) -> Self {
        self.episode = Some(episode.into());
        self
    }

    /// Only backtests, or only live episodes.
    pub fn mode(mut self, mode: Mode) -> Self {
        self.mode = Some(mode);
        self
    }
}

impl Store {
    /// Adds one value to a version's history. Any `f64` is kept bit for bit, NaN included.
    ///
    /// # Errors
    /// As [`Store::log_metrics`].
    pub fn log_metric(
        &self,
        model: impl ToModelRef,
        episode: &Episode,
        metric: &str,
        value: f64,
    ) -> Result<()> {
        self.log_metrics(model, episode, [(metric, value)])
    }

    /// Adds values to a version's history, in order: all of them or none.
    ///
    /// # Errors
    /// If the version is not found, or the name of a metric or of the episode is empty, is over
    /// 255 bytes or holds a control character.
    pub fn log_metrics<K: AsRef<str>>(
        &self,
        model: impl ToModelRef,
        episode: &Episode,
        metrics: impl IntoIterator<Item = (K, f64)>,
    ) -> Result<()> {
        let measure = |(metric, value): (K, f64)| Measurement::now(episode, metric.as_ref(), value);
        let points: Vec<_> = metrics.into_iter().map(measure).collect();
        self.log(&model.to_model_ref()?, &points)
    }

    /// A version's metric history, in the order it was recorded.
    ///
    /// # Errors
    /// If the version is not found.
    pub fn history(
        &self,
        model: impl ToModelRef,
        filter: &HistoryFilter,
    ) -> Result<Vec<MetricPoint>> {
        let model = model.to_model_ref()?;
        self.read(|db| select(db, &model, filter))
    }

    pub(crate) fn log(&self, model: &ModelRef, points: &[Measurement]) -> Result<()> {
        self.write(model.name(), |db| {
            let found = lookup::find(db, model)?;
            append(db, found.id, points)
        })
    }
}

pub(super) fn append(db: &mut dyn Backend, id: i64, points: &[Measurement]) -> Result<()> {
    let bits = |value: f64| Int(value.to_bits().cast_signed());
    let mut latest = BTreeMap::new();
    for point in points {
        point.check()?;
        let Measurement {
            metric,
            value,
            episode,
            mode,
            time,
        } = point;
        db.execute(
            "INSERT INTO earmark_metrics (version_id, metric, episode, mode, value, bits, time)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
            &[
                Int(id),
                Text(metric),
                Text(episode),
                Text(mode.as_str()),
                Real(*value),
                bits(*value),
                Int(*time),
            ],
        )?;
        latest.insert((*mode, metric), *value);
    }
    // A table of their own, so that a search never reads the history.
    for ((mode, metric), value) in latest {
        db.execute(
            "INSERT INTO earmark_latest_metrics (version_id, mode, metric, value, bits)
             VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT (version_id, mode, metric)
             DO UPDATE SET value = excluded.value, bits = excluded.bits",
            &[
                Int(id),
                Text(mode.as_str()),
                Text(metric),
                Real(value),
                bits(value),
            ],
        )?;
    }
    Ok(())
}

/// The whole history of one version.
pub(super) fn measurements(db: &mut dyn Backend, id: i64) -> Result<Vec<Measurement>> {
    let sql = "SELECT metric, bits, episode, mode, time FROM earmark_metrics WHERE version_id = ?1 ORDER BY id";
    db.query(sql, &[Int(id)])?
        .into_iter()
        .map(measurement)
        .collect()
}

fn measurement(mut row: Row) -> Result<Measurement> {
    Ok(Measurement {
        metric: row.text()?,
        value: row.float()?,
        episode: row.text()?,
        mode: row.mode()?,
        time: row.int()?,
    })
}

fn select(
    db: &mut dyn Backend,
    model: &ModelRef,
    filter: &HistoryFilter,
) -> Result<Vec<MetricPoint>> {
    let found = lookup::find(db, model)?;
    let (column, param) = if filter.all_versions {
        ("v.name", Text(model.name()))
    } else {
        ("v.id", Int(found.id))
    };
    let mut params = vec![param];
    let mut sql = format!(
        "SELECT v.version, h.metric, h.bits, h.episode, h.mode, h.time
         FROM earmark_versions v JOIN earmark_metrics h ON h.version_id = v.id WHERE {column} = ?1"
    );
    for (column, what, wanted) in [
        ("h.metric", "metric name", filter.metric.as_deref()),
        ("h.episode", "episode name", filter.episode.as_deref()),
        ("h.mode", "mode", filter.mode.map(Mode::as_str)),
    ] {
        if let Some(text) = wanted {
            check_label(what, text)?;
            params.push(Text(text));
            sql += &format!(" AND {column} = ?{}", params.len());
        }
    }
    let rows = db.query(&(sql + " ORDER BY h.id"), &params)?;
    rows.into_iter()
        .map(|mut row| Ok(MetricPoint::new(row.version()?, measurement(row)?)))
        .collect()
}
