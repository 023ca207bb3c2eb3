//! The hot paths allocate nothing.

use allocation_counter::measure;
use spectrop::{SpectralProjector, Spectrogram};

use crate::noise;

#[test]
fn a_spectrogram_and_its_clone_never_allocate() {
    let signal = noise::<f32>(30_000);
    for frame in [64, 400, 2048] {
        let params = Spectrogram::log_mel(16_000.0, frame, frame / 4, 20).unwrap();
        let original = params.cepstrum(13).build().unwrap();
        for mut spectrogram in [original.clone(), original] {
            let mut out = vec![0.0; spectrogram.rows_in(signal.len()) * 13];
            let counts = measure(|| {
                spectrogram.compute_into(&signal, &mut out).unwrap();
                for size in [1, 100, frame - 1, 5000] {
                    spectrogram.reset();
                    out.clear();
                    for block in signal.chunks(size) {
                        spectrogram.push(block, &mut out).unwrap();
                    }
                }
            });
            assert_eq!(counts.count_total, 0);
        }
    }
}

#[test]
fn a_spectral_projector_allocates_only_at_first() {
    let (chunk, mut out) = (noise::<f64>(2048), [0.0; 11]);
    let mut projector = SpectralProjector::default();
    let mut allocations = || measure(|| projector.apply_into(&chunk, &mut out).unwrap());
    assert!(allocations().count_total > 0);
    assert_eq!(allocations().count_total, 0);
}
