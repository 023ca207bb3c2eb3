//! An empty place for a store, on either backend, and a way behind the store's back.

use std::{
    collections::BTreeMap,
    fmt::Debug,
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Once,
};

use modelstore::{Error, NewVersion, Record, Store};
use tempfile::TempDir;

pub struct Place {
    pub location: String,
    scratch: TempDir,
}

impl Place {
    /// A folder that does not exist yet.
    pub fn folder() -> Self {
        let scratch = tempfile::tempdir().unwrap();
        Self {
            location: scratch.path().join("a store %3F?#é").display().to_string(),
            scratch,
        }
    }

    /// An empty schema on the test server, if there is one.
    #[cfg(feature = "postgres")]
    pub fn postgres() -> Option<Self> {
        let schema = format!(
            "s{}",
            modelstore::Episode::new(modelstore::Mode::Live).name()
        );
        let location = format!("{}?options=-csearch_path%3D{schema}", server_url()?);
        let place = Self {
            location,
            scratch: tempfile::tempdir().unwrap(),
        };
        place.sql(&format!("CREATE SCHEMA {schema}"));
        Some(place)
    }

    pub fn open(&self) -> Store {
        Store::open(&self.location).unwrap()
    }

    pub fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    pub fn database_file(&self) -> PathBuf {
        Path::new(&self.location).join("store.db")
    }

    /// The first column of the server's answer.
    #[cfg(feature = "postgres")]
    pub fn ask(&self, sql: &str) -> Vec<String> {
        let messages = runtime().block_on(async {
            let connected = tokio_postgres::connect(&self.location, tokio_postgres::NoTls);
            let (client, driver) = connected.await.unwrap();
            tokio::spawn(driver);
            client.simple_query(sql).await.unwrap()
        });
        let first = |message| match message {
            tokio_postgres::SimpleQueryMessage::Row(row) => row.get(0).map(str::to_owned),
            _ => None,
        };
        messages.into_iter().filter_map(first).collect()
    }

    pub fn sql(&self, sql: &str) {
        #[cfg(feature = "postgres")]
        if self.location.starts_with("postgres") {
            self.ask(sql);
            return;
        }
        rusqlite::Connection::open(self.database_file())
            .unwrap()
            .execute_batch(sql)
            .unwrap();
    }
}

#[cfg(feature = "postgres")]
pub fn runtime() -> tokio::runtime::Runtime {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap()
}

/// The test server, or a notice that goes past the test harness's capture.
pub fn server_url() -> Option<String> {
    static NOTICE: Once = Once::new();
    let url = std::env::var("EARMARK_TEST_POSTGRES")
        .ok()
        .filter(|_| cfg!(feature = "postgres"));
    if url.is_none() {
        let notice =
            "SKIPPED: the PostgreSQL tests need --features postgres and `.ci/postgres start`";
        NOTICE.call_once(|| {
            io::stderr()
                .write_all(format!("\n{notice}\n").as_bytes())
                .unwrap()
        });
    }
    url
}

/// Every file under a folder, with its bytes.
pub fn files(folder: impl AsRef<Path>) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files(&path));
        }
        found.insert(path.clone(), fs::read(path).unwrap_or_default());
    }
    found
}

pub fn number(value: u64) -> NewVersion {
    NewVersion::tagged("number", &value).unwrap()
}

pub fn load_number(store: &Store, model: &str) -> u64 {
    store.load_tagged(model, "number").unwrap().0
}

pub fn references(records: &[Record]) -> Vec<String> {
    records
        .iter()
        .map(|record| record.reference().to_string())
        .collect()
}

#[track_caller]
pub fn assert_fails<V: Debug>(outcome: Result<V, Error>, words: &str) -> Error {
    let error = outcome.unwrap_err();
    assert!(
        error.to_string().contains(words),
        "{words:?} is not in: {error}"
    );
    error
}
