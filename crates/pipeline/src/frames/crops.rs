//! Drawing changed and mixed stretches of the pieces, to learn from.

use std::ops::Range;

use convnet::{Network, Shape};
use model_runtime::frames::scaled;
use sampling::Generator;

use super::pieces::{Knowledge, Piece};

/// A batch is a row of crops of so many frames. Their seams are only more noise to look past.
const CROP: usize = 96;
const CROPS: usize = 6;
/// A clip without times is learned whole, up to this length, and a batch has so many.
const UNTIMED_CROP: usize = 512;
const UNTIMED_CROPS: usize = 2;
/// The share of crops that lie around a mark. The others are drawn evenly, and so mostly are background.
const MARKED_SHARE: f64 = 0.6;
/// The share that have another crop mixed in, as calls overlap in the field.
const MIXED_SHARE: f64 = 0.6;
/// A crop is played up to this ratio faster or slower, and moved by up to so many bands.
const STRETCH: f64 = 1.2;
const SHIFT: f64 = 2.0;
/// In a network's units of 15 dB: how much of its lead over the background a crop may gain or lose,
/// and how far a microphone may tilt its spectrum.
const CONTRAST: Range<f32> = 0.6..1.25;
const TILT: f32 = 0.5;

/// Frames with their context, and for each output of each frame a target and how much it counts.
#[derive(Default)]
pub(super) struct Batch {
    pub input: Vec<f32>,
    pub targets: Vec<[f32; 2]>,
    /// For clips without times: the frames of each, whose first has its targets.
    pub clips: Vec<Range<usize>>,
}

pub(super) struct Crops<'a> {
    pieces: &'a [&'a Piece],
    shape: Shape,
    /// Each mark's piece and frames, and the running sum of their chances.
    marks: Vec<(usize, Range<f64>)>,
    chances: Vec<f64>,
    /// The running sum of the pieces' frames.
    lengths: Vec<f64>,
    is_timed: bool,
}

/// One piece as it goes into a crop.
struct Layer<'a> {
    piece: &'a Piece,
    /// The piece's frame at the crop's start, and how many pass in one of the crop's.
    origin: f64,
    pace: f64,
}

