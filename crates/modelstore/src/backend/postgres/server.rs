//! Finds the first of a URL's hosts that admits a connection.

use std::{
    hash::{BuildHasher, RandomState},
    net::{IpAddr, ToSocketAddrs},
    sync::mpsc,
    thread,
};

use tokio_postgres::{
    Config,
    config::{LoadBalanceHosts, SslMode},
    error::SqlState,
};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::{
    session::{Failure, Session},
    settings::{Host, Settings},
    tls::Mode,
};
use crate::{Error, Result, location::redact};

/// All that it takes to connect, and to connect again.
pub(super) struct Server {
    pub location: String,
    pub settings: Settings,
    connector: MakeRustlsConnect,
}

impl Server {
    pub fn at(url: &str) -> Result<Self> {
        let location = redact(url);
        let invalid =
            |why: String| Error::InvalidLocation(format!("cannot open {location}: {why}"));
        let settings = Settings::of(url).map_err(invalid)?;
        let connector = MakeRustlsConnect::new(settings.tls.client_config().map_err(invalid)?);
        Ok(Self {
            location,
            settings,
            connector,
        })
    }

    pub fn error(&self, cause: Failure) -> Error {
        Error::database(&self.location, cause)
    }

    pub fn connect(&self) -> Result<Session, Failure> {
        let mut hosts = Vec::from_iter(self.settings.hosts.iter().enumerate());
        if self.settings.config.get_load_balance_hosts() == LoadBalanceHosts::Random {
            let random = RandomState::new();
            hosts.sort_by_key(|(index, _)| random.hash_one(index));
        }
        let attempts = self.settings.roles.iter().flat_map(|&role| {
            hosts.iter().map(move |(_, host)| {
                let mut config = self.settings.config.clone();
                config.host(&host.name).port(host.port);
                self.connect_to(host, config.target_session_attrs(role))
            })
        });
        first_session(attempts)
    }

    /// Each address of a name has its own time, so a silent one does not hide the next.
    fn connect_to(&self, host: &Host, config: &Config) -> Result<Session, Failure> {
        if host.is_socket() {
            return self.attempt(config, SslMode::Disable);
        }
        let addresses = self.addresses(host)?.into_iter();
        first_session(addresses.map(|address| self.negotiate(config.clone().hostaddr(address))))
    }

    fn addresses(&self, host: &Host) -> Result<Vec<IpAddr>, Failure> {
        if let Some(address) = host.address.or(host.name.parse().ok()) {
            return Ok(vec![address]);
        }
        // The system's look-up has no time limit of ours, so it gets a thread.
        let (name, (sender, receiver)) = ((host.name.clone(), host.port), mpsc::channel());
        let look_up = move || drop(sender.send(name.to_socket_addrs()));
        thread::Builder::new()
            .spawn(look_up)
            .map_err(Failure::System)?;
        let limit = self.settings.handshake;
        let found = receiver
            .recv_timeout(limit)
            .or(Err(Failure::Silent(limit)))?;
        Ok(found.map_err(Failure::System)?.map(|at| at.ip()).collect())
    }

    fn negotiate(&self, config: &Config) -> Result<Session, Failure> {
        let tls = &self.settings.tls;
        let (first, second) = match tls.mode {
            Mode::Disable => (SslMode::Disable, None),
            Mode::Allow => (SslMode::Disable, Some(SslMode::Require)),
            Mode::Prefer => (SslMode::Prefer, Some(SslMode::Disable)),
            Mode::Require | Mode::VerifyCa | Mode::VerifyFull => (SslMode::Require, None),
        };
        self.attempt(config, first).or_else(|cause| match second {
            // The server's rules may admit this user only the other way.
            Some(mode) if cause.code() == Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION) => {
                self.attempt(config, mode)
            }
            Some(mode) if cause.is_of_tls() && !tls.url_names_authority => {
                let session = self.attempt(config, mode).map_err(|plain| match plain.code() {
                    Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION) => None,
                    _ => Some(plain),
                });
                if session.is_ok() {
                    let location = &self.location;
                    log::warn!("the connection to {location} is not encrypted ({cause}); sslmode=require forbids that");
                }
                session.map_err(|plain| plain.unwrap_or(cause))
            }
            _ => Err(cause),
        })
    }

    fn attempt(&self, config: &Config, mode: SslMode) -> Result<Session, Failure> {
        let (connector, limit) = (self.connector.clone(), self.settings.handshake);
        Session::open(config.clone().ssl_mode(mode), connector, limit)
    }
}

/// The first that succeeds. Of the failures, a server's own words say the most.
fn first_session(
    attempts: impl Iterator<Item = Result<Session, Failure>>,
) -> Result<Session, Failure> {
    let mut failure = Failure::Lost;
    for attempt in attempts {
        match attempt {
            Ok(session) => return Ok(session),
            Err(cause) if cause.code().is_some() || failure.code().is_none() => failure = cause,
            Err(_) => {}
        }
    }
    Err(failure)
}
