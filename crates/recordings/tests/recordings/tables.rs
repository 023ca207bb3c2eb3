use proptest::prelude::*;
use recordings::ErrorKind;
use recordings::WarningKind::{
    Assumed, Interpolated, RateConflict, Skipped, Truncated, UnevenTime,
};

use crate::channels::apart;
use crate::mutations::seeded;
use crate::outcome::{at_100_hz, plain, read, refused};

const VALUES: [f32; 4] = [9.81, -0.25, 1234.5, 3.0];
const CLEAN: &str = "time,accel\n0.00,9.81\n0.01,-0.25\n0.02,1234.5\n0.03,3\n";

pub fn table(header: &str, rows: usize, row: impl Fn(usize) -> String) -> String {
    format!("{header}\n") + &(0..rows).map(|i| row(i) + "\n").collect::<String>()
}

fn timed(header: &str, times: [&str; 4]) -> String {
    table(header, 4, |i| format!("{};{}", times[i], VALUES[i]))
}

#[test]
fn every_way_of_saving_gives_the_same_signal() {
    let continental = CLEAN.replace(',', ";").replace('.', ",");
    for text in [
        CLEAN.to_owned(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",\n\n,,\n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', ",\t"),
        CLEAN.replace('-', "−"),
        CLEAN.replace("-0.25", "(0.25)"),
        CLEAN.replace("-0.25", "0.25-"),
        CLEAN.replace("1234.5", "\"1,234.5\""),
        CLEAN.replace("1234.5", "1.2345D+03"),
        CLEAN.replace("9.81", "９.８１"),
        CLEAN.replace("accel\n", "accel\ns,m/s²\n"),
        CLEAN.replace("0.02,", "time,accel\n# moved\n0.02,"),
        CLEAN.trim_end().to_owned(),
        format!("\u{feff}Pump 3, day 2\nSerial,1234\n\n{CLEAN}"),
        format!("sep=,\n{CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        format!("# {CLEAN}").replace(',', " "),
        continental.replace(';', "\t"),
        continental.replace(';', " "),
        continental.replace("1234", "1.234"),
        continental.replace("1234", "1\u{a0}234"),
        continental
            .lines()
            .map(|line| format!("\"{}\"\n", line.replace(';', "\", \"")))
            .collect(),
        continental,
        table(",site,accel,time,notes", 4, |i| {
            format!("{i},\"east, low\",{},0.0{i},", VALUES[i])
        }),
        table("\"time\" \"accel\"", 4, |i| {
            format!("\"{}\" 0.0{i} {}", i + 1, VALUES[i])
        }),
    ] {
        println!("{text}");
        read(text, &plain()).is(&VALUES, &[]).at(100.0);
    }
}

#[test]
fn every_encoding_gives_the_same_names() {
    let text = CLEAN.replace("accel", "µg€");
    let marked = format!("\u{feff}{text}");
    let windows: Vec<u8> = text
        .chars()
        .map(|c| if c == '€' { 0x80 } else { c as u8 })
        .collect();
    for bytes in [
        windows,
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect(),
    ] {
        read(bytes, &plain().channel("µg€")).is(&VALUES, &[]);
    }
}

#[test]
fn the_rate_comes_from_any_kind_of_time() {
    let milliseconds = ["0", "10", "20", "30"];
    for text in [
        timed("time_ms;a", milliseconds),
        timed("timeMs;a", milliseconds),
        timed("Zeit [ms];a", milliseconds),
        timed("t;a\nms;g", milliseconds),
        timed("t (µs);a", ["0", "10000", "20000", "30000"]),
        timed(
            "when;a",
            [
                "2024-02-29T23:59:59.98Z",
                "2024-02-29T23:59:59.99Z",
                "2024-03-01T00:00:00Z",
                "2024-03-01T01:00:00.01+01:00",
            ],
        ),
        timed(
            "when;a",
            [
                "01/02/2024 11:59:59.98 PM",
                "01/02/2024 11:59:59.99 PM",
                "01/03/2024 12:00:00 AM",
                "01/03/2024 12:00:00.01 AM",
            ],
        ),
        timed(
            "when;a",
            [
                "01.02.24 23:59:59,98",
                "01.02.24 23:59:59,99",
                "02.02.24 00:00:00,00",
                "02.02.24 00:00:00,01",
            ],
        ),
        timed(
            "when;a",
            [
                "31 Jan 2024 23:59:59.98",
                "31 Jan 2024 23:59:59.99",
                "1 Feb 2024 0:00:00",
                "1 Feb 2024 0:00:00.01",
            ],
        ),
        timed(
            "when;a",
            ["23:59:59.98", "23:59:59.99", "00:00:00.00", "00:00:00.01"],
        ),
        timed("when;a", ["59:59.98", "59:59.99", "00:00.00", "00:00.01"]),
    ] {
        println!("{text}");
        read(text, &plain()).is(&VALUES, &[]).at(100.0);
    }
}

#[test]
fn rounded_times_give_the_exact_rate() {
    for rate in [300.0, 1024.0, 12_000.0, 25_600.0, 44_100.0, 48_000.0] {
        let text = table("time,a", 2001, |i| format!("{:.6},1", i as f64 / rate));
        read(text, &plain()).is(&[1.0; 2001], &[]).at(rate);
    }
}

#[test]
fn a_rate_in_doubt_is_asked_for_or_pointed_out() {
    let unitless = timed("time;a", ["0", "10", "20", "30"]);
    refused(&unitless, &plain(), ErrorKind::Rate, "`rate` setting");
    read(&unitless, &at_100_hz()).is(&VALUES, &[]).at(100.0);
    refused("a\n1.5\n2.5\n", &plain(), ErrorKind::Rate, "no time column");
    read(CLEAN, &plain().rate(50.0))
        .is(&VALUES, &[RateConflict])
        .at(100.0);
    read(CLEAN.replace("time,accel\n", ""), &plain())
        .is(&VALUES, &[Assumed])
        .at(100.0);
    refused(
        timed("time;a", ["0.3", "0.2", "0.1", "0.0"]),
        &at_100_hz(),
        ErrorKind::Malformed,
        "backwards",
    );
}

#[test]
fn uneven_steps_are_reported_and_do_not_skew_the_rate() {
    for lost in [1, 500] {
        let text = table("time,a", 1000, |i| {
            format!(
                "{:.3},1",
                (i + if i > 400 { lost } else { 0 }) as f64 / 1000.0
            )
        });
        read(text, &plain())
            .is(&[1.0; 1000], &[UnevenTime])
            .at(1000.0);
    }
}

#[test]
fn several_signals_need_a_channel() {
    let text = table("time,Acc X [g],T,DE_time", 4, |i| {
        format!("0.0{i},7,{0},{0}", VALUES[i])
    });
    refused(
        &text,
        &plain(),
        ErrorKind::Channel,
        r#"`channel` setting: 0 "Acc X [g]", 1 "T", 2 "DE_time""#,
    );
    for channel in ["T", "1", "de_time"] {
        assert_eq!(
            read(&text, &plain().channel(channel))
                .is(&VALUES, &[])
                .channels,
            3
        );
    }
    read(&text, &plain().channel("x")).is(&[7.0; 4], &[]);
}

#[test]
fn few_missing_values_are_interpolated_and_many_refused() {
    let with = |token: &str, every: usize| {
        table("time [s],a", 200, |i| {
            format!(
                "{i}.5,{}",
                if i % every == 7 {
                    token.into()
                } else {
                    i.to_string()
                }
            )
        })
    };
    let ramp: Vec<f32> = (0..200).map(|i| i as f32).collect();
    for token in ["", "NaN", "n/a", "#DIV/0!", "-inf", "1e99"] {
        read(with(token, 50), &plain()).is(&ramp, &[Interpolated]);
        refused(
            with(token, 10),
            &plain(),
            ErrorKind::Malformed,
            "line 9: 20 of 200 values",
        );
    }
    refused(
        with("broken", 500),
        &plain(),
        ErrorKind::Malformed,
        "line 9: \"broken\" in column 2",
    );
    read("a\nnan\n1.0\n\"\"\n3.0\n4.0\n5.0\n6.0\n", &at_100_hz())
        .is(&[1.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0], &[Interpolated]);
}

#[test]
fn lines_after_the_numbers_are_left_out_with_a_warning() {
    read(format!("{CLEAN}Total,1247.06\n"), &plain()).is(&VALUES, &[Skipped]);
    read(format!("{CLEAN}0.0"), &plain()).is(&VALUES, &[Truncated]);
}

#[test]
fn a_lone_column_is_told_from_two() {
    read("0,05\n-0,5\n2\n", &at_100_hz()).is(&[0.05, -0.5, 2.0], &[]);
    read("n,counts\n0,512\n1,498\n2,505\n", &at_100_hz()).is(&[512.0, 498.0, 505.0], &[]);
    read("0\n0.5\n-0.5\n", &at_100_hz()).is(&[0.0, 0.5, -0.5], &[]);
    read("0\n0.0\n0.5\n-0.5\n", &at_100_hz()).is(&[0.0, 0.5, -0.5], &[Assumed]);
    read(["2.5"; 20].join(","), &at_100_hz()).is(&[2.5; 20], &[]);
    refused(
        "9,81\n9,79\n9,82\n",
        &at_100_hz(),
        ErrorKind::Malformed,
        "sep=;",
    );
    read("sep=;\n9,81\n9,79\n", &at_100_hz()).is(&[9.81, 9.79], &[]);
    refused(
        "time,a\n0,00,9,81\n0,01,9,79\n",
        &plain(),
        ErrorKind::Malformed,
        "semicolons",
    );
}

#[test]
fn a_mark_that_may_part_thousands_is_pointed_out() {
    read("counts\n987\n\"1,023\"\n", &at_100_hz()).is(&[987.0, 1023.0], &[Assumed]);
    read("g\n\"9,812\"\n\"9,807\"\n", &at_100_hz()).is(&[9.812, 9.807], &[Assumed]);
    read("time;g\n0,01;9,812\n0,02;9,807\n", &plain()).is(&[9.812, 9.807], &[]);
}

#[test]
fn a_table_too_long_for_memory_streams_whole_frames() {
    let rows = table("", 1000, |i| format!("{i},-{i},7"));
    let text = format!("a,b,c{}", rows.repeat(720));
    let pattern: Vec<f32> = (0..1000).flat_map(|i| [i as f32, -i as f32, 7.0]).collect();
    assert!(apart(text, &at_100_hz().all_signals()).1 == pattern.repeat(720));
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Plain rows are read by a parser of their own, which must round as the standard one does.
    #[test]
    fn numbers_of_any_length_are_rounded_once(
        numbers in prop::collection::vec((-1.0..1.0_f64, -30..30_i32, 0..22_usize, any::<bool>()), 50),
        separator in prop::sample::select(&[",", ", ", "\t", "  ", ";"][..]),
    ) {
        let cells: Vec<String> = (numbers.iter())
            .map(|&(x, power, digits, plain)| match plain {
                true => format!("{:.digits$}", x * 10_f64.powi(power / 4)),
                false => format!("{:.digits$e}", x * 10_f64.powi(power)),
            })
            .collect();
        let expected: Vec<f32> = cells.iter().map(|cell| cell.parse::<f64>().unwrap() as f32).collect();
        let text = table("a,b", 50, |i| format!("0.5,{}", cells[i])).replace(',', separator);
        let text = if separator == ";" { text.replace('.', ",") } else { text };
        prop_assert_eq!(read(text, &at_100_hz().channel("b")).samples, expected);
    }
}
