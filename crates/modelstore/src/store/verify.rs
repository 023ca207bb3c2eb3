//! Checking everything that a store holds.

use std::fmt;

use serde::Serialize;

use super::{Store, blobs};
use crate::{Error, Result};

/// What [`Store::verify`] checked and found.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[must_use = "damage is reported here, not as an error"]
pub struct Verification {
    versions: usize,
    blobs: usize,
    problems: Vec<Problem>,
}

/// One damaged thing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Problem {
    subject: String,
    cause: String,
}

impl Verification {
    /// Whether nothing is damaged.
    pub fn is_ok(&self) -> bool {
        self.problems.is_empty()
    }

    /// How many versions were checked.
    pub fn versions(&self) -> usize {
        self.versions
    }

    /// How many blobs of groups were checked.
    pub fn blobs(&self) -> usize {
        self.blobs
    }

    /// What is damaged.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Notes a failed check, and tells whether the subject was still there to be checked.
    fn note<V>(&mut self, subject: String, outcome: Result<V>) -> bool {
        let cause = match outcome {
            Ok(_) => return true,
            Err(Error::NotFound(_)) => return false,
            Err(Error::Damaged { cause, .. } | Error::Database { cause, .. }) => cause,
            Err(other) => other.to_string(),
        };
        self.problems.push(Problem { subject, cause });
        true
    }
}

impl Problem {
    /// What is damaged: `NAME@VERSION`, a blob of a group, or the database.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// What is wrong with it.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is damaged: {}", self.subject, self.cause)
    }
}

impl Store {
    /// Checks every version and blob against its hash, and SQLite's file for soundness. It goes on
    /// past damage and changes nothing.
    ///
    /// # Errors
    /// If the database cannot even list what it holds.
    pub fn verify(&self) -> Result<Verification> {
        let mut report = Verification::default();
        // One transaction for each item, so that a failed read spoils no other.
        let sql = "SELECT name, version FROM earmark_versions ORDER BY id";
        for mut row in self.read(|db| db.query(sql, &[]))? {
            let model = format!("{}@{}", row.text()?, row.text()?);
            let outcome = self.load_bytes(&model);
            report.versions += usize::from(report.note(model, outcome));
        }
        for group in self.blob_groups()? {
            for name in self.blob_names(&group)? {
                let checked = report.note(blobs::describe(&group, &name), self.blob(&group, &name));
                report.blobs += usize::from(checked);
            }
        }
        let subject = || "the database".to_owned();
        match self.read(|db| db.structural_faults()) {
            Ok(faults) => report
                .problems
                .extend(faults.into_iter().map(|cause| Problem {
                    subject: subject(),
                    cause,
                })),
            failure => _ = report.note(subject(), failure),
        }
        Ok(report)
    }
}
