//! Prints what each recording holds: `inspect [--channel NAME] [--rate HZ] PATH...`.

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use recordings::{ReadOptions, Reader, find_recordings};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (mut options, mut paths) = (ReadOptions::new(), Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--channel" => options = options.channel(arguments.next().ok_or("no channel")?),
            "--rate" => options = options.rate(arguments.next().ok_or("no rate")?.parse()?),
            _ => paths.push(argument),
        }
    }
    let mut status = ExitCode::SUCCESS;
    for path in find_recordings(paths)? {
        if let Err(error) = inspect(&path, &options) {
            eprintln!("error: {error}");
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}

fn inspect(path: &Path, options: &ReadOptions) -> recordings::Result<()> {
    let mut reader = Reader::open(path, options)?;
    let (mut frames, mut energy) = (0, 0.0);
    while let Some(block) = reader.next_block()? {
        frames += block.len();
        energy += block.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>();
    }
    for warning in reader.warnings() {
        eprintln!("warning: {warning}");
    }
    let (format, rate, channels) = (reader.format(), reader.rate(), reader.channels());
    let rms = (energy / frames as f64).sqrt();
    println!(
        "{}: {format}, {rate} Hz, {channels} ch, {frames} frames, rms {rms:.6}",
        path.display()
    );
    Ok(())
}