impl<'a> Crops<'a> {
    pub fn new(pieces: &'a [&'a Piece], shape: Shape) -> Self {
        let marks = || {
            pieces
                .iter()
                .enumerate()
                .flat_map(|(index, piece)| piece.marks.iter().map(move |mark| (index, mark)))
        };
        let mut counts = vec![0.0_f64; shape.outputs];
        marks().for_each(|(_, mark)| counts[2 * mark.class + usize::from(mark.is_heard)] += 1.0);
        let running = |sum: &mut f64, value: f64| {
            *sum += value;
            Some(*sum)
        };
        Self {
            pieces,
            shape,
            marks: marks()
                .map(|(piece, mark)| (piece, mark.frames.clone()))
                .collect(),
            // A rare class is drawn more often than its share, but not as often as a common one.
            chances: marks()
                .map(|(_, mark)| counts[2 * mark.class + usize::from(mark.is_heard)].powf(-0.5))
                .scan(0.0, running)
                .collect(),
            lengths: pieces
                .iter()
                .map(|piece| {
                    if piece.knowledge == Knowledge::Reviewed {
                        0.0
                    } else {
                        piece.frames as f64
                    }
                })
                .scan(0.0, running)
                .collect(),
            is_timed: pieces
                .iter()
                .all(|piece| piece.knowledge != Knowledge::Untimed),
        }
    }

    /// About how many frames a batch has.
    pub fn batch_frames(&self) -> usize {
        let usual = self
            .pieces
            .iter()
            .map(|piece| piece.frames.min(UNTIMED_CROP))
            .sum::<usize>()
            / self.pieces.len();
        Network::BEFORE
            + Network::AFTER
            + if self.is_timed {
                CROP * CROPS
            } else {
                usual * UNTIMED_CROPS
            }
    }

    pub fn fill(&self, batch: &mut Batch, rng: &mut Generator) {
        let width = self.shape.bands * self.shape.channels;
        batch.input.clear();
        batch.targets.clear();
        batch.clips.clear();
        let count = if self.is_timed { CROPS } else { UNTIMED_CROPS };
        for index in 0..count {
            let mut layers = vec![self.draw(rng)];
            layers.extend((rng.uniform() < MIXED_SHARE).then(|| self.draw(rng)));
            let longest = layers
                .iter()
                .map(|layer| (layer.piece.frames as f64 / layer.pace) as usize + 1)
                .max()
                .unwrap_or(1);
            let frames = if self.is_timed {
                CROP
            } else {
                longest.min(UNTIMED_CROP)
            };
            // The first and the last crop also bring the batch's context.
            let before = if index == 0 {
                Network::BEFORE as isize
            } else {
                0
            };
            let after = if index + 1 == count {
                Network::AFTER
            } else {
                0
            };
            let (input_start, start) = (batch.input.len(), batch.targets.len());
            batch.input.resize(
                input_start + (before as usize + frames + after) * width,
                f32::MIN,
            );
            batch
                .targets
                .resize(start + frames * self.shape.outputs, [0.0, 1.0]);
            for layer in &layers {
                self.paint(layer, -before, &mut batch.input[input_start..], rng);
            }
            self.label(&layers, &mut batch.targets[start..]);
            if !self.is_timed {
                batch
                    .clips
                    .push(start / self.shape.outputs..start / self.shape.outputs + frames);
            }
        }
    }

    fn draw(&self, rng: &mut Generator) -> Layer<'a> {
        let pace = STRETCH.powf(2.0 * rng.uniform() - 1.0);
        let pick = |sums: &[f64], draw: f64| {
            sums.partition_point(|&sum| sum <= draw * sums[sums.len() - 1])
                .min(sums.len() - 1)
        };
        let (piece, frames) = match rng.uniform() < MARKED_SHARE && !self.marks.is_empty() {
            true => self.marks[pick(&self.chances, rng.uniform())].clone(),
            false => {
                let piece = pick(&self.lengths, rng.uniform());
                (piece, 0.0..self.pieces[piece].frames as f64)
            }
        };
        let (piece, place) = (
            self.pieces[piece],
            frames.start + rng.uniform() * (frames.end - frames.start),
        );
        let origin = match self.is_timed {
            true => place - (0.1 + 0.8 * rng.uniform()) * CROP as f64 * pace,
            false => rng.uniform() * (piece.frames as f64 - UNTIMED_CROP as f64 * pace).max(0.0),
        };
        Layer {
            piece,
            origin,
            pace,
        }
    }

    /// In decibels, the louder of two sounds is nearly their sum.
    fn paint(&self, layer: &Layer<'_>, first: isize, input: &mut [f32], rng: &mut Generator) {
        let Shape {
            bands, channels, ..
        } = self.shape;
        let shift = (SHIFT * (rng.uniform() - rng.uniform())).round() as isize;
        let contrast = CONTRAST.start + (CONTRAST.end - CONTRAST.start) * rng.uniform() as f32;
        let tilt = TILT * rng.normal() as f32;
        let source = |cell: usize| {
            ((cell / channels) as isize + shift).clamp(0, bands as isize - 1) as usize * channels
                + cell % channels
        };
        let offset = |cell: usize| {
            (cell % 2) as f32 * tilt * ((cell / channels) as f32 / bands as f32 - 0.5)
        };
        let cells = Vec::from_iter((0..bands * channels).map(|cell| (source(cell), offset(cell))));
        let unit = contrast * scaled(1);
        for (frame, row) in (first..).zip(input.chunks_exact_mut(cells.len())) {
            let place = (layer.origin + (frame as f64 + 0.5) * layer.pace).floor();
            if (0.0..layer.piece.frames as f64).contains(&place) {
                let known = &layer.piece.cells[place as usize * cells.len()..][..cells.len()];
                for (value, &(source, offset)) in row.iter_mut().zip(&cells) {
                    *value = value.max(f32::from(known[source]) * unit + offset);
                }
            } else {
                // As before and after a recording.
                row.iter_mut().for_each(|value| *value = value.max(0.0));
            }
        }
    }

    fn label(&self, layers: &[Layer<'_>], targets: &mut [[f32; 2]]) {
        let outputs = self.shape.outputs;
        let frames = targets.len() / outputs;
        let is_complete = layers
            .iter()
            .all(|layer| layer.piece.knowledge != Knowledge::Reviewed);
        let reviewed = layers
            .iter()
            .filter(|layer| layer.piece.knowledge == Knowledge::Reviewed)
            .count();
        targets
            .iter_mut()
            .for_each(|target| target[1] = f32::from(is_complete));
        for layer in layers {
            let moment = |frame: f64| (frame - layer.origin) / layer.pace;
            // With two reviewed pieces mixed, either may hold what the other lacks.
            for mark in layer
                .piece
                .marks
                .iter()
                .filter(|mark| mark.is_heard || reviewed == 1)
            {
                if !self.is_timed {
                    targets[2 * mark.class] =
                        [targets[2 * mark.class][0].max(mark.is_heard.into()), 1.0];
                    continue;
                }
                let (start, end) = (moment(mark.frames.start), moment(mark.frames.end));
                for frame in
                    (start - 1.5).max(0.0) as usize..(end.ceil().max(0.0) as usize).min(frames)
                {
                    let covered = (end.min(frame as f64 + 1.0) - start.max(frame as f64)).max(0.0);
                    let starts = (1.5 - (frame as f64 + 0.5 - start).abs()).clamp(0.0, 1.0);
                    for (target, value) in targets[frame * outputs + 2 * mark.class..]
                        .iter_mut()
                        .zip([covered, starts])
                    {
                        *target = [target[0].max(value as f32 * f32::from(mark.is_heard)), 1.0];
                    }
                }
            }
        }
    }
}
