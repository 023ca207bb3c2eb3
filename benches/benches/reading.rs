//! Decoding and resampling, on the files that `peers/reading.py` writes to `target/tmp/reading`.

use std::{hint::black_box, path::Path, time::Duration};

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use recordings::{ReadOptions, Reader, Resampler, find_recordings};

fn read_all(path: &Path) {
    // The rate is for the tables that state none.
    let options = ReadOptions::new().all_signals().rate(44_100.0);
    let mut reader = Reader::open(path, &options).unwrap();
    while let Some(block) = reader.next_frames().unwrap() {
        black_box(block);
    }
}

fn reading(c: &mut Criterion) {
    let mut group = c.benchmark_group("reading");
    group.sampling_mode(SamplingMode::Flat);
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("reading");
    for case in root.read_dir().into_iter().flatten() {
        let case = case.unwrap();
        let files = find_recordings([case.path()]).unwrap();
        group.bench_function(case.file_name().to_str().unwrap(), |b| {
            b.iter(|| files.iter().for_each(|file| read_all(file)))
        });
    }
    let input: Vec<f32> = (0..441_000).map(|i| (i as f32 * 0.1).sin()).collect();
    let mut resampler = Resampler::new(44_100.0, 16_000.0).unwrap();
    group.bench_function("resample", |b| {
        b.iter(|| {
            for block in input.chunks(8192) {
                black_box(resampler.process(block));
            }
            black_box(resampler.finish());
        })
    });
    group.finish();
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_millis(1500))
        .sample_size(10)
        .nresamples(2000);
    targets = reading
}
criterion_main!(benches);
