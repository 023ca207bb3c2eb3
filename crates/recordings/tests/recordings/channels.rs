//! Several channels, kept apart.

use recordings::{ErrorKind, ReadOptions, Reader, WarningKind};

use crate::build::{chunk, format, npy, riff};
use crate::outcome::{at_100_hz, fixture, plain, read, refused};

/// The chosen channels as they display, and their frames.
#[track_caller]
pub fn apart(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> (Vec<String>, Vec<f32>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut reader = Reader::open(file.path(), options).unwrap();
    let frames = reader.read_frames_to_end().unwrap();
    assert_eq!(
        reader.frames(),
        Some((frames.len() / reader.width()) as u64)
    );
    let names = reader.chosen().iter().map(ToString::to_string).collect();
    (names, frames)
}

fn float_wav(channels: u16, values: &[f32]) -> Vec<u8> {
    let data: Vec<u8> = values.iter().flat_map(|x| x.to_le_bytes()).collect();
    riff(&[&format(3, channels, 4, 32), &chunk(b"data", &data)])
}

const AXES: &str = "time [s],x [g],y,gyro_z,spare\n0,1,2,3,\n0.5,4,5,6,\n1,7,8,12,\n";

#[test]
fn a_list_keeps_its_order_and_all_leaves_out_empty_columns() {
    let (names, frames) = apart(AXES, &plain().channel("z, x"));
    assert_eq!(names, ["gyro_z", "x [g]"]);
    assert_eq!(frames, [3.0, 1.0, 6.0, 4.0, 12.0, 7.0]);
    for options in [plain().channel("all"), plain().all_signals()] {
        assert_eq!(apart(AXES, &options).0, ["x [g]", "y", "gyro_z"]);
        read(AXES, &options).is(&[2.0, 5.0, 9.0], &[]);
    }
    refused(AXES, &plain().channel("x,w"), ErrorKind::Channel, "\"w\"");
    refused(AXES, &plain().channel("y,1"), ErrorKind::Channel, "twice");
}

#[test]
fn an_exact_name_wins() {
    let table = "all,\"a,b\",a,b\n1,2,3,4\n5,6,7,9\n";
    assert_eq!(apart(table, &at_100_hz().channel("all")).1, [1.0, 5.0]);
    assert_eq!(apart(table, &at_100_hz().channel("a,b")).1, [2.0, 6.0]);
    assert_eq!(apart(table, &at_100_hz().channel("b,a")).0, ["b", "a"]);
}

#[test]
fn remembered_channels_match_strictly() {
    let (names, _) = apart(AXES, &plain().channels(["Y [g]", "x", "2"]));
    assert_eq!(names, ["y", "x [g]", "gyro_z"]);
    for missing in ["z", "x [mg]", "x,y"] {
        refused(
            AXES,
            &plain().channels([missing]),
            ErrorKind::Channel,
            missing,
        );
    }
}

#[test]
fn audio_gives_any_channels_and_repairs_each_by_itself() {
    let mut values: Vec<f32> = (0..90_000).map(|i| i as f32).collect();
    let whole = values.clone();
    // These gaps overlap, and lie across the end of a block.
    for frame in 16_380..16_390 {
        values[frame * 3] = f32::NAN;
        values[(frame + 5) * 3 + 2] = f32::INFINITY;
    }
    let wav = float_wav(3, &values);
    assert_eq!(apart(&wav, &plain().channel("all")).1, whole);
    let (names, frames) = apart(&wav, &plain().channel("2,0"));
    assert_eq!(names, ["2", "0"]);
    assert_eq!(frames[..4], [2.0, 0.0, 5.0, 3.0]);
    assert!(apart(&wav, &plain().all_signals()).0.is_empty());
}

#[test]
fn decoded_audio_gives_the_channels_that_it_gives_alone() {
    for name in ["stereo.flac", "stereo.ogg", "stereo.mp3"] {
        let alone = |channel| read(fixture(name), &plain().channel(channel)).samples;
        let both = alone("1").into_iter().zip(alone("0"));
        let both: Vec<f32> = both.flat_map(<[f32; 2]>::from).collect();
        assert_eq!(apart(fixture(name), &plain().channel("r,l")).1, both);
    }
}

#[test]
fn arrays_give_32_signals_whichever_way_they_lie() {
    let data: Vec<u8> = (0..32 * 5000).flat_map(i32::to_le_bytes).collect();
    let all = at_100_hz().all_signals();
    let (_, by_rows) = apart(npy("<i4", "(5000, 32)", &data), &all);
    let (_, by_columns) = apart(npy("<i4", "(32, 5000)", &data), &all);
    assert_eq!((by_rows.len(), by_columns.len()), (160_000, 160_000));
    for index in 0..160_000 {
        assert_eq!(by_rows[index], index as f32);
        assert_eq!(by_columns[index], (index % 32 * 5000 + index / 32) as f32);
    }
}

#[test]
fn averaging_warns_only_where_it_loses_much() {
    let mut state = 1_u32;
    let mut noise = move || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as f32 / (1 << 24) as f32 - 0.5
    };
    let mut warns = |frame: &dyn Fn(f32, f32, f32) -> [f32; 2]| {
        let frames = (0..8000).flat_map(|i| frame((i as f32 * 0.2).sin(), noise(), noise()));
        let wav = float_wav(2, &frames.collect::<Vec<_>>());
        assert_eq!(read(&wav, &plain().channel("all")).warnings, []);
        read(&wav, &plain()).warnings == [WarningKind::Averaged]
    };
    assert!(
        warns(&|tone, a, _| [tone, a * 0.1 - tone]),
        "opposite phase"
    );
    assert!(warns(&|tone, a, _| [tone * 0.3, a]), "unlike spectra");
    assert!(warns(&|_, a, b| [1.0 + a, b]), "gravity on one axis");
    assert!(!warns(&|tone, a, b| [tone + a, tone * 0.5 + b]), "panned");
    assert!(!warns(&|_, a, b| [a, b * 0.6]), "spaced microphones");
    assert!(!warns(&|tone, _, _| [tone, 0.0]), "an unused input");
}
