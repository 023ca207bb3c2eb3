//! The arguments that several commands share.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use pipeline::{DataOptions, DataSet, EventOptions, Model, ReadOptions};
use vibration::{FaultOrders, Geometry};

use crate::console;

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// The model store: a folder, or a postgres:// URL
    // The value is hidden because a URL can hold a password.
    #[arg(long, global = true, value_name = "PATH|URL", env = "EARMARK_STORE", hide_env_values = true,
          default_value = modelstore::Store::DEFAULT_LOCATION)]
    pub store: OsString,

    /// The number of threads [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
}

/// What a recording may leave open.
#[derive(Args, Default)]
pub struct Reading {
    /// A channel (a name, the unique end of a name, or an index from 0), a list such as x,y,z, or all [default: the model's; in training every signal of a table, or the average of audio]
    #[arg(long, value_name = "NAME|LIST|all")]
    pub channel: Option<String>,

    /// The sample rate of input that state none
    #[arg(long, value_name = "HZ", value_parser = positive)]
    pub rate: Option<f64>,
}

/// How fast the machine turns.
#[derive(Args, Default)]
pub struct Speed {
    /// The speed of the shaft, for a detector that has learned several [default: a manifest's rpm column, or the learned speed that fits best]
    #[arg(long, value_name = "RPM", value_parser = positive)]
    pub rpm: Option<f64>,
}

impl Speed {
    pub fn apply(&self, model: Model) -> pipeline::Result<Model> {
        if self.rpm.is_some() && !model.knows_speed() {
            log::warn!("--rpm does nothing for a model that has not learned several speeds");
        }
        self.rpm.map_or(Ok(model.clone()), |rpm| model.at_rpm(rpm))
    }
}

/// A bearing, for a diagnosis.
#[derive(Args)]
#[group(id = "bearing", multiple = false)]
pub struct Bearing {
    /// How often each fault strikes in a turn of the shaft, such as inner=4.755,outer=3.245
    #[arg(long, value_name = "NAME=ORDER,...", requires = "rpm")]
    orders: Option<FaultOrders>,
    /// The bearing's sizes in place of its orders, such as balls=8,ball=0.235,pitch=1.245,angle=0
    #[arg(long, value_name = "SIZES", requires = "rpm")]
    geometry: Option<Geometry>,
}

impl Bearing {
    pub fn orders(&self) -> Option<FaultOrders> {
        self.orders
            .clone()
            .or(self.geometry.map(|geometry| geometry.orders()))
    }
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let options = self
            .channel
            .iter()
            .fold(ReadOptions::new(), ReadOptions::channel);
        self.rate.into_iter().fold(options, ReadOptions::rate)
    }
}

/// Which events to keep.
#[derive(Args, Default)]
pub struct Keeping {
    /// Drop a classifier's events that are less probable than this [default: 0]
    #[arg(long, value_name = "P", value_parser = probability)]
    pub min_probability: Option<f64>,

    /// Drop events that are shorter than this [default: 0]
    #[arg(long, value_name = "SECONDS", value_parser = not_negative)]
    pub min_duration: Option<f64>,
}

impl Keeping {
    pub fn options(&self) -> EventOptions {
        EventOptions::new()
            .min_probability(self.min_probability.unwrap_or_default())
            .min_duration(self.min_duration.unwrap_or_default())
    }
}

/// Labelled recordings.
#[derive(Args)]
pub struct Data {
    /// A folder with one subfolder a label or with a label track beside each recording, or a CSV manifest with the columns path, label and optionally group and fold
    #[arg(value_name = "DATA")]
    pub path: PathBuf,

    /// The folder under which a manifest's files lie, at any depth
    #[arg(long, value_name = "DIR")]
    pub root: Option<PathBuf>,

    /// Go on without the recordings that cannot be read
    #[arg(long)]
    pub skip_bad: bool,

    #[command(flatten)]
    pub reading: Reading,
}

impl Data {
    pub fn at(path: PathBuf) -> Self {
        Self {
            path,
            root: None,
            skip_bad: false,
            reading: Reading::default(),
        }
    }

    /// Lists the recordings and runs `work` on them, under a progress bar.
    pub fn process<R>(
        &self,
        speed: &Speed,
        work: impl FnOnce(&DataSet, &DataOptions) -> pipeline::Result<R>,
    ) -> anyhow::Result<R> {
        self.process_listed(self.list(false)?, speed, work)
    }

    /// Lists the recordings, with several labels each if they `are_several`.
    pub fn list(&self, are_several: bool) -> recordings::Result<DataSet> {
        match are_several {
            true => DataSet::load_multi_label(&self.path, self.root.as_deref())
                .inspect(|data| console::warn_of(data.warnings())),
            false => load_data(&self.path, self.root.as_deref()),
        }
    }

    /// As [`Self::process`], on recordings that are listed already.
    pub fn process_listed<R>(
        &self,
        data: DataSet,
        speed: &Speed,
        work: impl FnOnce(&DataSet, &DataOptions) -> pipeline::Result<R>,
    ) -> anyhow::Result<R> {
        let _bar = console::Bar::start();
        let options = DataOptions::new()
            .read(self.reading.options())
            .skip_bad(self.skip_bad)
            .rpm(speed.rpm);
        Ok(work(&data, &options.on_progress(console::show_progress))?)
    }
}

impl From<&Data> for reports::Origin {
    fn from(data: &Data) -> Self {
        Self::new(&data.path, data.reading.options())
    }
}

/// Lists a folder or a manifest, and prints what looks wrong in it.
pub fn load_data(path: &Path, root: Option<&Path>) -> recordings::Result<DataSet> {
    let data = match root {
        Some(root) => DataSet::load_under(path, root)?,
        None => DataSet::load(path)?,
    };
    console::warn_of(data.warnings());
    Ok(data)
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("expected a number above 0")
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok();
    let number = number.filter(|number| (0.0..f64::INFINITY).contains(number));
    number.ok_or("expected a number of 0 or more")
}

pub fn probability(text: &str) -> Result<f64, &'static str> {
    let number = not_negative(text).ok().filter(|&number| number <= 1.0);
    number.ok_or("expected a number from 0 to 1")
}

pub fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text
        .split_once('=')
        .filter(|(key, _)| !key.is_empty())
        .ok_or("expected KEY=VALUE")?;
    Ok((key.into(), value.into()))
}

pub fn band(text: &str) -> Result<[f64; 2], &'static str> {
    let ends = text
        .split_once('-')
        .and_then(|(low, high)| Some([not_negative(low).ok()?, positive(high).ok()?]));
    ends.filter(|[low, high]| low < high)
        .ok_or("expected LOW-HIGH in Hz, such as 2000-9000")
}
