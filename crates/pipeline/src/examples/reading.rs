//! Decoding the recordings of a data set and extracting their features, in parallel.

use std::time::{Duration, Instant};

use rayon::prelude::*;
use recordings::{DataSet, Entry, Warning};
use xxhash_rust::xxh3::Xxh3;

use super::{Example, Examples};
use crate::recipe::same_rate;
use crate::windows::{Clip, Windows};
use crate::{DataOptions, Error, Recipe, Result, Stage, features};

/// One recording, decoded.
struct Decoded {
    rate: f64,
    hash: u64,
    clips: Vec<Clip>,
    warnings: Vec<Warning>,
    decoding: Duration,
    elapsed: Duration,
}

impl Examples {
    /// Reads the recordings for a new model, and chooses its recipe from them.
    pub(crate) fn for_training(
        entries: &[&Entry],
        window: Option<f64>,
        options: &DataOptions,
    ) -> Result<Self> {
        let started = Instant::now();
        let recipe_for = |rate| {
            let recipe = Recipe::for_rate(rate)?;
            Ok::<_, Error>(window.into_iter().fold(recipe, Recipe::for_clips_of))
        };
        // Opening a file can cost as much as a second of decoding it. So the rate is guessed from
        // a few files, and in the rare case that the rest disagree they are read again.
        let open = |entry: &&Entry| entry.open(&options.read);
        let few = entries.iter().step_by(entries.len().div_ceil(12).max(1));
        let mut rates: Vec<f64> = few
            .filter_map(|entry| Some(open(entry).ok()?.rate()))
            .collect();
        rates.sort_by(f64::total_cmp);
        let any_rate = || {
            entries
                .iter()
                .find_map(|entry| Some(open(entry).ok()?.rate()))
        };
        let Some(guess) = rates.get(rates.len() / 2).copied().or_else(any_rate) else {
            let errors = entries.iter().filter_map(|entry| open(entry).err());
            return Err(Error::Unreadable(errors.collect()));
        };

        let mut recipe = recipe_for(guess)?;
        let mut decoded = decode_all(entries, &recipe, window, options)?;
        let rate = common_rate(decoded.iter().flatten().map(|recording| recording.rate));
        if let Some(rate) = rate.filter(|&rate| rate != guess) {
            recipe = recipe_for(rate)?;
            decoded = decode_all(entries, &recipe, window, options)?;
        }
        gather(entries, decoded, recipe, window, options, started)
    }

    /// Reads the recordings with the recipe of a model that exists.
    pub(crate) fn for_model(
        data: &DataSet,
        recipe: &Recipe,
        window: Option<f64>,
        options: &DataOptions,
    ) -> Result<Self> {
        let started = Instant::now();
        let entries: Vec<&Entry> = data.entries().iter().collect();
        let decoded = decode_all(&entries, recipe, window, options)?;
        gather(&entries, decoded, recipe.clone(), window, options, started)
    }
}

/// The highest rate that nine recordings in ten reach. A higher one would let the model tell
/// classes apart by their bandwidth; the lowest would let one stray file blunt all the others.
fn common_rate(rates: impl Iterator<Item = f64>) -> Option<f64> {
    let mut rates: Vec<f64> = rates.collect();
    rates.sort_by(f64::total_cmp);
    rates.get(rates.len() / 10).copied()
}

/// The outcome for each entry. Only a fault that is no one recording's fails the whole.
fn decode_all(
    entries: &[&Entry],
    recipe: &Recipe,
    window: Option<f64>,
    options: &DataOptions,
) -> Result<Vec<recordings::Result<Decoded>>> {
    let step = options.start(Stage::Reading, entries.len());
    let decode_one = |windows: &mut Option<Windows>, entry: &&Entry| {
        let windows = match windows {
            Some(windows) => windows,
            None => windows.insert(Windows::new(recipe, recipe.rate(), window)?),
        };
        let outcome = decode(entry, windows, options);
        step();
        match outcome {
            Ok(decoded) => Ok(Ok(decoded)),
            Err(Error::Recording(error)) => Ok(Err(error.in_file(entry.path()))),
            Err(other) => Err(other),
        }
    };
    entries.par_iter().map_init(|| None, decode_one).collect()
}

