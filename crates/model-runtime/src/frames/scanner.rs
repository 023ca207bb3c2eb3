//! A model of frames on a stream.

use clip_features::{Recipe, Result};
use convnet::{Network, Tails};

use super::background::STEPS_A_DECIBEL;
use super::grid::Cells;
use super::head::FrameModel;
use super::runs::{Found, REACH, Runs};

/// So many decibels are 1 to a network.
const UNIT_DECIBELS: f32 = 15.0;

/// A cell as a network takes it.
pub fn scaled(cell: i8) -> f32 {
    f32::from(cell) / (STEPS_A_DECIBEL * UNIT_DECIBELS)
}

pub fn probability(logit: f32) -> f32 {
    1.0 / (1.0 + (-logit).exp())
}

/// Gives every run of every class, in the order of their ends. Each call takes the same model.
pub struct Scanner {
    cells: Cells,
    /// The cells that no network has seen yet. Background comes before the stream, and after it.
    waiting: Vec<i8>,
    width: usize,
    tails: Vec<Tails>,
    runs: Vec<Runs>,
    /// The highest chance of each class so far.
    pub peaks: Vec<f32>,
}

impl Scanner {
    pub fn new(model: &FrameModel, recipe: &Recipe, rate: f64) -> Result<Self> {
        let cells = Cells::new(&model.grid, recipe, rate)?;
        model.check(recipe.channels())?;
        let width = model.grid.width(recipe.channels());
        Ok(Self {
            cells,
            waiting: vec![0; Network::BEFORE * width],
            width,
            tails: vec![Tails::default(); model.networks.len()],
            runs: model
                .scored
                .iter()
                .enumerate()
                .map(|(class, scored)| Runs::new(class, scored.1))
                .collect(),
            peaks: vec![0.0; model.scored.len()],
        })
    }

    /// The most frames that pass between the end of a run and its report.
    pub fn delay(model: &FrameModel) -> usize {
        model.grid.delay() + Network::AFTER + REACH + 1
    }

    pub fn push(&mut self, model: &FrameModel, frames: &[f32]) -> Result<Vec<Found>> {
        self.cells.push(frames, &mut self.waiting)?;
        self.advance(model)
    }

    pub fn finish(&mut self, model: &FrameModel) -> Result<Vec<Found>> {
        self.cells.finish(&mut self.waiting)?;
        self.waiting
            .resize(self.waiting.len() + Network::AFTER * self.width, 0);
        let mut found = self.advance(model)?;
        found.extend(self.runs.iter_mut().flat_map(Runs::finish));
        found.sort_by_key(|found| found.frames.end);
        Ok(found)
    }

    /// The runs that have not ended.
    pub fn open(&self) -> impl Iterator<Item = Found> {
        self.runs.iter().filter_map(Runs::open)
    }

    fn advance(&mut self, model: &FrameModel) -> Result<Vec<Found>> {
        if self.waiting.is_empty() {
            return Ok(Vec::new());
        }
        let input = Vec::from_iter(self.waiting.drain(..).map(scaled));
        let scores = model
            .networks
            .iter()
            .zip(&mut self.tails)
            .map(|(network, tails)| network.push(&input, tails));
        let logits = scores.collect::<core_types::Result<Vec<_>>>()?;
        let mean = |index: usize| {
            logits
                .iter()
                .map(|logits| probability(logits[index]))
                .sum::<f32>()
                / logits.len() as f32
        };
        let mut found = Vec::new();
        for frame in (0..logits[0].len()).step_by(model.networks[0].width()) {
            for (class, (runs, peak)) in self.runs.iter_mut().zip(&mut self.peaks).enumerate() {
                let chances = [0, 1].map(|which| mean(frame + 2 * class + which));
                *peak = peak.max(chances[0]);
                found.extend(runs.push(chances));
            }
        }
        Ok(found)
    }
}
