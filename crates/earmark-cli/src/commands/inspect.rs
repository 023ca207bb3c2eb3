use std::path::PathBuf;

use anyhow::Result;
use recordings::Reader;
use serde_json::json;

use crate::arguments::{Reading, Shared};
use crate::console::{print_table, say, with_flags};

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording: audio, a sensor table, a NumPy array or a MATLAB file
    file: PathBuf,

    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let mut reader = Reader::open(&arguments.file, &arguments.reading.options())?;
    let (mut frames, mut squares, mut peak) = (0_u64, 0.0, 0.0_f32);
    while let Some(block) = reader.next_block()? {
        frames += block.len() as u64;
        squares += block
            .iter()
            .map(|&sample| f64::from(sample).powi(2))
            .sum::<f64>();
        peak = block
            .iter()
            .fold(peak, |peak, sample| peak.max(sample.abs()));
    }
    super::warn_of(&reader);
    let (rate, rms) = (reader.rate(), (squares / frames as f64).sqrt());
    let seconds = frames as f64 / rate;
    if shared.json {
        let facts = json!({
            "path": arguments.file.to_string_lossy(),
            "format": reader.format().to_string(),
            "rate": if rate.fract() == 0.0 { json!(rate as u64) } else { json!(rate) },
            "channels": reader.channels(),
            "frames": frames,
            "seconds": seconds,
            "rms": rms,
            "peak": peak,
            "warnings": reader.warnings().iter().map(|warning| with_flags(warning.message())).collect::<Vec<_>>(),
        });
        return Ok(say!("{facts}")?);
    }
    let level = |value: f64| match value > 0.0 {
        true => format!("{} ({:.1} dB)", value as f32, 20.0 * value.log10()),
        false => "0 (silence)".into(),
    };
    let facts = [
        ("format", reader.format().to_string()),
        ("rate", format!("{rate} Hz")),
        ("channels", reader.channels().to_string()),
        ("length", format!("{seconds:.3} s ({frames} frames)")),
        ("rms", level(rms)),
        ("peak", level(peak.into())),
    ];
    Ok(print_table(
        &facts.map(|(name, value)| vec![name.into(), value]),
    )?)
}
