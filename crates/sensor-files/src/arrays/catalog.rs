//! Chooses the signals and finds the rate in a file of named series and numbers.

use decoding::WarningKind;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::wording::quoted;
use signals::{Error, ErrorKind, ReadOptions, Result, choice};

use super::values::Values;
use crate::rate::{self, Claim, Clock, TimeSteps, TimeUnit, seconds_in};
use crate::text;

const RATE_NAMES: &[&str] = &[
    "fs",
    "sr",
    "rate",
    "srate",
    "samplerate",
    "samplingrate",
    "samplingfrequency",
    "samplefrequency",
    "samplingfreq",
    "sfreq",
];
const TIME_NAMES: &[&str] = &["t", "time", "times", "tout", "timestamp", "timestamps"];

/// The name of a series or a number.
#[derive(Clone)]
pub(super) struct Name {
    /// As users see and choose it.
    shown: String,
    /// The structure or group that holds it. A rate or a time speaks only for the signals there.
    scope: String,
    /// The last part, in lower case, with no unit and nothing between its words.
    key: String,
    unit: String,
}

impl Name {
    pub fn new(shown: String, scope: &str, last_part: &str) -> Self {
        let (bare, unit) = last_part.split_once(['[', '(']).unwrap_or((last_part, ""));
        Self {
            shown,
            scope: scope.into(),
            key: text::folded(bare).replace(['_', ' ', '*'], ""),
            unit: text::folded(unit.trim_end_matches([']', ')'])),
        }
    }

    /// A name whose parts are joined by dots.
    pub fn dotted(name: &str) -> Self {
        let (scope, last_part) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        Self::new(name.into(), scope, last_part)
    }

    pub fn is_rate(&self) -> bool {
        RATE_NAMES.contains(&self.key.as_str()) && ["", "hz", "s/s"].contains(&self.unit.as_str())
    }

    /// In vibration data a plain `rate` is often the shaft's.
    fn is_vague(&self) -> bool {
        self.key == "rate"
    }

    /// What a number of this name claims.
    pub fn claim(&self, rate: f64, wording: &Wording) -> Claim {
        Claim {
            rate,
            origin: format!("the {} {}", wording.number, quoted(&self.shown)),
            sure: !self.is_vague(),
        }
    }

    fn speaks_for(&self, series: &Series) -> bool {
        series.name.scope.starts_with(&self.scope)
    }
}

pub(super) struct Series {
    pub name: Name,
    pub count: u64,
    /// The rate that the file states for this series alone.
    pub claim: Option<Claim>,
    /// The seconds in its unit, if the file states one of time.
    pub seconds: Option<f64>,
    /// It holds dates, so it is a time whatever its name.
    pub holds_dates: bool,
}

impl Series {
    /// Its unit, if it may be the time of other series.
    fn time_unit(&self) -> Option<TimeUnit> {
        let key = self.name.key.as_str();
        let unit = match self.seconds.or_else(|| seconds_in(&self.name.unit)) {
            Some(seconds) => TimeUnit::Stated(seconds),
            None if key.contains("stamp") => TimeUnit::Unknown,
            None => TimeUnit::Unstated,
        };
        (self.holds_dates || TIME_NAMES.contains(&key)).then_some(unit)
    }
}

/// What a file holds, and the words for it.
pub(super) struct Catalog {
    pub series: Vec<Series>,
    /// The single numbers that are named like a sample rate.
    pub rates: Vec<(Name, f64)>,
    /// Why the first array that is no signal is none.
    pub refusal: Option<Error>,
    /// The file is cut, so series that belong together may differ in length.
    pub is_cut: bool,
    pub wording: &'static Wording,
}

pub(super) struct Wording {
    pub series: &'static str,
    pub number: &'static str,
    pub no_signal: &'static str,
    pub no_rate: &'static str,
}