fn decode(entry: &Entry, windows: &mut Windows, options: &DataOptions) -> Result<Decoded> {
    let started = Instant::now();
    let mut reader = entry.open(&options.read)?;
    let mut decoding = started.elapsed();
    windows.restart(reader.rate())?;
    let (mut clips, mut hash) = (Vec::new(), Xxh3::new());
    loop {
        let asked = Instant::now();
        let block = reader.next_block()?;
        decoding += asked.elapsed();
        let Some(block) = block else { break };
        hash.update(bytemuck::cast_slice(block));
        clips.extend(windows.push(block)?);
    }
    clips.extend(windows.finish()?);
    Ok(Decoded {
        rate: reader.rate(),
        hash: hash.digest(),
        clips,
        warnings: reader.warnings().to_vec(),
        decoding,
        elapsed: started.elapsed(),
    })
}

fn gather(
    entries: &[&Entry],
    outcomes: Vec<recordings::Result<Decoded>>,
    recipe: Recipe,
    window: Option<f64>,
    options: &DataOptions,
    started: Instant,
) -> Result<Examples> {
    let (mut good, mut bad) = (Vec::new(), Vec::new());
    for (entry, outcome) in entries.iter().zip(outcomes) {
        match outcome {
            Ok(decoded) => good.push((*entry, decoded)),
            Err(error) => bad.push(error),
        }
    }
    if good.is_empty() || !(bad.is_empty() || options.skip_bad) {
        return Err(Error::Unreadable(bad));
    }
    bad.iter().for_each(|error| log::warn!("skipped {error}"));
    warn_of_rates(good.iter().map(|(_, decoded)| decoded.rate), recipe.rate());

    let silent = good.iter().filter(|(_, decoded)| {
        decoded
            .clips
            .iter()
            .any(|clip| features::is_silent(&clip.features))
    });
    warn_of_some(
        silent.map(|(entry, _)| *entry),
        "silent, in whole or in a window",
    );
    let is_short = |decoded: &Decoded| {
        window.is_some_and(|window| {
            decoded
                .clips
                .iter()
                .any(|clip| clip.seconds.end < 0.99 * window)
        })
    };
    let short = good.iter().filter(|(_, decoded)| is_short(decoded));
    warn_of_some(
        short.map(|(entry, _)| *entry),
        "shorter than a window, and taken whole",
    );

    let (mut decoding, mut busy) = (Duration::ZERO, Duration::ZERO);
    let (mut examples, mut features) = (Vec::new(), Vec::new());
    for (recording, (entry, decoded)) in good.into_iter().enumerate() {
        decoded
            .warnings
            .iter()
            .for_each(|warning| log::warn!("{warning}"));
        decoding += decoded.decoding;
        busy += decoded.elapsed;
        for clip in decoded.clips {
            features.extend(clip.features);
            examples.push(Example {
                entry: entry.clone(),
                seconds: clip.seconds,
                recording,
                hash: decoded.hash,
            });
        }
    }
    let share = decoding.as_secs_f64() / busy.as_secs_f64().max(1e-9);
    Ok(Examples {
        recipe,
        examples,
        features,
        skipped: bad.len(),
        already_learned: 0,
        decoding: started.elapsed().mul_f64(share),
    })
}

fn warn_of_some<'a>(mut entries: impl Iterator<Item = &'a Entry>, fault: &str) {
    if let Some(first) = entries.next() {
        match entries.count() {
            0 => log::warn!("{:?} is {fault}", first.path()),
            more => log::warn!("{:?} and {more} more are {fault}", first.path()),
        }
    }
}

fn warn_of_rates(rates: impl Iterator<Item = f64>, model_rate: f64) {
    let (slower, faster): (Vec<f64>, Vec<f64>) = rates
        .filter(|&rate| !same_rate(rate, model_rate))
        .partition(|&rate| rate < model_rate);
    if !slower.is_empty() {
        let count = slower.len();
        log::warn!(
            "{count} of the recordings have a lower rate than the model's {model_rate} Hz, so they lack its highest frequencies"
        );
    }
    if !faster.is_empty() {
        log::info!(
            "{} of the recordings were resampled down to {model_rate} Hz",
            faster.len()
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_common_rate_passes_over_a_stray_file_but_not_a_class() {
        let rates = |slow: usize| (0..40).map(move |i| if i < slow { 8e3 } else { 48e3 });
        assert_eq!(common_rate(rates(1)), Some(48e3));
        assert_eq!(common_rate(rates(10)), Some(8e3));
    }
}
