//! Writes annotations as Audacity and Raven read them.

use std::io::{self, Write};

use super::Annotation;
use crate::spreadsheet_safe;

/// Writes an Audacity label track or a Raven selection table, a row at a time.
///
/// Neither format can hold a tab or a line break in a label, so control characters become spaces.
///
/// ```
/// use recordings::{Annotation, TrackWriter};
///
/// let mut track = TrackWriter::audacity(Vec::new());
/// track.write(&Annotation::new(0.5, 1.25, "wren")?, None)?;
/// assert_eq!(track.into_inner(), b"0.500000\t1.250000\twren\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct TrackWriter<W> {
    output: W,
    /// The top of every selection in Hz, if this is a Raven table.
    highest_frequency: Option<f64>,
    channel: usize,
    rows: u64,
}

impl<W: Write> TrackWriter<W> {
    /// Starts a label track for Audacity's File > Import > Labels.
    pub fn audacity(output: W) -> Self {
        Self {
            output,
            highest_frequency: None,
            channel: 0,
            rows: 0,
        }
    }

    /// Starts a selection table for a recording at `rate` Hz. A selection without
    /// [frequencies](Annotation::frequencies) spans them all.
    ///
    /// # Errors
    ///
    /// The header cannot be written.
    pub fn raven(mut output: W, rate: f64) -> io::Result<Self> {
        output.write_all(b"Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)\tAnnotation\tScore\n")?;
        Ok(Self {
            highest_frequency: Some(rate / 2.0),
            ..Self::audacity(output)
        })
    }

    /// Puts the selections of a Raven table on the channel with this index from 0.
    #[must_use]
    pub fn on_channel(mut self, index: usize) -> Self {
        self.channel = index;
        self
    }

    /// Adds a row. Only a selection table has room for a `score`, such as a probability.
    ///
    /// # Errors
    ///
    /// The row cannot be written.
    pub fn write(&mut self, annotation: &Annotation, score: Option<f64>) -> io::Result<()> {
        self.rows += 1;
        // Six decimals, as Audacity writes, unless that would make the event a point.
        let (start, end) = (annotation.start, annotation.end);
        let digits = if end - start < 1e-5 { 12 } else { 6 };
        let times = format!("{start:.digits$}\t{end:.digits$}");
        let label = annotation.label.replace(char::is_control, " ");
        let row = match self.highest_frequency {
            None => format!("{times}\t{}\n", cell(&label)),
            Some(top) => format!(
                "{}\tSpectrogram 1\t{}\t{times}\t{}\t{}\t{}\n",
                self.rows,
                self.channel.saturating_add(1),
                match annotation.frequencies.filter(|[low, _]| *low < top) {
                    Some([low, high]) => format!("{low:.1}\t{:.1}", high.min(top)),
                    None => format!("0.0\t{top:.3}"),
                },
                cell(&spreadsheet_safe(&label)),
                score.map_or(String::new(), |score| format!("{score:.4}"))
            ),
        };
        self.output.write_all(row.as_bytes())
    }

    /// Gives back the output, which has not been flushed.
    pub fn into_inner(self) -> W {
        self.output
    }
}

/// Readers of tab-separated text take a leading quote to open a cell that may span many rows.
fn cell(label: &str) -> String {
    match label.starts_with('"') {
        true => format!("\"{}\"", label.replace('"', "\"\"")),
        false => label.to_owned(),
    }
}