impl Catalog {
    /// Opens the chosen signals. `stream` gives the values of the series at some indices.
    pub fn open(
        mut self,
        mut stream: impl FnMut(&[usize]) -> Result<Values>,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<Opened> {
        let (mut clocks, mut signals) = (Vec::new(), Vec::new());
        for index in 0..self.series.len() {
            match self.clock(index, &mut stream)? {
                Some(clock) => clocks.push((index, clock)),
                None if self.series[index].holds_dates => {}
                None => signals.push(index),
            }
        }
        match self.refusal.take() {
            Some(refusal) if signals.is_empty() => return Err(refusal),
            None if signals.is_empty() => {
                return Err(Error::new(ErrorKind::Empty, self.wording.no_signal));
            }
            Some(refusal) if !options.chooses_channels() => {
                let (noun, cause) = (self.wording.series, refusal.message());
                warnings.add(
                    WarningKind::Skipped,
                    format!("left out a {noun}: it {cause}"),
                );
            }
            _ => {}
        }
        let name = |&index: &usize| self.series[index].name.shown.as_str();
        let chosen = choice::of_signals(options, &signals.iter().map(name).collect::<Vec<_>>())?;
        let picked: Vec<usize> = chosen.iter().map(|own| signals[own.index()]).collect();
        let first = &self.series[picked[0]];
        let rate = self.rate_of(first, &clocks, options, warnings)?;
        let mut frames = first.count;
        for other in picked[1..].iter().map(|&index| &self.series[index]) {
            let unheard = &mut Warnings::about(warnings.path());
            let own_rate = self.rate_of(other, &clocks, options, unheard);
            let same_rate = own_rate.is_ok_and(|own| (own / rate - 1.0).abs() < 1e-4);
            if !same_rate || other.count != first.count && !self.is_cut {
                return Err(choice::unlike(&first.name.shown, &other.name.shown));
            }
            frames = frames.min(other.count);
        }
        Ok(Opened {
            rate,
            channels: signals.len(),
            chosen,
            frames: Some(frames),
            source: Box::new(stream(&picked)?),
        })
    }

    /// The times in a series named like a time, unless it mostly fails to rise and so is a signal.
    fn clock(
        &self,
        index: usize,
        stream: &mut impl FnMut(&[usize]) -> Result<Values>,
    ) -> Result<Option<Clock>> {
        let series = &self.series[index];
        let is_timed =
            |other: &Series| self.match_in_length(series, other) && other.time_unit().is_none();
        let Some(unit) = series
            .time_unit()
            .filter(|_| self.series.iter().any(is_timed))
        else {
            return Ok(None);
        };
        let (mut values, mut steps) = (stream(&[index])?, TimeSteps::default());
        let (mut last, mut count, mut falls) = (None, 0, 0);
        while let times @ [_, ..] = values.next_of_first()? {
            for &time in times {
                count += 1;
                if !time.is_finite() {
                    continue;
                } else if let Some((before, at)) = last.replace((time, count)) {
                    steps.add(before, time, count - at, count - 1);
                    falls += u64::from(time < before);
                }
            }
            if falls * 10 > count {
                return Ok(None);
            }
        }
        Ok(Some(Clock {
            steps,
            unit,
            origin: format!("the {} {}", self.wording.series, quoted(&series.name.shown)),
            place: "sample",
        }))
    }

    fn match_in_length(&self, one: &Series, other: &Series) -> bool {
        one.count == other.count || self.is_cut
    }

    fn rate_of(
        &self,
        signal: &Series,
        clocks: &[(usize, Clock)],
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<f64> {
        let clock = (clocks
            .iter()
            .map(|(index, clock)| (&self.series[*index], clock)))
        .filter(|(time, _)| time.name.speaks_for(signal) && self.match_in_length(time, signal))
        .max_by_key(|(time, _)| time.name.scope.len());
        let claim = match &signal.claim {
            Some(own) => Some(own.clone()),
            None => self.claim_for(signal, options)?,
        };
        match (clock, claim) {
            (Some((_, clock)), None | Some(Claim { sure: false, .. })) => {
                clock.rate(None, options, warnings)
            }
            (_, claim) => {
                rate::claimed_or_given(claim.as_ref(), self.wording.no_rate, options, warnings)
            }
        }
    }

    /// Of the numbers named like a sample rate, the one to trust. Where two vie, the user decides.
    fn claim_for(&self, signal: &Series, options: &ReadOptions) -> Result<Option<Claim>> {
        let rank = |name: &Name| (!name.is_vague(), name.scope.len());
        let candidates = self.rates.iter();
        let mut candidates =
            candidates.filter(|(name, rate)| name.speaks_for(signal) && *rate > 0.0);
        let Some((best, rate)) = candidates.clone().max_by_key(|(name, _)| rank(name)) else {
            return Ok(None);
        };
        let claim = best.claim(*rate, self.wording);
        match candidates.find(|(name, own)| rank(name) == rank(best) && own != rate) {
            Some((rival, _)) => {
                let (origin, rival) = (claim.origin, quoted(&rival.shown));
                rate::given(
                    options,
                    &format!("{origin} and {rival} state different rates"),
                )?;
                Ok(None)
            }
            None => Ok(Some(claim)),
        }
    }
}
