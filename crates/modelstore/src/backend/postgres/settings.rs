//! What a URL's options mean: where to connect, in which order, and how.

use std::{env, net::IpAddr, time::Duration};

use tokio_postgres::{Config, config::TargetSessionAttrs};

use super::{session::Failure, tls, url::Url};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const SILENCE_TIMEOUT: Duration = Duration::from_secs(60);
const DEFAULT_PORT: u16 = 5432;

/// Options of libpq that change nothing here: text is always UTF-8, and there is no GSSAPI.
const WITHOUT_EFFECT: [&str; 6] = [
    "client_encoding",
    "gssdelegation",
    "gsslib",
    "krbsrvname",
    "sslcompression",
    "sslpassword",
];

pub(super) struct Settings {
    /// All but the host and the use of TLS.
    pub config: Config,
    pub hosts: Vec<Host>,
    /// Each is looked for among all the hosts before the next is.
    pub roles: &'static [TargetSessionAttrs],
    pub tls: tls::Options,
    /// The time for a whole attempt to connect to one address.
    pub handshake: Duration,
    /// How long the server may say nothing in answer to a statement.
    pub silence: Duration,
}

pub(super) struct Host {
    /// A name, an address, or the folder of a Unix socket.
    pub name: String,
    /// With this, the name is only compared with the certificate.
    pub address: Option<IpAddr>,
    pub port: u16,
}

impl Host {
    pub fn is_socket(&self) -> bool {
        self.address.is_none() && self.name.starts_with('/')
    }
}

impl Settings {
    pub fn of(url: &str) -> Result<Self, String> {
        let mut url = Url::parse(url)?;
        let (hosts, roles) = (hosts(&mut url)?, roles(&mut url)?);
        let mut tls = tls::Options::take(&mut url)?;
        if hosts.iter().all(Host::is_socket) {
            tls = tls::Options::disabled();
        }
        match url.take("gssencmode").as_deref() {
            None | Some("disable" | "prefer") => {}
            _ => return Err("gssencmode must be disable or prefer; encrypt with sslmode".into()),
        }
        let silence = match url.take("silence_timeout").map(|text| text.parse()) {
            None => SILENCE_TIMEOUT,
            Some(Ok(seconds @ 1..=86_400)) => Duration::from_secs(seconds),
            Some(_) => return Err("silence_timeout must be 1 to 86400 seconds".into()),
        };
        let config = config(url)?;
        Ok(Self {
            handshake: *config.get_connect_timeout().unwrap_or(&CONNECT_TIMEOUT),
            config,
            hosts,
            roles,
            tls,
            silence,
        })
    }
}

fn hosts(url: &mut Url) -> Result<Vec<Host>, &'static str> {
    let [names, addresses, ports] = ["host", "hostaddr", "port"].map(|key| {
        let list = url.take(key);
        Vec::from_iter(
            list.iter()
                .flat_map(|list| list.split(',').map(String::from)),
        )
    });
    let count = names.len().max(addresses.len());
    let is_uneven = |list: &[String]| !list.is_empty() && list.len() != count;
    if is_uneven(&names) || is_uneven(&addresses) || ports.len() > 1 && is_uneven(&ports) {
        return Err("host, hostaddr and port list different numbers of values");
    }
    let host = |index: usize| {
        let item = |list: &[String], index| {
            list.get(index)
                .cloned()
                .filter(|item: &String| !item.is_empty())
        };
        let address = item(&addresses, index);
        let name = item(&names, index).filter(|name| address.is_none() || !name.starts_with('/'));
        let name = name.or(address.clone()).ok_or("the URL names no host")?;
        let address = address.map(|address| address.parse()).transpose();
        let port = item(&ports, if ports.len() == 1 { 0 } else { index });
        let port = port.map_or(Ok(DEFAULT_PORT), |port| port.parse());
        Ok(Host {
            name,
            address: address.or(Err("hostaddr must be an IP address"))?,
            port: port.or(Err("a port must be a number up to 65535"))?,
        })
    };
    (0..count.max(1)).map(host).collect()
}

