//! Times whose unit must be guessed, and times that do not step evenly.

use recordings::ErrorKind::Rate;
use recordings::WarningKind::{self, Assumed, RateConflict, UnevenTime};

use crate::outcome::{plain, read, refused};
use crate::tables::table;

fn timed(name: &str, first: f64, step: f64, decimals: usize) -> String {
    table(&format!("{name},a"), 400, |i| {
        format!("{:.decimals$},1", first + i as f64 * step)
    })
}

#[track_caller]
fn gives(text: &str, rate: f64, warnings: &[WarningKind]) {
    read(text, &plain()).is(&[1.0; 400], warnings).at(rate);
}

#[test]
fn a_guessed_unit_is_stated_and_any_given_rate_overrides_it() {
    for (text, rate) in [
        (timed("timestamp", 1.7e9, 0.01, 2), 100.0),
        (timed("timestamp", 1.7e12, 10.0, 0), 100.0),
        (timed("time", 1.7e15, 125.0, 0), 8000.0),
        (timed("time", 1.7e18, 1e6, 0), 1000.0),
        (timed("Time", 45_300.5, 0.05 / 86_400.0, 10), 20.0),
        (timed("time", 739_000.25, 1.0 / 86_400.0, 9), 1.0),
        (timed("time", 45_300.5, 0.05, 2), 20.0),
        (timed("timestamp", 0.0, 0.0625, 4), 16.0),
        (timed("time", 0.0, 0.625, 3), 1.6),
        (timed("time", 0.0, 1.0 / 25.6, 7), 25.6),
        (timed("X", -0.02, 1e-4, 6), 10_000.0),
    ] {
        println!("{}", &text[..60]);
        gives(&text, rate, &[Assumed]);
        for given in [rate, 77.0] {
            let outcome = read(&text, &plain().rate(given));
            outcome.is(&[1.0; 400], &[]).at(given);
        }
    }
}

#[test]
fn an_unlikely_guess_is_a_question() {
    for (text, cause) in [
        (timed("timestamp", 1.5e9, 1000.0, 0), "unlikely 0.001 Hz"),
        (timed("time", 1.5e9, 10.0, 0), "unlikely 0.1 Hz"),
        (timed("timestamp", 2e15, 2e7, 0), "unlikely 0.05 Hz"),
        (timed("timestamp", 0.0, 2.5, 1), "unlikely 0.4 Hz"),
        (timed("Time", 0.5, 0.05 / 86_400.0, 12), "20 Hz in days"),
        (timed("Time", 0.5, 0.08 / 86_400.0, 9), "12.5 Hz in days"),
        (
            timed("Date", 45_300.5, 1.0 / 1440.0, 10),
            "1440 Hz in seconds",
        ),
        (timed("X", 0.0, 20.0, 0), "whole steps"),
    ] {
        refused(&text, &plain(), Rate, cause);
        let outcome = read(&text, &plain().rate(400.0));
        outcome.is(&[1.0; 400], &[]).at(400.0);
    }
}

#[test]
fn a_plain_time_is_in_seconds_unless_the_given_rate_fits_another_unit() {
    let text = timed("time", 0.0, 0.02, 2);
    gives(&text, 50.0, &[]);
    read(&text, &plain().rate(5e4)).is(&[1.0; 400], &[]).at(5e4);
    let outcome = read(&text, &plain().rate(70.0));
    outcome.is(&[1.0; 400], &[RateConflict]).at(50.0);
    gives(&timed("time [s]", 1.5e9, 1000.0, 0), 0.001, &[]);
    gives(&timed("Time", -1e-6, 4e-9, 12), 2.5e8, &[]);
}

#[test]
fn bursts_and_whole_seconds_give_the_mean_rate() {
    for (size, period, within) in [
        (8, 1.0, 0.0013),
        (2, 0.1, 0.001),
        (32, 0.08, 0.0001),
        (25, 1.0, 0.0),
    ] {
        // The recording may start in the middle of a burst.
        for late in [0, size - 1] {
            let text = table("time_s,a", 400, |i| {
                let (burst, place) = ((i + late) / size, (i + late) % size);
                format!("{:.4},1", burst as f64 * period + place as f64 * within)
            });
            gives(&text, size as f64 / period, &[UnevenTime]);
        }
    }
    let interrupted = |i: usize| (i / 8 + i / 200 * 30) as f64 + (i % 8) as f64 * 0.0013;
    for (header, warnings) in [
        ("time_s,a", &[UnevenTime][..]),
        ("", &[Assumed, UnevenTime]),
    ] {
        let text = table(header, 400, |i| format!("{:.3},1", interrupted(i)));
        gives(&text, 8.0, warnings);
    }
    let stamped = table("when,a", 400, |i| {
        format!("2024-01-31 10:00:{:02},1", (i + 90) / 104)
    });
    gives(&stamped, 104.0, &[UnevenTime]);
    let outcome = read(&stamped, &plain().rate(100.0));
    outcome.is(&[1.0; 400], &[UnevenTime]).at(100.0);
}

#[test]
fn whole_seconds_since_1970_are_a_time_whatever_their_name() {
    for header in ["", "t,a", "unix,a"] {
        let text = table(header, 8000, |i| {
            format!("{},1.5", 1_700_000_000 + i / 2000)
        });
        read(text, &plain())
            .is(&[1.5; 8000], &[Assumed, UnevenTime])
            .at(2000.0);
    }
}

#[test]
fn dates_run_on_across_minutes_and_days() {
    for (quote, zone) in [("", ""), ("\"", "+01:00"), ("", " UTC")] {
        let text = table("when,a", 400, |i| {
            let (minute, second) = (1438 + i / 120, (i % 120) as f64 / 2.0);
            let (day, hour, minute) = (28 + minute / 1440, minute / 60 % 24, minute % 60);
            format!("{quote}2024-02-{day} {hour:02}:{minute:02}:{second:06.3}{zone}{quote},1")
        });
        gives(&text, 2.0, &[]);
    }
}

#[test]
fn long_snapshots_keep_the_rate_within_them() {
    let text = table("time_s,a", 5120, |i| {
        format!("{:.3},1", (i / 1024 * 60) as f64 + (i % 1024) as f64 / 1e3)
    });
    read(text, &plain())
        .is(&[1.0; 5120], &[UnevenTime])
        .at(1000.0);
}
