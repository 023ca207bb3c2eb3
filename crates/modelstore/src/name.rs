use crate::{Error, Result};

/// Checks that `name` can name a model, so that a long training run need not fail at its end.
///
/// A name is 1 to 255 bytes of text. It has no control character, `@`, `/` or `\`, does not
/// start or end with white space, and is not `.` or `..`.
///
/// ```
/// assert!(modelstore::check_name("pump 7 (north)").is_ok());
/// assert!(modelstore::check_name("../x").is_err());
/// ```
///
/// # Errors
/// [`Error::InvalidText`], with the rule that the name breaks.
pub fn check_name(name: &str) -> Result<()> {
    const WHAT: &str = "model name";
    check_label(WHAT, name)?;
    let rule = if name.contains('@') {
        "'@' separates a name from its version"
    } else if name.contains(['/', '\\']) || name == "." || name == ".." {
        "it must not look like a path"
    } else if name.trim() != name {
        "it must not start or end with white space"
    } else {
        return Ok(());
    };
    Err(Error::invalid_text(WHAT, name, rule))
}

/// Checks text that becomes a database key. PostgreSQL limits a key's length and refuses NUL.
pub(crate) fn check_label(what: &'static str, text: &str) -> Result<()> {
    let rule = if text.is_empty() {
        "it is empty"
    } else if text.len() > 255 {
        "it is longer than 255 bytes"
    } else if text.contains(char::is_control) {
        "it holds a control character"
    } else {
        return Ok(());
    };
    Err(Error::invalid_text(what, text, rule))
}
