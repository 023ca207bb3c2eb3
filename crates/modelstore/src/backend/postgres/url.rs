//! Reading a `postgres://` URL as libpq does. No message from here repeats a piece that could be a
//! password.

use std::{collections::BTreeMap, env};

use percent_encoding::percent_decode_str;

/// libpq's variables for the options that protect a connection. The others could lead a URL to
/// another database than it has led to so far, and are not read.
const VARIABLES: [(&str, &str); 13] = [
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcert", "PGSSLCERT"),
    ("sslkey", "PGSSLKEY"),
    ("sslcertmode", "PGSSLCERTMODE"),
    ("sslcrl", "PGSSLCRL"),
    ("sslcrldir", "PGSSLCRLDIR"),
    ("sslsni", "PGSSLSNI"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("gssencmode", "PGGSSENCMODE"),
];

/// The parts and options of a URL under libpq's names. `host` and `port` are lists with commas.
#[derive(Default)]
pub(super) struct Url {
    options: BTreeMap<String, String>,
    pub password: Option<Vec<u8>>,
    /// What looks like an unknown option may then be the rest of a password with '&' in it.
    pub has_password_option: bool,
}

impl Url {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let text = text.split_once("://").map_or(text, |(_, rest)| rest);
        let (credentials, rest) = text.rsplit_once('@').unwrap_or(("", text));
        // Otherwise a piece of the password would be taken for the host, and be looked up by name.
        if credentials.contains(['@', '?']) {
            return Err("write '@' as %40 and '?' as %3F inside a user name, password or option");
        }
        let (address, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (hosts, database) = address.split_once('/').unwrap_or((address, ""));
        let mut url = Self::default();
        let (user, password) = match credentials.split_once(':') {
            Some((user, password)) => (user, Some(password)),
            None => (credentials, None),
        };
        url.password = password.map(|password| percent_decode_str(password).collect());
        let pairs = hosts.split(',').map(host_and_port);
        let (hosts, ports): (Vec<_>, Vec<_>) = pairs.collect::<Result<_, _>>()?;
        for (key, value) in [
            ("user", user),
            ("dbname", database),
            ("host", &hosts.join(",")),
            ("port", &ports.join(",")),
        ] {
            url.options.insert(key.to_owned(), decoded(value)?);
        }
        url.read_query(query)?;
        url.options.retain(|_, value| !value.is_empty());
        Ok(url)
    }

    fn read_query(&mut self, query: &str) -> Result<(), &'static str> {
        let mut options = BTreeMap::<String, String>::new();
        for option in query.split('&').filter(|option| !option.is_empty()) {
            let (key, value) = option.split_once('=').ok_or("an option lacks its '='")?;
            let key = decoded(key)?;
            let (key, value) = match (key.as_str(), value) {
                ("password", _) => {
                    self.password = Some(percent_decode_str(value).collect());
                    self.has_password_option = true;
                    continue;
                }
                ("ssl", "true") | ("requiressl", "1") => ("sslmode", "require".to_owned()),
                ("requiressl", _) => ("sslmode", "prefer".to_owned()),
                (key, _) => (key, decoded(value)?),
            };
            match options.get_mut(key) {
                Some(list) if matches!(key, "host" | "hostaddr" | "port") => {
                    *list = format!("{list},{value}");
                }
                _ => drop(options.insert(key.to_owned(), value)),
            }
        }
        self.options.append(&mut options);
        Ok(())
    }

    /// Whether the URL itself gives the option.
    pub fn has(&self, key: &str) -> bool {
        self.options.contains_key(key)
    }

    /// Takes an option out of the URL, or else from its variable.
    pub fn take(&mut self, key: &str) -> Option<String> {
        self.options.remove(key).or_else(|| {
            let (_, variable) = VARIABLES.iter().find(|(option, _)| *option == key)?;
            let value = env::var_os(variable).filter(|value| !value.is_empty())?;
            Some(value.to_string_lossy().into_owned())
        })
    }

    /// The options that have not been taken.
    pub fn rest(&self) -> impl Iterator<Item = (&str, &str)> {
        let options = self.options.iter();
        options.map(|(key, value)| (key.as_str(), value.as_str()))
    }
}

fn host_and_port(text: &str) -> Result<(&str, &str), &'static str> {
    let Some(bracketed) = text.strip_prefix('[') else {
        return Ok(text.split_once(':').unwrap_or((text, "")));
    };
    let ends = bracketed.strip_suffix(']').map(|host| (host, ""));
    ends.or_else(|| bracketed.split_once("]:"))
        .ok_or("an IPv6 address lacks its ']'")
}

fn decoded(text: &str) -> Result<String, &'static str> {
    let text = percent_decode_str(text).decode_utf8();
    text.map(String::from).or(Err("the URL is not UTF-8"))
}
