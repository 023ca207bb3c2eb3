use std::borrow::Cow;

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
///
/// Plain numbers such as `-3.5` are left alone. The result still needs the usual CSV quoting.
///
/// ```
/// use recordings::spreadsheet_safe;
///
/// assert_eq!(spreadsheet_safe("=1+1"), "'=1+1");
/// assert_eq!(spreadsheet_safe("rain"), "rain");
/// assert_eq!(spreadsheet_safe("-3.5"), "-3.5");
/// ```
pub fn spreadsheet_safe(text: &str) -> Cow<'_, str> {
    // Spreadsheets may trim a cell first, and some accept the full-width signs.
    let visible =
        text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}');
    let formula = visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || text.starts_with(['\t', '\r', '\n']);
    if formula && !text.parse().is_ok_and(f64::is_finite) {
        Cow::Owned(format!("'{text}"))
    } else {
        Cow::Borrowed(text)
    }
}

/// The text that [`spreadsheet_safe`] was given.
pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|rest| spreadsheet_safe(rest) == cell)
        .unwrap_or(cell)
}
