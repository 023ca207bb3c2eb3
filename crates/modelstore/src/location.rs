//! Telling a folder from a URL, and naming a URL without its password.

use std::{ffi::OsStr, path::Path};

use crate::{Error, Result};

pub(crate) enum Location<'a> {
    Folder(&'a Path),
    Postgres(&'a str),
}

impl<'a> Location<'a> {
    pub fn parse(location: &'a OsStr) -> Result<Self> {
        let text = location.to_string_lossy().trim_start().to_ascii_lowercase();
        let is_postgres =
            |text: &str| text.starts_with("postgres://") || text.starts_with("postgresql://");
        if let Some(url) = location.to_str().filter(|url| is_postgres(url)) {
            return Ok(Self::Postgres(url));
        }
        // A mistyped URL must not become a folder with a password in its name, nor be echoed.
        let mistyped = text.starts_with("postgres:") || text.starts_with("postgresql:");
        if text.is_empty() || mistyped || text.contains("://") || text.contains("password=") {
            let message = "a store's location is a folder, or a URL that starts with postgres://";
            return Err(Error::InvalidLocation(message.to_owned()));
        }
        Ok(Self::Folder(Path::new(location)))
    }
}

/// The URL's host, port and database, or only its scheme where a password could be among them.
pub(crate) fn redact(url: &str) -> String {
    let rest = url.split_once("://").map_or("", |(_, rest)| rest);
    let (credentials, address) = rest.rsplit_once('@').unwrap_or(("", rest));
    let address = address.split('?').next().unwrap_or_default();
    let hosts = address.split('/').next().unwrap_or_default();
    let has_plain_port = |host: &str| {
        let after_ipv6 = host.rsplit(']').next().unwrap_or_default();
        after_ipv6
            .split_once(':')
            .is_none_or(|(_, port)| port.parse::<u16>().is_ok())
    };
    if credentials.contains('?') || address.contains('=') || !hosts.split(',').all(has_plain_port) {
        return "postgres://…".to_owned();
    }
    format!("postgres://{address}")
}

#[cfg(test)]
mod tests {
    use super::redact;

    #[test]
    fn a_url_is_named_without_its_password() {
        assert_eq!(
            redact("postgres://me:secret@db:5432/m?sslmode=require"),
            "postgres://db:5432/m"
        );
        assert_eq!(
            redact("postgresql://[::1]:5432/m"),
            "postgres://[::1]:5432/m"
        );
        for url in [
            "postgres://me:secret@secret@db/m",
            "postgres://me:secret/secret?secret#secret@db/m",
            "postgres://db/m?password=secret",
            "postgres://db/m?password=secret@secret",
            "postgres://db/m&password=secret",
            "postgres://me:secret",
            "postgres://me:secret/m",
        ] {
            assert!(!redact(url).contains("secret"), "{url}");
        }
    }
}
