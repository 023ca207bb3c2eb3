//! One connection, whose calls block for a bounded time on any kind of thread.

use std::{
    error::Error as _,
    fmt,
    future::poll_fn,
    panic::resume_unwind,
    pin::{Pin, pin},
    sync::Arc,
    task::{Context, Poll, Waker},
    thread,
    time::Duration,
};

use tokio::runtime::{self, Handle};
use tokio::time::{Instant, sleep, timeout};
use tokio_postgres::{Client, Config, error::SqlState};
use tokio_postgres_rustls::MakeRustlsConnect;

type Driver = Pin<Box<dyn Future<Output = Result<(), tokio_postgres::Error>> + Send>>;

pub(super) struct Session {
    /// The client, and what moves its bytes. `None` once the connection is lost.
    link: Option<(Arc<Client>, Driver)>,
    runtime: Runtime,
}

#[derive(Debug)]
pub(super) enum Failure {
    Client(tokio_postgres::Error),
    Silent(Duration),
    Lost,
    System(std::io::Error),
}

impl Failure {
    pub fn code(&self) -> Option<&SqlState> {
        match self {
            Self::Client(cause) => cause.code(),
            _ => None,
        }
    }

    /// Whether the TLS handshake failed. The client library tells that only in words.
    pub fn is_of_tls(&self) -> bool {
        matches!(self, Self::Client(cause) if cause.to_string().contains("TLS handshake"))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Client(error) => match (error.as_db_error(), error.source()) {
                (Some(from_server), _) => f.write_str(from_server.message()),
                (None, Some(cause)) => write!(f, "{error}: {cause}"),
                (None, None) => error.fmt(f),
            },
            Self::Silent(time) => write!(f, "the server has not answered for {} s", time.as_secs()),
            Self::Lost => f.write_str("the connection is lost"),
            Self::System(cause) => write!(f, "cannot set up a connection: {cause}"),
        }
    }
}

impl Session {
    /// `limit` covers the whole handshake. The client's own limit covers only TCP's part of it.
    pub fn open(config: &Config, tls: MakeRustlsConnect, limit: Duration) -> Result<Self, Failure> {
        let runtime = runtime::Builder::new_current_thread().enable_all().build();
        let runtime = Runtime(Some(runtime.map_err(Failure::System)?));
        let connected = runtime.block_on(async { timeout(limit, config.connect(tls)).await })?;
        let (client, driver) = connected
            .map_err(|_| Failure::Silent(limit))?
            .map_err(Failure::Client)?;
        Ok(Self {
            link: Some((Arc::new(client), Box::pin(driver))),
            runtime,
        })
    }

    /// Gives the connection up when no byte has moved for `patience`. A slow transfer may take as
    /// long as it needs.
    pub fn call<R: Send, F>(
        &mut self,
        patience: Duration,
        request: impl FnOnce(Arc<Client>) -> F,
    ) -> Result<R, Failure>
    where
        F: Future<Output = Result<R, tokio_postgres::Error>> + Send,
    {
        let (client, mut driver) = self.link.take().ok_or(Failure::Lost)?;
        let answer = request(Arc::clone(&client));
        let answer = self.runtime.block_on(async {
            let (mut answer, mut alarm) = (pin!(answer), pin!(sleep(patience)));
            // Only the socket and the alarm wake this task, so any other waking is progress.
            poll_fn(|context| {
                let is_late = alarm.is_elapsed();
                let ended = driver.as_mut().poll(context);
                match (answer.as_mut().poll(context), ended) {
                    (Poll::Ready(answer), Poll::Pending) => {
                        Poll::Ready((answer.map_err(Failure::Client), true))
                    }
                    (Poll::Ready(Ok(answer)), Poll::Ready(_)) => Poll::Ready((Ok(answer), false)),
                    (_, Poll::Ready(Err(cause))) | (Poll::Ready(Err(cause)), _) => {
                        Poll::Ready((Err(Failure::Client(cause)), false))
                    }
                    (_, Poll::Ready(Ok(()))) => Poll::Ready((Err(Failure::Lost), false)),
                    _ if is_late => Poll::Ready((Err(Failure::Silent(patience)), false)),
                    _ => {
                        alarm.as_mut().reset(Instant::now() + patience);
                        (alarm.as_mut().poll(context))
                            .map(|()| (Err(Failure::Silent(patience)), false))
                    }
                }
            })
            .await
        });
        let (answer, is_alive) = answer?;
        self.link = is_alive.then_some((client, driver));
        answer
    }
}

impl Drop for Session {
    /// Says goodbye, if that needs no waiting, so that the server logs no fault.
    fn drop(&mut self) {
        if let Some((client, mut driver)) = self.link.take() {
            drop(client);
            let _context = self.runtime.0.as_ref().map(runtime::Runtime::enter);
            let _ = driver
                .as_mut()
                .poll(&mut Context::from_waker(Waker::noop()));
        }
    }
}

/// Tokio panics if a runtime is entered or dropped in the usual way on another runtime's thread.
struct Runtime(Option<runtime::Runtime>);

impl Runtime {
    fn block_on<R: Send>(&self, work: impl Future<Output = R> + Send) -> Result<R, Failure> {
        let runtime = self.0.as_ref().ok_or(Failure::Lost)?;
        if Handle::try_current().is_err() {
            return Ok(runtime.block_on(work));
        }
        thread::scope(|scope| {
            let helper = thread::Builder::new().spawn_scoped(scope, || runtime.block_on(work));
            Ok(helper
                .map_err(Failure::System)?
                .join()
                .unwrap_or_else(|panic| resume_unwind(panic)))
        })
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        if let Some(runtime) = self.0.take() {
            runtime.shutdown_background();
        }
    }
}
