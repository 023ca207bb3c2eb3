//! The spectral front end beside a bare `realfft` transform and the `spectrograms` crate.
//!
//! Every case reports frames a second. `peers/spectral.py` turns them into ratios.

use std::{hint::black_box, num::NonZeroUsize, time::Duration};

use criterion::{
    BenchmarkGroup, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
    measurement::WallTime,
};
use realfft::RealFftPlanner;
use spectrop::{Bands, ChunkTransform, Complex, Spectrogram, SpectrogramParams, Spectrum, Window};

const RATE: f64 = 44_100.0;
const FRAME: usize = 2048;
const HOP: usize = 512;
const FRAMES: usize = 1000;
const MELS: usize = 128;

type Group<'a> = BenchmarkGroup<'a, WallTime>;

/// A tone in noise, `frames` frames long.
fn signal(frames: usize, frame: usize, hop: usize) -> Vec<f32> {
    let mut state = 1_u32;
    let sample = |i: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (0.5 * (0.06 * i as f64).sin() + 0.2 * (f64::from(state) / 2_f64.powi(32) - 0.5)) as f32
    };
    (0..frame + (frames - 1) * hop).map(sample).collect()
}

fn group<'a>(criterion: &'a mut Criterion, name: &str, frames: usize) -> Group<'a> {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(frames as u64));
    group.sampling_mode(SamplingMode::Flat);
    group
}

fn log_mel() -> SpectrogramParams<f32> {
    Spectrogram::log_mel(RATE, FRAME, HOP, MELS).unwrap()
}

fn whole_signal(group: &mut Group, name: &str, params: &SpectrogramParams<f32>, signal: &[f32]) {
    let mut spectrogram = params.build().unwrap();
    let mut out = vec![0.0; spectrogram.rows_in(signal.len()) * spectrogram.width()];
    group.bench_function(name, |bencher| {
        bencher.iter(|| {
            let out = black_box(&mut out);
            spectrogram.compute_into(black_box(signal), out).unwrap();
        });
    });
}

/// The transform alone: no window and no power. `realfft` overwrites its input, hence the copy.
fn bare_realfft(group: &mut Group, signal: &[f32], frame: usize, hop: usize) {
    let plan = RealFftPlanner::<f32>::new().plan_fft_forward(frame);
    let (mut input, mut output) = (plan.make_input_vec(), plan.make_output_vec());
    let mut scratch = plan.make_scratch_vec();
    group.bench_function("realfft", |bencher| {
        bencher.iter(|| {
            for samples in black_box(signal).windows(frame).step_by(hop) {
                input.copy_from_slice(samples);
                plan.process_with_scratch(&mut input, &mut output, &mut scratch)
                    .unwrap();
                black_box(&mut output);
            }
        });
    });
}

fn spectrograms_crate(group: &mut Group, signal: &[f32]) {
    use spectrograms as peer;

    let size = |value| NonZeroUsize::new(value).unwrap();
    let hann = peer::WindowType::Hanning;
    let stft = peer::StftParams::new(size(FRAME), size(HOP), hann, false).unwrap();
    let params = peer::SpectrogramParams::new(stft, RATE).unwrap();
    let mel = peer::MelParams::new(size(MELS), 0.0, RATE / 2.0).unwrap();
    let floor = peer::LogParams::new(-100.0).unwrap();
    let mut plan = peer::SpectrogramPlanner::new()
        .mel_plan::<peer::Decibels, f32>(&params, &mel, Some(&floor))
        .unwrap();
    let samples = signal.try_into().unwrap();
    let mut out = plan.compute(samples).unwrap().data().clone();
    assert_eq!(out.dim(), (MELS, FRAMES));
    group.bench_function("spectrograms", |bencher| {
        bencher.iter(|| {
            let out = black_box(&mut out);
            plan.compute_into(black_box(samples), out).unwrap();
        });
    });
}

