//! The one reading of all the rows of a table.

use super::rows::Rows;
use super::spool::Spool;
use super::timestamp::Time;
use crate::precision::Precision;
use crate::rate::TimeSteps;
use crate::warning::Warnings;
use crate::{Result, WarningKind, gaps};

pub(super) struct Survey {
    pub count: u64,
    pub steps: TimeSteps,
    pub samples: Spool,
    /// The last time, and the count of rows up to it.
    last_time: (Time, u64),
}

impl Survey {
    pub fn of(mut rows: Rows, warnings: &mut Warnings) -> Result<Self> {
        let width = rows.values.len();
        let mut survey = Self {
            count: 0,
            steps: TimeSteps::default(),
            samples: Spool::new(width),
            last_time: (Time::Missing, 0),
        };
        let mut precisions = vec![Precision::new(); width];
        let mut holes = vec![Holes::default(); width];
        let mut last_line = 0;
        while let Some(row) = rows.next()? {
            survey.count += 1;
            last_line = row.line;
            let frame = survey.samples.for_one_frame()?;
            for ((&value, precision), holes) in
                rows.values.iter().zip(&mut precisions).zip(&mut holes)
            {
                let sample = precision.narrow(value);
                frame.push(sample);
                if !sample.is_finite() {
                    holes.add(survey.count, row.line)?;
                }
            }
            survey.add_time(row.time, row.line, row.opens_segment);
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

    fn add_time(&mut self, time: Time, line: u64, opens_segment: bool) {
        let (last, timed) = self.last_time;
        let rows = self.count - timed;
        match (time, last) {
            (Time::Missing, _) => return,
            // Each segment may count its time from zero.
            (Time::Number(now), Time::Number(before)) if !opens_segment || now > before => {
                self.steps.add_between(before, now, rows, line);
            }
            (Time::Stamp(now), Time::Stamp(before)) => {
                self.steps.add(now.since(before), rows, line)
            }
            _ => {}
        }
        self.last_time = (time, self.count);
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
