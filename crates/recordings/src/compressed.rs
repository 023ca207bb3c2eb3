use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use crate::source::{BLOCK, Opened, Source};
use crate::warning::Warnings;
use crate::{Error, ErrorKind, Format, ReadOptions, Result, WarningKind, limits};

struct Packets {
    container: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    planes: Vec<Vec<f32>>,
    pick: Option<usize>,
}

fn undecodable(error: symphonia::core::errors::Error) -> Error {
    Error::malformed(format!("cannot be decoded: {error}"))
}

pub(crate) fn open(file: std::fs::File, options: &ReadOptions) -> Result<(Format, Opened)> {
    let stream = MediaSourceStream::new(Box::new(file), Default::default());
    let container = symphonia::default::get_probe()
        .probe(
            &Default::default(),
            stream,
            Default::default(),
            Default::default(),
        )
        .map_err(undecodable)?;
    let format = match container.format_info().short_name {
        "wave" => Format::Wav,
        "flac" => Format::Flac,
        "ogg" => Format::Ogg,
        "mp3" => Format::Mp3,
        other => return Err(Error::unsupported(format!("{other} is not read"))),
    };
    let no_audio = || Error::unsupported("holds no audio");
    let track = container
        .default_track(TrackType::Audio)
        .ok_or_else(no_audio)?;
    let params = track
        .codec_params
        .as_ref()
        .and_then(|p| p.audio())
        .ok_or_else(no_audio)?;
    let rate = limits::check_rate(params.sample_rate.unwrap_or(0).into())?;
    let channels =
        limits::check_channels(params.channels.as_ref().map_or(0, |c| c.count()) as u64)?;
    let no_channel = || {
        Error::new(
            ErrorKind::Channel,
            format!("--channel must be below {channels}"),
        )
    };
    let pick = options
        .channel
        .as_ref()
        .map(|c| {
            c.parse()
                .ok()
                .filter(|&c| c < channels)
                .ok_or_else(no_channel)
        })
        .transpose()?;
    let decoder = symphonia::default::get_codecs()
        .make_audio_decoder(params, &Default::default())
        .map_err(undecodable)?;
    let frames = track.num_frames;
    let source = Box::new(Packets {
        container,
        decoder,
        planes: Vec::new(),
        pick,
    });
    Ok((
        format,
        Opened {
            rate,
            channels,
            frames,
            source,
        },
    ))
}

impl Source for Packets {
    fn fill(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<()> {
        while block.len() < BLOCK {
            let packet = match self.container.next_packet() {
                Ok(Some(packet)) => packet,
                Ok(None) => break,
                Err(_) if !block.is_empty() => break,
                Err(error) => {
                    warnings.add(WarningKind::Truncated, format!("cut short: {error}"));
                    break;
                }
            };
            self.decoder
                .decode(&packet)
                .map_err(undecodable)?
                .copy_to_vecs_planar(&mut self.planes);
            let planes = self.pick.map_or(&self.planes[..], |c| &self.planes[c..=c]);
            block.extend(
                (0..planes[0].len())
                    .map(|i| planes.iter().map(|p| p[i]).sum::<f32>() / planes.len() as f32),
            );
        }
        Ok(())
    }
}
