//! Reading a `postgres://` URL. No message from here repeats a piece that could be a password.

use std::{env, time::Duration};

use percent_encoding::percent_decode_str;
use postgres::Config;

use super::{describe, tls};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// The client library takes everything but the TLS options, of which it knows too few.
pub(super) fn parse(url: &str) -> Result<(Config, tls::Options), String> {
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
    let mut others = Vec::new();
    for option in query.split('&').filter(|option| !option.is_empty()) {
        let (key, value) = option.split_once('=').ok_or("an option lacks its '='")?;
        let value = percent_decode_str(value).decode_utf8_lossy().into_owned();
        match &*percent_decode_str(key).decode_utf8_lossy() {
            "sslmode" => tls.mode = value.parse()?,
            "sslrootcert" => tls.root_certificates = Some(value),
            "sslcert" => tls.certificate = Some(value),
            "sslkey" => tls.key = Some(value),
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
                    describe(&cause)
                }
            })?;
    if let (None, Some(password)) = (config.get_password(), env::var_os("PGPASSWORD")) {
        config.password(password.as_encoded_bytes());
    }
    if config.get_connect_timeout().is_none() {
        config.connect_timeout(CONNECT_TIMEOUT);
    }
    if config.get_application_name().is_none() {
        config.application_name("earmark");
    }
    Ok((config, tls))
}
