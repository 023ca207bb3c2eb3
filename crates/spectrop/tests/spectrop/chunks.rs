//! The chunk transform.

use approx::assert_abs_diff_eq;
use spectrop::{ChunkTransform, Complex, Power, Spectrogram, Spectrum, Transform, Window};

use crate::{assert_refused, noise, reloaded};

#[test]
fn a_sawtooth_has_its_known_spectrum_also_after_reloading() {
    let chunk = [0.0, 1.0, 2.0, 3.0, 4.0].repeat(4);
    let expected = [
        19.0, 10.214421, 0.40774689, 4.34150779, 8.09801978, 4.30684381, 0.26711259, 2.61514496,
        5.04588504, 2.6255033, 0.21962565,
    ];
    let transform = ChunkTransform::<f64>::new(20, Window::SymmetricHann).unwrap();
    for transform in [reloaded(&transform), transform] {
        let spectrum = transform.transform_one(&chunk).unwrap();
        assert_abs_diff_eq!(&spectrum[..], &expected[..], epsilon = 1e-7);
    }
}

#[test]
fn the_default_is_the_magnitude_under_a_symmetric_hann_window() {
    let transform = ChunkTransform::<f32>::default();
    let window = transform.window().values::<f64>(transform.size()).unwrap();
    assert_eq!((window[0], window[2047]), (0.0, 0.0));
    assert_abs_diff_eq!(window[1], 2.35539484e-6, epsilon = 1e-14);

    let chunk = noise(2048);
    let params = Spectrogram::params(2048, 1).window(Window::SymmetricHann);
    let spectrogram = params.spectrum(Spectrum::Magnitude).build().unwrap();
    let (ours, theirs) = (transform.transform_one(&chunk), spectrogram.compute(&chunk));
    let (ours, theirs) = (ours.unwrap(), theirs.unwrap());
    assert_abs_diff_eq!(&ours[..], theirs.as_slice(), epsilon = 2e-5);
}

#[test]
fn the_amplitude_and_the_window_are_pluggable() {
    let window = Window::Custom(vec![0.0, 2.0, 0.0, 0.0]);
    let transform = ChunkTransform::new(4, window)
        .unwrap()
        .with_amplitude(Power);
    assert_eq!(transform.transform_one(&[1.0; 4]).unwrap(), [4.0; 3]);
    let real = transform.with_amplitude(|z: Complex<f64>| z.re);
    assert_eq!(real.transform_one(&[1.0; 4]).unwrap(), [2.0, 0.0, -2.0]);
}

#[test]
fn bad_chunks_and_windows_are_refused() {
    let new = ChunkTransform::<f32>::new;
    assert_refused(new(4, Window::Custom(vec![1.0])), "expected 4 window");
    assert_refused(new(1, Window::Custom(vec![1e300])), "window has inf");
    let stored = r#"{"size":0,"window":"rectangular","amplitude":null}"#;
    assert!(serde_json::from_str::<ChunkTransform<f32>>(stored).is_err());

    for size in [1, 7, 20, 64, 97] {
        let mut transform = new(size, Window::SymmetricHann).unwrap();
        let mut out = vec![0.0; transform.bins()];
        assert_refused(transform.apply_into(&[], &mut out), "samples, found 0");
        for index in 0..size {
            let mut chunk = vec![0.0; size];
            chunk[index] = f32::INFINITY;
            let cause = format!("inf at row {index}");
            assert_refused(transform.apply_into(&chunk, &mut out), &cause);
        }
    }
}
