//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::console;

/// The most links that Linux follows in one path.
const MAX_LINKS: usize = 40;

/// Where the bytes for a path belong.
pub enum Destination {
    /// A plain file, new or old, at the end of any links.
    File(PathBuf),
    /// A FIFO or a device, which must stay what it is.
    Special,
    /// The command's own standard output, under a name such as `/dev/stdout`.
    Stdout,
}

impl Destination {
    /// If the path is standard output, what the command says from now on goes to stderr.
    pub fn of(path: &Path) -> Result<Self> {
        match path.metadata() {
            Ok(found) if found.is_dir() => bail!("{}: it is a folder", cannot_write(path)),
            Ok(found) if is_stdout(&found) => {
                console::give_up_stdout();
                return Ok(Self::Stdout);
            }
            Ok(found) if !found.is_file() => return Ok(Self::Special),
            _ => {}
        }
        // Followed by hand, because the file at the end may not exist yet.
        let mut target = path.to_owned();
        for _ in 0..MAX_LINKS {
            let Ok(next) = target.read_link() else {
                return Ok(Self::File(target));
            };
            target = folder_of(&target).join(next);
        }
        bail!("{}: its links lead in a circle", cannot_write(path))
    }
}

/// Written to a draft that has no name, so that not even a kill leaves it behind. Creating one
/// before long work finds a bad path early.
pub struct OutputFile {
    pub writer: BufWriter<File>,
    destination: Destination,
    path: PathBuf,
}

impl OutputFile {
    pub fn create(path: &Path) -> Result<Self> {
        let destination = Destination::of(path)?;
        let draft = match &destination {
            Destination::File(target) if !folder_of(target).is_dir() => {
                bail!("{}: its folder does not exist", cannot_write(path))
            }
            Destination::File(target) => tempfile::tempfile_in(folder_of(target)),
            Destination::Special | Destination::Stdout => tempfile::tempfile(),
        };
        Ok(Self {
            writer: BufWriter::with_capacity(1 << 18, draft.with_context(|| cannot_write(path))?),
            destination,
            path: path.to_owned(),
        })
    }

    pub fn keep(mut self) -> Result<()> {
        self.deliver().with_context(|| cannot_write(&self.path))
    }

    fn deliver(&mut self) -> io::Result<()> {
        self.writer.rewind()?;
        let draft = self.writer.get_ref();
        match &self.destination {
            Destination::File(target) => {
                let named = tempfile::Builder::new()
                    .prefix(".earmark-")
                    .make_in(folder_of(target), |name| give_name(draft, name))?;
                Ok(named.persist(target)?)
            }
            Destination::Special => copy(draft, OpenOptions::new().write(true).open(&self.path)?),
            Destination::Stdout => copy(draft, io::stdout()),
        }
    }

    pub fn is_plain(&self) -> bool {
        matches!(self.destination, Destination::File(_))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

fn folder_of(path: &Path) -> &Path {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    folder.unwrap_or(Path::new("."))
}

fn copy(mut draft: &File, mut output: impl Write) -> io::Result<()> {
    io::copy(&mut draft, &mut output)?;
    output.flush()
}

/// Linux can link an open file into a folder at once. Elsewhere it is copied.
fn give_name(draft: &File, name: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        let open = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(draft));
        if linkat(CWD, open, CWD, name, AtFlags::SYMLINK_FOLLOW).is_ok() {
            return Ok(());
        }
    }
    copy(draft, File::create_new(name)?).inspect_err(|_| drop(fs::remove_file(name)))
}

/// A terminal or the null device can take both, so it does not count.
#[cfg(unix)]
fn is_stdout(file: &fs::Metadata) -> bool {
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    let stdout = io::stdout().as_fd().try_clone_to_owned();
    let stdout = stdout.and_then(|stdout| File::from(stdout).metadata());
    !file.file_type().is_char_device()
        && stdout.is_ok_and(|stdout| (stdout.dev(), stdout.ino()) == (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn is_stdout(_: &fs::Metadata) -> bool {
    false
}

/// A slip of the hand must not replace a recording, or the store itself: a file that holds anything
/// gives way only if it `is_same_kind`. `kind` names that kind in the error.
pub fn ensure_replaceable(
    path: &Path,
    kind: &str,
    is_same_kind: impl FnOnce(&Path) -> bool,
) -> Result<()> {
    let is_taken = path
        .metadata()
        .is_ok_and(|file| file.is_file() && file.len() > 0);
    ensure!(
        !is_taken || is_same_kind(path),
        "{}: it exists and is not {kind}",
        cannot_write(path)
    );
    Ok(())
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
