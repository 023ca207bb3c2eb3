use recordings::ErrorKind;
use recordings::WarningKind::{Interpolated, Precision, RateConflict, Truncated};

use crate::build::{mat, npy};
use crate::outcome::{at_100_hz, fixture, plain, read, refused};

const RAMP: [f32; 8] = [-2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5, 4.5];

#[test]
fn numpy_files_give_their_values() {
    for (name, channel) in [
        ("half.npy", "0"),
        ("long.npy", "0"),
        ("fortran.npy", "1"),
        ("records.npy", "accel"),
        ("complex.npy", "imag"),
    ] {
        read(fixture(name), &at_100_hz().channel(channel))
            .is(&RAMP, &[])
            .at(100.0);
    }
    refused(
        fixture("half.npy"),
        &plain(),
        ErrorKind::Rate,
        "`rate` setting",
    );
    refused(
        fixture("fortran.npy"),
        &at_100_hz(),
        ErrorKind::Channel,
        "`channel` setting: 0, 1",
    );
}

#[test]
fn integers_stay_counts_in_either_byte_order() {
    read(npy(">i2", "(2,)", &[0x80, 0, 0, 9]), &at_100_hz()).is(&[-32768.0, 9.0], &[]);
    read(npy("<u2", "(1, 2)", &[0, 0x80, 9, 0]), &at_100_hz()).is(&[32768.0, 9.0], &[]);
    read(
        npy("|u1", "(3, 2)", &[1, 2, 3, 4, 5, 6]),
        &at_100_hz().channel("1"),
    )
    .is(&[2.0, 4.0, 6.0], &[]);
    read(
        npy("|u1", "(2, 3)", &[1, 2, 3, 4, 5, 6]),
        &at_100_hz().channel("1"),
    )
    .is(&[4.0, 5.0, 6.0], &[]);
    let quadruples = [0x3fff_8000u128 << 96, 0xc000 << 112]
        .map(u128::to_le_bytes)
        .concat();
    read(npy("<f16", "(2,)", &quadruples), &at_100_hz()).is(&[1.5, -2.0], &[]);
}

#[test]
fn detail_that_f32_cannot_hold_is_reported() {
    let counts = [2_000_000_001, 2_000_000_050i32]
        .map(i32::to_le_bytes)
        .concat();
    read(npy("<i4", "(2,)", &counts), &at_100_hz()).is(&[2e9, 2e9], &[Precision]);
}

#[test]
fn a_gap_is_bridged_across_blocks() {
    let ramp: Vec<f32> = (0..40_000).map(|i| i as f32).collect();
    let with_gap = |len: usize| {
        let mut values = ramp.clone();
        values[16_350..][..len].fill(f32::NAN);
        npy(
            "<f4",
            "(40000,)",
            &values
                .iter()
                .flat_map(|x| x.to_le_bytes())
                .collect::<Vec<_>>(),
        )
    };
    read(with_gap(100), &at_100_hz()).is(&ramp, &[Interpolated]);
    refused(
        with_gap(101),
        &at_100_hz(),
        ErrorKind::Malformed,
        "from sample 16350",
    );
}

#[test]
fn arrays_that_are_no_signal_are_refused() {
    refused(
        npy("|O", "(2,)", &[0; 9]),
        &at_100_hz(),
        ErrorKind::Unsupported,
        "Python objects",
    );
    refused(
        npy("<U3", "(2,)", &[0; 24]),
        &at_100_hz(),
        ErrorKind::Unsupported,
        "not numbers",
    );
    refused(
        npy("|u1", "(2, 2, 3)", &[0; 12]),
        &at_100_hz(),
        ErrorKind::Unsupported,
        "3 dimensions",
    );
    refused(
        npy("|u1", "(0,)", &[]),
        &at_100_hz(),
        ErrorKind::Empty,
        "no samples",
    );
}

#[test]
fn a_matlab_variable_is_chosen_by_name_end_or_index() {
    for channel in ["X_DE_time", "DE_time", "de_TIME", "0"] {
        read(fixture("plain.mat"), &at_100_hz().channel(channel)).is(&RAMP, &[]);
    }
    let listed = r#"`channel` setting: 0 "X_DE_time", 1 "X_FE_time""#;
    for options in [
        at_100_hz(),
        at_100_hz().channel("time"),
        at_100_hz().channel("RPM"),
    ] {
        refused(fixture("plain.mat"), &options, ErrorKind::Channel, listed);
    }
}

#[test]
fn a_matlab_file_can_state_its_rate() {
    read(fixture("nested.mat"), &plain().channel("xy:1"))
        .is(&RAMP, &[])
        .at(12_000.0);
    read(fixture("nested.mat"), &at_100_hz().channel("xy:1"))
        .is(&RAMP, &[RateConflict])
        .at(12_000.0);
    refused(
        fixture("nested.mat"),
        &plain().channel("other"),
        ErrorKind::Rate,
        "`rate` setting",
    );
    read(fixture("timed.mat"), &plain()).is(&RAMP, &[]).at(50.0);
}

#[test]
fn a_shaft_rate_is_not_taken_for_the_sample_rate() {
    use recordings::WarningKind::Assumed;

    read(fixture("shaft.mat"), &plain())
        .is(&RAMP, &[])
        .at(97_656.0);
    read(fixture("vague.mat"), &plain())
        .is(&RAMP, &[Assumed])
        .at(25.0);
    refused(
        fixture("rivals.mat"),
        &plain(),
        ErrorKind::Rate,
        "different rates",
    );
    for name in ["vague.mat", "rivals.mat"] {
        read(fixture(name), &at_100_hz()).is(&RAMP, &[]).at(100.0);
    }
}

#[test]
fn matlab_doubles_may_be_stored_small_and_big_endian() {
    let mut file = mat(4, &[0, 1, 0, 2, 1, 0, 0xff, 0xff]);
    read(&file, &at_100_hz()).is(&[1.0, 2.0, 256.0, -1.0], &[]);
    *file.last_mut().unwrap() ^= 1;
    refused(&file, &at_100_hz(), ErrorKind::Malformed, "damaged");
}

#[test]
fn cut_arrays_give_their_start() {
    read(npy("<i2", "(9,)", &[1, 0, 2, 0, 3]), &at_100_hz()).is(&[1.0, 2.0], &[Truncated]);
    read(mat(9, &[0, 1, 0, 2]), &at_100_hz()).is(&[1.0, 2.0], &[Truncated]);
}

#[test]
fn other_matlab_versions_are_told_how_to_save() {
    for file in [
        fixture("version4.mat"),
        b"# Created by Octave 8\n1\n2\n".to_vec(),
    ] {
        refused(file, &at_100_hz(), ErrorKind::Unsupported, "'-v7'");
    }
}