fn headline(criterion: &mut Criterion) {
    let mut group = group(criterion, "headline", FRAMES);
    let signal = signal(FRAMES, FRAME, HOP);
    let log_bands = Spectrogram::params(FRAME, HOP)
        .window(Window::SymmetricHann)
        .spectrum(Spectrum::Magnitude)
        .bands(Bands::default());
    whole_signal(&mut group, "log-mel", &log_mel(), &signal);
    whole_signal(&mut group, "log-bands", &log_bands, &signal);
    whole_signal(&mut group, "mfcc", &log_mel().cepstrum(20), &signal);

    let mut stream = log_mel().build().unwrap();
    let mut row = [0.0; MELS];
    group.bench_function("log-mel-streamed", |bencher| {
        bencher.iter(|| {
            stream.reset();
            for block in black_box(&signal).chunks(HOP) {
                stream.push_into(block, black_box(&mut row)).unwrap();
            }
        });
    });

    bare_realfft(&mut group, &signal, FRAME, HOP);
    spectrograms_crate(&mut group, &signal);
}

fn threads(criterion: &mut Criterion) {
    let frames = 20 * FRAMES;
    let mut group = group(criterion, "threads", frames);
    let signal = signal(frames, FRAME, HOP);
    let spectrogram = log_mel().build().unwrap();
    let mut out = vec![0.0; frames * MELS];
    for threads in [1, 2] {
        group.bench_function(threads.to_string(), |bencher| {
            bencher.iter(|| {
                spectrogram
                    .compute_parallel_into(black_box(&signal), black_box(&mut out), threads)
                    .unwrap();
            });
        });
    }
}

/// Power spectra at every tuned frame size, a quarter of a frame apart.
fn sizes(criterion: &mut Criterion) {
    for frame in (5..=14).map(|exponent| 1 << exponent) {
        let (hop, frames) = (frame / 4, (1 << 19) / frame);
        let mut group = group(criterion, &format!("size-{frame}"), frames);
        group.measurement_time(Duration::from_millis(400));
        let signal = signal(frames, frame, hop);
        let params = Spectrogram::params(frame, hop);
        whole_signal(&mut group, "power", &params, &signal);
        bare_realfft(&mut group, &signal, frame, hop);
    }
}

/// An amplitude function passed as a closure, and the same work written as one loop.
fn closure(criterion: &mut Criterion) {
    let mut group = group(criterion, "amplitude", FRAMES);
    let signal = signal(FRAMES, FRAME, HOP);
    let gain = black_box(0.5_f32);
    let mut spectrum = vec![0.0; FRAME / 2 + 1];

    let mut transform =
        ChunkTransform::default().with_amplitude(|z: Complex<f32>| gain * z.norm_sqr());
    group.bench_function("closure", |bencher| {
        bencher.iter(|| {
            for chunk in black_box(&signal).windows(FRAME).step_by(HOP) {
                transform.apply_into(chunk, &mut spectrum).unwrap();
                black_box(&mut spectrum);
            }
        });
    });

    let window = Window::SymmetricHann.values::<f32>(FRAME).unwrap();
    let plan = RealFftPlanner::<f32>::new().plan_fft_forward(FRAME);
    let (mut input, mut output) = (plan.make_input_vec(), plan.make_output_vec());
    let mut scratch = plan.make_scratch_vec();
    group.bench_function("inline", |bencher| {
        bencher.iter(|| {
            for chunk in black_box(&signal).windows(FRAME).step_by(HOP) {
                for (value, (sample, weight)) in input.iter_mut().zip(chunk.iter().zip(&window)) {
                    *value = sample * weight;
                }
                plan.process_with_scratch(&mut input, &mut output, &mut scratch)
                    .unwrap();
                for (value, z) in spectrum.iter_mut().zip(&output) {
                    *value = gain * z.norm_sqr();
                }
                black_box(&mut spectrum);
            }
        });
    });
}

criterion_group! {
    name = spectral;
    config = Criterion::default()
        .sample_size(30)
        .nresamples(5000)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(1500));
    targets = headline, threads, sizes, closure
}
criterion_main!(spectral);
