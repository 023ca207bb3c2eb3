//! The evidence for each fault of a bearing, from the channel that shows it best.

use pipeline::{Reader, Result, Signal};
use serde_json::{Value, json};
use vibration::{Diagnosis, Fault, FaultOrders, Indicators, VELOCITY_BAND, diagnose, velocity_rms};

/// A bearing's diagnosis with the overall figures of its vibration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Examination {
    /// The speed of the shaft.
    pub rpm: f64,
    /// The channel in which a fault is strongest, if there are several.
    pub channel: Option<String>,
    /// The strength of each fault.
    pub diagnosis: Diagnosis,
    /// The rms, peak, crest factor and kurtosis.
    pub indicators: Indicators,
    /// The rms velocity from 10 to 1,000 Hz, in the samples' unit times seconds; `None` if the
    /// recording does not hold that band.
    pub velocity_rms: Option<f64>,
}

impl Examination {
    /// At most so many seconds are examined. Over more, a shaft's speed wanders.
    pub const MOST_SECONDS: f64 = 10.0;

    /// Examines each channel of `frames`, and keeps the one with the strongest fault.
    ///
    /// # Errors
    /// As [`diagnose`], if it fails on every channel.
    pub fn of_frames(
        frames: &[f32],
        signal: &Signal,
        rpm: f64,
        orders: &FaultOrders,
    ) -> Result<Self> {
        let (width, rate) = (signal.width().max(1), signal.rate());
        let examine = |index: usize| {
            let samples = Vec::from_iter(frames.iter().skip(index).step_by(width).copied());
            let name = || signal.names()[index].clone().unwrap_or(index.to_string());
            Ok(Self {
                rpm,
                channel: (width > 1).then(name),
                diagnosis: diagnose(&samples, rate, rpm, orders)?,
                indicators: Indicators::of(&samples)?,
                velocity_rms: velocity_rms(&samples, rate, VELOCITY_BAND).ok(),
            })
        };
        let rank = |one: &Self| {
            (
                one.diagnosis.likeliest().is_some(),
                one.diagnosis.strongest().strength,
            )
        };
        let better = |best: Result<Self>, index| match (best, examine(index)) {
            (Ok(best), Ok(next)) if rank(&next) > rank(&best) => Ok(next),
            (best, next) => best.or(next),
        };
        (1..width).fold(examine(0), better)
    }

    /// The frames of the next [`MOST_SECONDS`](Self::MOST_SECONDS) of a recording.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn opening(reader: &mut Reader) -> Result<Vec<f32>> {
        let most = (Self::MOST_SECONDS * reader.rate()).ceil() as usize * reader.width();
        let mut frames = Vec::new();
        while frames.len() < most
            && let Some(block) = reader.next_frames()?
        {
            frames.extend_from_slice(block);
        }
        frames.truncate(most);
        Ok(frames)
    }

    /// The likeliest fault in a few words.
    pub fn verdict(&self) -> String {
        match self.diagnosis.likeliest() {
            Some(fault) => format!(
                "likeliest fault: {}, {:.1} dB at {:.1} Hz",
                fault.name, fault.strength, fault.hertz
            ),
            None => "no bearing fault stands out".into(),
        }
    }

    /// Its keys, as `earmark diagnose --json` prints them.
    pub fn json(&self) -> Value {
        let fault = |fault: &Fault| {
            let band = fault.spectrum.band();
            json!({"name": fault.name, "order": fault.order, "hertz": fault.hertz, "strength": fault.strength, "depth": fault.depth, "low_hz": band.start, "high_hz": band.end})
        };
        json!({
            "likeliest": self.diagnosis.likeliest().map(|fault| &fault.name),
            "faults": Value::from_iter(self.diagnosis.faults().iter().map(fault)),
            "channel": self.channel,
            "rpm": self.rpm,
            "rms": self.indicators.rms,
            "peak": self.indicators.peak,
            "crest_factor": self.indicators.crest_factor,
            "kurtosis": self.indicators.kurtosis,
            "velocity_rms": self.velocity_rms,
        })
    }

    /// The keys that an alarm gains.
    #[doc(hidden)]
    pub fn json_within_answer(&self) -> Value {
        let all = self.json();
        json!({"likeliest": all["likeliest"], "diagnosis": all})
    }
}
