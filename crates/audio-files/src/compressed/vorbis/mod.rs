//! Vorbis, for which there are two decoders.
//!
//! Symphonia's is the faster, but it gives wrong samples where couplings are chained or the channels
//! have residues of their own. That is most sound with more than two channels, and uncoupled stereo.
//! Lewton decodes those.

mod setup;
pub(super) mod spare;

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use signals::Result;
use symphonia::core::errors::Error as Fault;
use symphonia::core::packet::Packet;

use super::{describe, guarded};

const IDENTIFICATION_BYTES: usize = 30;
const CHANNELS: usize = 11;

/// A stream that Lewton decodes.
pub(super) struct Separate {
    identification: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
    /// Lewton gives some samples a packet earlier than the containers count them.
    early: Vec<Vec<f32>>,
}

impl Separate {
    /// Checks `headers`, the first and third packets, and gives a decoder unless Symphonia's will do.
    pub fn if_needed(headers: &[u8]) -> Result<Option<Self>> {
        let interleaved = setup::check(headers.get(IDENTIFICATION_BYTES..).unwrap_or_default())?;
        match headers.get(CHANNELS) {
            None | Some(0 | 1) => return Ok(None),
            Some(2) if interleaved => return Ok(None),
            Some(_) => {}
        }
        let damaged = || Fault::DecodeError("invalid Vorbis header");
        let stream = guarded(|| {
            let (first, third) = headers
                .split_at_checked(IDENTIFICATION_BYTES)
                .ok_or_else(damaged)?;
            let identification = read_header_ident(first).map_err(|_| damaged())?;
            let channels = identification.audio_channels;
            let sizes = (identification.blocksize_0, identification.blocksize_1);
            Ok(Some(Self {
                setup: read_header_setup(third, channels, sizes).map_err(|_| damaged())?,
                identification,
                overlap: PreviousWindowRight::new(),
                early: vec![Vec::new(); channels.into()],
            }))
        });
        stream.map_err(describe)
    }

    pub fn rate(&self) -> u32 {
        self.identification.audio_sample_rate
    }

    pub fn channels(&self) -> usize {
        self.early.len()
    }

    /// Fills a plane for each channel.
    pub fn decode(&mut self, packet: &Packet, planes: &mut [Vec<f32>]) -> Result<(), Fault> {
        let decoded: Vec<Vec<f32>> = read_audio_packet_generic(
            &self.identification,
            &self.setup,
            &packet.data,
            &mut self.overlap,
        )
        .map_err(|_| Fault::DecodeError("invalid Vorbis packet"))?;
        let counted = (packet.dur.get() > 0).then(|| packet.block_dur().get() as usize);
        for ((plane, early), decoded) in planes.iter_mut().zip(&mut self.early).zip(decoded) {
            // No more than this packet's samples are held back, whatever the container says.
            let overdue = early.len();
            early.extend(decoded);
            let due = counted.unwrap_or(usize::MAX).clamp(overdue, early.len());
            plane.clear();
            plane.extend(early.drain(..due));
        }
        Ok(())
    }
}
