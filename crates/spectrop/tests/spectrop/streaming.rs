//! Frames and rows do not depend on blocks or threads, and bad input changes nothing.

use core_types::{AsMatrix, Float};
use proptest::{collection::vec, prelude::*, sample::select};
use spectrop::{Bands, Dct, Decibels, Framer, MAX_FRAME, Spectrogram, Spectrum, Window};

use crate::{assert_refused, noise, reloaded, seeded};

fn bits<T: Float>(values: &[T]) -> Vec<u64> {
    values.iter().map(|v| v.as_f64().to_bits()).collect()
}

fn check_blocks<T: Float>(frame: usize, hop: usize, steps: usize, blocks: &[usize]) {
    let plain = Spectrogram::<T>::params(frame, hop);
    let log_mel = Spectrogram::log_mel(8000.0, frame, hop, 13).unwrap();
    let params = match steps {
        0 => plain,
        1 => plain.spectrum(Spectrum::Magnitude).decibels(true),
        2 => plain.bands(Bands::logarithmic(frame / 2 + 1, 2.0).unwrap()),
        3 => log_mel,
        _ => log_mel.cepstrum(5),
    };
    let mut spectrogram = params.build().unwrap();
    let signal = noise::<T>(blocks.iter().sum());
    let (mut rows, mut fed) = (Vec::new(), 0);
    for &size in blocks {
        let expected = spectrogram.rows_after(size);
        assert!(expected <= size.div_ceil(hop));
        let made = spectrogram.push(&signal[fed..][..size], &mut rows).unwrap();
        fed += size;
        assert_eq!(made, expected);
        assert_eq!(rows.len(), spectrogram.rows_in(fed) * spectrogram.width());
    }
    let whole = spectrogram.compute(&signal).unwrap();
    assert_eq!(bits(&rows), bits(whole.as_slice()));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_blocks_give_the_same_frames_at_once(
        frame in 1..12_usize,
        hop in 1..20_usize,
        blocks in vec(0..30_usize, 0..30),
    ) {
        let signal: Vec<usize> = (0..blocks.iter().sum()).collect();
        let mut framer = Framer::new(frame, hop).unwrap();
        let (mut frames, mut fed) = (Vec::new(), 0);
        for size in blocks {
            framer.push(&signal[fed..][..size], |frame| frames.push(frame.to_vec()));
            fed += size;
            let expected: Vec<_> = signal[..fed].windows(frame).step_by(hop).collect();
            prop_assert_eq!(&frames, &expected);
        }
    }

    #[test]
    fn any_blocks_give_the_same_bits(
        frame in select(&[1, 2, 31, 32, 64, 100, 128, 256, 512, 2048][..]),
        hop in prop_oneof![5..40_usize, 40..700_usize],
        steps in 0..5_usize,
        blocks in vec(prop_oneof![0..20_usize, 0..1500_usize], 1..16),
    ) {
        check_blocks::<f32>(frame, hop, steps, &blocks);
        check_blocks::<f64>(frame, hop, steps, &blocks);
    }
}

#[test]
fn any_thread_count_gives_the_same_bits() {
    let signal = noise::<f32>(700_001);
    for (frame, hop) in [(2048, 512), (100, 333), (64, 50_000)] {
        let params = Spectrogram::log_mel(16_000.0, frame, hop, 11).unwrap();
        let mut spectrogram = params.build().unwrap();
        let mut streamed = Vec::new();
        spectrogram.push(&signal, &mut streamed).unwrap();
        for threads in [1, 2, 5, usize::MAX] {
            let rows = spectrogram.compute_parallel(&signal, threads).unwrap();
            assert_eq!(bits(rows.as_slice()), bits(&streamed));
        }
    }
}

#[test]
fn separate_steps_give_the_same_bits_as_the_front_end() {
    let signal = noise::<f32>(5000);
    let bands = Bands::logarithmic(257, 1.5).unwrap();
    let params = Spectrogram::params(512, 128);
    let spectra = params.build().unwrap().compute(&signal).unwrap();
    let mut levels = vec![0.0; spectra.len() * bands.count()];
    bands.apply_into(spectra.as_slice(), &mut levels).unwrap();
    Decibels::power().apply(&mut levels);
    let mut cepstra = vec![0.0; spectra.len() * 4];
    let dct = Dct::new(bands.count(), 4).unwrap();
    dct.apply_into(&levels, &mut cepstra).unwrap();

    let params = reloaded(&params.bands(bands).decibels(true).cepstrum(4));
    let rows = params.build().unwrap().compute(&signal).unwrap();
    assert_eq!(rows.as_slice(), cepstra);
    assert_eq!(rows.as_matrix()[(2, 1)], rows.get(2).unwrap()[1]);
    assert_eq!(rows.get(rows.len()), None);
}

