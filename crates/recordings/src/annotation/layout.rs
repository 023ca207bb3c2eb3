//! Tells a label track from other text, and finds its columns.

use super::{seconds, text_grid};
use crate::endings::names_a_recording;
use crate::input::Input;
use crate::text::{self, Cells, Separator};
use crate::{Error, Result};

const SEPARATORS: [Separator; 5] = [
    Separator::TAB,
    Separator::SEMICOLON,
    Separator::BAR,
    Separator::COMMA,
    Separator::Spaces,
];
const MAX_TITLE_LINES: usize = 8;
/// Every table that is opened is judged first, so this is kept small.
const JUDGED_ROWS: usize = 24;
const STARTS: &[&str] = &[
    "begintime",
    "onset",
    "onsets",
    "starttime",
    "start",
    "startseconds",
    "startsec",
];
const ENDS: &[&str] = &[
    "endtime",
    "offset",
    "offsets",
    "end",
    "stop",
    "stoptime",
    "endseconds",
    "endsec",
    "stopseconds",
    "stopsec",
];

/// How much the opening of a file looks like a label track.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Unlike,
    /// It is one if it is named after a recording.
    Possible,
    Certain,
}

pub(super) struct Layout {
    separator: Separator,
    /// The headings of a selection table. An Audacity track has none.
    pub headings: Vec<String>,
    /// The columns of the start and the end.
    pub times: [usize; 2],
    pub form: Form,
}

/// What the columns of a table without headings hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// A start, an end and a label.
    Spans,
    /// Sonic Visualiser's start, value, duration and label.
    Regions,
    /// DCASE's file, perhaps a scene, and then a start, an end and a label.
    EventList,
}

impl Layout {
    /// The layout that the first header or row in `opening` has.
    pub fn of(opening: &str) -> Option<Self> {
        let mut lines = filled_lines(opening).take(MAX_TITLE_LINES + 1);
        lines.find_map(|line| {
            let mut separators = SEPARATORS.into_iter();
            separators.find_map(|separator| Self::of_line(line, separator))
        })
    }

    fn of_line(line: &str, separator: Separator) -> Option<Self> {
        let mut layout = Self {
            separator,
            headings: Vec::new(),
            times: [0, 1],
            form: Form::Spans,
        };
        let cells = layout.cells(line);
        let has_nine_decimals = |cell: &str| cell.find('.').is_some_and(|at| cell.len() - at == 10);
        if let [start, _, duration, label] = &cells[..]
            && has_nine_decimals(start)
            && has_nine_decimals(duration)
            && is_word(label)
        {
            (layout.times, layout.form) = ([0, 2], Form::Regions);
        } else if let Some(start) =
            event_list_start(&Vec::from_iter(cells.iter().map(String::as_str)))
        {
            (layout.times, layout.form) = ([start, start + 1], Form::EventList);
        }
        if layout.times_in(&cells).is_some() {
            return Some(layout);
        }
        layout.headings = cells;
        layout.times = [layout.column(STARTS)?, layout.column(ENDS)?];
        // With spaces as the separator, a sentence could pass for a header.
        (separator != Separator::Spaces || layout.times == [0, 1]).then_some(layout)
    }

    /// That of the rows which a reader of another format has made.
    pub fn of_spans() -> Self {
        Self {
            separator: Separator::TAB,
            headings: Vec::new(),
            times: [0, 1],
            form: Form::Spans,
        }
    }

    /// The column that names each row's recording.
    pub fn file_column(&self) -> Option<usize> {
        let named = self.column(&["beginfile", "beginpath", "path", "filename", "file"]);
        named.or((self.form == Form::EventList).then_some(0))
    }

    /// The column with the earliest of `names` that any has.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        let keys: Vec<String> = self.headings.iter().map(|name| text::key(name)).collect();
        let named = |name: &&str| keys.iter().position(|key| key == name);
        names.iter().find_map(named)
    }

    /// The cells of a line, up to the last that is filled.
    pub fn cells(&self, line: &str) -> Vec<String> {
        let mut split = Cells::default();
        let mut cells: Vec<String> = match self.separator {
            _ if split.split(line, self.separator) => split.iter().map(String::from).collect(),
            // Audacity and Raven quote nothing, so a lone quote is part of a label.
            Separator::Byte(byte) => line
                .trim_end()
                .split(char::from(byte))
                .map(text::tidy)
                .collect(),
            Separator::Spaces => line.split_whitespace().map(String::from).collect(),
        };
        if self.separator == Separator::Spaces && self.headings.len() <= 3 && cells.len() > 3 {
            let label = cells.split_off(2).join(" ");
            cells.push(label);
        }
        cells
    }

    pub fn times_in(&self, cells: &[String]) -> Option<[f64; 2]> {
        let [start, end] = self.times.map(|column| seconds(cells.get(column)?));
        Some([start?, end?])
    }

    /// Whether a table has the headings that Raven writes.
    pub fn is_raven(&self) -> bool {
        self.column(&["begintime"]).is_some() && self.column(&["selection", "view"]).is_some()
    }
}

