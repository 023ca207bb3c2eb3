//! Handing lines to a command.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A command that takes longer is stopped, so that later alarms get through.
const PATIENCE: Duration = Duration::from_secs(60);
/// So many lines wait at most, which keeps memory flat.
const MOST_WAITING: usize = 10_000;

#[derive(Default)]
struct Queue {
    /// The first is the one that the command has now.
    lines: VecDeque<String>,
    is_closed: bool,
}

#[derive(Default)]
struct Shared(Mutex<Queue>, Condvar);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs a shell command once for each line, with the line on its standard input and never in its
/// arguments. It does so in order, on a thread of its own. A failure is a warning.
pub struct Exec(Arc<Shared>);

impl Exec {
    /// Prepares to run `command`. What that prints goes to standard error.
    pub fn new(command: impl Into<String>) -> Self {
        let (shared, command) = (Arc::<Shared>::default(), command.into());
        let own = Arc::clone(&shared);
        std::thread::spawn(move || {
            loop {
                let is_idle = |queue: &mut Queue| queue.lines.is_empty() && !queue.is_closed;
                let queue = own
                    .1
                    .wait_while(own.lock(), is_idle)
                    .unwrap_or_else(PoisonError::into_inner);
                let Some(line) = queue.lines.front().filter(|_| !queue.is_closed).cloned() else {
                    return;
                };
                drop(queue);
                if let Err(cause) = run(&command, line) {
                    log::warn!("the command {command:?} failed: {cause}");
                }
                own.lock().lines.pop_front();
            }
        });
        Self(shared)
    }

    /// Adds a line, without its line break, to those that wait.
    pub fn send(&self, line: String) {
        let mut queue = self.0.lock();
        if queue.lines.len() >= MOST_WAITING {
            return log::warn!(
                "the command is {MOST_WAITING} lines behind, and does not get {line:?}"
            );
        }
        queue.lines.push_back(line);
        self.0.1.notify_one();
    }

    /// The lines that the command has not finished with.
    pub fn waiting(&self) -> Vec<String> {
        self.0.lock().lines.iter().cloned().collect()
    }

    /// Whether it has finished with every line.
    pub fn is_idle(&self) -> bool {
        self.0.lock().lines.is_empty()
    }
}

impl Drop for Exec {
    fn drop(&mut self) {
        self.0.lock().is_closed = true;
        self.0.1.notify_one();
    }
}

fn run(command: &str, line: String) -> io::Result<()> {
    let (shell, flag) = if cfg!(windows) {
        ("cmd", "/C")
    } else {
        ("sh", "-c")
    };
    let mut child = Command::new(shell)
        .args([flag, command])
        .stdin(Stdio::piped())
        .stdout(io::stderr())
        .spawn()?;
    // A command need not read its line, and may never do so.
    let input = child.stdin.take();
    std::thread::spawn(move || input.map(|mut input| input.write_all((line + "\n").as_bytes())));
    let started = Instant::now();
    while started.elapsed() < PATIENCE {
        match child.try_wait()? {
            Some(status) if status.success() => return Ok(()),
            Some(status) => return Err(io::Error::other(status.to_string())),
            None => std::thread::sleep(Duration::from_millis(5)),
        }
    }
    child.kill()?;
    child.wait()?;
    Err(io::Error::other(format!(
        "it was stopped after {PATIENCE:?}"
    )))
}
