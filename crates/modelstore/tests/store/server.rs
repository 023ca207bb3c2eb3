//! What only PostgreSQL has: TLS, passwords and connections. `.ci/postgres` sets up the roles:
//! `earmark_tls` is admitted only with TLS, `earmark_plain` only without, and `earmark_cert` by certificate.

use std::{
    io::{Read, Write},
    net::TcpListener,
    process::{Command, Stdio},
    thread,
};

use modelstore::{Error, NewVersion, Store};

use crate::place::{Place, assert_fails, load_number, number, runtime};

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
    for (mode, encrypted) in [("prefer", "t"), ("allow", "f")] {
        let name = format!("{mode}{}", std::process::id());
        let _store = server
            .open(&server.url(
                "earmark",
                &format!("sslmode={mode}&application_name={name}"),
            ))
            .unwrap();
        let sql = format!(
            "SELECT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = '{name}'"
        );
        assert_eq!(server.place.ask(&sql), [encrypted]);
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
    assert!(open("sslcert=CERTS/old-client.crt&sslkey=CERTS/client.key").is_ok());
    assert_fails(
        open("sslcert=CERTS/client.crt&sslkey=CERTS/server.key"),
        "cannot use sslcert",
    );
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
    assert_fails(Store::check_writable(&url), "read-only");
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

#[test]
fn a_version_1_certificate_serves_where_none_is_checked() {
    let Some(server) = Server::find() else { return };
    for url in std::env::var("EARMARK_TEST_POSTGRES_OLD")
        .unwrap()
        .split(',')
    {
        for options in ["", "sslmode=require", "channel_binding=require"] {
            let store = Store::open(format!("{url}?{options}")).unwrap();
            store.save("pump", &number(4)).unwrap();
            assert_eq!(load_number(&store, "pump"), 4);
        }
        let checked = format!(
            "{url}?sslmode=verify-ca&sslrootcert={}/ca.crt",
            server.certificates
        );
        assert_fails(Store::open(checked), "X.509 version 1");
    }
}

#[test]
fn a_store_is_used_and_dropped_on_an_async_thread() {
    let Some(server) = Server::find() else { return };
    let opened_outside = server.place.open();
    runtime().block_on(async {
        drop(opened_outside);
        let store = server.place.open();
        store.save("pump", &number(2)).unwrap();
        assert_eq!(load_number(&store, "pump"), 2);
    });
}

#[test]
#[ignore = "moves gigabytes"]
fn the_largest_contents_can_be_dumped() {
    let Some(place) = Place::postgres() else {
        return;
    };
    let content = b"0123456789abcdefg".repeat(32_000_000);
    let store = place.open();
    store
        .save("large", &NewVersion::bytes("raw", &content[..]))
        .unwrap();
    store.put_blob("runs", "large", &content).unwrap();
    assert!(store.load_bytes("large").unwrap().0 == content);
    assert!(store.blob("runs", "large").unwrap() == content);
    assert_eq!(store.blob_names("runs").unwrap(), ["large"]);

    let schema = format!("--schema={}", place.ask("SELECT current_schema()")[0]);
    let mut dump = Command::new("pg_dump");
    dump.args([&schema, &format!("{}&sslmode=disable", place.location)]);
    assert!(dump.stdout(Stdio::null()).status().unwrap().success());

    store.remove("large").unwrap();
    store.put_blob("runs", "large", b"small now").unwrap();
    let rows = "SELECT count(*) FROM earmark_contents UNION ALL SELECT count(*) FROM earmark_blobs";
    assert_eq!(place.ask(rows), ["0", "1"]);
}
