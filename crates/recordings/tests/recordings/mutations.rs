//! Cut and mutated files of every format give finite samples or a one-line error.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use recordings::{DataSet, Track};

use crate::build::{chunk, extensible, format, mat, riff};
use crate::dialects::{EMPATICA, RIGOL, TEKTRONIX, lvm};
use crate::instruments::{TDMS_LAYOUTS, tdms};
use crate::outcome::{at_100_hz, fixture, try_read};

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn originals() -> Vec<Vec<u8>> {
    let names = "stereo.flac stereo.ogg stereo.mp3 stereo.m4a alac.m4a alac.caf ima.wav ms.wav mono.aiff mono.caf mono.w64 mulaw.au \
        bare.mp3 bare.aac half.npy long.npy fortran.npy records.npy plain.mat nested.mat timed.mat \
        v73.mat chunked.mat chunked_links.mat segments.tdms";
    let stamped = "\u{feff}Pump\nWhen;X [g];Y\n01.02.24 10:00:00,1;1.234,5;\"2\"\n01.02.24 10:00:00,2;−2,5;\n01.02.24 10:00:00,3;(3);4\n";
    let mut files = vec![
        riff(&[
            &format(1, 2, 2, 16),
            &chunk(b"LIST", b"odd"),
            &chunk(b"data", &[9; 64]),
            &chunk(b"id3 ", b"x"),
        ]),
        riff(&[
            &extensible(1, 4, 24),
            &chunk(b"data", &[0, 1, 2, 0, 0, 3, 4, 0]),
        ]),
        mat(4, &[1; 8]),
        stamped.into(),
        stamped.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "time,x\n0.0,1\n0.1,2\n0.2,3\n".into(),
        "0\n0,5\n-0,25\n".into(),
        "# t [ms] é\n0 1\n1 2\n2 3\n".into(),
    ];
    files.extend([RIGOL, TEKTRONIX, EMPATICA].map(Vec::from));
    files.extend(["No", "Multi"].map(|times| lvm(times, &[0.001; 2]).into()));
    files.push(
        "# fs = 25,6 kHz; dt 39.0625 µs\nX,a,\"b\nc\"\n0,1.5,2\n1,2.5,3\n2,1e3,4\n3,1,5\n".into(),
    );
    files.extend(TDMS_LAYOUTS.map(tdms));
    files.extend(names.split_whitespace().map(fixture));
    files.extend(crate::codecs::originals());
    files
}

/// A place, whether it is in the header, and the bytes to write there.
type Edit = (Index, bool, Vec<u8>);

pub fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let byte = prop_oneof![
        any::<u8>(),
        prop::sample::select(&b"\0\x01\x7f\xff\n\",;:.-9 "[..])
    ];
    let bytes = (byte, 1..9usize, any::<bool>())
        .prop_map(|(byte, count, run)| vec![byte; if run { count } else { 1 }]);
    prop::collection::vec((any::<Index>(), any::<bool>(), bytes), 0..4)
}

pub fn mutated(mut file: Vec<u8>, edits: &[Edit], cut: Option<Index>) -> Vec<u8> {
    for (place, in_header, bytes) in edits {
        let at = place.index(if *in_header {
            file.len().min(160)
        } else {
            file.len()
        });
        file[at..]
            .iter_mut()
            .zip(bytes)
            .for_each(|(old, new)| *old = *new);
    }
    file.truncate(cut.map_or(usize::MAX, |cut| cut.index(file.len())));
    file
}

proptest! {
    #![proptest_config(seeded(std::env::var("PROPTEST_CASES").map_or(100, |cases| cases.parse().unwrap())))]

    #[test]
    fn recordings_never_panic(edits in edits(), cut in prop::option::weighted(0.3, any::<Index>()), pick in 0..3_usize) {
        let options = [at_100_hz(), at_100_hz().channel("0"), at_100_hz().all_signals()][pick].clone();
        for file in originals() {
            match try_read(mutated(file, &edits, cut), &options) {
                Ok(outcome) => prop_assert!(outcome.rate > 0.0 && !outcome.samples.is_empty() && outcome.samples.iter().all(|x| x.is_finite())),
                Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
            }
        }
    }

    #[test]
    fn tracks_never_panic(edits in edits(), cut in prop::option::of(any::<Index>())) {
        let file = tempfile::NamedTempFile::new().unwrap();
        for text in ["0,5\t1:01.5\té\n\\\t1\t2\n2\t3\t\"x\"\n", "Selection;Begin Time (s);End Time (s);File Offset (s);Who\n1;5;6;2;\"é\"\n"] {
            std::fs::write(&file, mutated(text.into(), &edits, cut)).unwrap();
            match Track::read(&file) {
                Ok(track) => prop_assert!(track.annotations().iter().all(|event| 0.0 <= event.start() && event.start() < event.end())),
                Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
            }
        }
    }

    #[test]
    fn manifests_never_panic(edits in edits(), cut in prop::option::of(any::<Index>())) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, mutated("Path;Label;fold\n\"a\\é.wav\";x ;1\nb.wav;X;2.0\n".into(), &edits, cut)).unwrap();
        match DataSet::load(&file) {
            Ok(set) => prop_assert!(set.entries().iter().all(|entry| entry.label().is_some() == set.entries()[0].label().is_some())),
            Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
        }
    }
}
