//! The embedded backend: one SQLite file with a write-ahead log, synced at every commit.

use std::{
    fmt::{Display, Write},
    fs, io,
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant, SystemTime},
};

use rusqlite::{
    Connection, ErrorCode, OpenFlags, ToSql, params_from_iter,
    types::{Assign, ValueRef},
};

use super::{Access, Backend, Cell, Param, Row, schema, sync_folder};
use crate::{Error, Result};

const FILE_NAME: &str = "store.db";

/// How long to wait for other writers.
const PATIENCE: Duration = Duration::from_secs(60);

pub(super) struct Sqlite {
    location: String,
    file: PathBuf,
    connection: Connection,
    state: State,
}

enum State {
    Writable,
    /// Read-only, with SQLite's usual locks.
    ReadOnly {
        why: String,
    },
    /// Read-only and without locks, because the files that hold them cannot be created. A read
    /// counts only if the database file did not change under it.
    Unlocked {
        why: String,
        modified: Option<SystemTime>,
    },
}

impl Sqlite {
    pub fn open(folder: &Path, create: bool) -> Result<Self> {
        let location = folder.display().to_string();
        if fs::metadata(folder).is_ok_and(|found| !found.is_dir()) {
            return Err(Error::InvalidLocation(format!(
                "{location} is a file, but a model store is a folder"
            )));
        }
        // Absolute, so that it outlasts a change of directory and is never taken for a URI.
        let file = std::path::absolute(folder.join(FILE_NAME));
        let file = file.map_err(|cause| Error::io("read", folder, cause))?;
        if !file
            .try_exists()
            .map_err(|cause| Error::io("read", &file, cause))?
        {
            if !create {
                return Err(Error::NoStore { location });
            }
            create_folder(folder).map_err(|cause| Error::io("create", folder, cause))?;
        }
        let (connection, state) =
            connect(&file, create).map_err(|cause| Error::database(&location, cause))?;
        Ok(Self {
            location,
            file,
            connection,
            state,
        })
    }

    fn error(&self, cause: impl Display) -> Error {
        Error::database(&self.location, cause)
    }

    fn run(&self, sql: &str) -> rusqlite::Result<()> {
        self.connection.prepare_cached(sql)?.execute([]).map(drop)
    }
}

fn create_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    if let Some(parent) = fs::canonicalize(folder)?.parent() {
        sync_folder(parent);
    }
    Ok(())
}

fn connect(file: &Path, create: bool) -> rusqlite::Result<(Connection, State)> {
    let mut flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    flags.set(OpenFlags::SQLITE_OPEN_CREATE, create);
    let connection = Connection::open_with_flags(file, flags)?;
    // Asked before the first read, which would leave read-only log files beside a read-only database.
    if connection.is_readonly("main")? {
        return connect_read_only(file, "its file is read-only".to_owned());
    }
    match configure(&connection, create) {
        Ok(()) => Ok((connection, State::Writable)),
        Err(cause) => match cause.sqlite_error_code() {
            Some(
                ErrorCode::ReadOnly
                | ErrorCode::CannotOpen
                | ErrorCode::DiskFull
                | ErrorCode::SystemIoFailure,
            ) => {
                drop(connection);
                connect_read_only(
                    file,
                    format!("its folder is read-only or its disk is full ({cause})"),
                )
            }
            _ => Err(cause),
        },
    }
}

fn configure(connection: &Connection, create: bool) -> rusqlite::Result<()> {
    connection.busy_timeout(PATIENCE)?;
    connection.set_prepared_statement_cache_capacity(64);
    let started = Instant::now();
    loop {
        // SQLite does not wait by itself when two processes switch a new file to the log at once.
        match set_pragmas(connection, create) {
            Err(cause)
                if cause.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
                    && started.elapsed() < PATIENCE =>
            {
                thread::sleep(Duration::from_millis(2));
            }
            outcome => return outcome,
        }
    }
}

fn set_pragmas(connection: &Connection, create: bool) -> rusqlite::Result<()> {
    connection.execute_batch("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")?;
    // Up to 32 MB, taken as needed: the default of 2 MB is outgrown by a few thousand manifests.
    connection.execute_batch("PRAGMA cache_size = -32000")?;
    let tables: i64 =
        connection.query_row("SELECT count(*) FROM sqlite_schema", [], |row| row.get(0))?;
    // The mode is kept in the file, so only a new one is changed.
    if create && tables == 0 {
        connection.query_row("PRAGMA journal_mode = WAL", [], |_| Ok(()))?;
    }
    Ok(())
}

