//! Listing and searching versions.

use std::{
    collections::{HashMap, HashSet},
    hash::Hash,
    sync::Arc,
};

use super::{
    Store,
    lookup::{self, RECORD_COLUMNS, RECORD_TABLES},
};
use crate::{
    Mode, Record, Result,
    backend::{
        Backend, Param,
        Param::{Bytes, Int, Real, Text},
    },
    check_name,
    name::check_label,
};

/// What [`Store::search`] looks for. A version must meet every condition.
///
/// A metric means its latest value in the mode given. A version that lacks the metric, or whose
/// latest value is NaN, meets no condition on it and is left out of a ranking by it.
///
/// ```
/// use modelstore::{Mode, Search};
///
/// let best_in_the_north = Search::new()
///     .metadata("site", "north")
///     .highest("accuracy", Mode::Backtest)
///     .limit(1);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Search {
    name: Option<String>,
    type_tag: Option<String>,
    only_live: bool,
    metadata: Vec<[u8; 32]>,
    bounds: Vec<(MetricRule, f64)>,
    ranking: Option<MetricRule>,
    limit: Option<usize>,
}

/// A metric, and the comparison or direction that applies to it.
#[derive(Clone, Debug)]
struct MetricRule {
    metric: String,
    mode: Mode,
    sql: &'static str,
}

impl MetricRule {
    fn new(metric: &str, mode: Mode, sql: &'static str) -> Self {
        Self {
            metric: metric.to_owned(),
            mode,
            sql,
        }
    }

    /// The condition that picks this metric's row, as `alias`, of the version `v`.
    fn row<'a>(&'a self, alias: &str, params: &mut Params<'a>) -> Result<String> {
        check_label("metric name", &self.metric)?;
        let (mode, metric) = (
            params.bind(Text(self.mode.as_str())),
            params.bind(Text(&self.metric)),
        );
        Ok(format!(
            "{alias}.version_id = v.id AND {alias}.mode = {mode} AND {alias}.metric = {metric}"
        ))
    }
}

#[derive(Default)]
struct Params<'a>(Vec<Param<'a>>);

impl<'a> Params<'a> {
    /// Gives the placeholder.
    fn bind(&mut self, param: Param<'a>) -> String {
        self.0.push(param);
        format!("?{}", self.0.len())
    }
}

impl Search {
    /// Every version, oldest first.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only the versions of one model.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Only versions with this type tag.
    pub fn type_tag(mut self, type_tag: impl Into<String>) -> Self {
        self.type_tag = Some(type_tag.into());
        self
    }

    /// Only versions that are live.
    pub fn live(mut self) -> Self {
        self.only_live = true;
        self
    }

    /// Only versions whose metadata has exactly this value under `key`.
    pub fn metadata(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.metadata
            .push(metadata_digest(&key.into(), &value.into()));
        self
    }

    /// Only versions whose metric is `bound` or more.
    pub fn at_least(mut self, metric: &str, mode: Mode, bound: f64) -> Self {
        self.bounds
            .push((MetricRule::new(metric, mode, ">="), bound));
        self
    }

    /// Only versions whose metric is `bound` or less.
    pub fn at_most(mut self, metric: &str, mode: Mode, bound: f64) -> Self {
        self.bounds
            .push((MetricRule::new(metric, mode, "<="), bound));
        self
    }

    /// Ranks by a metric, highest first. Of equals, the newer comes first.
    pub fn highest(mut self, metric: &str, mode: Mode) -> Self {
        self.ranking = Some(MetricRule::new(metric, mode, "DESC"));
        self
    }

    /// Ranks by a metric, lowest first. Of equals, the newer comes first.
    pub fn lowest(mut self, metric: &str, mode: Mode) -> Self {
        self.ranking = Some(MetricRule::new(metric, mode, "ASC"));
        self
    }

    /// Ranks by a metric, best first, which its name decides. Lower is better if a word in the name
    /// stands for a fault, a spread or a cost, as in `false_alarm_rate`, `mean_absolute_error`, `rmse`
    /// and `log_loss`. For any other name higher is better.
    pub fn best(self, metric: &str, mode: Mode) -> Self {
        match is_better_low(metric) {
            true => self.lowest(metric, mode),
            false => self.highest(metric, mode),
        }
    }

    /// At most this many versions.
    pub fn limit(mut self, count: usize) -> Self {
        self.limit = Some(count);
        self
    }

