//! The one reading of all the rows of a table.

use decoding::warning::Warnings;
use decoding::{WarningKind, gaps};
use signals::Result;

use super::rows::{Batch, Rows};
use super::spool::Spool;
use crate::precision::Precision;
use crate::rate::TimeSteps;

pub(super) struct Survey {
    pub count: u64,
    pub steps: TimeSteps,
    pub samples: Spool,
    /// The last time, and the count of rows up to it.
    last_time: (f64, u64),
}

impl Survey {
    pub fn of(mut rows: Rows, warnings: &mut Warnings) -> Result<Self> {
        let width = rows.width();
        let mut survey = Self {
            count: 0,
            steps: TimeSteps::default(),
            samples: Spool::new(width),
            last_time: (f64::NAN, 0),
        };
        let mut precisions = vec![Precision::new(); width];
        let mut holes = vec![Holes::default(); width];
        let mut last_line = 0;
        while let Some(batch) = rows.next()? {
            let count = batch.values.len() / (width + 1);
            let frames = survey.samples.extend(count)?;
            for (place, (precision, holes)) in precisions.iter_mut().zip(&mut holes).enumerate() {
                let values = batch.values[place..].iter().step_by(width + 1);
                for ((frame, &value), index) in frames.chunks_exact_mut(width).zip(values).zip(0..)
                {
                    frame[place] = precision.narrow(value);
                    if !frame[place].is_finite() {
                        holes.add(survey.count + index, batch.first_line + index)?;
                    }
                }
            }
            survey.add_times(&batch, width);
            survey.count += count as u64;
            last_line = batch.first_line + count as u64 - 1;
        }
        for holes in holes {
            gaps::check_share(holes.count, survey.count, "")
                .map_err(|error| error.at_line(holes.first_line))?;
        }
        if (1..survey.count).contains(&survey.last_time.1) {
            let message = format!(
                "line {last_line} has no time and was read as the last sample; remove it if it is a total"
            );
            warnings.add(WarningKind::Assumed, message);
        }
        rows.finish(warnings)?;
        Precision::report_first(&precisions, warnings);
        Ok(survey)
    }

    fn add_times(&mut self, batch: &Batch, width: usize) {
        let (mut before, mut timed) = self.last_time;
        let times = batch.values[width..].iter().step_by(width + 1).zip(0..);
        for (&now, index) in times.filter(|(time, _)| time.is_finite()) {
            let count = self.count + index + 1;
            // Each segment may count its time from zero.
            if timed > 0 && (!batch.opens_segment || now > before) {
                self.steps
                    .add(before, now, count - timed, batch.first_line + index);
            }
            (before, timed) = (now, count);
        }
        self.last_time = (before, timed);
    }
}

/// The missing values of one signal, counted here so that an error can name their line.
#[derive(Clone, Default)]
struct Holes {
    count: u64,
    first_line: u64,
    last_row: u64,
    run: u64,
    run_line: u64,
}

impl Holes {
    fn add(&mut self, row: u64, line: u64) -> Result<()> {
        if self.count == 0 {
            self.first_line = line;
        }
        if self.count == 0 || row > self.last_row + 1 {
            (self.run, self.run_line) = (0, line);
        }
        (self.count, self.run, self.last_row) = (self.count + 1, self.run + 1, row);
        match self.run > gaps::MAX_RUN {
            true => Err(gaps::run_too_long("here on").at_line(self.run_line)),
            false => Ok(()),
        }
    }
}
