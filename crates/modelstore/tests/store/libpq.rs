//! A URL and an environment let us in, or keep us out, exactly when they do so for psql.

use std::{env, fs, net::TcpListener, path::Path, process::Command};

use modelstore::Store;

use crate::place::server_url;

const URL: &str = "MODELSTORE_TEST_CHILD_URL";

/// The child of [`admits`], which gives it an environment of its own.
#[test]
fn client() {
    if let Ok(url) = env::var(URL) {
        Store::check_writable(url).unwrap();
    }
}

/// Whether we connect, and whether psql does.
fn admits(url: &str, variables: &str, home: &Path) -> [bool; 2] {
    let folder = env::var("EARMARK_TEST_POSTGRES_CERTS").unwrap();
    let [url, variables] = [url, variables].map(|text| text.replace("CERTS", &folder));
    let mut ours = Command::new(env::current_exe().unwrap());
    ours.args(["libpq::client", "--exact"]);
    let mut psql = Command::new("psql");
    psql.args(["-X", "-w", "-c", "SELECT 1", &url]);
    [ours, psql].map(|mut command| {
        command.env_clear().env(URL, &url).env("HOME", home);
        command.env("PATH", env::var_os("PATH").unwrap());
        command.envs(variables.split(' ').filter_map(|pair| pair.split_once('=')));
        command.output().unwrap().status.success()
    })
}

#[test]
fn the_variables_for_tls_count_as_they_do_for_psql() {
    let Some(url) = server_url() else { return };
    let home = tempfile::tempdir().unwrap();
    let verified = "PGSSLMODE=verify-full PGSSLROOTCERT=CERTS/ca.crt";
    for (user, options, variables, expected) in [
        ("earmark", "", "PGSSLMODE=verify-full", false),
        ("earmark_plain", "", "PGSSLMODE=verify-full", false),
        ("earmark_plain", "", "PGSSLMODE=require", false),
        ("earmark_plain", "", "PGREQUIRESSL=1", false),
        ("earmark_plain", "?ssl=true", "", false),
        ("earmark_plain", "", "PGCHANNELBINDING=require", false),
        ("earmark_plain", "?sslmode=disable", verified, true),
        ("earmark_tls", "", "PGSSLMODE=disable", false),
        ("earmark_tls", "", verified, true),
        (
            "earmark_tls",
            "?sslrootcert=CERTS/other-ca.crt",
            verified,
            false,
        ),
        ("earmark_tls", "?sslcrl=CERTS/none.crl", verified, true),
        ("earmark_tls", "?sslcrl=CERTS/server.crl", verified, false),
        (
            "earmark_tls",
            "?sslmode=verify-ca&sslrootcert=CERTS/ca.crt",
            "PGSSLCRL=CERTS/server.crl",
            false,
        ),
        (
            "earmark_tls",
            "",
            "PGSSLROOTCERT=CERTS/missing.crt PGSSLCERT=CERTS/missing.crt",
            true,
        ),
        ("earmark_tls", "", "PGSSLROOTCERT=CERTS/other-ca.crt", false),
        ("earmark", "", "PGSSLROOTCERT=CERTS/other-ca.crt", true),
        ("earmark", "", "PGSSLMODE=sometimes", false),
        ("earmark", "", "PGGSSENCMODE=require", false),
    ] {
        let url = url.replacen("earmark", user, 1) + options;
        let found = admits(&url, variables, home.path());
        assert_eq!(found, [expected; 2], "{user}{options} with {variables}");
    }
    let old = env::var("EARMARK_TEST_POSTGRES_OLD").unwrap();
    for (url, has_1_3) in old.split(',').zip([false, true]) {
        let variables = "PGSSLMODE=require PGSSLMINPROTOCOLVERSION=TLSv1.3";
        assert_eq!(admits(url, variables, home.path()), [has_1_3; 2]);
    }
}

#[test]
fn the_files_in_the_home_folder_count_as_they_do_for_psql() {
    let Some(url) = server_url() else { return };
    let home = tempfile::tempdir().unwrap();
    let own = home.path().join(".postgresql");
    fs::create_dir(&own).unwrap();
    let folder = env::var("EARMARK_TEST_POSTGRES_CERTS").unwrap();
    let copy = |from: &str, to: &str| fs::copy(format!("{folder}/{from}"), own.join(to)).unwrap();
    let url = url.replacen("earmark", "earmark_cert", 1);
    let check =
        |variables, expected| assert_eq!(admits(&url, variables, home.path()), [expected; 2]);
    copy("ca.crt", "root.crt");
    check("PGSSLMODE=verify-full", false);
    copy("client.crt", "postgresql.crt");
    copy("client.key", "postgresql.key");
    check("PGSSLMODE=verify-full", true);
    copy("other-ca.crt", "root.crt");
    check("PGSSLMODE=require", false);
}

#[test]
fn what_connects_with_psql_connects() {
    let Some(url) = server_url() else { return };
    let home = tempfile::tempdir().unwrap();
    let (user, address) = url
        .strip_suffix("/earmark")
        .unwrap()
        .split_once('@')
        .unwrap();
    let port = address.strip_prefix("127.0.0.1:").unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let silent = listener.local_addr().unwrap();
    let mut urls = vec![
        format!("{user}@{silent},{address}/earmark?connect_timeout=2"),
        format!("{user}@/earmark?hostaddr=127.0.0.1&port={port}"),
        format!("{user}@:{port}/earmark?hostaddr=127.0.0.1&sslmode=require"),
        format!("{user}@/earmark?host=CERTS&port={port}&sslmode=require"),
        format!("{user}@/earmark?host=CERTS&port={port}&sslmode=verify-ca"),
        format!("{user}@{silent}/earmark?port={port}"),
        format!("{url}?keepalives=1&keepalives_idle=30&keepalives_interval=5&keepalives_count=3"),
        format!("{url}?gssencmode=disable&krbsrvname=postgres&sslcompression=0&sslsni=0"),
        format!("{url}?client_encoding=UTF8&fallback_application_name=x&application_name="),
        format!("{url}?target_session_attrs=primary"),
        format!("{url}?target_session_attrs=prefer-standby"),
    ];
    let p521 = env::var("EARMARK_TEST_POSTGRES_P521").unwrap();
    let (tls_1_2, tls_1_3) = p521.split_once(',').unwrap();
    let verified = format!("{tls_1_3}?sslmode=verify-full&sslrootcert=CERTS/p521-ca.crt");
    urls.extend([
        tls_1_2.into(),
        format!("{tls_1_3}?sslmode=require"),
        verified.clone(),
    ]);
    for url in urls {
        assert_eq!(admits(&url, "", home.path()), [true; 2], "{url}");
    }
    let wrong = verified.replace("p521-ca", "ca");
    assert_eq!(admits(&wrong, "", home.path()), [false; 2]);
}