/// A standby is told by being read-only, which is all that matters to a store.
fn roles(url: &mut Url) -> Result<&'static [TargetSessionAttrs], &'static str> {
    use TargetSessionAttrs::{Any, ReadOnly, ReadWrite};
    Ok(match url.take("target_session_attrs").as_deref() {
        None | Some("any") => &[Any],
        Some("read-write" | "primary") => &[ReadWrite],
        Some("read-only" | "standby") => &[ReadOnly],
        Some("prefer-standby") => &[ReadOnly, Any],
        Some(_) => {
            return Err(
                "target_session_attrs must be any, read-write, read-only, primary, standby or prefer-standby",
            );
        }
    })
}

/// The client library reads the remaining options, and refuses those that it does not know.
fn config(mut url: Url) -> Result<Config, String> {
    let mut text = String::new();
    let mut add = |key: &str, value: &str| {
        let value = value.replace('\\', "\\\\").replace('\'', "\\'");
        text += &format!("{key}='{value}' ");
    };
    let name = url.take("fallback_application_name");
    add("application_name", name.as_deref().unwrap_or("earmark"));
    for key in ["channel_binding", "sslnegotiation"] {
        url.take(key).inspect(|value| add(key, value));
    }
    const UNKNOWN: &str = "an option is unknown or malformed";
    for (key, value) in url.rest().filter(|(key, _)| !WITHOUT_EFFECT.contains(key)) {
        match key {
            // To libpq, 0 leaves the number to the system.
            "keepalives_count" if value == "0" => {}
            "keepalives_count" => add("keepalives_retries", value),
            _ if key.is_empty() || key.contains(|c: char| c == '=' || c.is_whitespace()) => {
                return Err(UNKNOWN.into());
            }
            _ => add(key, value),
        }
    }
    let mut config: Config = text
        .parse()
        .map_err(|cause| match url.has_password_option {
            true => UNKNOWN.to_owned(),
            false => Failure::Client(cause).to_string(),
        })?;
    let variable = || Some(env::var_os("PGPASSWORD")?.into_encoded_bytes());
    if let Some(password) = url.password.or_else(variable) {
        config.password(password);
    }
    Ok(config)
}

#[cfg(test)]
mod tests {
    use super::Settings;

    fn hosts(url: &str) -> Result<String, String> {
        let hosts = Settings::of(url)?.hosts.into_iter();
        let hosts = hosts.map(|host| match host.address {
            Some(address) => format!("{} at {address} {}", host.name, host.port),
            None => format!("{} {}", host.name, host.port),
        });
        Ok(Vec::from_iter(hosts).join(", "))
    }

    #[test]
    fn hosts_are_paired_with_addresses_and_ports_as_in_libpq() {
        for (url, expected) in [
            ("postgres://a,[::1]:7,b:8/m", "a 5432, ::1 7, b 8"),
            ("postgres://a:1/m?port=2", "a 2"),
            ("postgres:///m?host=a,b&port=7", "a 7, b 7"),
            ("postgres:///m?host=a&port=1&host=b&port=2", "a 1, b 2"),
            ("postgres://%2Frun:7/m", "/run 7"),
            ("postgres://me@:7/m?hostaddr=::1", "::1 at ::1 7"),
            ("postgres://a,b/m?hostaddr=,::1", "a 5432, b at ::1 5432"),
        ] {
            assert_eq!(hosts(url).unwrap(), expected);
        }
        for (url, words) in [
            ("postgres:///m", "no host"),
            ("postgres://a,b/m?port=1,2,3", "different numbers"),
            ("postgres://a/m?hostaddr=b", "IP address"),
            ("postgres://[::1/m", "']'"),
        ] {
            assert!(hosts(url).unwrap_err().contains(words), "{url}");
        }
    }

    #[test]
    fn an_option_stays_text() {
        let url = "postgres://o'%20dbname=x%5C@a/m?options=-cx%3D'1'&keepalives_count=3";
        let config = Settings::of(url).unwrap().config;
        assert_eq!(config.get_user(), Some("o' dbname=x\\"));
        assert_eq!(config.get_dbname(), Some("m"));
        assert_eq!(config.get_options(), Some("-cx='1'"));
        assert_eq!(config.get_keepalives_retries(), Some(3));
    }
}
