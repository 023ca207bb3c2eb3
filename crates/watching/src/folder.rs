//! Watching a folder of snapshots, and keeping one's place in it.

use std::collections::{HashSet, VecDeque};
use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use modelstore::Store;
use pipeline::{Alarm, Answer, Event, EventOptions, Kind};
use recordings::{ErrorKind, WarningKind};
use reports::{Examination, html::Trend};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::arrivals::{Arrivals, Snapshot};
use crate::change::Change;
use crate::error::{Error, Result};
use crate::watch::Watch;

/// A snapshot that is shorter than this share of the model's window may be half written.
const LEAST_SHARE: f64 = 0.8;
const STATE_FORMAT: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
struct State {
    format: u32,
    done: HashSet<u64>,
    alarm: Alarm,
    trend: Trend,
    undelivered: Vec<String>,
}

/// A [`Watch`] on a folder of snapshots.
///
/// Call [`scan`](Self::scan), then [`answer_next`](Self::answer_next) until it has no more, and
/// [`save`](Self::save) once its changes have been passed on. A restart then repeats none of them.
pub struct FolderWatch {
    watch: Watch,
    arrivals: Arrivals,
    ready: VecDeque<Snapshot>,
    /// The files that have been said to wait.
    unfinished: HashSet<u64>,
    is_listable: bool,
    state: PathBuf,
    undelivered: Vec<String>,
    _lock: File,
}

impl Watch {
    /// Starts on `folder`, where an earlier watch with this `state` file left off. The default is a
    /// file for this name and folder under `watch` in the store's folder, or in `.earmark` for a database.
    ///
    /// # Errors
    /// If the folder cannot be listed, or the state file cannot be written, is something else, or
    /// is in use.
    pub fn folder(mut self, folder: impl AsRef<Path>, state: Option<&Path>) -> Result<FolderWatch> {
        let folder = folder.as_ref();
        recordings::find_recordings_where(folder, |_| false)?;
        let path = state.map_or_else(|| self.usual_state(folder), Path::to_owned);
        let (lock, state) = claim(&path).map_err(|cause| fault(&path, cause))?;
        (self.alarm, self.trend) = (state.alarm, state.trend);
        let mut watch = FolderWatch {
            watch: self,
            arrivals: Arrivals::new(folder.into(), state.done),
            ready: VecDeque::new(),
            unfinished: HashSet::new(),
            is_listable: true,
            state: path,
            undelivered: Vec::new(),
            _lock: lock,
        };
        watch.save(state.undelivered)?;
        Ok(watch)
    }

    fn usual_state(&self, folder: &Path) -> PathBuf {
        let store = Some(Path::new(&self.location)).filter(|store| store.is_dir());
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.into());
        let key = xxh3_64(
            &[
                self.reference.to_string().as_bytes(),
                b"\0",
                folder.as_os_str().as_encoded_bytes(),
            ]
            .concat(),
        );
        store
            .unwrap_or(Path::new(Store::DEFAULT_LOCATION))
            .join("watch")
            .join(format!("{key:016x}.json"))
    }
}

fn claim(path: &Path) -> io::Result<(File, State)> {
    path.parent().map(fs::create_dir_all).transpose()?;
    let state = || match File::open(path) {
        Ok(file) => serde_json::from_reader(BufReader::new(file))
            .map_err(|_| io::Error::other("it holds something else")),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(State::default()),
        Err(error) => Err(error),
    };
    if state()?.format > STATE_FORMAT {
        return Err(io::Error::other("a newer earmark wrote it"));
    }
    let lock = File::create(path.with_added_extension("lock"))?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => Err(io::Error::other("another watch is using it")),
        // Some network file systems have no locks.
        _ => Ok((lock, state()?)),
    }
}

fn fault(path: &Path, cause: io::Error) -> Error {
    Error::State {
        path: path.into(),
        cause: cause.to_string(),
    }
}

impl FolderWatch {
    /// The model, its level and its page.
    pub fn watch(&self) -> &Watch {
        &self.watch
    }

    /// Lists the folder for new snapshots. It tells whether some are still being written, which a
    /// scan a second later will find. A folder that cannot be listed gets one warning.
    pub fn scan(&mut self) -> bool {
        self.watch.follow(|_| Ok(()));
        let listed = self.arrivals.list();
        if let (Err(error), true) = (&listed, self.is_listable) {
            log::warn!("{error}");
        }
        self.is_listable = listed.is_ok();
        let (ready, is_waiting) = listed.unwrap_or_default();
        self.unfinished = ready
            .iter()
            .map(|snapshot| snapshot.key)
            .filter(|key| self.unfinished.contains(key))
            .collect();
        self.ready = ready.into();
        is_waiting
    }

