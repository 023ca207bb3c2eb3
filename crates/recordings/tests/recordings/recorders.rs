//! The habits of particular recorders and loggers.

use recordings::{ErrorKind, WarningKind};

use crate::build::{chunk, format, riff, sized_chunk};
use crate::outcome::{plain, read, refused, try_read};

#[test]
fn a_triggered_audiomoth_file_gets_its_silences_back() {
    let file = |comment: &str, data: &[u8]| {
        let comment = format!("{comment:<100}");
        riff(&[
            &format(1, 1, 2, 16),
            &chunk(b"ICMT", comment.as_bytes()),
            &chunk(b"data", data),
        ])
    };
    let mut data = [0, 64].repeat((512 - file("", &[]).len()) / 2);
    let before = data.len() / 2;
    data.extend((0..32).flat_map(|bit| {
        if 70_u32 >> bit & 1 == 1 {
            [1, 0]
        } else {
            [255, 255]
        }
    }));
    data.extend([0; 448]);
    data.extend([0, 32]);
    let restored = read(
        file("by AudioMoth. Amplitude threshold was 4%", &data),
        &plain(),
    );
    assert_eq!(
        restored.samples,
        [vec![0.5; before], vec![0.0; 70 * 256], vec![0.25]].concat()
    );
    assert_eq!(
        read(file("by another", &data), &plain()).samples.len(),
        data.len() / 2
    );
}

#[test]
fn time_expansion_is_warned_of() {
    for (factor, warnings) in [(10, vec![WarningKind::Assumed]), (1, vec![])] {
        let guano = chunk(
            b"guan",
            format!("GUANO|Version: 1.0\nTE: {factor}\n").as_bytes(),
        );
        let file = riff(&[&format(1, 1, 2, 16), &chunk(b"data", &[0, 64]), &guano]);
        assert_eq!(read(file, &plain()).warnings, warnings);
    }
}

#[test]
fn a_campbell_table_keeps_its_names() {
    let mut table = String::from(
        "\"TOA5\",\"site\",\"CR3000\"\n\"TIMESTAMP\",\"RECORD\",\"Ux\",\"Uy\"\n\"TS\",\"RN\",\"m/s\",\"m/s\"\n\"\",\"\",\"Smp\",\"Smp\"\n",
    );
    for row in 0..8 {
        table += &format!("\"2024-06-07 13:00:00.{row}\",{},0.5,-2\n", 100 + row);
    }
    for (channel, value) in [("0", 0.5), ("Uy", -2.0)] {
        let outcome = read(&table, &plain().channel(channel));
        assert_eq!((outcome.rate, outcome.samples), (10.0, vec![value; 8]));
    }
}

/// A time response of three values at 3200 Hz, whose first line is `opening`.
fn function(name: &str, opening: &str, values: &[u8]) -> Vec<u8> {
    let axis = "        17    0    0    0 Time                 s\n".repeat(4);
    let header = format!(
        "    -1\n{opening}\n{name}\nNONE\nNONE\nNONE\nNONE\n    1         0    0\n         2         3         1  0.00000E+00  3.12500E-04  0.00000E+00\n{axis}"
    );
    [header.as_bytes(), values, b"    -1\n"].concat()
}

#[test]
fn a_universal_file_gives_each_function_from_text_or_binary() {
    let binary = [1.5_f32, -2.0, 0.25].map(f32::to_be_bytes).concat();
    let file = [
        b"    -1\n   164\n         1SI units\n    -1\n".to_vec(),
        function(
            "hub",
            "    58b     2     2          11          12",
            &binary,
        ),
        function(
            "foot",
            "    58",
            b"  1.50000E+00-2.000000D+00\n  2.50000E-01\n",
        ),
    ]
    .concat();
    for channel in ["hub", "foot"] {
        let outcome = read(&file, &plain().channel(channel));
        assert_eq!(
            (outcome.rate, outcome.samples),
            (3200.0, vec![1.5, -2.0, 0.25])
        );
    }
    refused(
        &file[..file.len() - 22],
        &plain().channel("foot"),
        ErrorKind::Malformed,
        "cut short",
    );
    // No damage may panic.
    for at in 0..file.len() {
        let mut changed = file.clone();
        changed[at] = b"9-\n "[at % 4];
        let read = try_read(changed, &plain().channel("all"));
        assert!(read.is_err() || read.is_ok_and(|outcome| !outcome.samples.is_empty()));
    }
}

#[test]
fn two_sensors_in_alternate_rows_are_not_read_as_one() {
    let rows = (0..40).map(|row| format!("{},{},{}\n", 5 * row, ["ACC", "GYR"][row % 2], row % 7));
    let table = String::from("timestamp_ms,sensor,z\n") + &String::from_iter(rows);
    refused(table, &plain(), ErrorKind::Rate, "take turns");
}

#[test]
fn a_piped_rf64_file_ends_where_its_long_size_says() {
    let sizes = [0_u64, 4, 2].map(u64::to_le_bytes).concat();
    let data = sized_chunk(b"data", u32::MAX, &[0, 64, 0, 32]);
    let mut file = riff(&[
        &chunk(b"ds64", &sizes),
        &format(1, 1, 2, 16),
        &data,
        &chunk(b"LIST", b"INFO"),
    ]);
    file[..4].copy_from_slice(b"RF64");
    let mut stream = recordings::Stream::open(&file[..], &Default::default()).unwrap();
    let mut samples = Vec::<f32>::new();
    while let Some(frames) = stream.next_frames().unwrap() {
        samples.extend(frames);
    }
    assert_eq!(samples, [0.5, 0.25]);
}
