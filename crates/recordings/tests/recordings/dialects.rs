//! Tables as instruments and other programs write them.

use recordings::ErrorKind::{Channel, Malformed, Rate, Unsupported};
use recordings::WarningKind::{Assumed, RateConflict, Skipped, UnevenTime};

use crate::channels::apart;
use crate::outcome::{at_100_hz, plain, read, refused};
use crate::tables::table;

const VALUES: [f32; 4] = [0.5, -0.25, 1.125, 3.0];
const NEGATED: [f32; 4] = [-0.5, 0.25, -1.125, -3.0];

pub const RIGOL: &str = "X,CH1,CH2,Start,Increment,\r\nSequence,Volt,Volt,-2.000000e-02,4.000000e-05,\r\n\
    0,5.0e-01,-5.0e-01,\r\n1,-2.5e-01,2.5e-01,\r\n2,1.125e+00,-1.125e+00,\r\n3,3.0e+00,-3.0e+00,\r\n";
pub const TEKTRONIX: &str = "Record Length,4.000000e+00,,  -0.00008,   0.50000,\r\n\
    Sample Interval,4.000000e-05,,  -0.00004,  -0.25000,\r\n,,,   0.00000,   1.12500,\r\nSource,CH1,,   0.00004,   3.00000,\r\n";
pub const EMPATICA: &str =
    "1700000000.000000, 1700000000.000000\n32.000000, 32.000000\n0.5,1\n-0.25,2\n1.125,1\n3,2\n";

/// A measurement file of two channels, with a segment for each step. Each starts at time 0.
pub fn lvm(x_columns: &str, steps: &[f64]) -> String {
    let mut text = format!(
        "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\nMulti_Headings\tYes\n\
        X_Columns\t{x_columns}\nDate\t2024/01/02\nTime\t03:04:05.5\n***End_of_Header***\t\n"
    );
    let (gap, name) = if x_columns == "Multi" {
        ("\t\t", "\tX_Value\t")
    } else {
        ("\t", "\t")
    };
    for step in steps {
        text += &format!(
            "\t\nChannels\t2\t\t\nSamples\t4{gap}4\t\nTime\t03:04:05.5{gap}03:04:05.5\t\nX_Dimension\tTime{gap}Time\t\n\
            X0\t0.0E+0{gap}0.0E+0\t\nDelta_X\t{step:.6}{gap}{step:.6}\t\n***End_of_Header***\t\t\t\nX_Value\tax{name}ay\tComment\n"
        );
        for (i, value) in VALUES.iter().enumerate() {
            let time = Some(format!("{:.6}", i as f64 * step)).filter(|_| x_columns != "No");
            let (time, comment) = (
                time.unwrap_or_default(),
                if i == 1 { "\tvalve 2 open" } else { "" },
            );
            let between = name.replace("X_Value", &time);
            text += &format!("{time}\t{value:.6}{between}{:.6}{comment}\n", -value);
        }
    }
    text
}

#[test]
fn labview_files_read_whatever_their_time_columns_marks_and_segments() {
    for x_columns in ["No", "One", "Multi"] {
        for segments in [1, 3, 200] {
            let text = lvm(x_columns, &vec![1.0 / 1024.0; segments]);
            for text in [
                text.replace('.', ","),
                text.replace('\t', ","),
                text.replace('\n', "\r\n"),
                text,
            ] {
                let outcome = read(&text, &plain().channel("ay"));
                outcome.is(&NEGATED.repeat(segments), &[]).at(1024.0);
                assert_eq!(apart(&text, &plain().all_signals()).0, ["ax", "ay"]);
            }
        }
    }
}

#[test]
fn labview_files_that_are_not_one_signal_in_time_are_refused() {
    let (first, text) = (plain().channel("ax"), lvm("No", &[0.001, 0.001]));
    refused(
        lvm("One", &[0.001, 0.002]),
        &first,
        Malformed,
        "for Delta_X",
    );
    refused(
        text.replacen("\tay", "\taz", 1),
        &first,
        Malformed,
        "\"ay\"",
    );
    refused(
        text.replace("\tTime", "\tFrequency"),
        &first,
        Unsupported,
        "spectrum",
    );
    for untimed in ["No", "One"] {
        refused(lvm(untimed, &[1.0]), &first, Rate, "`rate`");
    }
    let two_rates = text.replace("0.001000\t0.001000", "0.001000\t0.002000");
    refused(&two_rates, &plain().channel("all"), Channel, "differ");
    read(&two_rates, &plain().channel("ay")).at(500.0);
    let special = |end: &str| format!("{text}***Start_Special***\n\t7\t7\n{end}\t9\t9\n");
    assert_eq!(
        read(special("***End_Special***\n"), &first).samples[7..],
        [3.0, 9.0]
    );
    refused(special(""), &first, Malformed, "not closed");
}

