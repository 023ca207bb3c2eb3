//! Files from ffmpeg, libsndfile and oggenc with a tone in each channel, against those tones.

mod apple;
mod bounds;
mod he_aac;
mod ogg;
mod webm;

use std::f64::consts::TAU;

use recordings::WarningKind::Truncated;

use crate::outcome::{Outcome, fixture, plain, read};

const PITCHES: [f64; 9] = [300., 500., 700., 60., 900., 1100., 1300., 1500., 1700.];
/// The encoder's delay in the stereo Opus files.
const PRE_SKIP: usize = 120;
const LOSSY: f64 = 0.04;
const SIXTEEN_BITS: f64 = 3e-5;

/// One small file for each reader and decoder, for the mutation tests.
pub fn originals() -> Vec<Vec<u8>> {
    let names = "mono.opus opus.mp4 opus.caf vorbis.webm float.mka flac.mka big.mov fragments.mov three.webm padded.caf";
    let mut files: Vec<_> = names.split(' ').map(fixture).collect();
    files.extend([webm::of_streams(), he_aac::with_fill(0xd0)]);
    files
}

fn position(file: &[u8], mark: &[u8]) -> usize {
    memchr::memmem::find(file, mark).unwrap()
}

fn positions(file: &[u8], mark: &[u8]) -> Vec<usize> {
    memchr::memmem::find_iter(file, mark).collect()
}

/// Another channel's tone gives 0.3.
fn rms_error(outcome: &Outcome, channel: usize) -> f64 {
    let tone = |index: usize| 0.3 * (TAU * PITCHES[channel] * index as f64 / outcome.rate).sin();
    let samples = outcome.samples.iter().enumerate();
    let squares = samples.map(|(index, &x)| (f64::from(x) - tone(index)).powi(2));
    (squares.sum::<f64>() / outcome.samples.len() as f64).sqrt()
}

#[track_caller]
fn holds_tones(name: &str, channels: usize, rate: f64, frames: usize, tolerance: f64) {
    for channel in 0..channels {
        let outcome = read(fixture(name), &plain().channel(channel.to_string()));
        let found = (outcome.channels, outcome.rate, outcome.samples.len());
        assert_eq!(found, (channels, rate, frames), "{name}");
        assert_eq!(outcome.warnings, [], "{name}");
        let error = rms_error(&outcome, channel);
        assert!(error < tolerance, "{name}, channel {channel}: {error}");
    }
}

/// The first channel, so that no warning is about averaging.
#[track_caller]
fn first(file: impl AsRef<[u8]>) -> Outcome {
    read(file, &plain().channel("0"))
}

#[test]
fn opus_loses_its_delay_and_padding_in_each_container() {
    for name in ["stereo.opus", "opus.webm", "live.webm"] {
        holds_tones(name, 2, 48000.0, 12001, 0.02);
    }
    holds_tones("opus.mp4", 2, 48000.0, 2401, LOSSY);
    // ffmpeg states neither in CAF.
    assert_eq!(
        first(fixture("opus.caf")).samples[PRE_SKIP..][..2401],
        first(fixture("opus.mp4")).samples
    );
}

#[test]
fn opus_speech_is_that_of_libopus() {
    let samples = first(fixture("mono.opus")).samples;
    let some: Vec<f32> = samples[500..]
        .iter()
        .step_by(400)
        .map(|x| x * 32768.0)
        .collect();
    assert_eq!(samples.len(), 2400);
    assert_eq!(some, [7353., -5097., -10755., -11360., -7699.]);
}

#[test]
fn speakers_come_in_the_order_of_wav() {
    holds_tones("three.ogg", 3, 48000.0, 2401, LOSSY);
    holds_tones("six.ogg", 6, 48000.0, 4801, 0.08);
    holds_tones("six.opus", 6, 48000.0, 4801, 0.08);
    holds_tones("seven.m4a", 7, 8000.0, 81, SIXTEEN_BITS);
    holds_tones("eight.caf", 8, 8000.0, 81, SIXTEEN_BITS);
}

#[test]
fn channels_that_were_stored_as_given_are_not_moved() {
    holds_tones("axes.ogg", 3, 8000.0, 1001, LOSSY);
    holds_tones("axes.opus", 3, 48000.0, 4801, 0.08);
    holds_tones("axes.caf", 3, 8000.0, 81, SIXTEEN_BITS);
    holds_tones("nine.opus", 9, 48000.0, 2401, 0.08);
}

#[test]
fn uncoupled_vorbis_gives_the_signal() {
    holds_tones("uncoupled.ogg", 2, 44100.0, 2401, 0.02);
}

#[test]
fn a_cut_gives_the_start_and_a_warning() {
    for name in [
        "stereo.opus",
        "opus.webm",
        "live.webm",
        "little.mov",
        "fragments.mov",
    ] {
        let file = fixture(name);
        let cut = first(&file[..file.len() * 4 / 5]);
        cut.is(&first(&file).samples[..cut.samples.len()], &[Truncated]);
    }
}

#[test]
fn joined_files_are_read_whole() {
    for name in ["stereo.opus", "live.webm", "opus.webm", "three.ogg"] {
        first(fixture(name).repeat(2)).is(&first(fixture(name)).samples.repeat(2), &[]);
    }
}
