//! One named model's life: created, trained, watched, saved and resumed.

mod builder;
mod learning;
mod monitor;
mod persistence;
mod preprocessing;
mod unsaved;

use std::{fmt, sync::Arc};

pub use builder::HandlerBuilder;
use core_types::{AsMatrix, Float};
pub use learning::Step;
pub use preprocessing::NoPreprocessing;

use crate::{Episode, Error, Record, Result, Store, Version};
use unsaved::Unsaved;

/// Trains, monitors, versions and resumes one named model of a [`Store`].
///
/// `T` is the float type of the rows, `Y` the type of a target, `M` the fitted model and `P` the
/// fitted preprocessor; all are inferred. A call that fails leaves the handler as it was.
///
/// [`fit`](Handler::fit) saves a version at once. What [`step`](Handler::step) and
/// [`partial_fit`](Handler::partial_fit) learn stays in memory until
/// [`save_all`](Handler::save_all), and a handler opened after that goes on exactly as this one would.
///
/// Several handlers may teach one model. One that finds a newer version when it saves learns its
/// unsaved rows again on top of that, so the latest version has the rows of all. It keeps up to
/// 16 MiB of rows for this; with more, saving gives [`Error::Superseded`].
///
/// ```
/// use core_types::{AsMatrix, PartialFit, Predict, Result, row};
/// use modelstore::{Handler, Store};
///
/// /// Predicts the last target that it saw.
/// #[derive(Clone, serde::Serialize, serde::Deserialize)]
/// struct Last(f64);
///
/// impl Predict<f64> for Last {
///     type Output = f64;
///     fn predict(&self, x: &dyn AsMatrix<f64>) -> Result<Vec<f64>> {
///         Ok(vec![self.0; x.as_matrix().nrows()])
///     }
/// }
///
/// impl PartialFit<f64, f64> for Last {
///     fn partial_fit(&mut self, _: &dyn AsMatrix<f64>, y: &[f64]) -> Result<()> {
///         self.0 = y.last().copied().unwrap_or(self.0);
///         Ok(())
///     }
/// }
///
/// # let temporary = tempfile::tempdir().unwrap();
/// # let folder = temporary.path();
/// let store = Store::open(folder)?;
/// let open = || Handler::regressor(&store, "level", "last").initial(Last(0.0)).online().open();
///
/// let mut handler = open()?;
/// let step = handler.step(&row(&[1.0]), &[3.0])?;
/// assert_eq!(step.metrics()["mse"], 9.0); // from the prediction made before learning
/// handler.save_all()?;
///
/// assert_eq!(open()?.predict(&row(&[1.0]))?, [3.0]);
/// # Ok::<(), modelstore::Error>(())
/// ```
pub struct Handler<T: Float, Y, M, P = NoPreprocessing> {
    setup: builder::Setup<T, Y, M>,
    preprocessing: preprocessing::Preprocessing<T, P>,
    current: Option<Current<T, Y, M, P>>,
    /// [`Handler::advanced`], for the methods that lack its bounds.
    relearn: Relearn<T, Y, M, P>,
}

type Relearn<T, Y, M, P> =
    fn(&Handler<T, Y, M, P>, &State<M, P>, &dyn AsMatrix<T>, &[Y]) -> Result<State<M, P>>;

/// The model in memory, and the version that it is or has grown from.
struct Current<T: Float, Y, M, P> {
    state: State<M, P>,
    record: Record,
    /// The store's latest version when `record` was loaded or saved.
    latest: Version,
    unsaved: Unsaved<T, Y>,
}

impl<T: Float, Y, M, P> Current<T, Y, M, P> {
    fn new(state: State<M, P>, record: Record) -> Self {
        Self {
            state,
            latest: record.version(),
            record,
            unsaved: Unsaved::none(),
        }
    }
}

/// All that learning changes.
struct State<M, P> {
    model: Arc<M>,
    preprocessor: Option<Arc<P>>,
    fingerprint: Option<String>,
}

impl<M, P> Clone for State<M, P> {
    fn clone(&self) -> Self {
        Self {
            model: Arc::clone(&self.model),
            preprocessor: self.preprocessor.clone(),
            fingerprint: self.fingerprint.clone(),
        }
    }
}

impl<T: Float, Y, M, P> Handler<T, Y, M, P> {
    /// The model's name.
    pub fn name(&self) -> &str {
        &self.setup.name
    }

    /// The store, for the model's history and promotions.
    pub fn store(&self) -> &Store {
        &self.setup.store
    }

    /// Whether the model can go on learning.
    pub fn is_online(&self) -> bool {
        self.setup.advance.is_some()
    }

    /// The episode that metrics are recorded under.
    pub fn episode(&self) -> &Episode {
        &self.setup.episode
    }

    /// Records metrics under another episode from now on.
    pub fn set_episode(&mut self, episode: Episode) {
        self.setup.episode = episode;
    }

    /// The model in memory, once there is one.
    pub fn model(&self) -> Option<&M> {
        self.current.as_ref().map(|current| &*current.state.model)
    }

    /// The preprocessor in memory, once there is one.
    pub fn preprocessor(&self) -> Option<&P> {
        self.current.as_ref()?.state.preprocessor.as_deref()
    }

    /// The version that was last loaded or saved, as it was then. It has the settings and metadata.
    pub fn record(&self) -> Option<&Record> {
        self.current.as_ref().map(|current| &current.record)
    }

    fn current(&self) -> Result<&Current<T, Y, M, P>> {
        self.current
            .as_ref()
            .ok_or_else(|| self.refuse("has not been fitted yet"))
    }

    fn refuse(&self, why: &str) -> Error {
        Error::Refused(format!("{:?} {why}", self.name()))
    }
}

impl<T: Float, Y, M, P> fmt::Debug for Handler<T, Y, M, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handler")
            .field("name", &self.name())
            .field("version", &self.record().map(Record::version))
            .field("online", &self.is_online())
            .field("episode", self.episode())
            .finish_non_exhaustive()
    }
}