fn connect_read_only(file: &Path, why: String) -> rusqlite::Result<(Connection, State)> {
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let modified = modified(file);
    // A log with something in it holds commits that the database file lacks.
    if fs::metadata(file.with_extension("db-wal")).is_ok_and(|log| log.len() > 0) {
        let connection = Connection::open_with_flags(file, flags)?;
        connection.busy_timeout(PATIENCE)?;
        return Ok((connection, State::ReadOnly { why }));
    }
    let mut uri = "file:".to_owned();
    for byte in file.as_os_str().as_encoded_bytes() {
        let _ = write!(uri, "%{byte:02x}");
    }
    let connection =
        Connection::open_with_flags(uri + "?immutable=1", flags | OpenFlags::SQLITE_OPEN_URI)?;
    Ok((connection, State::Unlocked { why, modified }))
}

fn modified(file: &Path) -> Option<SystemTime> {
    fs::metadata(file).and_then(|found| found.modified()).ok()
}

impl Backend for Sqlite {
    fn location(&self) -> &str {
        &self.location
    }

    fn begin(&mut self, access: Access<'_>) -> Result<()> {
        if !matches!(self.state, State::Writable) {
            // The disk may have room again, or the store's owner may have written to it.
            (self.connection, self.state) =
                connect(&self.file, false).map_err(|cause| self.error(cause))?;
        }
        let sql = match (access, &self.state) {
            (Access::Read, _) => "BEGIN",
            (Access::Write(_), State::Writable) => "BEGIN IMMEDIATE",
            (Access::Write(_), State::ReadOnly { why } | State::Unlocked { why, .. }) => {
                return Err(self.error(format!("cannot write, because {why}")));
            }
        };
        self.run(sql).map_err(|cause| self.error(cause))
    }

    fn commit(&mut self) -> Result<()> {
        if matches!(self.state, State::Unlocked { modified: before, .. } if before != modified(&self.file))
        {
            return Err(self.error("it changed while it was being read; try again"));
        }
        self.run("COMMIT").map_err(|cause| self.error(cause))
    }

    fn abandon(&mut self) {
        if !self.connection.is_autocommit()
            && let Err(cause) = self.run("ROLLBACK")
        {
            log::warn!("{}", self.error(cause));
        }
    }

    fn query(&mut self, sql: &str, params: &[Param<'_>]) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        self.for_each(sql, params, &mut |row| {
            rows.push(row);
            Ok(())
        })?;
        Ok(rows)
    }

    fn for_each(
        &mut self,
        sql: &str,
        params: &[Param<'_>],
        visit: &mut dyn FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let error = |cause| self.error(cause);
        let mut statement = self.connection.prepare_cached(sql).map_err(error)?;
        let width = statement.column_count();
        let mut rows = statement.query(params_from_iter(params)).map_err(error)?;
        while let Some(row) = rows.next().map_err(error)? {
            let mut cells = Vec::with_capacity(width);
            for column in 0..width {
                cells.push(cell(row.get_ref(column).map_err(error)?));
            }
            visit(Row::new(cells))?;
        }
        Ok(())
    }

    fn execute(&mut self, sql: &str, params: &[Param<'_>]) -> Result<u64> {
        let statement = self.connection.prepare_cached(sql);
        let changed =
            statement.and_then(|mut statement| statement.execute(params_from_iter(params)));
        changed
            .map(|count| count as u64)
            .map_err(|cause| self.error(cause))
    }

    fn has_table(&mut self, table: &str) -> Result<bool> {
        let sql = "SELECT 1 FROM sqlite_schema WHERE name = ?1";
        Ok(!self.query(sql, &[Param::Text(table)])?.is_empty())
    }

    fn create_tables(&mut self) -> Result<()> {
        let sql = schema::TABLES
            .replace("{id}", "INTEGER PRIMARY KEY")
            .replace("{key}", "INTEGER PRIMARY KEY")
            .replace("{bytes}", "BLOB")
            .replace("{clustered}", "WITHOUT ROWID");
        self.connection
            .execute_batch(&sql)
            .map_err(|cause| self.error(cause))
    }

    fn structural_faults(&mut self) -> Result<Vec<String>> {
        let rows = self.query("PRAGMA integrity_check", &[])?;
        let lines = rows.into_iter().map(|mut row| row.text());
        lines
            .filter(|line| !matches!(line.as_deref(), Ok("ok")))
            .collect()
    }
}

fn cell(value: ValueRef<'_>) -> Cell {
    match value {
        ValueRef::Null => Cell::Null,
        ValueRef::Integer(number) => Cell::Int(number),
        ValueRef::Text(text) => Cell::Text(String::from_utf8_lossy(text).into_owned()),
        ValueRef::Blob(bytes) => Cell::Bytes(bytes.to_vec()),
        ValueRef::Real(_) => Cell::Other,
    }
}

impl ToSql for Param<'_> {
    fn to_sql(&self, target: Assign<'_>) -> rusqlite::Result<()> {
        match *self {
            Self::Int(number) => number.to_sql(target),
            // SQLite itself turns NaN into NULL.
            Self::Real(number) => number.to_sql(target),
            Self::Text(text) => text.to_sql(target),
            Self::Bytes(bytes) => bytes.to_sql(target),
        }
    }
}
