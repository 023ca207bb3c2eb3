//! Reads the body of a table, one sample a row.

use decoding::WarningKind;
use decoding::warning::Warnings;
use signals::wording::{counted, quoted};
use signals::{Error, Result};

use super::kind::{Kind, is_comment};
use super::layout::Layout;
use super::quick::Plan;
use super::timestamp::Stopwatch;
use crate::text::{self, Cells, Lines, Separator};

const BATCH_VALUES: usize = 2048;
/// More lines of text than this after the numbers are a fault, not a footer.
const MAX_FOOTER_LINES: u64 = 50;
const SUMMARIES: &[&str] = &[
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "mean",
    "average",
    "min",
    "max",
    "std",
    "rms",
];

/// Rows that follow one another, a line each.
pub(super) struct Batch<'a> {
    pub first_line: u64,
    /// For each row its signals and then its time. One that is missing is not finite.
    pub values: &'a [f64],
    /// A segment's header stands before the first row.
    pub opens_segment: bool,
}

pub(super) struct Rows {
    lines: Lines,
    layout: Layout,
    signals: Vec<usize>,
    values: Vec<f64>,
    clock: Option<usize>,
    cells: Cells,
    plan: Plan,
    stopwatch: Stopwatch,
    /// The cells in the last row of numbers.
    usual_len: usize,
    /// Why the first line since the last row is no row, and how many such lines there are.
    footer: Option<(Error, u64)>,
}

impl Rows {
    pub fn new(
        lines: Lines,
        layout: Layout,
        signals: Vec<usize>,
        clock: Option<usize>,
    ) -> Result<Self> {
        let mut lines = lines.rewound()?;
        while lines.number() + 1 < layout.first_line && lines.advance()? {}
        Ok(Self {
            lines,
            plan: Plan::default(),
            stopwatch: Stopwatch::default(),
            layout,
            values: vec![f64::NAN; BATCH_VALUES.next_multiple_of(signals.len() + 1)],
            signals,
            clock,
            cells: Cells::default(),
            usual_len: 0,
            footer: None,
        })
    }

    /// The number of signals in a row.
    pub fn width(&self) -> usize {
        self.signals.len()
    }

