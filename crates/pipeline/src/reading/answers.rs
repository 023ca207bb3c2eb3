//! A model's answers for a recording that is read block by block.

use clip_features::{Error, Result};
use model_runtime::{Answer, Event, EventFinder, EventOptions, Model, Signal};
use recordings::{Entry, ReadOptions, Reader, Setting};

/// Opens a recording with the model's channels. Those that `options` choose stand in for them.
pub(crate) fn open(model: &Model, entry: &Entry, options: &ReadOptions) -> Result<Reader> {
    let mut reader = entry.open(&model.read_options(options))?;
    if options.chooses_channels() {
        reader.let_stand_in();
    }
    match model.check_signal(&Signal::from(&reader), options) {
        Err(Error::Recording(error)) => Err(error.in_file(entry.path()).into()),
        checked => checked.map(|()| reader),
    }
}

pub(crate) fn predict(model: &Model, reader: &mut Reader) -> Result<Answer> {
    let (answer, is_silent) = model.predict_blocks(&Signal::from(&*reader), |push| {
        while let Some(block) = reader.next_frames()? {
            push(block)?;
        }
        Ok(())
    })?;
    if is_silent {
        log::warn!("{:?} is silent", reader.path());
    }
    Ok(answer)
}

pub(crate) fn events(
    model: &Model,
    reader: &mut Reader,
    options: &EventOptions,
) -> Result<Vec<Event>> {
    let mut finder = model.find_events(&Signal::from(&*reader), options)?;
    let mut events = Vec::new();
    while let Some(block) = reader.next_frames()? {
        events.extend(finder.push(block)?);
    }
    warn_if_too_short(&finder, reader);
    events.extend(finder.finish()?);
    Ok(events)
}

/// Tells that averaged audio is taken in place of the channel that the user `chose` for training.
pub(crate) fn warn_of_averaged_audio(chose: &str) {
    log::warn!(
        "the model was trained with {}, and audio without that channel stands in",
        Setting::new("channel").set_to(chose)
    );
}

/// Warns of a recording, read to its end, that is too short for `finder` to be sure of an event in it.
#[doc(hidden)]
pub fn warn_if_too_short(finder: &EventFinder, reader: &Reader) {
    let (seconds, needed) = (
        reader.frames().unwrap_or_default() as f64 / reader.rate(),
        finder.shortest(),
    );
    if seconds < 0.999 * needed {
        log::warn!(
            "{:?} is too short to hold an event: it has {seconds:.3} s, and an alarm must last {needed:.3} s; `predict` scores it as a whole",
            reader.path()
        );
    }
}
