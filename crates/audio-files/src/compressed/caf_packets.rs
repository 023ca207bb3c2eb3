//! The compressed audio of a CAF file, split by its packet table.

use std::ops::Range;

use decoding::input::Endian::Big;
use decoding::input::Input;
use decoding::source::Opened;
use signals::{Error, ReadOptions, Result};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_ALAC, CODEC_ID_FLAC, CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3,
    CODEC_ID_OPUS,
};

use super::window::Window;
use super::{Demuxer, Step, check_packet_bytes, opus, packet_of, trim};

/// What the chunks of a CAF file say of its packets.
pub(crate) struct Spec {
    pub coding: [u8; 4],
    pub rate: f64,
    pub channels: usize,
    /// Whether the file gives its channels a layout of speakers.
    pub has_speakers: bool,
    /// The bytes and the frames in each packet, or 0 where the table lists them.
    pub packet_bytes: u64,
    pub packet_frames: u64,
    /// The decoder's settings.
    pub cookie: Vec<u8>,
    pub table: Option<Range<u64>>,
    pub data: Range<u64>,
}

impl Spec {
    pub fn open(&self, mut input: Input, options: &ReadOptions) -> Result<Opened> {
        let params = self.parameters()?;
        let table = self.table.clone().unwrap_or_default();
        let summary = input.array_at::<24>(table.start)?;
        let [count, mut frames, mut delay] = match summary.filter(|_| !table.is_empty()) {
            Some(summary) => [0..8, 8..16, 16..20].map(|field| Big.uint(&summary[field])),
            None if self.packet_bytes > 0 => [0; 3],
            None => {
                return Err(Error::malformed(
                    "is cut short or unfinished: it lacks the packet table (pakt chunk) without which compressed CAF audio cannot be read",
                ));
            }
        };
        if params.codec == CODEC_ID_OPUS {
            let decoded = |count: u64| (count as f64 * f64::from(opus::RATE) / self.rate) as u64;
            (frames, delay) = (decoded(frames), decoded(delay));
            if delay == 0 {
                // This writer counted the encoder's delay as sound.
                delay = opus::pre_skip(&params);
                frames = 0;
            }
        }
        // Only these codings' packets are padded, and writers of others miscount.
        let padded = matches!(params.codec, CODEC_ID_AAC | CODEC_ID_OPUS);
        let end = Some(frames).filter(|&frames| padded && frames > 0);
        let packets = Packets {
            sizes: Window::new(input.clone()),
            table: table.start + 24..table.end,
            sound: Window::new(input),
            data: self.data.clone(),
            packet_bytes: self.packet_bytes,
            packet_frames: self.packet_frames,
            is_opus: params.codec == CODEC_ID_OPUS,
            count,
            position: -(delay.min(i32::MAX as u64) as i64),
            end,
        };
        super::open(Box::new(packets), params.into(), end, options)
    }

    fn parameters(&self) -> Result<AudioCodecParameters> {
        let mut cookie = &self.cookie[..];
        let codec = match &self.coding {
            b"opus" if cookie.starts_with(opus::SIGNATURE) => return Ok(opus::parameters(cookie)),
            b"opus" => return Ok(opus::parameters(&opus::plain_header(self.channels))),
            b"aac " => {
                cookie = aac_settings(cookie).unwrap_or_default();
                CODEC_ID_AAC
            }
            b"alac" => {
                // Older writers wrap the settings in two boxes. The layout after them adds nothing.
                let start = if cookie.get(4..8) == Some(b"frma") {
                    24
                } else {
                    0
                };
                cookie = cookie.get(start..start + 24).unwrap_or_default();
                CODEC_ID_ALAC
            }
            b"flac" => {
                // The stream information may be wrapped as in an MPEG-4 file.
                if let Some(at) = memchr::memmem::find(cookie, b"dfLa") {
                    cookie = cookie.get(at + 12..).unwrap_or_default();
                }
                CODEC_ID_FLAC
            }
            b".mp1" => CODEC_ID_MP1,
            b".mp2" => CODEC_ID_MP2,
            b".mp3" => CODEC_ID_MP3,
            other => {
                let name = other.escape_ascii();
                return Err(Error::convert(&format!("audio in CAF coding \"{name}\"")));
            }
        };
        let mut params = AudioCodecParameters::new();
        params
            .for_codec(codec)
            .with_sample_rate(self.rate as u32)
            .with_max_frames_per_packet(self.packet_frames);
        params.extra_data = (!cookie.is_empty()).then(|| cookie.into());
        if self.channels <= 2 || !self.has_speakers {
            params.with_channels(Channels::Discrete(self.channels as u16));
        }
        Ok(params)
    }
}

/// Takes a number of seven bits a byte, of which the top bit says that more follow.
fn take_number(bytes: &mut &[u8]) -> Option<u64> {
    let last = bytes.iter().take(9).position(|&byte| byte < 0x80)?;
    let digits = bytes.split_off(..=last)?.iter();
    Some(digits.fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

/// The decoder's part of an MPEG-4 stream descriptor, which lies within two others.
fn aac_settings(mut descriptor: &[u8]) -> Option<&[u8]> {
    loop {
        let tag = *descriptor.split_off_first()?;
        let len = take_number(&mut descriptor)?;
        descriptor = match tag {
            3 => descriptor.get(3..)?,
            4 => descriptor.get(13..)?,
            5 => return descriptor.get(..len.try_into().ok()?),
            _ => return None,
        };
    }
}

struct Packets {
    sizes: Window,
    /// What is left of the table.
    table: Range<u64>,
    sound: Window,
    /// What is left of the audio.
    data: Range<u64>,
    packet_bytes: u64,
    packet_frames: u64,
    is_opus: bool,
    /// The entries left in the table. Padding may follow them.
    count: u64,
    position: i64,
    end: Option<u64>,
}

impl Packets {
    /// `fixed`, or if that is 0 the next number in the table.
    fn entry(&mut self, fixed: u64) -> Result<Option<u64>> {
        if fixed > 0 || self.table.is_empty() {
            return Ok(Some(fixed).filter(|&fixed| fixed > 0));
        }
        let mut bytes = self.sizes.ahead(self.table.start, 9)?;
        let before = bytes.len();
        let number = take_number(&mut bytes);
        self.table.start += (before - bytes.len()) as u64;
        Ok(number)
    }
}

impl Demuxer for Packets {
    fn next(&mut self) -> Result<Step> {
        if self.data.is_empty() && self.packet_bytes > 0
            || self.count == 0 && self.packet_bytes == 0
        {
            return Ok(Step::End { cut: false });
        }
        self.count = self.count.saturating_sub(1);
        let entry = self
            .entry(self.packet_bytes)?
            .zip(self.entry(self.packet_frames)?);
        let left = self
            .data
            .end
            .min(self.sound.len())
            .saturating_sub(self.data.start);
        let Some((size, frames)) = entry.filter(|&(size, _)| size <= left) else {
            return Ok(Step::End { cut: true });
        };
        let mut packet = packet_of(self.sound.at(self.data.start, check_packet_bytes(size)?)?);
        self.data.start += size;
        let samples = if self.is_opus {
            opus::samples(&packet.data)
        } else {
            frames
        };
        trim(&mut packet, self.position, samples, self.end);
        self.position = self.position.saturating_add_unsigned(samples);
        Ok(Step::Packet(packet))
    }
}
