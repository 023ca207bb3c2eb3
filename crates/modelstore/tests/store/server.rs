//! What only PostgreSQL has: TLS, passwords and connections. `.ci/postgres` sets up the roles:
//! `earmark_tls` is admitted only with TLS, `earmark_plain` only without, and `earmark_cert` by certificate.

use std::{
    io::{Read, Write},
    net::TcpListener,
    thread,
};

use modelstore::{Error, Store};

use crate::place::{Place, assert_fails, load_number, number};

struct Server {
    place: Place,
    certificates: String,
}

impl Server {
    fn find() -> Option<Self> {
        let place = Place::postgres()?;
        place.open().save("pump", &number(1)).unwrap();
        Some(Self {
            place,
            certificates: std::env::var("EARMARK_TEST_POSTGRES_CERTS").unwrap(),
        })
    }

    fn password(&self) -> &str {
        self.place.location.split([':', '@']).nth(2).unwrap()
    }

    fn url(&self, user: &str, options: &str) -> String {
        let url = self.place.location.replacen("earmark", user, 1);
        format!("{url}&{}", options.replace("CERTS", &self.certificates))
    }

    /// Also checks that nothing that can be printed holds the password.
    fn open(&self, url: &str) -> Result<Store, Error> {
        let outcome = Store::open_existing(url);
        let printed = match &outcome {
            Ok(store) => format!(
                "{store:?} {} {}",
                store.location(),
                store.record("fan").unwrap_err()
            ),
            Err(error) => format!("{error} {error:?}"),
        };
        assert!(!printed.contains(self.password()), "{printed}");
        outcome.inspect(|store| assert_eq!(load_number(store, "pump"), 1))
    }
}

#[test]
fn each_sslmode_encrypts_as_it_says() {
    let Some(server) = Server::find() else { return };
    for (options, with_tls, without_tls) in [
        ("", true, true),
        ("sslmode=disable", false, true),
        ("sslmode=allow", true, true),
        ("sslmode=prefer", true, true),
        ("sslmode=require", true, false),
        ("sslmode=require&channel_binding=require", true, false),
        ("sslmode=verify-ca&sslrootcert=CERTS/ca.crt", true, false),
        ("sslmode=verify-full&sslrootcert=CERTS/ca.crt", true, false),
    ] {
        let admits = |user| server.open(&server.url(user, options)).is_ok();
        assert_eq!(
            (admits("earmark_tls"), admits("earmark_plain")),
            (with_tls, without_tls),
            "{options}"
        );
    }
}

#[test]
fn prefer_starts_with_tls_and_allow_without() {
    let Some(server) = Server::find() else { return };
    let mut client = postgres::Client::connect(&server.place.location, postgres::NoTls).unwrap();
    for (mode, encrypted) in [("prefer", true), ("allow", false)] {
        let name = format!("{mode}{}", std::process::id());
        let _store = server
            .open(&server.url(
                "earmark",
                &format!("sslmode={mode}&application_name={name}"),
            ))
            .unwrap();
        let sql = "SELECT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = $1";
        assert_eq!(
            client.query_one(sql, &[&name]).unwrap().get::<_, bool>(0),
            encrypted
        );
    }
}

#[test]
fn the_verifying_modes_check_the_authority_and_the_name() {
    let Some(server) = Server::find() else { return };
    let open = |options: &str| server.open(&server.url("earmark", options));
    for mode in ["require", "verify-ca", "verify-full"] {
        assert_fails(
            open(&format!("sslmode={mode}&sslrootcert=CERTS/other-ca.crt")),
            "UnknownIssuer",
        );
    }
    assert_fails(open("sslmode=verify-full"), "UnknownIssuer");
    assert_fails(open("sslmode=verify-ca"), "needs sslrootcert");
    assert_fails(
        open("sslmode=require&sslrootcert=system"),
        "needs sslmode=verify-full",
    );
    assert_fails(
        open("sslmode=verify-ca&sslrootcert=CERTS/missing.crt"),
        "missing.crt",
    );
    assert_fails(open("sslmode=sometimes"), "sslmode must be");

    // With `hostaddr`, the name is only compared with the certificate and is never looked up.
    let misnamed = |mode: &str| {
        let url = server.url(
            "earmark",
            &format!("sslmode={mode}&sslrootcert=CERTS/ca.crt&hostaddr=127.0.0.1"),
        );
        server.open(&url.replacen("@127.0.0.1", "@other.invalid", 1))
    };
    assert!(misnamed("verify-ca").is_ok());
    assert_fails(misnamed("verify-full"), "not valid for name");
}

#[test]
fn a_client_certificate_is_presented() {
    let Some(server) = Server::find() else { return };
    let open = |options| server.open(&server.url("earmark_cert", options));
    assert!(open("sslmode=require&sslcert=CERTS/client.crt&sslkey=CERTS/client.key").is_ok());
    assert_fails(open("sslmode=require"), "client certificate");
}

#[test]
fn require_sends_nothing_to_a_server_without_tls() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!(
        "postgres://me:secret@{}/m?sslmode=require",
        listener.local_addr().unwrap()
    );
    let server = thread::spawn(move || {
        let (mut socket, _) = listener.accept().unwrap();
        socket.read_exact(&mut [0; 8]).unwrap();
        socket.write_all(b"N").unwrap();
        socket.read_to_end(&mut Vec::new()).unwrap()
    });
    assert_fails(Store::open(url), "does not support TLS");
    assert_eq!(server.join().unwrap(), 0);
}

#[test]
fn the_password_is_never_printed() {
    let Some(server) = Server::find() else { return };
    let (url, password) = (&server.place.location, server.password());
    let as_option = url.replace(&format!(":{password}"), "") + "&password=" + password;
    assert!(server.open(&as_option).is_ok());
    for (url, words) in [
        (
            url.replace(password, &format!("{password}x")),
            "password authentication failed",
        ),
        (url.replace(password, &format!("x@{password}")), "%40"),
        (url.replace(password, &format!("x?{password}")), "%3F"),
        (url.replace("/earmark?", "/missing?"), "does not exist"),
        (format!("{url}&colour=blue"), "colour"),
        (format!("{as_option}&{password}=x"), "unknown or malformed"),
        (format!("{as_option}&{password}"), "lacks its '='"),
    ] {
        assert_fails(server.open(&url), words);
    }
}

#[test]
fn a_read_only_database_reads_and_refuses_to_write() {
    let Some(server) = Server::find() else { return };
    let url = format!(
        "{}%20-cdefault_transaction_read_only%3Don",
        server.place.location
    );
    assert_fails(
        server.open(&url).unwrap().save("pump", &number(2)),
        "read-only",
    );
    assert_eq!(load_number(&Store::open(url).unwrap(), "pump"), 1);
}

#[test]
fn a_lost_connection_is_made_again() {
    let Some(server) = Server::find() else { return };
    let name = format!("lost{}", std::process::id());
    let store = server
        .open(&server.url("earmark", &format!("application_name={name}")))
        .unwrap();
    server.place.sql(&format!("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE application_name = '{name}'"));
    assert_eq!(
        store
            .save("pump", &number(2))
            .unwrap()
            .reference()
            .to_string(),
        "pump@2"
    );
}
