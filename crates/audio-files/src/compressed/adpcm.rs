//! The ADPCM blocks of WAV and AIFF-C files.

use std::io::{BufReader, Read};

use decoding::input::Input;
use decoding::source::Opened;
use signals::{Error, ReadOptions, Result};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_ADPCM_IMA_QT, CODEC_ID_ADPCM_IMA_WAV, CODEC_ID_ADPCM_MS,
};
use symphonia::core::packet::Packet;
use symphonia::core::units::Timestamp;

use super::{Demuxer, Step, trim};

pub(crate) enum Kind {
    Microsoft,
    Ima,
    QuickTime,
}

pub(crate) struct Spec {
    pub kind: Kind,
    pub channels: usize,
    pub rate: f64,
    pub block_bytes: u64,
    /// The length that the header states, which leaves out the padding of the last block.
    pub frames: Option<u64>,
}

impl Spec {
    /// Streams `data`, which holds the blocks and nothing else.
    pub fn open(&self, data: Input, options: &ReadOptions) -> Result<Opened> {
        let (codec, header_bytes, header_samples) = match self.kind {
            Kind::Microsoft => (CODEC_ID_ADPCM_MS, 7, 2),
            Kind::Ima => (CODEC_ID_ADPCM_IMA_WAV, 4, 1),
            Kind::QuickTime => (CODEC_ID_ADPCM_IMA_QT, 2, 0),
        };
        let share = self.block_bytes / self.channels as u64;
        if share <= header_bytes
            || matches!(self.kind, Kind::Ima) && self.channels > 1 && !share.is_multiple_of(4)
        {
            return Err(Error::malformed(format!(
                "the header states ADPCM blocks of {} bytes",
                self.block_bytes
            )));
        }
        let block_frames = (share - header_bytes) * 2 + header_samples;
        let blocks = data.len() / self.block_bytes;
        let held = blocks * block_frames;
        let frames = self
            .frames
            .filter(|&stated| stated <= held && held - stated < block_frames)
            .unwrap_or(held);
        let mut params = AudioCodecParameters::new();
        params
            .for_codec(codec)
            .with_sample_rate(self.rate.round() as u32)
            .with_channels(Channels::Discrete(self.channels as u16))
            .with_max_frames_per_packet(block_frames)
            .with_frames_per_block(block_frames);
        let demuxer = Blocks {
            data: BufReader::new(data),
            block_bytes: self.block_bytes as usize,
            block_frames,
            position: 0,
            frames,
        };
        super::open(Box::new(demuxer), params.into(), Some(frames), options)
    }
}

struct Blocks {
    data: BufReader<Input>,
    block_bytes: usize,
    block_frames: u64,
    position: u64,
    frames: u64,
}

impl Demuxer for Blocks {
    fn next(&mut self) -> Result<Step> {
        if self.position >= self.frames {
            return Ok(Step::End { cut: false });
        }
        let mut bytes = vec![0; self.block_bytes];
        self.data.read_exact(&mut bytes)?;
        let mut packet = Packet::new(0, Timestamp::ZERO, self.block_frames.into(), bytes);
        trim(
            &mut packet,
            self.position as i64,
            self.block_frames,
            Some(self.frames),
        );
        self.position += self.block_frames;
        Ok(Step::Packet(packet))
    }
}
