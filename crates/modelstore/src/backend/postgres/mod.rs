//! The fleet's backend: a PostgreSQL database, with a lock for each model name.

mod p521;
mod server;
mod session;
mod settings;
mod tls;
mod url;
mod verifier;
mod version_one;

use std::time::{Duration, Instant};

use tokio_postgres::{
    SimpleQueryMessage,
    error::SqlState,
    types::{ToSql, Type},
};

use super::{Access, Backend, Cell, Param, Row, schema};
use crate::Result;
use server::Server;
use session::{Failure, Session};

/// How long a writer waits for the others.
const LOCK_WAIT: Duration = Duration::from_secs(60);

/// After an attempt to connect has met silence, calls fail at once for this long. Otherwise clones
/// that queued behind it would each wait out an attempt of their own.
const REST: Duration = Duration::from_secs(1);

pub(super) struct Postgres {
    server: Server,
    session: Session,
    silent_at: Option<Instant>,
}

impl Postgres {
    pub fn open(url: &str) -> Result<Self> {
        let server = Server::at(url)?;
        Ok(Self {
            session: server.connect().map_err(|cause| server.error(cause))?,
            server,
            silent_at: None,
        })
    }

    fn run_within(
        &mut self,
        patience: Duration,
        sql: &str,
    ) -> Result<Vec<SimpleQueryMessage>, Failure> {
        self.session.call(
            patience,
            |client| async move { client.simple_query(sql).await },
        )
    }

    fn run(&mut self, sql: &str) -> Result<()> {
        let outcome = self.run_within(self.server.settings.silence, sql);
        outcome.map(drop).map_err(|cause| self.server.error(cause))
    }

    /// A live server answers the first statement at once, so it also tests the connection.
    fn try_begin(&mut self, access: Access<'_>) -> Result<(), Failure> {
        let settings::Settings {
            handshake, silence, ..
        } = self.server.settings;
        let at_once = handshake.min(silence);
        let Access::Write(key) = access else {
            return self
                .run_within(at_once, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
                .map(drop);
        };
        let lock = format!("{LOCK_SPACE}, {}", lock_number(key));
        // Read committed, so that what follows the lock sees the previous holder's work. The server
        // ends a writer that vanishes between statements by its idle time, and within one by its probes.
        let sql = format!(
            "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = {};
             SET LOCAL idle_in_transaction_session_timeout = {};
             SET LOCAL tcp_keepalives_idle = 10; SET LOCAL tcp_keepalives_interval = 5;
             SET LOCAL tcp_keepalives_count = 4; SELECT pg_try_advisory_xact_lock({lock})",
            LOCK_WAIT.as_millis(),
            silence.as_millis() / 2,
        );
        let is_granted = |message: &SimpleQueryMessage| matches!(message, SimpleQueryMessage::Row(row) if row.get(0) == Some("t"));
        if !self.run_within(at_once, &sql)?.iter().any(is_granted) {
            self.run_within(
                LOCK_WAIT + at_once,
                &format!("SELECT pg_advisory_xact_lock({lock})"),
            )?;
        }
        Ok(())
    }

    fn reconnect(&mut self) -> Result<(), Failure> {
        if self.silent_at.is_some_and(|time| time.elapsed() < REST) {
            return Err(Failure::Silent(self.server.settings.handshake));
        }
        let outcome = self.server.connect();
        self.silent_at = matches!(outcome, Err(Failure::Silent(_))).then(Instant::now);
        outcome.map(|session| self.session = session)
    }
}

impl Backend for Postgres {
    fn location(&self) -> &str {
        &self.server.location
    }

    fn begin(&mut self, access: Access<'_>) -> Result<()> {
        let outcome = self.try_begin(access).or_else(|cause| match cause.code() {
            Some(&SqlState::LOCK_NOT_AVAILABLE) => Err(cause),
            // Nothing has been done yet, so it is safe to replace a connection that was lost.
            _ => self.reconnect().and_then(|()| self.try_begin(access)),
        });
        outcome.map_err(|cause| self.server.error(cause))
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
            .session
            .call(self.server.settings.silence, |client| async move {
                let rows = client
                    .query_typed(&sql.replace('?', "$"), &typed(params))
                    .await?;
                rows.iter().map(convert).collect()
            });
        rows.map_err(|cause| self.server.error(cause))
    }

    fn execute(&mut self, sql: &str, params: &[Param<'_>]) -> Result<u64> {
        let changed = self
            .session
            .call(self.server.settings.silence, |client| async move {
                client
                    .execute_typed(&sql.replace('?', "$"), &typed(params))
                    .await
            });
        changed.map_err(|cause| self.server.error(cause))
    }

    /// `pg_dump` has the server write a value in hexadecimal, in at most 1 GiB.
    fn largest_value(&self) -> usize {
        500_000_000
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

fn convert(row: &tokio_postgres::Row) -> Result<Row, tokio_postgres::Error> {
    let cell = |(index, column): (usize, &tokio_postgres::Column)| {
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
