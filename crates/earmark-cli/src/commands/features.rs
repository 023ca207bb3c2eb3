use std::{path::PathBuf, str::FromStr};

use anyhow::{Context, Result, bail, ensure};
use clap::value_parser;
use core_types::{PartialFitUnsupervised, Transform, rows};
use recordings::Reader;
use reports::words::counted;
use serde_json::json;
use spectrop::learn::{Chain, Moments, Pca, Stage};
use spectrop::{Bands, Buckets, MAX_FRAME, Spectrogram};

use crate::arguments::{Reading, Shared};
use crate::console::{Bar, printable, say};
use crate::frames::{FrameFile, Spool};

/// A covariance of more columns would take over 130 MB.
const WIDEST_PROJECTED: usize = 4097;

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording
    file: PathBuf,

    /// The file to write: .npy (float32), .csv or .png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// mel:N, log (nested bands, each half as wide as the last), buckets:N (of equal width) or none (every bin)
    #[arg(long, default_value = "mel:128")]
    bands: BandChoice,

    /// The samples in a frame
    #[arg(long, value_name = "N", default_value_t = 2048, value_parser = value_parser!(u32).range(2..=MAX_FRAME as i64))]
    frame: u32,

    /// The samples from one frame to the next [default: a quarter of a frame]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    hop: Option<u32>,

    /// Learn K principal components from the file's frames, and write those
    #[arg(long, value_name = "pca:K", value_parser = principal_components)]
    projection: Option<usize>,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy)]
enum BandChoice {
    Mel(usize),
    Logarithmic,
    Buckets(usize),
    None,
}

impl FromStr for BandChoice {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let counted = text
            .split_once(':')
            .and_then(|(kind, count)| Some((kind, count.parse().ok()?)));
        match (text, counted) {
            ("log", _) => Ok(Self::Logarithmic),
            ("none", _) => Ok(Self::None),
            (_, Some(("mel", count @ 1..=65_536))) => Ok(Self::Mel(count)),
            (_, Some(("buckets", count @ 1..=65_536))) => Ok(Self::Buckets(count)),
            _ => Err("expected mel:N, log, buckets:N or none, with N from 1 to 65536"),
        }
    }
}

fn principal_components(text: &str) -> Result<usize> {
    match text.parse::<Chain>()?.stages() {
        [Stage::Pca(count)] => Ok(*count),
        _ => bail!("expected pca:K, since a file's frames have no labels"),
    }
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<()> {
    let open = || Reader::open(&arguments.file, &arguments.reading.options());
    let mut reader = open()?;
    let real_paths = (
        arguments.output.canonicalize(),
        arguments.file.canonicalize(),
    );
    let same_file = matches!(real_paths, (Ok(output), Ok(input)) if output == input);
    ensure!(
        !same_file,
        "the output would overwrite the recording {}",
        arguments.file.display()
    );
    let spectrogram = arguments.spectrogram(reader.rate())?;
    let bands = spectrogram.width();
    let mut output = FrameFile::create(&arguments.output, arguments.projection.unwrap_or(bands))?;

    if let Some(components) = arguments.projection {
        ensure!(
            bands <= WIDEST_PROJECTED,
            "a projection takes at most {WIDEST_PROJECTED} bands, and there are {bands}"
        );
        // Two passes over the file, so that its frames need not be kept. A pipe allows only one.
        let mut spool = (!arguments.file.is_file()).then(Spool::new).transpose()?;
        let mut moments = Moments::new(bands)?;
        each_batch(&mut reader, spectrogram.clone(), |batch| {
            spool.iter_mut().try_for_each(|spool| spool.push(batch))?;
            Ok(moments.partial_fit(&rows(batch, bands)?)?)
        })?;
        let pca = Pca::params().components(components).fit_moments(&moments)?;
        let project = |batch: &[f32]| {
            output.push(pca.transform(&rows(batch, bands)?)?.transpose().as_slice())
        };
        match spool {
            Some(spool) => spool.replay(project)?,
            None => each_batch(&mut open()?, spectrogram.clone(), project)?,
        }
    } else {
        each_batch(&mut reader, spectrogram.clone(), |batch| output.push(batch))?;
    }
    crate::console::warn_of(reader.warnings());
    if reader.frames() < Some(arguments.frame.into()) {
        log::warn!(
            "{} is shorter than a frame, and was padded with silence",
            arguments.file.display()
        );
    }

    let (frames, columns) = output.finish()?;
    let path = arguments.output.to_string_lossy();
    if shared.json {
        let seconds_a_frame = spectrogram.hop() as f64 / reader.rate();
        say!(
            "{}",
            json!({"path": path, "frames": frames, "columns": columns, "hop_seconds": seconds_a_frame})
        )?;
    } else {
        say!(
            "wrote {} of {} to {}",
            counted(frames, "frame"),
            counted(columns, "column"),
            printable(&path)
        )?;
    }
    Ok(())
}

impl Arguments {
    fn spectrogram(&self, rate: f64) -> Result<Spectrogram<f32>> {
        let frame = self.frame as usize;
        let hop = self.hop.map_or(frame.div_ceil(4), |hop| hop as usize);
        let bins = frame / 2 + 1;
        let plain = Spectrogram::params(frame, hop).decibels(true);
        let params = match self.bands {
            BandChoice::Mel(count) => Spectrogram::log_mel(rate, frame, hop, count)?,
            BandChoice::Logarithmic => plain.bands(Bands::logarithmic(bins, 2.0)?),
            BandChoice::Buckets(count) => plain.bands(Bands::flat(
                bins,
                &Buckets::new(count, 0..bins).split_by(|_| 1.0)?,
            )?),
            BandChoice::None => plain,
        };
        Ok(params.build()?)
    }
}

/// Hands over the rows of a recording in batches of bounded size. There is at least one row.
fn each_batch(
    reader: &mut Reader,
    mut spectrogram: Spectrogram<f32>,
    mut take: impl FnMut(&[f32]) -> Result<()>,
) -> Result<()> {
    const BATCH_VALUES: usize = 1 << 16;
    let bar = reader.frames().map(|total| Bar::counting("reading", total));
    let path = reader.path().display().to_string();
    let longest_piece = (BATCH_VALUES / spectrogram.width())
        .max(16)
        .saturating_mul(spectrogram.hop());
    let (mut batch, mut samples) = (Vec::new(), 0);
    while let Some(block) = reader.next_block()? {
        for piece in block.chunks(longest_piece) {
            spectrogram.push(piece, &mut batch).context(path.clone())?;
            if batch.len() >= BATCH_VALUES {
                take(&batch)?;
                batch.clear();
            }
        }
        samples += block.len();
        bar.iter().for_each(|bar| bar.advance(block.len()));
    }
    spectrogram.push(
        &vec![0.0; spectrogram.frame().saturating_sub(samples)],
        &mut batch,
    )?;
    if batch.is_empty() {
        Ok(())
    } else {
        take(&batch)
    }
}