#[test]
fn oscilloscope_exports_give_their_channels_and_rate() {
    let side_by_side: String = (TEKTRONIX.lines())
        .map(|line| format!("{}{line}\n", line.replace("CH1", "CH2")))
        .collect();
    let rows = |header: &str, row: &dyn Fn(usize) -> String| table(header, 4, row);
    for text in [
        RIGOL.to_owned(),
        RIGOL.replace(',', ";").replace('.', ","),
        rows("X,CH1,Start,Increment,\n,Volt,0,4e-05", &|i| {
            format!(",{},", VALUES[i])
        }),
        rows("X,CH1,\nSecond,Volt,", &|i| {
            format!("{}e-5,{},", 4 * i, VALUES[i])
        }),
        rows("CH1,t0 = -5e-3s, tInc = 4e-05s,", &|i| {
            format!("{},,", VALUES[i])
        }),
        TEKTRONIX.to_owned(),
        TEKTRONIX
            .replace("e-05,,", "e-05,s,")
            .replace("Record Length", "\"Record Length\""),
        side_by_side,
        rows(
            "Model,MSO4104\n\nHorizontal Scale,0.001\nSample Interval,4e-05\nRecord Length,4\nLabel,\nTIME,CH1",
            &|i| format!("{}e-05,{}", 4 * i, VALUES[i]),
        ),
    ] {
        println!("{text}");
        read(text, &plain().channel("CH1"))
            .is(&VALUES, &[])
            .at(25_000.0);
    }
    assert_eq!(apart(RIGOL, &plain().all_signals()).0, ["CH1", "CH2"]);
    read(TEKTRONIX, &plain()).is(&VALUES, &[]);
}

#[test]
fn rows_of_start_time_and_rate_are_no_samples() {
    let dated = EMPATICA.replace("1700000000.000000", "2023-11-14 22:13:20");
    for text in [
        EMPATICA,
        &dated,
        &format!("x,y\n{EMPATICA}"),
        "1700000000.00\n32.000000\n0.5\n-0.25\n1.125\n3\n",
    ] {
        read(text, &plain().channel("0")).is(&VALUES, &[]).at(32.0);
    }
}

#[test]
fn a_start_time_without_a_plain_rate_is_left_out_with_a_warning() {
    let under = |opening: &str| table(opening, 4, |i| VALUES[i].to_string());
    read(under("1700000000.0"), &at_100_hz())
        .is(&VALUES, &[Skipped])
        .at(100.0);
    for opening in ["1700000000.0\n250.0", "1700000000000;250"] {
        let text = format!("sep=;\n{}", under(opening));
        read(text, &plain())
            .is(&VALUES, &[Skipped, Assumed])
            .at(250.0);
    }
    for title in ["1700000000", "2024-01-31"] {
        let numbered = format!("{title}\n1\t1\n2\t0.5\n3\t-2\n");
        read(numbered, &at_100_hz())
            .is(&[1.0, 0.5, -2.0], &[])
            .at(100.0);
    }
    let counts = "1700000000\n512\n498\n505\n";
    read(counts, &at_100_hz()).is(&[512.0, 498.0, 505.0], &[Skipped]);
}

#[test]
fn a_slow_oscilloscope_states_its_unit_apart_from_its_step() {
    let header = "Model,TBS2000\nHorizontal Units,s\nSample Interval,2\nTIME,CH1";
    let text = table(header, 4, |i| format!("{},{}", 2 * i, VALUES[i]));
    read(text, &plain()).is(&VALUES, &[]).at(0.5);
}

#[test]
fn a_counter_that_wraps_is_no_signal() {
    let text = table(";Headers, Sample Index,a", 600, |i| {
        format!("{},1.5", i % 256)
    });
    read(text, &at_100_hz()).is(&[1.5; 600], &[]);
}

