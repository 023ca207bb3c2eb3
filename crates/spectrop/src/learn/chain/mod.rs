//! Chains of projections, each learned on the residue of those before it.

mod params;

use std::fmt;
use std::str::FromStr;

use core_types::{Error, Result};
use serde::{Deserialize, Serialize};

pub use params::ChainParams;

/// One projection of a [`Chain`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stage {
    /// This many components of a [`Pca`](super::Pca): `pca:16`.
    Pca(usize),
    /// This many components of an [`Lda`](super::Lda): `lda:9`.
    Lda(usize),
    /// This many components of an [`Nca`](super::Nca): `nca:12`.
    Nca(usize),
    /// The coefficients of a [`LinearRegression`](super::LinearRegression) on one target: `linreg`.
    #[serde(rename = "linreg")]
    Regression,
    /// These columns of the input: `keep:0,5,7`.
    Keep(Vec<usize>),
}

impl Stage {
    /// The number of columns that the stage gives.
    pub fn components(&self) -> usize {
        match self {
            Self::Pca(count) | Self::Lda(count) | Self::Nca(count) => *count,
            Self::Regression => 1,
            Self::Keep(columns) => columns.len(),
        }
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pca(count) => write!(f, "pca:{count}"),
            Self::Lda(count) => write!(f, "lda:{count}"),
            Self::Nca(count) => write!(f, "nca:{count}"),
            Self::Regression => f.write_str("linreg"),
            Self::Keep(columns) => {
                let columns: Vec<String> = columns.iter().map(usize::to_string).collect();
                write!(f, "keep:{}", columns.join(","))
            }
        }
    }
}

fn parse_stage(text: &str) -> Option<Stage> {
    let number = |text: &str| text.trim().parse().ok();
    let text = text.to_ascii_lowercase();
    let Some((kind, rest)) = text.split_once(':') else {
        return (text.trim() == "linreg").then_some(Stage::Regression);
    };
    match kind.trim() {
        "pca" => number(rest).map(Stage::Pca),
        "lda" => number(rest).map(Stage::Lda),
        "nca" => number(rest).map(Stage::Nca),
        "keep" => rest
            .split(',')
            .map(number)
            .collect::<Option<_>>()
            .map(Stage::Keep),
        _ => None,
    }
}

/// A description of projections to learn one after another, each on the residue of those before.
///
/// As text it is its [`Stage`]s joined by `+`; to serde it is their list, such as
/// `[{"lda":9},{"pca":7}]`. Fitting its [`params`](Self::params) gives one
/// [`Projector`](crate::Projector) with the stages' components side by side. The default is `pca:5`.
///
/// ```
/// use spectrop::{Transform, rows};
/// use spectrop::learn::Chain;
///
/// let x = rows(&[0.0, 1.0, 4.0, 1.0, 3.0, 0.0, 8.0, 2.0, 5.0, 9.0, 1.0, 1.0], 3)?;
/// let chain: Chain = "lda:1+pca:1".parse()?;
/// let projector = chain.params().fit(&x, &["hum", "hum", "knock", "knock"])?;
/// assert_eq!(projector.transform(&x)?.shape(), (4, 2));
/// assert_eq!(projector.projection(&x)?.shape(), (4, 3));
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Vec<Stage>", into = "Vec<Stage>")]
pub struct Chain {
    stages: Vec<Stage>,
}

impl Chain {
    /// A chain of these stages.
    ///
    /// # Errors
    /// If there are none, or one has no components.
    pub fn new(stages: impl IntoIterator<Item = Stage>) -> Result<Self> {
        let stages: Vec<Stage> = stages.into_iter().collect();
        if stages.is_empty() {
            return Err(Error::Empty { what: "the chain" });
        }
        if let Some(stage) = stages.iter().find(|stage| stage.components() == 0) {
            return Err(Error::invalid(
                "a projection",
                stage,
                "at least 1 component",
            ));
        }
        Ok(Self { stages })
    }

    /// The default settings for fitting this chain.
    pub fn params(&self) -> ChainParams {
        ChainParams::new(self.clone())
    }

    /// The stages, in the order they are fitted.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The number of columns that the stages give together.
    pub fn components(&self) -> usize {
        self.stages
            .iter()
            .map(Stage::components)
            .fold(0, usize::saturating_add)
    }

    /// Whether a stage is an LDA or an NCA, and so needs labels or a clusterer.
    pub fn needs_labels(&self) -> bool {
        self.stages
            .iter()
            .any(|stage| matches!(stage, Stage::Lda(_) | Stage::Nca(_)))
    }
}

impl Default for Chain {
    fn default() -> Self {
        Self {
            stages: vec![Stage::Pca(5)],
        }
    }
}

impl TryFrom<Vec<Stage>> for Chain {
    type Error = Error;

    fn try_from(stages: Vec<Stage>) -> Result<Self> {
        Self::new(stages)
    }
}

impl From<Chain> for Vec<Stage> {
    fn from(chain: Chain) -> Self {
        chain.stages
    }
}

impl FromStr for Chain {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let stage = |part: &str| {
            let expected = "pca:N, lda:N, nca:N, linreg or keep:I,J, or several joined by +";
            parse_stage(part)
                .ok_or_else(|| Error::invalid("a projection", format!("{part:?}"), expected))
        };
        Self::new(text.split('+').map(stage).collect::<Result<Vec<_>>>()?)
    }
}

impl fmt::Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stages: Vec<String> = self.stages.iter().map(Stage::to_string).collect();
        f.pad(&stages.join("+"))
    }
}
