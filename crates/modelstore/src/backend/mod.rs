//! The little that differs between databases. All the SQL that is the same lives in `store`.

#[cfg(feature = "postgres")]
mod postgres;
mod row;
pub(crate) mod schema;
mod sqlite;

use std::{ffi::OsStr, fs::File, path::Path};

pub(crate) use row::{Cell, Row};

use crate::{Error, Result, location::Location};

/// A value bound to a statement. Users' text reaches the database only this way.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Param<'a> {
    Int(i64),
    /// NaN is stored as NULL.
    Real(f64),
    Text(&'a str),
    Bytes(&'a [u8]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Access<'a> {
    /// Sees one snapshot throughout.
    Read,
    /// Excludes at least every other writer that gives the same key.
    Write(#[cfg_attr(not(feature = "postgres"), expect(dead_code))] &'a str),
}

/// A connection. Statements number their parameters `?1`, `?2`.
pub(crate) trait Backend: Send {
    /// Where the store is, without any password.
    fn location(&self) -> &str;

    fn begin(&mut self, access: Access<'_>) -> Result<()>;

    fn commit(&mut self) -> Result<()>;

    /// Ends the transaction, if one is open, without keeping anything.
    fn abandon(&mut self);

    fn query(&mut self, sql: &str, params: &[Param<'_>]) -> Result<Vec<Row>>;

    /// Hands each row to `visit`, so that a long answer need not be held whole.
    fn for_each(
        &mut self,
        sql: &str,
        params: &[Param<'_>],
        visit: &mut dyn FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        self.query(sql, params)?.into_iter().try_for_each(visit)
    }

    /// Gives the number of rows changed.
    fn execute(&mut self, sql: &str, params: &[Param<'_>]) -> Result<u64>;

    /// The most bytes to put in one value.
    fn largest_value(&self) -> usize {
        usize::MAX
    }

    fn has_table(&mut self, table: &str) -> Result<bool>;

    /// Runs [`schema::TABLES`] in the database's own dialect.
    fn create_tables(&mut self) -> Result<()>;

    /// What the database finds wrong with its own structure.
    fn structural_faults(&mut self) -> Result<Vec<String>>;
}

impl dyn Backend + '_ {
    pub fn first(&mut self, sql: &str, params: &[Param<'_>]) -> Result<Option<Row>> {
        Ok(self.query(sql, params)?.into_iter().next())
    }

    /// Runs `work` in a transaction that is kept only if it succeeds.
    pub fn transaction<R>(
        &mut self,
        access: Access<'_>,
        work: impl FnOnce(&mut dyn Backend) -> Result<R>,
    ) -> Result<R> {
        let outcome = self.begin(access).and_then(|()| work(self));
        let outcome = outcome.and_then(|value| self.commit().map(|()| value));
        if outcome.is_err() {
            self.abandon();
        }
        outcome
    }
}

pub(crate) fn connect(location: &OsStr, create: bool) -> Result<Box<dyn Backend>> {
    match Location::parse(location)? {
        Location::Folder(folder) => Ok(Box::new(sqlite::Sqlite::open(folder, create)?)),
        #[cfg(feature = "postgres")]
        Location::Postgres(url) => Ok(Box::new(postgres::Postgres::open(url)?)),
        #[cfg(not(feature = "postgres"))]
        Location::Postgres(url) => Err(Error::InvalidLocation(format!(
            "cannot open {}: this build has no PostgreSQL support; build it with the feature `postgres`",
            crate::location::redact(url)
        ))),
    }
}

/// Whether a store could be created in `folder`, which may not exist yet.
pub(crate) fn check_creatable(folder: &OsStr) -> Result<()> {
    let failed = |cause| Error::io("create", folder, cause);
    let whole = std::path::absolute(folder).map_err(failed)?;
    let nearest = whole
        .ancestors()
        .find(|path| path.symlink_metadata().is_ok());
    let trial = tempfile::tempfile_in(nearest.unwrap_or(&whole));
    trial.map(drop).map_err(failed)
}

/// Makes a new entry of `folder` durable, on the systems that can open a folder.
pub(crate) fn sync_folder(folder: &Path) {
    if let Err(cause) = File::open(folder).and_then(|folder| folder.sync_all()) {
        log::debug!("cannot sync {}: {cause}", folder.display());
    }
}
