//! Which files of a folder are new, and which of those have been written to their end.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, UNIX_EPOCH};

use recordings::{Time, TimeSource, find_recordings_where, recorded_at};
use xxhash_rust::xxh3::Xxh3;

/// A file is opened once it has not changed for this long.
const SETTLING: Duration = Duration::from_secs(1);
/// One that looks unfinished is taken as it is once it has not changed for this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Snapshot {
    pub path: PathBuf,
    /// Of its place, size and date, so that a file that is written anew is a new snapshot.
    pub key: u64,
    pub time: Time,
    /// Whether its writer may yet go on.
    pub is_fresh: bool,
}

pub(crate) struct Arrivals {
    folder: PathBuf,
    /// The snapshots that are done and still in the folder, so it grows no more than that does.
    pub done: HashSet<u64>,
    /// When each of the others was first seen as it is, since a file's own date may be wrong.
    first_seen: HashMap<u64, Instant>,
}

impl Arrivals {
    pub fn new(folder: PathBuf, done: HashSet<u64>) -> Self {
        Self {
            folder,
            done,
            first_seen: HashMap::new(),
        }
    }

    /// The snapshots that are ready, the earliest first, and whether others are still being written.
    pub fn list(&mut self) -> recordings::Result<(Vec<Snapshot>, bool)> {
        let (mut present, mut states) = (HashSet::new(), HashMap::new());
        let paths = find_recordings_where(&self.folder, |path| {
            let Some((key, age)) = self.state_of(path) else {
                return false;
            };
            present.insert(key);
            !self.done.contains(&key) && states.insert(path.to_owned(), (key, age)).is_none()
        })?;
        // An empty folder may be a share that is not mounted, whose files will be back.
        if !present.is_empty() {
            self.done.retain(|key| present.contains(key));
        }
        self.first_seen
            .retain(|key, _| present.contains(key) && !self.done.contains(key));
        let (mut ready, mut is_waiting) = (Vec::new(), false);
        for path in paths {
            let (key, age) = states[&path];
            let still = age.max(
                self.first_seen
                    .entry(key)
                    .or_insert_with(Instant::now)
                    .elapsed(),
            );
            if still < SETTLING {
                is_waiting = true;
                continue;
            }
            let Some((time, source)) = recorded_at(&path) else {
                continue;
            };
            // Copying changes a file's own time, so the name is a better guide to the order.
            let order = (source != TimeSource::File).then(|| (time.unix() * 1e3) as i64);
            ready.push((
                order,
                natural(&path),
                Snapshot {
                    path,
                    key,
                    time,
                    is_fresh: still < PATIENCE,
                },
            ));
        }
        ready.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        Ok((
            ready.into_iter().map(|(.., snapshot)| snapshot).collect(),
            is_waiting,
        ))
    }

    /// A file's key, and how long ago it was written.
    fn state_of(&self, path: &Path) -> Option<(u64, Duration)> {
        let metadata = path.metadata().ok()?;
        let written = metadata.modified().ok()?;
        let mut hash = Xxh3::new();
        hash.update(
            path.strip_prefix(&self.folder)
                .unwrap_or(path)
                .as_os_str()
                .as_encoded_bytes(),
        );
        hash.update(&metadata.len().to_le_bytes());
        hash.update(
            &written
                .duration_since(UNIX_EPOCH)
                .unwrap_or_default()
                .as_millis()
                .to_le_bytes(),
        );
        Some((hash.digest(), written.elapsed().unwrap_or_default()))
    }
}

/// A key by which `9.wav` comes before `10.wav`.
fn natural(path: &Path) -> Vec<(usize, Vec<u8>)> {
    let runs = path
        .as_os_str()
        .as_encoded_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let key = |run: &[u8]| match run[0].is_ascii_digit() {
        true => {
            let digits = Vec::from_iter(run.iter().copied().skip_while(|&digit| digit == b'0'));
            (digits.len(), digits)
        }
        false => (usize::MAX, run.to_vec()),
    };
    runs.map(key).collect()
}
