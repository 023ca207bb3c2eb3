//! The headers of MPEG audio and ADTS frames, and the tag that states an MP3's true length.

use decoding::input::Endian::Big;
use symphonia::core::codecs::audio::AudioCodecId;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3,
};

/// The samples by which an MP3 decoder's filters lag.
const DECODER_DELAY: u64 = 529;

/// What stays the same from frame to frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stream {
    pub codec: AudioCodecId,
    pub rate: u32,
    pub channels: u8,
    pub samples: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub stream: Stream,
    /// The bytes in the whole frame.
    pub len: usize,
    /// The bytes before the part that the decoder takes.
    pub skipped: usize,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        match *bytes.first_chunk::<7>()? {
            header @ [0xff, second, ..] if second & 0xf6 == 0xf0 => Self::adts(header),
            [0xff, second @ 0xe0..=0xff, third, fourth, ..] => Self::mpeg(second, third, fourth),
            _ => None,
        }
    }

    fn adts(bytes: [u8; 7]) -> Option<Self> {
        const RATES: [u32; 13] = [
            96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350,
        ];
        let rate = *RATES.get(usize::from(bytes[2] >> 2 & 15))?;
        let channels = (bytes[2] & 1) << 2 | bytes[3] >> 6;
        let len = (Big.uint(&bytes[3..6]) >> 5 & 0x1fff) as usize;
        let skipped = if bytes[1] & 1 == 0 { 9 } else { 7 };
        let stream = Stream {
            codec: CODEC_ID_AAC,
            rate,
            channels,
            samples: 1024,
        };
        (len > skipped && channels > 0).then_some(Self {
            stream,
            len,
            skipped,
        })
    }

    fn mpeg(second: u8, third: u8, fourth: u8) -> Option<Self> {
        let rate_shift = [Some(2), None, Some(1), Some(0)][usize::from(second >> 3 & 3)]?;
        let rate = [44100, 48000, 32000].get(usize::from(third >> 2 & 3))? >> rate_shift;
        let (codec, samples, kilobits): (_, usize, [u16; 14]) = match (second >> 1 & 3, rate_shift)
        {
            (3, 0) => (
                CODEC_ID_MP1,
                384,
                [
                    32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448,
                ],
            ),
            (3, _) => (
                CODEC_ID_MP1,
                384,
                [
                    32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256,
                ],
            ),
            (2, 0) => (
                CODEC_ID_MP2,
                1152,
                [
                    32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384,
                ],
            ),
            (2, _) => (
                CODEC_ID_MP2,
                1152,
                [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
            ),
            (1, 0) => (
                CODEC_ID_MP3,
                1152,
                [
                    32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320,
                ],
            ),
            (1, _) => (
                CODEC_ID_MP3,
                576,
                [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
            ),
            _ => return None,
        };
        let bytes_a_second =
            usize::from(*kilobits.get(usize::from(third >> 4).checked_sub(1)?)?) * 125;
        let slot = if codec == CODEC_ID_MP1 { 4 } else { 1 };
        let len =
            (samples * bytes_a_second / rate as usize / slot + usize::from(third >> 1 & 1)) * slot;
        let channels = if fourth >> 6 == 3 { 1 } else { 2 };
        Some(Self {
            stream: Stream {
                codec,
                rate,
                channels,
                samples: samples as u64,
            },
            len,
            skipped: 0,
        })
    }
}

/// What a Xing, Info or VBRI frame says of the frames after it. It holds no sound itself.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    pub packets: Option<u64>,
    pub delay: u64,
    pub padding: u64,
}

impl Summary {
    pub fn parse(frame: &[u8], stream: Stream) -> Option<Self> {
        let side_info = match (stream.samples, stream.channels) {
            _ if stream.codec != CODEC_ID_MP3 => return None,
            (1152, 2) => 32,
            (576, 1) => 9,
            _ => 17,
        };
        if frame.get(36..40) == Some(b"VBRI") {
            return Some(Self::default());
        }
        let (b"Xing" | b"Info", rest) = frame.get(4 + side_info..)?.split_first_chunk()? else {
            return None;
        };
        let (flags, rest) = rest.split_first_chunk::<4>()?;
        let has = |bit: usize| flags[3] >> bit & 1 == 1;
        let packets = rest
            .get(..4)
            .filter(|_| has(0))
            .map(|count| Big.uint(count))
            .filter(|&count| count > 0);
        let encoder: usize = [4, 4, 100, 4]
            .iter()
            .enumerate()
            .filter(|(bit, _)| has(*bit))
            .map(|(_, len)| len)
            .sum();
        Some(
            match rest.get(encoder..encoder + 24).filter(|tag| {
                [&b"LAME"[..], b"Lav", b"L3."]
                    .iter()
                    .any(|name| tag.starts_with(name))
            }) {
                Some(tag) => {
                    let both = Big.uint(&tag[21..]);
                    Self {
                        packets,
                        delay: (both >> 12) + DECODER_DELAY,
                        padding: (both & 0xfff).saturating_sub(DECODER_DELAY),
                    }
                }
                None => Self {
                    packets,
                    ..Self::default()
                },
            },
        )
    }

    pub fn frames(&self, stream: Stream) -> Option<u64> {
        Some((self.packets? * stream.samples).saturating_sub(self.delay + self.padding))
    }
}
