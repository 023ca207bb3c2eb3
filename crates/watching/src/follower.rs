//! All talk with the store, on a thread of its own so that a slow one holds up nothing.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use modelstore::{Episode, ModelRef, Record, Store};
use pipeline::Model;

const POLL: Duration = Duration::from_secs(1);
/// So many sets of metrics wait for an unreachable store: a week of them at the usual interval.
const MOST_WAITING: usize = 1000;
/// At the end, the last metrics get this long to reach the store.
const FAREWELL: Duration = Duration::from_secs(3);

pub(crate) type Metrics = Vec<(&'static str, f64)>;
type Newest = Arc<Mutex<Option<(Model, Record)>>>;

pub(crate) struct Follower {
    newest: Newest,
    metrics: Option<Sender<(Record, Metrics)>>,
    ended: Mutex<Receiver<()>>,
}

struct Link {
    location: OsString,
    reference: ModelRef,
    store: Option<Store>,
    current: Record,
    waiting: VecDeque<(Record, Metrics)>,
    newest: Newest,
}

impl Follower {
    pub fn start(location: OsString, reference: ModelRef, store: Store, current: Record) -> Self {
        let ((metrics, received), (end, ended)) = (mpsc::channel(), mpsc::channel::<()>());
        let newest = Newest::default();
        let link = Link {
            location,
            reference,
            store: Some(store),
            current,
            waiting: VecDeque::new(),
            newest: Arc::clone(&newest),
        };
        std::thread::spawn(move || {
            link.run(&received);
            drop(end);
        });
        Self {
            newest,
            metrics: Some(metrics),
            ended: Mutex::new(ended),
        }
    }

    /// The version that the reference has come to mean since this was last asked.
    pub fn take_newest(&self) -> Option<(Model, Record)> {
        self.newest
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
    }

    pub fn record(&self, version: &Record, metrics: Metrics) {
        // The thread outlives this sender.
        self.metrics
            .iter()
            .for_each(|sender| drop(sender.send((version.clone(), metrics.clone()))));
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        self.metrics = None;
        let ended = self.ended.get_mut().unwrap_or_else(PoisonError::into_inner);
        if ended.recv_timeout(FAREWELL) == Err(RecvTimeoutError::Timeout) {
            log::warn!("the store does not answer, so the last live metrics were not recorded");
        }
    }
}

impl Link {
    fn run(mut self, received: &Receiver<(Record, Metrics)>) {
        let (mut follows, mut records) = (true, true);
        loop {
            let message = received.recv_timeout(POLL);
            let is_over = matches!(message, Err(RecvTimeoutError::Disconnected));
            self.waiting
                .extend(message.into_iter().chain(received.try_iter()));
            self.waiting
                .drain(..self.waiting.len().saturating_sub(MOST_WAITING));
            if !is_over {
                let outcome = self.follow();
                match (&outcome, follows) {
                    (Err(error), true) => log::warn!(
                        "keeping {}, since the store fails: {error}",
                        self.current.reference()
                    ),
                    (Ok(()), false) => log::info!("the store answers again"),
                    _ => {}
                }
                follows = outcome.is_ok();
                // A new connection may fare better.
                self.store.take_if(|_| !follows);
            }
            if follows && !self.waiting.is_empty() {
                let outcome = self.write();
                if let (Err(error), true) = (&outcome, records) {
                    log::warn!("live metrics cannot be recorded: {error}");
                }
                records = outcome.is_ok();
            }
            if is_over {
                return;
            }
        }
    }

    fn follow(&mut self) -> modelstore::Result<()> {
        let store = match &self.store {
            Some(store) => store,
            None => self.store.insert(Store::open_existing(&self.location)?),
        };
        let record = store.record(&self.reference)?;
        if (record.version(), record.hash()) != (self.current.version(), self.current.hash()) {
            let (model, record): (Model, Record) = store.load(&record)?;
            self.current = record.clone();
            *self.newest.lock().unwrap_or_else(PoisonError::into_inner) = Some((model, record));
        }
        Ok(())
    }

    fn write(&mut self) -> modelstore::Result<()> {
        while let Some((store, (version, metrics))) = self.store.as_ref().zip(self.waiting.front())
        {
            match store.log_metrics(version, &Episode::live("watch"), metrics.clone()) {
                // A version that was removed takes its metrics with it.
                Ok(()) | Err(modelstore::Error::NotFound(_)) => self.waiting.pop_front(),
                Err(error) => return Err(error),
            };
        }
        Ok(())
    }
}
