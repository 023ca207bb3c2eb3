//! Brings the channels of every coding to the order of WAV and FLAC.
//!
//! Each coding has its own order of speakers. Some writers ignore it and store the channels as they
//! were given, and then they must not be moved. Demuxers mark those as [`Channels::Discrete`].

use memchr::memmem;
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_ALAC, CODEC_ID_OPUS, CODEC_ID_VORBIS};

/// The place in WAV's order of each channel of Vorbis or Opus.
fn xiph_places(channels: usize) -> &'static [usize] {
    match channels {
        3 => &[0, 2, 1],
        5 => &[0, 2, 1, 3, 4],
        6 => &[0, 2, 1, 4, 5, 3],
        7 => &[0, 2, 1, 5, 6, 4, 3],
        8 => &[0, 2, 1, 6, 7, 4, 5, 3],
        _ => &[],
    }
}

/// The place in WAV's order of each channel of Apple Lossless.
fn alac_places(channels: usize) -> &'static [usize] {
    match channels {
        3 => &[2, 0, 1],
        4 => &[2, 0, 1, 3],
        5 => &[2, 0, 1, 3, 4],
        6 => &[2, 0, 1, 4, 5, 3],
        7 => &[2, 0, 1, 4, 5, 6, 3],
        8 => &[2, 6, 7, 0, 1, 4, 5, 3],
        _ => &[],
    }
}

/// Where Symphonia puts each channel of Apple Lossless.
fn decoded_alac_places(channels: usize) -> &'static [usize] {
    match channels {
        7 => &[2, 0, 1, 5, 6, 4, 3],
        8 => &[2, 4, 5, 0, 1, 6, 7, 3],
        _ => alac_places(channels),
    }
}

/// For each channel to give, the decoder's plane that holds it.
pub(super) fn planes(params: &AudioCodecParameters, channels: usize) -> Vec<usize> {
    let (decoded, speakers): (&[usize], &[usize]) = match params.codec {
        CODEC_ID_VORBIS => (&[], xiph_places(channels)),
        CODEC_ID_OPUS if super::opus::has_speakers(params) => (&[], xiph_places(channels)),
        CODEC_ID_ALAC => (decoded_alac_places(channels), alac_places(channels)),
        _ => (&[], &[]),
    };
    let wanted = match params.channels {
        Some(Channels::Discrete(_)) => &[],
        _ => speakers,
    };
    let place = |places: &[usize], stored: usize| places.get(stored).copied().unwrap_or(stored);
    let mut planes = vec![0; channels];
    for stored in 0..channels {
        planes[place(wanted, stored)] = place(decoded, stored);
    }
    planes
}

/// Whether the comments that open an Ogg file name a writer that stores channels as given.
pub(super) fn is_stored_as_given(opening: &[u8]) -> bool {
    let has = |words: &[u8]| memmem::find(opening, words).is_some();
    // In Opus, libsndfile leaves only the codec's own name. Other writers add theirs.
    let is_unsigned_opus = memmem::find(opening, b"OpusTags")
        .and_then(|at| opening.get(at + 12..))
        .is_some_and(|vendor| vendor.starts_with(b"libopus "))
        && !has(b"ENCODER=")
        && !has(b"opusenc");
    // These sort the channels, and copy the comments of their input.
    let is_sorted = [&b"\0\0\0Lavf"[..], b"opusenc", b"oggenc"]
        .into_iter()
        .any(has);
    (has(b"ENCODER=libsndfile") || has(b"=Processed by SoX") || is_unsigned_opus) && !is_sorted
}

pub(super) fn keep_as_stored(params: &mut AudioCodecParameters) {
    let count = params.channels.as_ref().map_or(0, Channels::count);
    params.with_channels(Channels::Discrete(count as u16));
}
