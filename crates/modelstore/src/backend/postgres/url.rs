//! Reading a `postgres://` URL. No message from here repeats a piece that could be a password.

use std::{env, time::Duration};

use percent_encoding::percent_decode_str;
use tokio_postgres::Config;

use super::{session::Failure, tls};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const SILENCE_TIMEOUT: Duration = Duration::from_secs(60);

pub(super) struct Settings {
    pub config: Config,
    pub tls: tls::Options,
    /// The time for a whole attempt to connect.
    pub handshake: Duration,
    /// How long the server may say nothing in answer to a statement.
    pub silence: Duration,
}

/// The client library takes everything but our own option and those of TLS, of which it knows too few.
pub(super) fn parse(url: &str) -> Result<Settings, String> {
    // Otherwise a piece of the password would be taken for the host, and be looked up by name.
    if url
        .rsplit_once('@')
        .is_some_and(|(credentials, _)| credentials.contains(['@', '?']))
    {
        return Err(
            "write '@' as %40 and '?' as %3F inside a user name, password or option".to_owned(),
        );
    }
    let (address, query) = url.split_once('?').unwrap_or((url, ""));
    let mut tls = tls::Options::default();
    let mut silence = SILENCE_TIMEOUT;
    let mut others = Vec::new();
    for option in query.split('&').filter(|option| !option.is_empty()) {
        let (key, value) = option.split_once('=').ok_or("an option lacks its '='")?;
        let value = percent_decode_str(value).decode_utf8_lossy().into_owned();
        match &*percent_decode_str(key).decode_utf8_lossy() {
            "sslmode" => tls.mode = value.parse()?,
            "sslrootcert" => tls.root_certificates = Some(value),
            "sslcert" => tls.certificate = Some(value),
            "sslkey" => tls.key = Some(value),
            "silence_timeout" => {
                let seconds = value
                    .parse()
                    .ok()
                    .filter(|seconds| (1..=86_400).contains(seconds));
                silence = Duration::from_secs(
                    seconds.ok_or("silence_timeout must be 1 to 86400 seconds")?,
                );
            }
            _ => others.push(option),
        }
    }
    let mut config: Config =
        format!("{address}?{}", others.join("&"))
            .parse()
            .map_err(|cause| {
                // What looks like an unknown option may be the rest of a password with '&' in it.
                if query.contains("password=") {
                    "an option is unknown or malformed".to_owned()
                } else {
                    Failure::Client(cause).to_string()
                }
            })?;
    if let (None, Some(password)) = (config.get_password(), env::var_os("PGPASSWORD")) {
        config.password(password.as_encoded_bytes());
    }
    let each_host = *config.get_connect_timeout().unwrap_or(&CONNECT_TIMEOUT);
    config.connect_timeout(each_host);
    let hosts = config.get_hosts().len().max(config.get_hostaddrs().len());
    if config.get_application_name().is_none() {
        config.application_name("earmark");
    }
    Ok(Settings {
        handshake: each_host.saturating_mul(hosts.max(1) as u32),
        config,
        tls,
        silence,
    })
}
