//! The store's operations, written once for both databases.

mod blobs;
mod history;
mod live;
mod lookup;
mod removal;
mod search;
mod succession;
mod transfer;
mod verify;
mod versions;

use std::{
    ffi::OsStr,
    fmt,
    sync::{
        Arc, Mutex, MutexGuard,
        atomic::{AtomicBool, Ordering},
    },
};

pub use history::HistoryFilter;
pub use live::{Promotion, PromotionKind};
pub use search::Search;
pub use verify::{Problem, Verification};

use crate::{
    Episode, Error, NewVersion, Result,
    backend::{self, Access, Backend, Param, schema},
};

/// Both databases stop at about a gigabyte a row.
const MAX_CONTENT_BYTES: usize = 999_000_000;

/// A model registry in a folder or in a PostgreSQL database.
///
/// Every write is one transaction and is on disk when it returns. Any number of threads and
/// processes may use one store at once. Clones share a connection.
///
/// Besides the errors that each method lists, any of them gives [`Error::Database`] if the
/// database fails, and [`Error::InvalidText`] for a malformed name or reference.
#[derive(Clone)]
pub struct Store {
    location: Arc<str>,
    backend: Arc<Mutex<Box<dyn Backend>>>,
    cancelled: Arc<AtomicBool>,
}

impl Store {
    /// The customary location: `.earmark` in the current folder.
    pub const DEFAULT_LOCATION: &'static str = ".earmark";

    /// Opens the store at a folder or a `postgres://` URL, and creates it if there is none.
    ///
    /// # Errors
    /// If the location cannot be reached or created, is a URL in a build without the feature
    /// `postgres`, or holds a newer format.
    pub fn open(location: impl AsRef<OsStr>) -> Result<Self> {
        Self::connect(location.as_ref(), true)
    }

    /// Opens a store that exists, and creates nothing. Reading works on a read-only store;
    /// writing works where it is allowed.
    ///
    /// # Errors
    /// [`Error::NoStore`] if there is none, and otherwise as [`Store::open`].
    pub fn open_existing(location: impl AsRef<OsStr>) -> Result<Self> {
        Self::connect(location.as_ref(), false)
    }

    /// Tells whether a version could be saved at `location`, before the work of making one. It tries
    /// a save and takes it back, so nothing is changed or created.
    ///
    /// # Errors
    /// The error that opening the store or saving in it would give.
    pub fn check_writable(location: impl AsRef<OsStr>) -> Result<()> {
        let mut db = match backend::connect(location.as_ref(), false) {
            Err(Error::NoStore { .. }) => return backend::check_creatable(location.as_ref()),
            connected => connected?,
        };
        let trial = NewVersion::bytes("trial", []).metadata("trial", "");
        let trial = trial.metric(&Episode::backtest("trial"), "trial", 0.0);
        let outcome = db.begin(Access::Write("")).and_then(|()| {
            schema::create_if_missing(&mut *db)?;
            versions::append(&mut *db, "trial of a save", &trial)
        });
        db.abandon();
        outcome.map(drop)
    }

    /// Where the store is, fit to print: a URL has no user, password or options.
    pub fn location(&self) -> &str {
        &self.location
    }

    /// The same store, whose writes give [`Error::Refused`] and change nothing once `flag` is set.
    /// That includes a write that is waiting for another writer, though it goes on waiting.
    #[must_use]
    pub fn cancelled_by(self, flag: Arc<AtomicBool>) -> Self {
        Self {
            cancelled: flag,
            ..self
        }
    }

    fn connect(location: &OsStr, create: bool) -> Result<Self> {
        let mut backend = backend::connect(location, create)?;
        schema::prepare(&mut *backend, create)?;
        Ok(Self {
            location: backend.location().into(),
            backend: Arc::new(Mutex::new(backend)),
            cancelled: Arc::default(),
        })
    }

    fn lock(&self) -> MutexGuard<'_, Box<dyn Backend>> {
        self.backend.lock().unwrap_or_else(|poisoned| {
            let mut backend = poisoned.into_inner();
            backend.abandon();
            backend
        })
    }

    fn read<R>(&self, work: impl FnOnce(&mut dyn Backend) -> Result<R>) -> Result<R> {
        self.lock().transaction(Access::Read, work)
    }

    fn write<R>(&self, name: &str, work: impl FnOnce(&mut dyn Backend) -> Result<R>) -> Result<R> {
        self.lock().transaction(Access::Write(name), |db| {
            // A later release may have upgraded the store since it was opened.
            schema::check_format(db)?;
            let outcome = work(db)?;
            match self.cancelled.load(Ordering::SeqCst) {
                true => Err(Error::Refused("the write was cancelled".to_owned())),
                false => Ok(outcome),
            }
        })
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Store").field(&self.location).finish()
    }
}

fn check_size(content: &[u8]) -> Result<()> {
    match content.len() {
        size if size > MAX_CONTENT_BYTES => Err(Error::Refused(format!(
            "the content has {size} bytes; a store takes at most {MAX_CONTENT_BYTES} in one piece"
        ))),
        _ => Ok(()),
    }
}

/// Content as one value, and what must go into a second if the database needs one.
fn pieces<'a>(db: &dyn Backend, content: &'a [u8]) -> (&'a [u8], Option<&'a [u8]>) {
    let (first, rest) = content.split_at(content.len().min(db.largest_value()));
    (first, Some(rest).filter(|rest| !rest.is_empty()))
}

/// The content of a row that was read, followed by that of the second piece, if it has one.
fn joined(
    db: &mut dyn Backend,
    mut first: Vec<u8>,
    sql: &str,
    params: &[Param<'_>],
) -> Result<Vec<u8>> {
    if first.len() == db.largest_value()
        && let Some(mut row) = db.first(sql, params)?
    {
        first.append(&mut row.bytes());
    }
    Ok(first)
}
