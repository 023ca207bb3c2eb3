//! The fleet's backend: a PostgreSQL database, with a lock for each model name.

mod tls;
mod url;

use std::error::Error as _;

use postgres::{
    Client,
    config::SslMode,
    error::SqlState,
    types::{ToSql, Type},
};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::{Access, Backend, Cell, Param, Row, schema};
use crate::{Error, Result, location::redact};

pub(super) struct Postgres {
    server: Server,
    client: Client,
}

/// All that it takes to connect, and to connect again.
struct Server {
    location: String,
    config: postgres::Config,
    mode: tls::Mode,
    connector: MakeRustlsConnect,
}

impl Server {
    fn connect(&self) -> Result<Client> {
        let attempt = |mode| {
            self.config
                .clone()
                .ssl_mode(mode)
                .connect(self.connector.clone())
        };
        let (first, second) = match self.mode {
            tls::Mode::Disable => (SslMode::Disable, None),
            tls::Mode::Allow => (SslMode::Disable, Some(SslMode::Require)),
            tls::Mode::Prefer => (SslMode::Prefer, Some(SslMode::Disable)),
            tls::Mode::Require | tls::Mode::VerifyCa | tls::Mode::VerifyFull => {
                (SslMode::Require, None)
            }
        };
        let outcome = attempt(first).or_else(|cause| match (second, cause.code()) {
            // The server's rules may admit this user only the other way.
            (Some(mode), Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION)) => attempt(mode),
            _ => Err(cause),
        });
        outcome.map_err(|cause| self.error(&cause))
    }

    fn error(&self, cause: &postgres::Error) -> Error {
        Error::database(&self.location, describe(cause))
    }
}

fn describe(error: &postgres::Error) -> String {
    match (error.as_db_error(), error.source()) {
        (Some(from_server), _) => from_server.message().to_owned(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}

impl Postgres {
    pub fn open(url: &str) -> Result<Self> {
        let location = redact(url);
        let invalid =
            |why: String| Error::InvalidLocation(format!("cannot open {location}: {why}"));
        let (config, tls) = url::parse(url).map_err(invalid)?;
        let connector = MakeRustlsConnect::new(tls.client_config().map_err(invalid)?);
        let server = Server {
            location,
            config,
            mode: tls.mode,
            connector,
        };
        Ok(Self {
            client: server.connect()?,
            server,
        })
    }

    fn run(&mut self, sql: &str) -> Result<()> {
        self.client
            .batch_execute(sql)
            .map_err(|cause| self.server.error(&cause))
    }
}

impl Backend for Postgres {
    fn location(&self) -> &str {
        &self.server.location
    }

    fn begin(&mut self, access: Access<'_>) -> Result<()> {
        let sql = match access {
            Access::Read => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY".to_owned(),
            // Read committed, so that what follows the lock sees the previous holder's work.
            Access::Write(key) => format!(
                "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '60s';
                 SELECT pg_advisory_xact_lock({LOCK_SPACE}, {})",
                lock_number(key)
            ),
        };
        match self.client.batch_execute(&sql) {
            Ok(()) => Ok(()),
            Err(cause) if cause.code() == Some(&SqlState::LOCK_NOT_AVAILABLE) => {
                Err(self.server.error(&cause))
            }
            // Nothing has been done yet, so it is safe to replace a connection that was lost.
            Err(_) => {
                self.client = self.server.connect()?;
                self.run(&sql)
            }
        }
    }

    fn commit(&mut self) -> Result<()> {
        self.run("COMMIT")
    }

    fn abandon(&mut self) {
        // If this fails the connection is gone, and the server has rolled back by itself.
        if let Err(error) = self.run("ROLLBACK") {
            log::debug!("{error}");
        }
    }

    fn query(&mut self, sql: &str, params: &[Param<'_>]) -> Result<Vec<Row>> {
        let rows = self
            .client
            .query_typed(&sql.replace('?', "$"), &typed(params));
        let rows = rows.and_then(|rows| rows.iter().map(convert).collect());
        rows.map_err(|cause| self.server.error(&cause))
    }

    fn execute(&mut self, sql: &str, params: &[Param<'_>]) -> Result<u64> {
        let changed = self
            .client
            .execute_typed(&sql.replace('?', "$"), &typed(params));
        changed.map_err(|cause| self.server.error(&cause))
    }

    fn has_table(&mut self, table: &str) -> Result<bool> {
        let sql =
            "SELECT 1 FROM pg_catalog.pg_class WHERE relname = ?1 AND pg_table_is_visible(oid)";
        Ok(!self.query(sql, &[Param::Text(table)])?.is_empty())
    }

    fn create_tables(&mut self) -> Result<()> {
        let sql = schema::TABLES
            .replace(
                "{id}",
                "BIGINT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY",
            )
            .replace("{key}", "BIGINT PRIMARY KEY")
            .replace("{bytes}", "BYTEA")
            .replace("{clustered}", "");
        self.run(&sql)
    }

    /// The server's files are its administrator's to check.
    fn structural_faults(&mut self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

/// Keeps our advisory locks apart from other applications'. Writers of every release must agree on it.
const LOCK_SPACE: i32 = i32::from_be_bytes(*b"EARM");

fn lock_number(key: &str) -> i32 {
    let [a, b, c, ..] = *blake3::hash(key.as_bytes()).as_bytes();
    i32::from_be_bytes([0, a, b, c])
}

fn typed<'a>(params: &'a [Param<'_>]) -> Vec<(&'a (dyn ToSql + Sync), Type)> {
    let pair = |param: &'a Param<'_>| -> (&'a (dyn ToSql + Sync), Type) {
        match param {
            Param::Int(number) => (number, Type::INT8),
            Param::Real(number) if number.is_nan() => (&None::<f64>, Type::FLOAT8),
            Param::Real(number) => (number, Type::FLOAT8),
            Param::Text(text) => (text, Type::TEXT),
            Param::Bytes(bytes) => (bytes, Type::BYTEA),
        }
    };
    params.iter().map(pair).collect()
}

fn convert(row: &postgres::Row) -> Result<Row, postgres::Error> {
    let cell = |(index, column): (usize, &postgres::Column)| {
        let value = match *column.type_() {
            Type::INT8 => row.try_get::<_, Option<_>>(index)?.map(Cell::Int),
            Type::TEXT => row.try_get::<_, Option<_>>(index)?.map(Cell::Text),
            Type::BYTEA => row.try_get::<_, Option<_>>(index)?.map(Cell::Bytes),
            _ => Some(Cell::Other),
        };
        Ok(value.unwrap_or(Cell::Null))
    };
    row.columns()
        .iter()
        .enumerate()
        .map(cell)
        .collect::<Result<_, _>>()
        .map(Row::new)
}
