use std::path::PathBuf;

use anyhow::Result;
use recordings::{Channel, Reader};
use serde_json::json;

use crate::arguments::{Reading, Shared};
use crate::console::{print_table, say};

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording: audio, a sensor table, a NumPy array, or a MATLAB or TDMS file
    file: PathBuf,

    #[command(flatten)]
    reading: Reading,
}

/// The sums over the samples of one channel.
#[derive(Clone, Default)]
struct Levels {
    sum: f64,
    squares: f64,
    peak: f32,
}

impl Levels {
    fn add(&mut self, sample: f32) {
        self.sum += f64::from(sample);
        self.squares += f64::from(sample).powi(2);
        self.peak = self.peak.max(sample.abs());
    }

    /// The mean and the rms of so many samples.
    fn over(&self, frames: u64) -> (f64, f64) {
        let frames = frames as f64;
        (self.sum / frames, (self.squares / frames).sqrt())
    }
}

/// The number of frames, and the levels of each channel that is read.
fn measure(reader: &mut Reader) -> Result<(u64, Vec<Levels>)> {
    let (mut frames, mut levels) = (0, vec![Levels::default(); reader.width()]);
    while let Some(block) = reader.next_frames()? {
        for frame in block.chunks_exact(levels.len()) {
            frames += 1;
            for (levels, &sample) in levels.iter_mut().zip(frame) {
                levels.add(sample);
            }
        }
    }
    Ok((frames, levels))
}

fn in_decibels(value: f64) -> String {
    match value > 0.0 {
        true => format!("{} ({:.1} dB)", value as f32, 20.0 * value.log10()),
        false => "0 (silence)".into(),
    }
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let mut reader = Reader::open(&arguments.file, &arguments.reading.options())?;
    let (frames, levels) = measure(&mut reader)?;
    crate::console::warn_of(reader.warnings());
    let squares: f64 = levels.iter().map(|own| own.squares).sum();
    let rms = (squares / frames as f64 / levels.len() as f64).sqrt();
    let peak = levels.iter().map(|own| own.peak).fold(0.0, f32::max);
    let (rate, each) = (reader.rate(), reader.chosen().iter().zip(&levels));
    let seconds = frames as f64 / rate;
    let recorded = recordings::recorded_at(&arguments.file);
    if shared.json {
        let describe = |(channel, levels): (&Channel, &Levels)| {
            let (mean, rms) = levels.over(frames);
            json!({"index": channel.index(), "name": channel.name(), "mean": mean, "rms": rms, "peak": levels.peak})
        };
        let facts = json!({
            "path": arguments.file.to_string_lossy(),
            "format": reader.format().to_string(),
            "rate": if rate.fract() == 0.0 { json!(rate as u64) } else { json!(rate) },
            "channels": reader.channels(),
            "frames": frames,
            "seconds": seconds,
            "rms": rms,
            "peak": peak,
            "warnings": reader.warnings().iter().map(recordings::Warning::message).collect::<Vec<_>>(),
        "time": recorded.map(|(time, _)| time.to_string()),
            "time_source": recorded.map(|(_, source)| source.to_string()),
            "chosen": each.map(describe).collect::<Vec<_>>(),
        });
        return Ok(say!("{facts}")?);
    }
    let facts = [
        ("format", reader.format().to_string()),
        ("rate", format!("{rate} Hz")),
        ("channels", reader.channels().to_string()),
        ("length", format!("{seconds:.3} s ({frames} frames)")),
        (
            "time",
            recorded.map_or("unknown".into(), |(time, source)| {
                format!("{time} ({source})")
            }),
        ),
        ("rms", in_decibels(rms)),
        ("peak", in_decibels(peak.into())),
    ];
    print_table(&facts.map(|(name, value)| vec![name.into(), value]))?;
    if levels.len() > 1 {
        let mut rows = vec![
            ["channel", "name", "mean", "rms", "peak"]
                .map(String::from)
                .into(),
        ];
        rows.extend(each.map(|(channel, levels)| {
            let (mean, rms) = levels.over(frames);
            vec![
                channel.index().to_string(),
                channel.name().unwrap_or("-").into(),
                (mean as f32).to_string(),
                in_decibels(rms),
                in_decibels(levels.peak.into()),
            ]
        }));
        say!("")?;
        print_table(&rows)?;
    }
    Ok(())
}
