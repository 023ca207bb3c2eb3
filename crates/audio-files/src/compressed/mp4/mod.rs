//! MPEG-4 and QuickTime files.

mod boxes;
mod edits;
mod pcm;
mod runs;

use std::ops::Range;

use decoding::input::Input;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::{Error, ReadOptions, Result};
use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use symphonia::default::formats::IsoMp4Reader;

use self::boxes::{after_dates, boxes, content, find};
use self::edits::Edits;
use self::runs::Runs;
use super::container::{Container, Seekable, Timing};
use super::decoder::{Coding, Decoder};
use super::{false_index, opus, warn_of_other_tracks};

const MAX_TRACKS: usize = 64;

struct Track {
    span: Range<u64>,
    /// The boxes that describe and index its samples.
    tables: Range<u64>,
    id: u64,
    /// Ticks a second.
    time_scale: u64,
}

pub(crate) fn open(
    mut input: Input,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let movie = find_movie(&mut input)?;
    let tracks = audio_tracks(&mut input, &movie)?;
    warn_of_other_tracks(tracks.len(), warnings);
    if !find(&mut input, &movie, &[b"mvex"])?.is_empty()
        && let Some(at) = hole(&mut input)?
    {
        let message = format!(
            "is damaged at byte {at}, and the sound of its fragments there or later is missing"
        );
        warnings.add(decoding::WarningKind::Damaged, message);
    }
    if let Some(track) = tracks.first()
        && let Some(spec) = pcm::spec(&mut input, track)?
    {
        let edits = Edits::read(&mut input, &movie, track, warnings)?;
        let runs = Runs::new(&mut input, &movie, track, spec.frame_bytes() as u64)?;
        let samples_a_tick = spec.rate / track.time_scale.max(1) as f64;
        let (delay, end) = edits.kept(Some(runs.indexed_frames), samples_a_tick);
        let packets = pcm::Packets::new(input, runs, &spec, delay, end);
        return super::open(Box::new(packets), Coding::Pcm(spec), end, options);
    }
    let mut whole = input.clone();
    // The library refuses a box that runs past the end, though the packets before the cut are whole.
    let len = input.len();
    whole.claim_len(
        boxes(&mut input, &(0..len), None)?
            .last()
            .map_or(len, |last| last.end),
    );
    let container = Container::new(IsoMp4Reader::try_new, Box::new(Seekable(whole)), len)?;
    let edits = match tracks
        .iter()
        .find(|track| track.id == u64::from(container.track.id))
    {
        Some(track) => Edits::read(&mut input, &movie, track, warnings)?,
        None => Edits::default(),
    };
    open_compressed(container, edits, options)
}

/// Where a box has no name, among the fragments or within one. Zeros that end the file are only padding.
fn hole(input: &mut Input) -> Result<Option<u64>> {
    let len = input.len();
    let goes_on = input
        .bytes_at(len.saturating_sub(64), 64)?
        .iter()
        .any(|&byte| byte != 0);
    let mut spans = Vec::from_iter(Some(0..len));
    while let Some(mut span) = spans.pop() {
        match boxes::take(input, &mut span)? {
            Some(([0, 0, 0, 0], content)) => return Ok(goes_on.then_some(content.start - 8)),
            Some((name, content)) => {
                spans.push(span);
                spans.extend(
                    (spans.len() < 3 && matches!(&name, b"moof" | b"traf")).then_some(content),
                );
            }
            None => {}
        }
    }
    Ok(None)
}

/// The box that indexes the samples, without which none can be found.
fn find_movie(input: &mut Input) -> Result<Range<u64>> {
    let len = input.len();
    let movie = boxes(input, &(0..len), Some(b"moov"))?
        .into_iter()
        .find(|movie| movie.end <= len);
    movie.ok_or_else(|| Error::malformed("is cut short or unfinished: it lacks the index (moov box) without which M4A audio cannot be read"))
}

fn audio_tracks(input: &mut Input, movie: &Range<u64>) -> Result<Vec<Track>> {
    let mut tracks = Vec::new();
    for span in boxes(input, movie, Some(b"trak"))?
        .into_iter()
        .take(MAX_TRACKS)
    {
        if content(input, &span, &[b"mdia", b"hdlr"], 12)?.ends_with(b"soun") {
            tracks.push(Track {
                id: after_dates(&content(input, &span, &[b"tkhd"], 32)?),
                time_scale: after_dates(&content(input, &span, &[b"mdia", b"mdhd"], 32)?),
                tables: find(input, &span, &[b"mdia", b"minf", b"stbl"])?,
                span,
            });
        }
    }
    Ok(tracks)
}

fn open_compressed(
    mut container: Container,
    mut edits: Edits,
    options: &ReadOptions,
) -> Result<Opened> {
    let params = &mut container.params;
    if params.codec == CODEC_ID_OPUS {
        opus::swap_header(params.extra_data.as_deref_mut().unwrap_or_default());
    }
    // The header's 16-bit rate cannot hold high rates, so the decoder is asked.
    let rate = Decoder::new(params.clone().into())?.rate;
    let samples_a_tick = container.track.time_base.map_or(1.0, |base| {
        f64::from(rate) * f64::from(base.numer.get()) / f64::from(base.denom.get())
    });
    if params.codec == CODEC_ID_OPUS && edits.delay == 0 {
        edits.delay = (opus::pre_skip(params) as f64 / samples_a_tick) as u64;
    }
    let held = (container.track.duration)
        .map(|ticks| (ticks.get() as f64 * samples_a_tick).round() as u64);
    let (delay, end) = edits.kept(held, samples_a_tick);
    container.timing = Timing::Counted {
        position: 0i64.saturating_sub_unsigned(delay),
        samples_a_tick,
        end,
    };
    container.open(end, options)
}
