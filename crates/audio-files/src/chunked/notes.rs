//! What a recorder wrote into a WAV file beside the samples.

use decoding::input::{Endian, Input};
use signals::Result;

use super::chunks::Style;

const MOST_BYTES: u64 = 1 << 16;
/// Where Broadcast WAV has its date, and the lengths of that and of the time.
const ORIGINATION: (u64, usize, usize) = (320, 10, 8);

/// The GUANO fields and the Broadcast WAV time of a file.
#[derive(Default)]
pub struct WavNotes {
    guano: String,
    /// The date and the time of Broadcast WAV, or nothing.
    pub origination: String,
}

impl WavNotes {
    /// Reads those that the file has.
    pub fn read(input: &mut Input) -> Result<Self> {
        let (style, mut notes) = (Style::Iff(Endian::Little), Self::default());
        if let Some(chunk) = style.find(input, b"guan")? {
            notes.guano = String::from_utf8_lossy(
                &input.bytes_at(chunk.start, chunk.size.min(MOST_BYTES) as usize)?,
            )
            .into();
        }
        let (at, date, time) = ORIGINATION;
        if let Some(chunk) = style.find(input, b"bext")?
            && let Some((date, time)) = input
                .bytes_at(chunk.start + at, date + time)?
                .split_at_checked(date)
        {
            // Any of several marks may part the fields, a space too.
            let marked = |bytes: &[u8], mark| {
                String::from_utf8_lossy(bytes).replace(|c: char| !c.is_ascii_digit(), mark)
            };
            notes.origination = format!("{}T{}", marked(date, "-"), marked(time, ":"));
        }
        Ok(notes)
    }

    /// The value of a GUANO field.
    pub fn guano(&self, key: &str) -> Option<&str> {
        let mut fields = self.guano.lines().filter_map(|line| line.split_once(':'));
        fields
            .find(|(name, _)| name.trim() == key)
            .map(|(_, value)| value.trim_matches([' ', '\0', '\r']))
    }
}