    /// The statement from after `FROM` to its end.
    fn clauses<'a>(&'a self, params: &mut Params<'a>) -> Result<String> {
        let mut sql = RECORD_TABLES.to_owned();
        let mut order = "v.id".to_owned();
        if let Some(rule) = &self.ranking {
            let row = rule.row("r", params)?;
            sql += &format!(" JOIN earmark_latest_metrics r ON {row} AND r.value IS NOT NULL");
            order = format!("r.value {}, r.version_id DESC", rule.sql);
        }
        sql += if self.only_live {
            " WHERE m.live_id = v.id"
        } else {
            " WHERE TRUE"
        };
        if let Some(name) = &self.name {
            check_name(name)?;
            sql += &format!(" AND v.name = {}", params.bind(Text(name)));
        }
        if let Some(type_tag) = &self.type_tag {
            check_label("type tag", type_tag)?;
            sql += &format!(" AND v.type_tag = {}", params.bind(Text(type_tag)));
        }
        for digest in &self.metadata {
            let rows = format!(
                "FROM earmark_metadata WHERE digest = {}",
                params.bind(Bytes(digest))
            );
            // A ranking walks its index and stops at the limit, so it must not list every match first.
            sql += &match self.ranking {
                Some(_) => format!(" AND EXISTS (SELECT 1 {rows} AND version_id = v.id)"),
                None => format!(" AND v.id IN (SELECT version_id {rows})"),
            };
        }
        for (rule, bound) in &self.bounds {
            let (row, bound) = (rule.row("b", params)?, params.bind(Real(*bound)));
            sql += &format!(
                " AND EXISTS (SELECT 1 FROM earmark_latest_metrics b WHERE {row} AND b.value {} {bound})",
                rule.sql
            );
        }
        let limit = self
            .limit
            .and_then(|count| count.try_into().ok())
            .unwrap_or(i64::MAX);
        Ok(format!(
            "{sql} ORDER BY {order} LIMIT {}",
            params.bind(Int(limit))
        ))
    }
}

fn is_better_low(metric: &str) -> bool {
    const WORDS: &str = "error loss false miss missed mse rmse mae mape eer fpr fnr brier \
        deviation width cost latency";
    // scikit-learn negates its losses, as in `neg_log_loss`, so that higher is better.
    let metric = metric.to_lowercase();
    let words = Vec::from_iter(metric.split(|c: char| !c.is_alphanumeric()));
    let is_among = |known| {
        words
            .iter()
            .any(|&word| word == known || word.strip_suffix('s') == Some(known))
    };
    WORDS.split_whitespace().any(is_among) && words[0] != "neg"
}

/// The index holds digests, so that metadata may be any text of any length on both databases.
pub(super) fn metadata_digest(key: &str, value: &str) -> [u8; 32] {
    let mut hasher = blake3::Hasher::new();
    hasher.update(&(key.len() as u64).to_le_bytes());
    hasher
        .update(key.as_bytes())
        .update(value.as_bytes())
        .finalize()
        .into()
}

impl Store {
    /// Every version of every model, by name and then by version.
    ///
    /// # Errors
    /// As [`Store::search`].
    pub fn list(&self) -> Result<Vec<Record>> {
        let mut records = self.search(&Search::new())?;
        records.sort_by(|a, b| a.name().cmp(b.name()));
        Ok(records)
    }

    /// The versions that `search` describes, oldest first unless it ranks them.
    ///
    /// A version whose own record is damaged is left out with a logged warning, so that the others
    /// still list; [`Store::verify`] names it.
    ///
    /// # Errors
    /// If a name in the search is malformed.
    pub fn search(&self, search: &Search) -> Result<Vec<Record>> {
        let mut params = Params::default();
        let sql = format!(
            "SELECT {RECORD_COLUMNS} FROM {}",
            search.clauses(&mut params)?
        );
        self.read(|db| {
            let (mut ids, mut records) = (Vec::new(), Vec::new());
            let mut seen_metadata = HashSet::new();
            db.for_each(&sql, &params.0, &mut |row| {
                match lookup::record_from(row) {
                    Ok((id, mut record)) => {
                        share(
                            &mut record.manifest.description.metadata,
                            &mut seen_metadata,
                        );
                        ids.push(id);
                        records.push(record);
                    }
                    Err(error) => log::warn!("{error}"),
                }
                Ok(())
            })?;
            add_latest_metrics(db, &ids, &mut records)?;
            Ok(records)
        })
    }
}

/// Swaps `value` for an equal one that was seen before, so that only one stays in memory.
fn share<V: Eq + Hash>(value: &mut Arc<V>, seen: &mut HashSet<Arc<V>>) {
    match seen.get(value) {
        Some(equal) => *value = Arc::clone(equal),
        None => drop(seen.insert(Arc::clone(value))),
    }
}

fn add_latest_metrics(db: &mut dyn Backend, ids: &[i64], records: &mut [Record]) -> Result<()> {
    // One statement of a fixed size serves every search, with few trips to a server.
    const BATCH: usize = 64;
    let placeholders: Vec<_> = (1..=BATCH).map(|number| format!("?{number}")).collect();
    let sql = format!(
        "SELECT version_id, mode, metric, bits FROM earmark_latest_metrics WHERE version_id IN ({})",
        placeholders.join(", ")
    );
    for (ids, records) in ids.chunks(BATCH).zip(records.chunks_mut(BATCH)) {
        let params: Vec<_> = ids.iter().cycle().take(BATCH).map(|&id| Int(id)).collect();
        let mut by_id: HashMap<_, _> = ids.iter().zip(records).collect();
        db.for_each(&sql, &params, &mut |mut row| {
            if let Some(record) = by_id.get_mut(&row.int()?) {
                record.metrics.set(row.mode()?, row.text()?, row.float()?);
            }
            Ok(())
        })?;
    }
    Ok(())
}
