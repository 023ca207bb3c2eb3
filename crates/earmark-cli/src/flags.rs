//! Libraries name settings, and the command shows them as flags.
//!
//! ``the `skip_bad` setting`` becomes `--skip-bad`, and ``the `channel = all` setting`` becomes
//! `--channel all`.

use std::path::Path;

const OPENING: &str = "the `";
const CLOSING: &str = "` setting";

/// Rewrites each setting whose name `is_flag`. File names and quoted text stay as they are.
pub fn render(message: &str, is_flag: impl Fn(&str) -> bool) -> String {
    let (mut rendered, mut done) = (String::new(), 0);
    for (start, _) in message.match_indices(OPENING) {
        let inner = &message[start + OPENING.len()..];
        let setting = &inner[..inner.find('`').unwrap_or(0)];
        if start < done || !inner[setting.len()..].starts_with(CLOSING) {
            continue;
        }
        let end = start + OPENING.len() + setting.len() + CLOSING.len();
        let (name, value) = setting.split_once(" =").unwrap_or((setting, ""));
        let name = name.replace('_', "-");
        if !is_users_text(message, start, end) && is_flag(&name) {
            rendered += &format!("{}--{name}{value}", &message[done..start]);
            done = end;
        }
    }
    rendered + &message[done..]
}

/// Whether `message[start..end]` is part of a longer word, of quoted text or of a path.
fn is_users_text(message: &str, start: usize, end: usize) -> bool {
    let (before, after) = (&message[..start], &message[end..]);
    let stands_alone = (before.is_empty() || before.ends_with([' ', '(']))
        && (after.is_empty() || after.starts_with([' ', ',', ';', ':', ')']));
    // Only the last clause counts, since a file name before it may hold a lone quote.
    let clause = before.rsplit([':', ';']).next().unwrap_or_default();
    let is_quoted = clause.matches('"').count() % 2 == 1 && after.contains('"');
    let in_leading_path = after.match_indices(": ").any(|(colon, _)| {
        let path = &message[..end + colon];
        Path::new(path).exists() || std::env::args_os().any(|argument| argument == path)
    });
    !stands_alone || is_quoted || in_leading_path
}
