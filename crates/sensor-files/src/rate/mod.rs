//! The sample rate of sensor data: from its times, from its header, or from the user.

mod steps;
mod unit;

use decoding::WarningKind;
use decoding::warning::Warnings;
use signals::settings::RATE;
use signals::{Error, ErrorKind, ReadOptions, Result};

pub(crate) use steps::TimeSteps;
use unit::Guess;
pub(crate) use unit::{TimeUnit, seconds_in};

const IF_WRONG: &str = "if that is wrong, give the rate in Hz with";

/// The rate given by the user for a file that has none, for the reason in `cause`.
pub(crate) fn given(options: &ReadOptions, cause: &str) -> Result<f64> {
    options.given_rate().ok_or_else(|| {
        Error::new(
            ErrorKind::Rate,
            format!("{cause}; give the sample rate in Hz with {RATE}"),
        )
        .naming(RATE)
    })
}

/// The rate that a file states, pointing out a different one from the user.
pub fn stated(rate: f64, origin: &str, options: &ReadOptions, warnings: &mut Warnings) -> f64 {
    if let Some(given) = options
        .given_rate()
        .filter(|&given| !is_near(given, rate, 1e-3))
    {
        warnings.add(
            WarningKind::RateConflict,
            format!(
                "{origin} gives {rate} Hz, so {} is not used",
                RATE.set_to(given)
            ),
        );
    }
    rate
}

/// A rate that is written in a file, apart from any times.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub rate: f64,
    /// Names its place in messages, such as `line 3`.
    pub origin: String,
    /// It can mean nothing but the sample rate. Otherwise taking it is a guess.
    pub sure: bool,
}

impl Claim {
    /// The claim of a step of so many `seconds`, whose rounding is within a relative `doubt`.
    pub fn of_step(seconds: f64, doubt: f64, origin: String) -> Option<Self> {
        // A step of 0.00256 s is exactly 390.625 Hz, but one of 0.000977 s stands for 1024 Hz.
        let exact = roundest(1.0 / seconds, 1e-12);
        let is_short = format!("{exact:e}").len() < 12;
        let rate = match is_short {
            true => exact,
            false => {
                customary(exact, doubt).unwrap_or_else(|| roundest(exact, doubt.clamp(1e-7, 1e-3)))
            }
        };
        (rate > 0.0 && rate.is_finite()).then_some(Self {
            rate,
            origin,
            sure: true,
        })
    }

    /// The rate to use, once the user has been heard.
    pub fn settle(&self, options: &ReadOptions, warnings: &mut Warnings) -> f64 {
        let Self { rate, origin, sure } = self;
        if *sure {
            return stated(*rate, origin, options, warnings);
        }
        options.given_rate().unwrap_or_else(|| {
            let message =
                format!("took {origin} for a sample rate of {rate} Hz; {IF_WRONG} {RATE}");
            warnings.add(WarningKind::Assumed, message);
            *rate
        })
    }
}

/// The rate of data whose times do not give one, for the reason in `cause`.
pub(crate) fn claimed_or_given(
    claim: Option<&Claim>,
    cause: &str,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<f64> {
    match claim {
        Some(claim) => Ok(claim.settle(options, warnings)),
        None => given(options, cause),
    }
}

/// The times of a signal's samples.
pub(crate) struct Clock {
    pub steps: TimeSteps,
    pub unit: TimeUnit,
    /// Names the times in messages.
    pub origin: String,
    /// What their places count, such as lines.
    pub place: &'static str,
}

impl Clock {
    /// The sample rate. Even times in a known unit come first, then `claim`, the user and a guess.
    pub fn rate(
        &self,
        claim: Option<&Claim>,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<f64> {
        let origin = &self.origin;
        if let Some(disorder) = self.steps.disorder(origin, self.place)? {
            let rate = claimed_or_given(claim, &disorder, options, warnings)?;
            let message = format!("uneven time steps: {disorder}");
            warnings.add(WarningKind::UnevenTime, message);
            return Ok(rate);
        }
        let Some(pace) = self.steps.pace(self.place) else {
            let cause = format!("{origin} does not advance");
            return claimed_or_given(claim, &cause, options, warnings);
        };
        let sure_claim = claim.filter(|claim| claim.sure);
        let outside = sure_claim.map(|claim| claim.rate).or(options.given_rate());
        let fits_a_unit = |rate: f64| unit::any_gives(rate, pace.step);
        let rate = match self.unit.guess(&self.steps, &pace) {
            _ if outside.is_some() && pace.flaw.is_some() => {
                claimed_or_given(sure_claim, "", options, warnings)?
            }
            Guess::Customary if outside.is_some_and(fits_a_unit) => {
                claimed_or_given(sure_claim, "", options, warnings)?
            }
            Guess::Customary => self.own_rate(pace.rate(1.0), sure_claim, options, warnings),
            Guess::Known(seconds) => {
                self.own_rate(pace.rate(seconds), sure_claim, options, warnings)
            }
            Guess::Likely(seconds, meaning) if outside.is_none() => {
                let rate = pace.rate(seconds);
                let message =
                    format!("took {origin} as {meaning}, which gives {rate} Hz; {IF_WRONG} {RATE}");
                warnings.add(WarningKind::Assumed, message);
                rate
            }
            Guess::Likely(..) => claimed_or_given(sure_claim, "", options, warnings)?,
            Guess::Open(cause) => {
                claimed_or_given(claim, &format!("{origin} {cause}"), options, warnings)?
            }
        };
        if let Some(flaw) = pace.flaw {
            let message = format!(
                "uneven time steps: {origin} {flaw}; the samples are taken as evenly spaced at {rate} Hz"
            );
            warnings.add(WarningKind::UnevenTime, message);
        }
        Ok(rate)
    }

    /// The rate that the times give, or the claim that they bear out.
    fn own_rate(
        &self,
        own: f64,
        claim: Option<&Claim>,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> f64 {
        match claim {
            Some(claim) if is_near(claim.rate, own, 1e-3) => {
                return claim.settle(options, warnings);
            }
            Some(Claim { rate, origin, .. }) if !is_near(*rate, own, 0.02) => {
                let times = &self.origin;
                let message =
                    format!("{times} gives {own} Hz, so the {rate} Hz of {origin} is not used");
                warnings.add(WarningKind::RateConflict, message);
            }
            _ => {}
        }
        stated(own, &self.origin, options, warnings)
    }
}

fn is_near(value: f64, other: f64, share: f64) -> bool {
    (value / other - 1.0).abs() <= share
}

/// The one rate of an analyser, a power of two times a power of five, within a relative `doubt` of `value`.
fn customary(value: f64, doubt: f64) -> Option<f64> {
    let rates =
        (0..7).flat_map(|fives| (0..21).map(move |twos| 5_f64.powi(fives) * 2_f64.powi(twos)));
    let mut near = rates.filter(|rate| doubt < 0.02 && is_near(*rate, value, doubt));
    near.next().filter(|_| near.next().is_none())
}

/// The number with the fewest digits within a relative `doubt` of `value`.
fn roundest(value: f64, doubt: f64) -> f64 {
    (0..15)
        .filter_map(|digits| format!("{value:.digits$e}").parse::<f64>().ok())
        .find(|round| (round - value).abs() <= value.abs() * doubt)
        .unwrap_or(value)
}
