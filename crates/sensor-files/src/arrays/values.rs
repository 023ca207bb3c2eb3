//! Streams the chosen signals of an array side by side, wherever each is stored.

use std::io::{self, Read};

use decoding::pcm::{Frames, Layout};
use decoding::source::{BLOCK, Source, block_frames};
use decoding::warning::Warnings;
use signals::Result;

use super::Signal;
use crate::limits::MAX_DECOMPRESSED_BYTES;
use crate::precision::Precision;

/// A run of bytes that holds one signal, or several interleaved.
struct Lane {
    frames: Frames,
    /// Each signal's place in the frames that are given, and where its values lie.
    signals: Vec<(usize, Layout)>,
    /// The input ends in a checksum, which is tested only once it is reached.
    checksummed: bool,
}

#[derive(Default)]
pub(super) struct Values {
    lanes: Vec<Lane>,
    /// One for each signal.
    precisions: Vec<Precision>,
    bytes: Vec<u8>,
    wide: Vec<f64>,
    ended: bool,
}

impl Values {
    /// Adds a signal that is read from `input`, which is at its first frame.
    pub fn add(&mut self, signal: &Signal, input: Box<dyn Read + Send>, checksummed: bool) {
        self.lanes.push(Lane {
            frames: Frames::new(input, signal.layout.stride, signal.count),
            signals: Vec::new(),
            checksummed,
        });
        self.add_interleaved(signal);
    }

    /// Adds a signal that lies in the same frames as the last one.
    pub fn add_interleaved(&mut self, signal: &Signal) {
        if let Some(lane) = self.lanes.last_mut() {
            lane.signals.push((self.precisions.len(), signal.layout));
            self.precisions.push(Precision::new());
        }
    }

    /// The next values of the first signal, at their full precision. None means the end.
    pub fn next_of_first(&mut self) -> Result<&[f64]> {
        self.wide.clear();
        if let Some(Lane {
            frames, signals, ..
        }) = self.lanes.first_mut()
        {
            // A cut is reported when the signals are read.
            let frames = frames.next(BLOCK, &mut Warnings::about("".as_ref()))?;
            let layout = signals[0].1;
            let bytes = layout.extract(frames, &mut self.bytes);
            layout.encoding.decode(bytes, &mut self.wide, |value| value);
        }
        Ok(&self.wide)
    }

    fn finish(&mut self, warnings: &mut Warnings) -> Result<()> {
        Precision::report_first(&self.precisions, warnings);
        for lane in self.lanes.iter_mut().filter(|lane| lane.checksummed) {
            let mut rest = lane.frames.rest().take(MAX_DECOMPRESSED_BYTES);
            match io::copy(&mut rest, &mut io::sink()) {
                Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => {
                    return Err(error.into());
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl Source for Values {
    fn fill(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<()> {
        let width = self.precisions.len();
        let capacities = self.lanes.iter().map(|lane| lane.frames.capacity());
        let wanted = capacities.fold(block_frames(width), usize::min);
        let mut count = if self.ended { 0 } else { wanted };
        block.resize(count * width, 0.0);
        for lane in &mut self.lanes {
            let frames = lane.frames.next(count, warnings)?;
            for &(place, layout) in &lane.signals {
                self.wide.clear();
                let bytes = layout.extract(frames, &mut self.bytes);
                layout.encoding.decode(bytes, &mut self.wide, |value| value);
                let precision = &mut self.precisions[place];
                for (frame, &value) in block.chunks_exact_mut(width).zip(&self.wide) {
                    frame[place] = precision.narrow(value);
                }
                count = self.wide.len();
            }
        }
        // The frames end with the signal that is cut shortest.
        self.ended = count < wanted;
        block.truncate(count * width);
        if block.is_empty() {
            self.finish(warnings)?;
        }
        Ok(())
    }
}
