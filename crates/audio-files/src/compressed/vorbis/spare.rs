//! Keeps each thread's last Vorbis decoder for the next file.
//!
//! Building the code books is a large part of decoding a short clip, and the clips of one data set
//! nearly always share them.

use std::cell::Cell;

use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};

thread_local! {
    static SPARE: Cell<Option<Box<dyn AudioDecoder>>> = const { Cell::new(None) };
}

pub(crate) fn keep(mut decoder: Box<dyn AudioDecoder>) {
    if decoder.codec_params().codec == CODEC_ID_VORBIS {
        decoder.reset();
        // A thread that is ending has no use for it.
        SPARE.try_with(|spare| spare.set(Some(decoder))).ok();
    }
}

/// The kept decoder, if it was built from the same headers, which state the rate and channels too.
pub(crate) fn take(params: &AudioCodecParameters) -> Option<Box<dyn AudioDecoder>> {
    let decoder = SPARE.try_with(Cell::take).ok()??;
    let kept = decoder.codec_params();
    (kept.codec == params.codec && kept.extra_data == params.extra_data).then_some(decoder)
}