#[test]
fn a_header_line_can_state_the_rate() {
    let under = |header: &str| {
        table(&format!("{header}\ncount,accel"), 4, |i| {
            format!("{},{}", i + 1, VALUES[i])
        })
    };
    for header in [
        "# Config: data_rate = 25600.0 Hz, acc_range = 4 g",
        "% fs=25.6kHz",
        "# Fs = 25600",
        "Sampling frequency (kHz): 25,6",
        "Sample Rate [Hz],25600",
        "Device,Sample rate (Hz),Range\nabc,25600,4",
        "SampleRate: 25 600",
        "Pump 3 at 1800 rpm, sampled at 25.6 kS/s",
        "# filter frequency 500 Hz; FS = 2 g; 25600 samples/s",
        "Samples per second: 2.56e4",
        "Sample interval: 39.0625 µs",
        "# dt = 3.90625e-5",
        "Frequency: 50 Hz\nSampling rate: 25600 Hz",
    ] {
        println!("{header}");
        read(under(header), &plain()).is(&VALUES, &[]).at(25_600.0);
        read(under(header), &at_100_hz()).is(&VALUES, &[RateConflict]);
    }
    for vague in ["Rate: 25600 Hz", "# FS 25600", "# Sample rate: 25,600 Hz"] {
        read(under(vague), &plain())
            .is(&VALUES, &[Assumed])
            .at(25_600.0);
        read(under(vague), &at_100_hz()).is(&VALUES, &[]).at(100.0);
    }
    for none in [
        "# baud rate 9600",
        "Shaft rate: 25 Hz",
        "# FS = 16 g",
        "Data rate 115200 baud",
        "Sample rate: 1/8",
    ] {
        refused(under(none), &plain(), Rate, "no time column");
    }
    refused(
        under("# fs = 100 Hz\n# fs = 200 Hz"),
        &plain(),
        Rate,
        "both 100 Hz",
    );
}

#[test]
fn a_stated_rate_settles_unclear_times_and_yields_to_clear_ones() {
    let with = |name: &str, times: [u32; 4]| {
        table(&format!("# fs = 100 Hz\n{name},a"), 4, |i| {
            format!("{},{}", times[i], VALUES[i])
        })
    };
    read(with("time", [0, 10, 20, 30]), &plain())
        .is(&VALUES, &[])
        .at(100.0);
    read(with("time_ms", [0, 12, 19, 31]), &plain())
        .is(&VALUES, &[UnevenTime])
        .at(100.0);
    read(with("time_ms", [0, 20, 40, 60]), &plain())
        .is(&VALUES, &[RateConflict])
        .at(50.0);
}

#[test]
fn a_column_named_x_is_a_signal_unless_it_only_counts() {
    let counted = table("X,Y", 4, |i| format!("{i},{}", VALUES[i]));
    read(counted, &at_100_hz().channel("0")).is(&VALUES, &[]);
    let measured = table("X,Y", 4, |i| format!("{},{i}", VALUES[i]));
    read(measured, &at_100_hz().channel("0")).is(&VALUES, &[]);
    for (header, signals) in [
        ("x,y,z", &["x", "y", "z"][..]),
        ("X,x,z", &["x", "z"]),
        ("X,time,z", &["z"]),
        ("X_Value,a,b", &["a", "b"]),
    ] {
        let text = table(header, 4, |i| format!("{},0.0{i},1", i + 1));
        assert_eq!(apart(text, &at_100_hz().all_signals()).0, signals);
    }
}

#[test]
fn a_quoted_line_break_drops_no_row() {
    for broken in [&[0][..], &[1], &[3], &[0, 1, 2, 3]] {
        let text = table("\"time\n[s]\",a,note", 4, |i| {
            let note = if broken.contains(&i) {
                "\"a \"\"b\"\";\n\n5,6,7\n# c\""
            } else {
                "ok"
            };
            format!("0.0{i},{},{note}", VALUES[i])
        });
        for text in [text.replace('\n', "\r\n"), text] {
            read(text, &plain()).is(&VALUES, &[]).at(100.0);
        }
    }
}

#[test]
fn annotations_are_never_a_signal() {
    let track = "1.158000\t1.226000\ts0\n1.318000\t1.395000\ts1\n1.495000\t1.569000\ts0\n";
    let raven = "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\n";
    for text in [
        track.to_owned(),
        track.replace('s', ""),
        track.replace("s0", "").replace("s1", ""),
        track.replace('.', ","),
        track.replace('\t', ","),
        track.replace("s1\n", "s1\n\\\t100.5\t900.5\n"),
        track.replace("1.226", "1.326").replace("1.395", "1.995"),
        "0.5\t0.5\tclick\n0.7\t0.7\tclick\n".into(),
        table("", 50, |i| format!("{i}.000000\t{}.000000\t3", i + 2)),
        format!("onset_s\toffset_s\tlabel\n{track}"),
        raven.to_owned(),
        format!("{raven}1\tSpectrogram 1\t1\t1.5\t1.9\t200.0\n"),
    ] {
        println!("{text}");
        for options in [plain(), at_100_hz().channel("0")] {
            refused(&text, &options, Unsupported, "label track");
        }
    }
    let sensor = table("", 4, |i| {
        format!("0.0{i}0000\t{:.6}\tok", VALUES[i] + 9.0 - i as f32)
    });
    read(sensor, &at_100_hz()).is(&[9.5, 7.75, 8.125, 9.0], &[]);
}
