//! What turns a clip into the row that a model's head answers for.

use std::sync::Arc;

use clip_features::internal::{DetailedExtractor, Extracted, check_frames};
use clip_features::{Block, FeatureSource, Layout, Recipe, Result};

use crate::frames::{Found, FrameModel, Scanner};
use crate::parts::{Head, Parts};

pub(crate) enum Rows {
    Features(Box<DetailedExtractor>),
    Peaks(Box<Peaks>),
}

/// For a model of frames: how sure it is of each class, anywhere in the clip.
pub(crate) struct Peaks {
    model: Arc<FrameModel>,
    recipe: Recipe,
    rate: f64,
    /// Absent until the clip has frames.
    scanner: Option<Scanner>,
    best_runs: Vec<f32>,
}

impl Rows {
    pub fn new(parts: &Parts, rate: f64) -> Result<Self> {
        let Head::Frames(model) = &parts.head else {
            return Ok(Self::Features(
                DetailedExtractor::at(&parts.recipe, rate)?.into(),
            ));
        };
        Scanner::new(model, &parts.recipe, rate)?;
        Ok(Self::Peaks(Box::new(Peaks {
            model: Arc::clone(model),
            recipe: parts.recipe.clone(),
            rate,
            scanner: None,
            best_runs: Vec::new(),
        })))
    }

    /// Forgets the clip so far, and prepares for one at `rate` Hz.
    pub fn restart(&mut self, rate: f64) -> Result<()> {
        match self {
            Self::Features(extractor) => extractor.restart(rate)?,
            Self::Peaks(peaks) => (peaks.rate, peaks.scanner) = (rate, None),
        }
        Ok(())
    }
}

impl Peaks {
    fn note(&mut self, runs: Vec<Found>) {
        runs.iter().for_each(|run| {
            self.best_runs[run.class] = self.best_runs[run.class].max(run.confidence)
        });
    }
}

impl FeatureSource for Rows {
    type Row = Extracted;

    fn layout(&self) -> Layout {
        match self {
            Self::Features(extractor) => extractor.layout(),
            Self::Peaks(peaks) => {
                let names = peaks
                    .model
                    .scored
                    .iter()
                    .map(|scored| peaks.model.classes[scored.0].clone());
                Layout::new([Block::new(
                    "confidence",
                    0..self.channels(),
                    Vec::from_iter(names),
                )])
            }
        }
    }

    fn channels(&self) -> usize {
        match self {
            Self::Features(extractor) => extractor.channels(),
            Self::Peaks(peaks) => peaks.recipe.channels(),
        }
    }

    fn push(&mut self, frames: &[f32]) -> Result<()> {
        let peaks = match self {
            Self::Features(extractor) => return extractor.push(frames),
            Self::Peaks(peaks) => peaks,
        };
        check_frames(frames, peaks.recipe.channels())?;
        // In blocks, so that one huge clip takes no more memory.
        for block in frames.chunks(8192 * peaks.recipe.channels()) {
            let scanner = match &mut peaks.scanner {
                Some(scanner) => scanner,
                None => {
                    peaks.best_runs = vec![0.0; peaks.model.scored.len()];
                    peaks
                        .scanner
                        .insert(Scanner::new(&peaks.model, &peaks.recipe, peaks.rate)?)
                }
            };
            let runs = scanner.push(&peaks.model, block)?;
            peaks.note(runs);
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<Extracted> {
        let peaks = match self {
            Self::Features(extractor) => return extractor.finish(),
            Self::Peaks(peaks) => peaks,
        };
        let mut scanner = peaks
            .scanner
            .take()
            .ok_or(core_types::Error::Empty { what: "the clip" })?;
        let runs = scanner.finish(&peaks.model)?;
        peaks.note(runs);
        // Labels without times were learned from a clip's highest moment, and others from their runs.
        let features = if peaks.model.background().is_none() {
            scanner.peaks
        } else {
            std::mem::take(&mut peaks.best_runs)
        };
        Ok(Extracted {
            features,
            ..Extracted::default()
        })
    }
}

impl std::fmt::Debug for Rows {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Features(extractor) => extractor.fmt(f),
            Self::Peaks(peaks) => peaks.model.grid.fmt(f),
        }
    }
}