    // Inlined in its caller, the loop over the rows runs short of registers.
    #[inline(never)]
    pub fn next(&mut self) -> Result<Option<Batch<'_>>> {
        let (first_line, stride) = (self.lines.number() + 1, self.width() + 1);
        let bytes = self.lines.ahead();
        let (mut count, mut start, mut last_end) = (0, 0, 0);
        for row in self.values.chunks_exact_mut(stride) {
            let Some(end) = self.plan.read(bytes, start, row, &mut self.stopwatch) else {
                break;
            };
            (count, last_end) = (count + 1, end);
            start = end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"));
        }
        if count == 0 {
            return self.next_with_care();
        }
        self.lines.pass_lines(count as u64, last_end);
        Ok(Some(Batch {
            first_line,
            values: &self.values[..count * stride],
            opens_segment: false,
        }))
    }

    fn next_with_care(&mut self) -> Result<Option<Batch<'_>>> {
        let mut opens_segment = false;
        loop {
            let line = match self.lines.next_row(self.layout.separator, &mut self.cells) {
                Ok(Some(line)) => line,
                Ok(None) => return Ok(None),
                // A quote left open by a cut ends the table; any other hides rows.
                Err(error)
                    if error.line() == Some(self.lines.number()) && !self.lines.terminated() =>
                {
                    self.footer.get_or_insert((error, 1));
                    return Ok(None);
                }
                Err(error) => return Err(error),
            };
            let text = self.lines.text();
            // pandas marks a missing value in a lone column with an empty pair of quotes.
            if self.cells.width() == 0 && !(text == "\"\"" && self.layout.columns.len() == 1)
                || is_comment(text)
            {
                continue;
            }
            if let Some(segments) = &mut self.layout.segments
                && segments.is_header(&self.cells, line)?
            {
                opens_segment = true;
                continue;
            }
            match self.parse() {
                Ok(()) => {
                    let batch = Batch {
                        first_line: line,
                        values: &self.values[..=self.signals.len()],
                        opens_segment,
                    };
                    return self
                        .footer
                        .take()
                        .map_or(Ok(Some(batch)), |(error, _)| Err(error));
                }
                Err(_)
                    if self
                        .layout
                        .header_lines
                        .iter()
                        .any(|header| text::trim(header) == text::trim(self.lines.text())) => {}
                Err(cause) => match &mut self.footer {
                    Some((_, count)) if *count < MAX_FOOTER_LINES => *count += 1,
                    Some(_) => return self.footer.take().map_or(Ok(None), |(error, _)| Err(error)),
                    None => self.footer = Some((Error::malformed(cause).at_line(line), 1)),
                },
            }
        }
    }

    /// Puts the signals and the time of the current cells at the start of `values`.
    fn parse(&mut self) -> Result<(), String> {
        let (cells, columns) = (&self.cells, &mut self.layout.columns);
        let (len, width) = (cells.len(), columns.len());
        let cut = len < self.usual_len
            && (self.layout.separator == Separator::Spaces && cells.width() < width
                || !self.lines.terminated());
        if cut || len > width && cells.width() > width {
            return Err(format!(
                "the row has {} where the table has {width}",
                counted(cells.width() as u64, "cell")
            ));
        }
        let first = cells.get(0);
        if first.starts_with(|c: char| c.is_ascii_alphabetic()) && !self.signals.contains(&0) {
            let unfit = columns[0].kind.is_value() && Kind::of(first) == Kind::Text;
            if unfit
                || Kind::of(first) == Kind::Text
                    && SUMMARIES
                        .iter()
                        .any(|word| first.eq_ignore_ascii_case(word))
                    && columns[0].kind != Kind::Text
            {
                return Err(format!(
                    "{} stands where a number belongs; correct or remove the row",
                    quoted(first)
                ));
            }
        }
        let unreadable = |column: usize, what: &str| {
            format!(
                "{} in column {} is not {what}; correct it or leave the cell empty",
                quoted(cells.get(column)),
                column + 1
            )
        };
        for (&signal, value) in self.signals.iter().zip(&mut self.values) {
            let parsed = columns[signal].notation.parse(cells.get(signal));
            *value = parsed.ok_or_else(|| unreadable(signal, "a number"))?;
        }
        self.values[self.signals.len()] = match self.clock.map(|clock| (clock, cells.get(clock))) {
            None => f64::NAN,
            Some((clock, cell)) => {
                let time = match columns[clock].kind {
                    Kind::Timestamp => (self.stopwatch.read(cell.as_bytes()))
                        .or_else(|| (Kind::of(cell) == Kind::Empty).then_some(f64::NAN)),
                    _ => columns[clock].notation.parse(cell),
                };
                time.ok_or_else(|| unreadable(clock, "a time"))?
            }
        };
        self.usual_len = len;
        self.plan.expect(
            (cells, self.layout.separator),
            columns,
            &self.signals,
            self.clock,
        );
        Ok(())
    }

    /// Points out the lines after the last row, once they have all been read.
    pub fn finish(&self, warnings: &mut Warnings) -> Result<()> {
        if let Some((cause, count)) = &self.footer {
            let (line, cause) = (
                cause.line().unwrap_or(0),
                cause.message().split(';').next().unwrap_or_default(),
            );
            let kind = if *count == 1 && cause.contains("cell") || cause.contains("quote") {
                WarningKind::Truncated
            } else {
                WarningKind::Skipped
            };
            warnings.add(
                kind,
                format!(
                    "left out {} at the end, from line {line}: {cause}",
                    counted(*count, "line")
                ),
            );
        }
        self.layout
            .segments
            .as_ref()
            .map_or(Ok(()), |segments| segments.finish())
    }
}