    /// How many snapshots of the last scan are left.
    pub fn remaining(&self) -> usize {
        self.ready.len()
    }

    /// Answers for the next snapshot, and gives what it changes; `None` if none is left. A bad one gets
    /// a warning, and one that looks half written waits for a later scan, for up to a minute.
    pub fn answer_next(&mut self) -> Option<Vec<Change>> {
        let snapshot = self.ready.pop_front()?;
        self.watch.follow(|_| Ok(()));
        let answer = match self.answer(&snapshot) {
            Ok(answer) => answer,
            Err(error) => {
                // A disk or a share that fails now may work later, however old the file is.
                let is_passing = matches!(&error, pipeline::Error::Recording(error) if error.kind() == ErrorKind::Io);
                let cause = match &error {
                    pipeline::Error::Recording(error) if error.path().is_some() => {
                        error.to_string()
                    }
                    other => format!("{}: {other}", snapshot.path.display()),
                };
                if !(snapshot.is_fresh || is_passing) {
                    log::warn!("skipped {cause}");
                    self.arrivals.done.insert(snapshot.key);
                } else if self.unfinished.insert(snapshot.key) {
                    log::warn!("waiting for {cause}");
                }
                return Some(Vec::new());
            }
        };
        self.arrivals.done.insert(snapshot.key);
        // A classifier's snapshots are separate recordings, of which each counts.
        let options = match self.watch.model.kind() {
            Kind::Detector => self.watch.options.alarm.clone(),
            _ => self.watch.options.alarm.clone().or_in_a_row(1),
        };
        let mut changes = self.watch.judge(&answer, snapshot.time, &options);
        for change in &mut changes {
            change.path = Some(snapshot.path.clone());
            self.watch.diagnose(change, || {
                let mut reader = self
                    .watch
                    .model
                    .open(&snapshot.path, &self.watch.options.read)?;
                Ok((Examination::opening(&mut reader)?, (&reader).into()))
            });
        }
        Some(changes)
    }

    fn answer(&self, snapshot: &Snapshot) -> pipeline::Result<Answer> {
        let model = &self.watch.model;
        let mut reader = model.open(&snapshot.path, &self.watch.options.read)?;
        let answer = match model.kind() {
            // An alarm has one class, which is that of the surest event.
            Kind::MultiLabel => {
                let probability = |event: &Event| {
                    event
                        .answer
                        .classification()
                        .map_or(0.0, |class| class.probability)
                };
                let events = model.events(&mut reader, &EventOptions::new())?.into_iter();
                events
                    .max_by(|a, b| probability(a).total_cmp(&probability(b)))
                    .map_or(Answer::Labels(Default::default()), |event| event.answer)
            }
            _ => model.predict_recording(&mut reader)?,
        };
        let is_cut = reader
            .warnings()
            .iter()
            .any(|warning| warning.kind() == WarningKind::Truncated);
        let seconds = reader.frames().unwrap_or_default() as f64 / reader.rate();
        // Audio states its length, but a table may stop at any row.
        if snapshot.is_fresh
            && (is_cut || !reader.format().is_audio() && seconds < LEAST_SHARE * model.window())
        {
            return Err(pipeline::Error::Unsuitable("it looks half written".into()));
        }
        reader
            .warnings()
            .iter()
            .for_each(|warning| log::warn!("{warning}"));
        Ok(answer)
    }

    /// The lines that were left to deliver at the last [`save`](Self::save).
    pub fn undelivered(&self) -> &[String] {
        &self.undelivered
    }

    /// Writes the place and the alarm to the state file, whole or not at all, with the lines that an
    /// [`Exec`](crate::Exec) has yet to deliver.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&mut self, undelivered: Vec<String>) -> Result<()> {
        self.undelivered.clone_from(&undelivered);
        let state = State {
            format: STATE_FORMAT,
            done: self.arrivals.done.clone(),
            alarm: self.watch.alarm.clone(),
            trend: self.watch.trend.clone(),
            undelivered,
        };
        let write = || {
            let folder = self
                .state
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty());
            let draft = tempfile::NamedTempFile::new_in(folder.unwrap_or(Path::new(".")))?;
            let mut writer = BufWriter::new(draft.as_file());
            serde_json::to_writer(&mut writer, &state)?;
            writer.flush()?;
            drop(writer);
            draft.as_file().sync_data()?;
            Ok(draft.persist(&self.state).map(drop)?)
        };
        write().map_err(|cause| fault(&self.state, cause))
    }
}