/// The column of the start, if `cells` are a row of one of DCASE's event lists.
pub(crate) fn event_list_start(cells: &[&str]) -> Option<usize> {
    let has_times = |&start: &usize| match cells.get(start..start + 3) {
        Some([start, end, label]) => seconds(start).and(seconds(end)).is_some() && is_word(label),
        _ => false,
    };
    (1..3)
        .find(has_times)
        .filter(|_| names_a_recording(cells[0]))
}

fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.split(['\n', '\r']);
    lines.filter(|line| !text::trim(line).is_empty())
}

/// Whether a row holds the frequencies of the Audacity label above it.
pub(super) fn is_frequency_row(cells: &[String]) -> bool {
    cells.first().is_some_and(|cell| cell == "\\")
}

pub(crate) fn likeness(input: &Input) -> Likeness {
    // A file of only a byte-order mark has no opening.
    let opening = match text::opening(input.head()) {
        Some(opening) => opening,
        None if input.len() <= 4 => String::new(),
        None => return Likeness::Unlike,
    };
    match Layout::of(&opening) {
        _ if text_grid::opens(&opening) => Likeness::Certain,
        Some(layout) if layout.form != Form::Spans => Likeness::Possible,
        None if filled_lines(&opening).next().is_none() => Likeness::Possible,
        None => Likeness::Unlike,
        Some(layout) if layout.is_raven() => Likeness::Certain,
        Some(layout) if layout.column(&["label", "annotation"]).is_some() => Likeness::Certain,
        Some(layout) if !layout.headings.is_empty() => Likeness::Possible,
        Some(layout) if has_only_spans(&layout, &opening) => Likeness::Certain,
        Some(layout) => likeness_of_rows(&layout, &opening),
    }
}

/// Labels can be numbers, so a track differs from a sensor table mainly in that each row's second
/// value lies between its first and that of the next row.
fn likeness_of_rows(layout: &Layout, opening: &str) -> Likeness {
    let (mut spans, mut worded, mut labelled, mut fractional) = (Vec::new(), false, true, false);
    for cells in filled_lines(opening)
        .take(JUDGED_ROWS)
        .map(|line| layout.cells(line))
    {
        let times = layout.times_in(&cells);
        if is_frequency_row(&cells) && !spans.is_empty() {
            return Likeness::Certain;
        } else if times.is_some() && cells.len() > 3 && seconds(&cells[2]).is_some() {
            return Likeness::Unlike;
        } else if let Some(times) = times {
            worded |= cells.get(2).is_some_and(|label| is_word(label));
            labelled &= cells.len() == 3 || !spans.is_empty();
            fractional |= cells[1].contains(['.', ',']);
            spans.push(times);
        }
    }
    let forward = spans.iter().filter(|[start, end]| start <= end).count();
    let in_turn = |pair: &&[[f64; 2]]| pair[0][0] < pair[0][1] && pair[0][1] <= pair[1][0];
    let successive = spans.windows(2).filter(in_turn).count() * 2 + 1 >= spans.len();
    let as_audacity_writes = layout.separator == Separator::TAB && labelled;
    let telling = worded || fractional && spans.len() > 1;
    if successive && forward * 2 > spans.len() && as_audacity_writes && telling {
        Likeness::Certain
    } else if successive || worded && (as_audacity_writes || forward * 2 >= spans.len()) {
        Likeness::Possible
    } else {
        Likeness::Unlike
    }
}

/// Whether all rows are spans with labels, though they overlap or are points. In a sensor table the
/// second value would neither stay above the time nor rise with it.
fn has_only_spans(layout: &Layout, opening: &str) -> bool {
    // The opening may end in the middle of a row.
    let whole = opening
        .rfind(['\n', '\r'])
        .map_or(opening, |end| &opening[..end]);
    let has_six_decimals = |cell: &str| {
        cell.rfind(['.', ','])
            .is_some_and(|at| cell.len() - at == 7)
    };
    let span = |line: &str| {
        let cells = layout.cells(line);
        let span = layout
            .times_in(&cells)
            .filter(|[start, end]| start <= end)?;
        let label = cells.get(2).map_or("", String::as_str);
        let by_audacity = line.matches('\t').count() == 2
            && cells[..2].iter().all(|cell| has_six_decimals(cell))
            && !label.contains(['.', ',']);
        (by_audacity || cells.len() == 3 && is_word(label)).then_some(span)
    };
    let Some(spans) = filled_lines(whole).map(span).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let rising = spans
        .windows(2)
        .filter(|pair| pair[1][1] > pair[0][1])
        .count();
    let ends_in_time = |[_, end]: &[f64; 2]| spans.len() == 1 || *end <= spans[spans.len() - 1][0];
    spans.iter().any(ends_in_time) && (rising + 1) * 3 >= spans.len() * 2
}

fn is_word(cell: &str) -> bool {
    seconds(cell).is_none() && cell.parse::<f64>().is_err()
}

/// Keeps the times in a label track from being read as a signal.
pub(crate) fn refuse_track(input: &Input) -> Result<()> {
    match likeness(input) {
        Likeness::Certain => Err(Error::unsupported(
            "is a label track, not a recording; put it beside its recording, under the same name, and give their folder",
        )),
        _ => Ok(()),
    }
}