#[test]
fn a_clone_carries_on_and_a_reset_starts_again() {
    let signal = noise::<f32>(300);
    let mut first = Spectrogram::params(64, 16).build().unwrap();
    let whole = first.compute(&signal).unwrap().into_vec();
    let (mut rows, mut again) = (Vec::new(), Vec::new());
    first.push(&signal[..90], &mut rows).unwrap();
    first.clone().push(&signal[90..], &mut rows).unwrap();
    first.reset();
    first.push(&signal, &mut again).unwrap();
    assert_eq!((&rows, &again), (&whole, &whole));
}

#[test]
fn silence_gives_the_floor_and_a_short_signal_no_rows() {
    let params = Spectrogram::<f32>::log_mel(8000.0, 256, 64, 20).unwrap();
    let spectrogram = params.build().unwrap();
    let rows = spectrogram.compute(&[0.0; 256]).unwrap();
    assert_eq!(rows.as_slice(), [-100.0; 20]);
    let none = spectrogram.compute(&[0.0; 255]).unwrap();
    assert_eq!(none.as_matrix().shape(), (0, 20));
}

#[test]
fn a_refused_block_leaves_the_stream_as_it_was() {
    let signal = noise::<f32>(200);
    let mut spectrogram = Spectrogram::params(64, 16).build().unwrap();
    let mut rows = Vec::new();
    spectrogram.push(&signal[..70], &mut rows).unwrap();
    for (bad, cause) in [(f32::NAN, "NaN at row 50"), (1e30, "at index 50")] {
        let mut block = signal.clone();
        block[50] = bad;
        assert_refused(spectrogram.push(&block, &mut rows), cause);
    }
    assert_refused(
        spectrogram.push_into(&signal, &mut [0.0; 33]),
        "room for 12",
    );
    spectrogram.push(&signal[70..], &mut rows).unwrap();
    assert_eq!(rows, spectrogram.compute(&signal).unwrap().as_slice());
}

#[test]
fn the_first_bad_sample_is_named_wherever_it_is() {
    for hop in [512, 40_000] {
        let spectrogram = Spectrogram::params(1024, hop).build().unwrap();
        for index in [0, 32_768, 39_999, 300_000, 400_099] {
            let mut signal = vec![0.0_f32; 400_100];
            signal[index..].fill(f32::INFINITY);
            for threads in [1, 3] {
                let result = spectrogram.compute_parallel(&signal, threads);
                assert_refused(result, &format!("inf at row {index},"));
            }
        }
        assert_refused(spectrogram.compute(&[f32::NAN]), "NaN");
    }
}

#[test]
fn samples_that_are_accepted_give_finite_rows() {
    let spectrogram = Spectrogram::<f32>::params(2048, 512).build().unwrap();
    let outcomes = (0..128).map(|exponent| spectrogram.compute(&[2_f32.powi(exponent); 2048]));
    let accepted: Vec<_> = outcomes.flatten().collect();
    assert!(accepted.len() > 32, "unscaled 32-bit samples must pass");
    assert!(accepted.iter().flatten().flatten().all(|v| v.is_finite()));
}

#[test]
fn the_extreme_sizes_work() {
    let signal = vec![1.0_f32; MAX_FRAME + 5];
    let params = Spectrogram::params(MAX_FRAME, usize::MAX).window(Window::Rectangular);
    let mut spectrogram = params.spectrum(Spectrum::Magnitude).build().unwrap();
    let mut rows = Vec::new();
    for block in [&signal[..9], &signal, &signal] {
        spectrogram.push(block, &mut rows).unwrap();
    }
    assert_eq!(rows, spectrogram.compute(&signal).unwrap().as_slice());
    assert_eq!(rows[..2], [MAX_FRAME as f32, 0.0]);
}

#[test]
fn bad_settings_are_refused() {
    let params = Spectrogram::<f32>::params;
    assert_refused(params(0, 1).build(), "frame size is 0");
    assert_refused(params(MAX_FRAME + 1, 1).build(), "1 to 1048576");
    assert_refused(params(usize::MAX, 1).build(), "1 to 1048576");
    assert_refused(params(64, 0).build(), "hop is 0");
    let small = || params(64, 16);
    assert_refused(small().bands(Bands::default()).build(), "expected 33 bins");
    assert_refused(small().cepstrum(34).build(), "1 to 33");
    assert_refused(small().decibel_floor(f64::NAN).build(), "floor is NaN");
    let mut spectrogram = small().build().unwrap();
    assert_refused(spectrogram.compute_parallel(&[], 0), "thread count");
    assert_refused(spectrogram.compute_into(&[0.0; 64], &mut []), "expected 33");
}
