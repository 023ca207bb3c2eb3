//! Notices a pause in the timestamps of Opus, which browsers leave while a recording is held.

use decoding::input::Endian::Big;
use memchr::memmem;

const TIMESTAMP_SCALE: [u8; 3] = [0x2a, 0xd7, 0xb1];
/// No packet of Opus lasts longer, and a browser's timestamps waver by less than the second.
const LONGEST_PACKET_SECONDS: f64 = 0.12;
const JITTER_SECONDS: f64 = 0.1;

#[derive(Default)]
pub(super) struct Clock {
    /// The nanoseconds in a tick, if the file states them.
    unit: Option<u64>,
    /// The current cluster's time, in ticks.
    pub cluster: u64,
    is_watching: bool,
    /// The last block's seconds, and its packets.
    last: Option<(f64, usize)>,
}

impl Clock {
    pub fn restart(&mut self, is_opus: bool) {
        (self.is_watching, self.last) = (is_opus, None);
    }

    pub fn read_unit(&mut self, info: &[u8]) {
        if let Some(at) = memmem::find(info, &TIMESTAMP_SCALE)
            && let [size @ 0x81..=0x88, value @ ..] = &info[at + TIMESTAMP_SCALE.len()..]
        {
            self.unit = value
                .get(..usize::from(size & 0xf))
                .map(|value| Big.uint(value));
        }
    }

    /// The time of the first pause, if that ends at this `block`.
    pub fn pause_before(&mut self, block: &[u8], packets: usize) -> Option<f64> {
        let after_track = block.first()?.leading_zeros() as usize + 1;
        let offset = i16::from_be_bytes(*block.get(after_track..)?.first_chunk()?);
        let unit = self.unit.unwrap_or(1_000_000) as f64 * 1e-9;
        let now = (self.cluster as f64 + f64::from(offset)) * unit;
        let (before, packets) = self.last.replace((now, packets))?;
        let is_late = now - before > packets as f64 * LONGEST_PACKET_SECONDS + JITTER_SECONDS;
        (is_late && std::mem::take(&mut self.is_watching)).then_some(before)
    }
}
